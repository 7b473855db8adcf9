"""The detail of one cap type: title, views and bar sketches, in a frame that fits a sheet, or in several."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bimcap.messages import Language
from bimcap.model import geometry
from bimcap.model.bars import Mark
from bimcap.write.drawings import concrete, formwork, reinforcement
from bimcap.write.drawings.lettering import LARGE, MEDIUM, SMALL, printable, shortened, width, wrapped
from bimcap.write.drawings.packing import Skyline
from bimcap.write.drawings.primitives import (
    CENTRE,
    Box,
    Figure,
    Item,
    Line,
    Placed,
    Text,
    extent,
    figure,
    paragraph,
    rectangle,
    stacked,
)
from bimcap.write.drawings.projection import CageOnPaper
from bimcap.write.drawings.sketches import sketch
from bimcap.write.drawings.style import SCALES, Scale
from bimcap.write.drawings.subject import Subject
from bimcap.write.drawings.wording import centimetres, column_size, level, pile_size, rectangle_size

PADDING, GAP = 4.0, 5.0
_COLUMN_WIDTH = 300.0
_LINES_PER_PANEL = 12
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
    """At the wanted scale, or else the first at which every view fits a sheet."""
    left, bottom, right, top = geometry.bounds(subject.body.outline)
    need = max(right - left, top - bottom, subject.body.height) * 1000
    least = need / (min(room.width, room.height - 25) - _MARGINS_OF_A_VIEW)
    for denominator in SCALES:
        if denominator >= max(wanted.denominator, least) and (
            parts := _at_scale(subject, room, wanted._replace(denominator=denominator))
        ):
            return parts
    raise AssertionError("no scale is small enough")


def _at_scale(subject: Subject, room: Room, scale: Scale) -> list[Part]:
    plans, sections = _views(subject, scale)
    rest = [*_pile_tables(subject, scale), *_sketches(subject, scale)]
    grid = _Panel(_grid(plans, sections))
    whole = []
    for across in room.widths:
        title, *name_lists = _title(subject, scale, across - 2 * PADDING)
        if grid.figure.box.width <= across - 2 * PADDING:
            parts = _framed([grid, *map(_Panel, name_lists), *rest], title, title, room._replace(width=across), scale)
            whole += parts if len(parts) == 1 else []
    if whole:
        return [min(whole, key=lambda part: part.figure.box.width * (part.figure.box.height + 20))]
    views = [_Panel(view) for view in (plans[0], sections[0], *plans[1:], *sections[1:]) if view]
    continued = scale.language.tr("{type} (continued)", type=subject.name)
    again = _heading(subject, scale, room.width - 2 * PADDING, [continued], [])
    return _framed([*views, *map(_Panel, name_lists), *rest], title, again, room, scale)


def _views(subject: Subject, scale: Scale) -> tuple[list[Figure | None], list[Figure | None]]:
    language, cuts = scale.language, concrete.cuts_of(subject)
    cut_through = [concrete.section(subject, cut, scale) for cut in cuts]
    cage = CageOnPaper(subject.marks, scale.factor)
    left, bottom, right, top = (side * scale.factor for side in geometry.bounds(subject.body.outline))
    middles = (left + right) / 2, (bottom + top) / 2
    plans = [
        (formwork.plan(subject, cuts, scale), language.tr("FORMWORK PLAN")),
        (reinforcement.plan(subject, cage, scale, top=False), language.tr("BOTTOM BARS")),
        (reinforcement.plan(subject, cage, scale, top=True), language.tr("TOP AND SIDE BARS")),
    ]
    sections = [_captioned(formwork.section(subject, cut_through[0], scale), language.tr("FORMWORK A-A"), middles[0])]
    for cut, through in zip(cuts, cut_through, strict=True):
        caption = language.tr("SECTION {letter}-{letter}", letter=cut.letter)
        items = reinforcement.section(subject, cage, cut, through, scale)
        sections.append(_captioned(items, caption, middles[cut.along]))
    return [_captioned(items, caption, middles[0]) for items, caption in plans], sections


def _captioned(items: list[Item], caption: str, middle: float) -> Figure | None:
    """With its caption under it and its middle at x = 0."""
    if not items:
        return None
    box, half = extent(items), width(caption, MEDIUM) / 2
    y = box.bottom - 2.5 - MEDIUM
    title: list[Item] = [Text(caption, (0.0, y), MEDIUM, CENTRE), Line("text", [(-half, y - 1.2), (half, y - 1.2)])]
    return figure(title, [Placed(Figure(items, (), box), -middle)])


def _grid(plans: Sequence[Figure | None], sections: Sequence[Figure | None]) -> Figure:
    """Plans in a row, each with a section under it, in line with it."""
    drop = min(view.box.bottom for view in plans if view) - GAP - max(view.box.top for view in sections if view)
    children, x = [], 0.0
    for plan, section in zip(plans, sections, strict=True):
        views = [(view, dy) for view, dy in ((plan, 0.0), (section, drop)) if view]
        x -= min(view.box.left for view, _ in views)
        children += [Placed(view, x, dy) for view, dy in views]
        x += max(view.box.right for view, _ in views) + GAP
    return figure(children=children)


def _pile_tables(subject: Subject, scale: Scale) -> list[_Panel]:
    if not formwork.needs_pile_table(subject, scale):
        return []
    return [_Panel(table.drawn()) for table in formwork.pile_table(subject, scale).split(_LINES_PER_PANEL)]


def sketch_scale(subject: Subject, scale: Scale) -> Scale:
    """That of the views, or half of it where the bars are long."""
    longest = max((max(bars.shape.legs) for mark in subject.marks for bars in mark.sets), default=0.0)
    if longest * scale.factor <= _LONGEST_SKETCH:
        return scale
    return scale._replace(denominator=next((each for each in SCALES if each >= 2 * scale.denominator), SCALES[-1]))


def _sketches(subject: Subject, scale: Scale) -> Iterator[_Panel]:
    scale = sketch_scale(subject, scale)
    for mark in subject.marks:
        first, *others = sketch(mark, reinforcement.layer_of(mark, subject.marks), scale)
        yield _Panel(first, mark)
        yield from map(_Panel, others)


def _framed(panels: Sequence[_Panel], title: Figure, again: Figure, room: Room, scale: Scale) -> list[Part]:
    """Empty if a panel is larger than the room."""
    parts, waiting = [], list(panels)
    while waiting:
        top = -2 * PADDING - title.box.height
        skyline = Skyline(room.width - 2 * PADDING, room.height + top - PADDING, GAP)
        children, marks = [title.at(PADDING, -PADDING)], list[Mark]()
        for drawn, mark in waiting:
            is_full = mark is not None and len(marks) == room.most_marks
            if is_full or (place := skyline.take(drawn.box.width, drawn.box.height)) is None:
                break
            children.append(drawn.at(PADDING + place[0], top - place[1]))
            marks += [mark] if mark else []
        if len(children) == 1:
            return []
        box = Box(0.0, figure(children=children).box.bottom - PADDING, room.width, 0.0)
        parts.append(Part(Figure((), children, box), scale, tuple(marks)))
        waiting, title = waiting[len(children) - 1 :], again
    return parts


def _title(subject: Subject, scale: Scale, room: float) -> list[Figure]:
    """The heading, then the lists of names and levels that are too long for it."""
    language, names = scale.language, [printable(name) for name in subject.tops]
    words = [f"{subject.name}:", *(f"{name} =" for name in names[:-1]), names[-1], f"({len(names)}×)"]
    lines, lists = wrapped(words, room, LARGE), list[str]()
    if len(lines) > 2:
        lines, lists = [f"{subject.name} ({len(names)}×)"], wrapped(words, room)
    if subject.common_top is None:
        by_level: dict[str, list[str]] = {}
        for name, top in zip(names, subject.tops.values(), strict=True):
            by_level.setdefault(level(top, language), []).append(name)
        groups = [f"{language.tr('TL')} {top}: {', '.join(same)};" for top, same in by_level.items()]
        lists += wrapped(" ".join(groups).rstrip(";").split(" "), room)
    notes = wrapped(_description(subject, scale), room)
    if len(lists) <= 3:
        notes, lists = notes + lists, []
    chunks = (lists[i : i + _LINES_PER_PANEL] for i in range(0, len(lists), _LINES_PER_PANEL))
    return [_heading(subject, scale, room, lines, notes), *(paragraph(chunk, room) for chunk in chunks)]


def _heading(subject: Subject, scale: Scale, room: float, lines: Sequence[str], notes: Sequence[str]) -> Figure:
    rows = [paragraph(lines, room, LARGE)]
    if notes:
        rows.append(paragraph(notes, room))
    if subject.failures:
        rows.append(_stamp(subject, scale.language, room))
    return stacked(rows, gap=1.5)


def _stamp(subject: Subject, language: Language, room: float) -> Figure:
    reasons = shortened("; ".join(map(language.say, subject.failures)), room - 5)
    texts = [
        Text(language.tr("FAILS ITS CHECKS - NOT FOR CONSTRUCTION"), (0.0, 0.0), 5.0, layer="stamp").within(room - 5),
        Text(reasons, (0.0, -4.5), SMALL, layer="stamp"),
    ]
    return figure([*texts, rectangle("stamp", extent(texts).grown(2.0))])


def _description(subject: Subject, scale: Scale) -> list[str]:
    language, body, made_of = scale.language, subject.body, subject.concrete
    plan, height = rectangle_size(body.outline, language), centimetres(body.height, language)
    size = f"{plan}×{height}" if plan else f"h={height}"
    phrases = [language.tr("Cap {size}", size=size) if subject.piles else language.tr("Footing {size}", size=size)]
    for size, number in Counter(pile_size(pile, language) for pile in subject.piles).items():
        one, many = (
            language.tr("1 pile {size}", size=size),
            language.tr("{count} piles {size}", count=number, size=size),
        )
        phrases.append(one if number == 1 else many)
    sizes = dict.fromkeys(column_size(column, language) for column in subject.columns)
    phrases += [language.tr("column {size}", size=size) for size in sizes if size]
    phrases += [
        f"C{language.number(made_of.fck_mpa)}",
        language.tr("cover {size}", size=centimetres(made_of.cover, language)),
        language.tr("scale {scale}", scale=str(scale)),
    ]
    if (bars := sketch_scale(subject, scale)) != scale:
        phrases.append(language.tr("bars {scale}", scale=str(bars)))
    return [f"{phrase} ·" for phrase in phrases[:-1]] + phrases[-1:]
