"""The detail sheets. Details are drawn first and wait on disk, since their sizes decide the sheets."""

import pickle
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bimcap.errors import InputError
from bimcap.messages import msg
from bimcap.model.job import Job
from bimcap.parallel import Workers
from bimcap.write.drawings import schedules
from bimcap.write.drawings.detail import Room, detail
from bimcap.write.drawings.layout import INSET, Layout
from bimcap.write.drawings.packing import Skyline
from bimcap.write.drawings.page import Page
from bimcap.write.drawings.primitives import Box, Item, Line, rectangle, stacked
from bimcap.write.drawings.schedules import TABLE_GAP, Entry
from bimcap.write.drawings.style import Scale
from bimcap.write.drawings.subject import Subject, subject_of
from bimcap.write.drawings.tables import ROW

_OPEN_SHEETS = 12  # of each scale, that may still take a detail: more would pack tighter and scatter the order
_LOWEST_DETAIL = 25.0  # a frame runs on over a gap that could hold nothing
_MOST_STEELS = 10  # grades and diameters in one cage


class StoredPart(NamedTuple):
    path: Path
    width: float
    height: float
    denominator: int
    entry: Entry


@dataclass
class DetailSheet:
    layout: Layout
    scale: Scale
    waste_percent: float
    parts: list[tuple[StoredPart, float, float]] = field(default_factory=list)  # from the top left, with y down
    kind = "details"

    @property
    def entries(self) -> list[Entry]:
        return [part.entry for part, _, _ in self.parts]

    def page(self, number: str) -> Page:
        layout, language, entries = self.layout, self.layout.language, self.entries
        area, strip = layout.field, layout.strip.grown(-INSET)
        items: list[Item] = [Line("title_block", [(area.right, area.bottom), (area.right, area.top)])]
        children = []
        for part, x, y in self.parts:
            left, top = area.left + x, area.top - y
            children.append(pickle.loads(part.path.read_bytes()).at(left, top))
            bottom = top - part.height if top - part.height > area.bottom + _LOWEST_DETAIL else area.bottom
            items.append(rectangle("tables", Box(left, bottom, left + part.width, top)))
        if tables := schedules.tables(entries, language, self.waste_percent):
            children.append(
                stacked((table.drawn(strip.width) for table in tables), TABLE_GAP).at(strip.left, strip.top)
            )
        grades = (line.grade for entry in entries for line in entry.lines)
        children.append(layout.notes(schedules.detail_notes([entry.concrete for entry in entries], grades, language)))
        caps = ", ".join(dict.fromkeys(name for entry in entries for name in entry.caps))
        title = language.tr("FOUNDATION DETAILS: FORMWORK AND BARS")
        return layout.page(self.scale, items, children, TITLE=title, CONTENT=caps, SCALE=str(self.scale), SHEET=number)


def detail_sheets(job: Job, layout: Layout, store: Path, workers: Workers) -> list[DetailSheet]:
    subjects = [subject_of(cap_type) for cap_type in job.types]
    tables_room = _room_for_tables(subjects, layout)
    most_marks = int((tables_room - schedules.tables_height([]) - ROW * (_MOST_STEELS + 2)) / ROW)
    if most_marks < 3:
        problem = msg("The notes leave no room for the bar schedule.")
        raise InputError(problem, msg("Shorten them, or choose larger paper."), place="[drawings] notes")
    room = Room(layout.field.width, layout.field.height, most_marks)
    draw = partial(_draw_and_store, room, Scale(job.config.drawings.scale, job.language), store)
    parts = (part for parts in workers.map(draw, list(enumerate(subjects))) for part in parts)
    return _packed(parts, layout, tables_room, job.config.takeoff.waste_percent)


def _room_for_tables(subjects: list[Subject], layout: Layout) -> float:
    """Over the longest notes that a sheet may have."""
    grades = (mark.grade for subject in subjects for mark in subject.marks)
    notes = layout.notes(schedules.detail_notes([subject.concrete for subject in subjects], grades, layout.language))
    return layout.strip.height - 2 * INSET - notes.figure.box.height - ROW


def _draw_and_store(room: Room, scale: Scale, store: Path, numbered: tuple[int, Subject]) -> list[StoredPart]:
    number, subject = numbered
    stored = []
    for i, part in enumerate(detail(subject, room, scale)):
        path, box = store / f"{number}-{i}", part.figure.box
        path.write_bytes(pickle.dumps(part.figure, pickle.HIGHEST_PROTOCOL))
        lines = tuple(map(schedules.mark_line, part.marks))
        entry = Entry(subject.name, tuple(subject.tops), lines, subject.concrete, is_first=i == 0)
        stored.append(StoredPart(path, box.width, box.height, part.scale.denominator, entry))
    return stored


def _packed(parts: Iterable[StoredPart], layout: Layout, tables_room: float, waste_percent: float) -> list[DetailSheet]:
    sheets: list[DetailSheet] = []
    by_scale: dict[int, list[tuple[DetailSheet, Skyline]]] = {}
    for part in parts:
        still_open = by_scale.setdefault(part.denominator, [])
        if not part.entry.is_first:  # a continuation never comes before its beginning
            del still_open[:-1]
        for sheet, skyline in still_open:
            has_lines = schedules.tables_height([*sheet.entries, part.entry]) <= tables_room
            if has_lines and (place := skyline.take(part.width, part.height)):
                sheet.parts.append((part, *place))
                break
        else:
            sheets.append(DetailSheet(layout, Scale(part.denominator, layout.language), waste_percent, [(part, 0, 0)]))
            skyline = Skyline(layout.field.width, layout.field.height)
            skyline.take(part.width, part.height)
            still_open.append((sheets[-1], skyline))
            del still_open[:-_OPEN_SHEETS]
    return sheets
