"""The detail sheets. Details are drawn first and wait on disk, since their sizes decide the sheets."""

import math
import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bimcap.errors import InputError
from bimcap.messages import msg
from bimcap.model.job import Job
from bimcap.parallel import Workers
from bimcap.write.drawings import schedules
from bimcap.write.drawings.detail import Room, detail
from bimcap.write.drawings.filling import SMALL_DETAIL, Filler, PlacedPart, StoredPart
from bimcap.write.drawings.layout import INSET, Layout
from bimcap.write.drawings.packing import Plot, spread_out
from bimcap.write.drawings.page import Page
from bimcap.write.drawings.primitives import Box, Item, rectangle, stacked
from bimcap.write.drawings.schedules import TABLE_GAP, Entry
from bimcap.write.drawings.style import Scale
from bimcap.write.drawings.subject import Subject, subject_of
from bimcap.write.drawings.tables import ROW

_MOST_STEELS = 10  # grades and diameters in one cage


@dataclass
class DetailSheet:
    """Its tables stand on the notes, and details may take the room over them."""

    layout: Layout
    scale: Scale
    waste_percent: float
    parts: list[PlacedPart]
    kind = "details"

    @property
    def entries(self) -> list[Entry]:
        return [placed.part.entry for placed in self.parts]

    def page(self, number: str) -> Page:
        layout, language, entries = self.layout, self.layout.language, self.entries
        frame, strip = layout.frame, layout.strip.grown(-INSET)
        children = [
            pickle.loads(part.path.read_bytes())[shape].at(frame.left + plot.left, frame.top - plot.top)
            for part, shape, plot in self.parts
        ]
        grades = (line.grade for entry in entries for line in entry.lines)
        notes = layout.notes(schedules.detail_notes([entry.concrete for entry in entries], grades, language))
        top = strip.bottom + notes.figure.box.height
        if tables := schedules.tables(entries, language, self.waste_percent):
            drawn = stacked((table.drawn(strip.width) for table in tables), TABLE_GAP)
            top += TABLE_GAP + drawn.box.height
            children.append(drawn.at(strip.left, top))
        caps = ", ".join(dict.fromkeys(name for entry in entries for name in entry.caps))
        title = language.tr("FOUNDATION DETAILS: FORMWORK AND BARS")
        values = {"TITLE": title, "CONTENT": caps, "SCALE": str(self.scale), "SHEET": number}
        return layout.page(self.scale, self._frames(top + INSET), [*children, notes], **values)

    def _frames(self, top_of_tables: float) -> list[Item]:
        frame = self.layout.frame
        corner = Plot(self.layout.field.width, frame.top - top_of_tables, frame.width, frame.height)
        plots = spread_out([each.plot for each in self.parts], [corner], (frame.width, frame.height), SMALL_DETAIL)
        over = max((plot.bottom for plot in plots if plot.overlaps(corner._replace(top=0.0))), default=0.0)
        if corner.top - over < SMALL_DETAIL[1]:
            corner = corner._replace(top=over)
        return [
            rectangle("tables", Box(frame.left + left, frame.top - bottom, frame.left + right, frame.top - top))
            for left, top, right, bottom in (*plots, corner)
        ]


def detail_sheets(job: Job, layout: Layout, store: Path, workers: Workers) -> list[DetailSheet]:
    subjects = [subject_of(cap_type) for cap_type in job.types]
    tables_room = _room_for_tables(subjects, layout)
    most_marks = int((tables_room - schedules.tables_height([]) - ROW * (_MOST_STEELS + 2)) / ROW)
    if most_marks < 3:
        problem = msg("The notes leave no room for the bar schedule.")
        raise InputError(problem, msg("Shorten them, or choose larger paper."), place="[drawings] notes")
    room = Room(layout.field.width, layout.field.height, most_marks)
    draw = partial(_draw_and_store, room, Scale(job.config.drawings.scale, job.language), store)
    types = list(workers.map(draw, list(enumerate(subjects))))
    return _packed(types, layout, tables_room, job.config.takeoff.waste_percent)


def _room_for_tables(subjects: list[Subject], layout: Layout) -> float:
    """Over the longest notes that a sheet may have."""
    grades = (mark.grade for subject in subjects for mark in subject.marks)
    notes = layout.notes(schedules.detail_notes([subject.concrete for subject in subjects], grades, layout.language))
    return layout.strip.height - 2 * INSET - notes.figure.box.height - ROW


def _draw_and_store(room: Room, scale: Scale, store: Path, numbered: tuple[int, Subject]) -> list[StoredPart]:
    number, subject = numbered
    stored = []
    for i, part in enumerate(detail(subject, room, scale)):
        path, sizes = store / f"{number}-{i}", [(shape.box.width, shape.box.height) for shape in part.shapes]
        path.write_bytes(pickle.dumps(part.shapes, pickle.HIGHEST_PROTOCOL))
        lines = tuple(map(schedules.mark_line, part.marks))
        entry = Entry(subject.name, tuple(subject.tops), lines, subject.concrete, is_first=i == 0)
        stored.append(StoredPart((number, i), path, sizes, math.prod(sizes[0]), part.scale.denominator, entry))
    return stored


def _packed(
    types: Sequence[list[StoredPart]], layout: Layout, tables_room: float, waste_percent: float
) -> list[DetailSheet]:
    sheets, filler = list[DetailSheet](), Filler(layout, tables_room)
    for denominator in sorted({parts[0].denominator for parts in types}):
        filled = filler.sheets([parts for parts in types if parts[0].denominator == denominator])
        sheets += [DetailSheet(layout, Scale(denominator, layout.language), waste_percent, parts) for parts in filled]
    if all(len(parts) == 1 for parts in types):
        sheets[:-1] = sorted(sheets[:-1], key=lambda sheet: sheet.parts[0].part.order)  # the last is the least full
    return sheets
