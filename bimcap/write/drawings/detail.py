"""The detail of one cap type: title, views and bar sketches, in a frame that fits a sheet, or in several."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bimcap.errors import InputError
from bimcap.messages import msg
from bimcap.model import geometry
from bimcap.model.bars import Mark
from bimcap.write.drawings import formwork, reinforcement
from bimcap.write.drawings.heading import Title, title_of
from bimcap.write.drawings.packing import Skyline
from bimcap.write.drawings.primitives import (
    Box,
    Figure,
    figure,
)
from bimcap.write.drawings.sketches import sketch
from bimcap.write.drawings.style import SCALES, Scale
from bimcap.write.drawings.subject import Subject
from bimcap.write.drawings.views import views_of

PADDING, GAP = 4.0, 6.0
_COLUMN_WIDTH = 300.0
_SMALLEST_TO_KEEP_TOGETHER = 50  # past this scale, views are spread over sheets rather than made smaller
_PILES_PER_TABLE = 12
_MOST_BESIDE_FORMWORK = 5  # sketches that may fill the corner there, to save a continuation
_LONGEST_SKETCH = 60.0
_MARGINS_OF_A_VIEW = 70.0  # a first guess at what dimensions and tags add


class Room(NamedTuple):
    """What one sheet offers to details."""

    width: float
    height: float
    most_marks: int  # that its schedule has lines for

    @property
    def widths(self) -> list[float]:
        """Those that a detail may take, so that details tile the sheet."""
        columns = max(1, round(self.width / _COLUMN_WIDTH))
        return [self.width * (i + 1) / columns for i in range(columns)]


class Part(NamedTuple):
    """A framed detail, or as much of one as a sheet holds, with the marks that are sketched in it."""

    figure: Figure
    scale: Scale
    marks: tuple[Mark, ...]


class _Panel(NamedTuple):
    figure: Figure
    mark: Mark | None = None


def detail(subject: Subject, room: Room, wanted: Scale) -> list[Part]:
    """At the wanted scale, or the first after it that keeps the views together, or at least each view whole."""
    left, bottom, right, top = geometry.bounds(subject.body.outline)
    need = max(right - left, top - bottom, subject.body.height) * 1000
    least = max(wanted.denominator, need / (min(room.width, room.height - 25) - _MARGINS_OF_A_VIEW))
    for denominator in (each for each in SCALES if each >= least):
        if parts := _at_scale(subject, room, wanted._replace(denominator=denominator)):
            return parts
    problem = msg("The detail of {name} does not fit a sheet at any scale.", name=next(iter(subject.tops)))
    raise InputError(problem, msg("Choose larger paper."), place="[drawings] paper")


def _at_scale(subject: Subject, room: Room, scale: Scale) -> list[Part]:
    views, bars_scale = views_of(subject, scale), _sketch_scale(subject, scale)
    rest = [*_pile_tables(subject, scale), *_sketches(subject, bars_scale)]
    grids, whole = views.grids(), list[Part]()
    for across in room.widths:
        title = title_of(subject, scale, bars_scale, across - 2 * PADDING)
        for grid in grids:
            parts = _framed([*map(_Panel, (grid, *title.lists)), *rest], title, room._replace(width=across), scale)
            whole += parts if len(parts) == 1 else []
    if whole:
        return [min(whole, key=lambda part: part.figure.box.width * part.figure.box.height)]
    apart = [_Panel(view) for view in views.apart()]
    if scale.denominator < _SMALLEST_TO_KEEP_TOGETHER and len(_framed(apart, title, room, scale)) != 1:
        return []
    rest = [*map(_Panel, title.lists), *rest]
    for beside in range(min(len(rest), _MOST_BESIDE_FORMWORK), -1, -1):  # the last try keeps the views first
        parts = _framed([*apart[:2], *rest[:beside], *apart[2:], *rest[beside:]], title, room, scale, in_order=False)
        if len(parts) == 1:
            break
    return parts


def _pile_tables(subject: Subject, scale: Scale) -> list[_Panel]:
    if not formwork.needs_pile_table(subject, scale):
        return []
    return [_Panel(table.drawn()) for table in formwork.pile_table(subject, scale).split(_PILES_PER_TABLE)]


def _sketch_scale(subject: Subject, scale: Scale) -> Scale:
    """That of the views, or half of it where the bars are long."""
    longest = max((max(bars.shape.legs) for mark in subject.marks for bars in mark.sets), default=0.0)
    if longest * scale.factor <= _LONGEST_SKETCH:
        return scale
    return scale._replace(denominator=next((each for each in SCALES if each >= 2 * scale.denominator), SCALES[-1]))


def _sketches(subject: Subject, scale: Scale) -> Iterator[_Panel]:
    for mark in subject.marks:
        first, *others = sketch(mark, reinforcement.layer_of(mark, subject.marks), scale)
        yield _Panel(first, mark)
        yield from map(_Panel, others)


def _framed(panels: Sequence[_Panel], title: Title, room: Room, scale: Scale, in_order: bool = True) -> list[Part]:
    """Empty if a panel is larger than the room. In order, no panel stands higher than the one before it."""
    parts, waiting, heading = [], list(panels), title.first
    while waiting:
        top = -2 * PADDING - heading.box.height
        skyline = Skyline(room.width - 2 * PADDING, room.height + top - PADDING, GAP)
        children, marks = [heading.at(PADDING, -PADDING)], list[Mark]()
        depth = 0.0
        for drawn, mark in waiting:
            is_full = mark is not None and len(marks) == room.most_marks
            if is_full or (place := skyline.take(drawn.box.width, drawn.box.height, depth)) is None:
                break
            depth = place[1] if in_order else 0.0
            children.append(drawn.at(PADDING + place[0], top - place[1]))
            marks += [mark] if mark else []
        if len(children) == 1:
            return []
        box = Box(0.0, figure(children=children).box.bottom - PADDING, room.width, 0.0)
        parts.append(Part(Figure((), children, box), scale, tuple(marks)))
        waiting, heading = waiting[len(children) - 1 :], title.again
    return parts
