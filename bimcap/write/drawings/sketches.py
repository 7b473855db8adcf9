"""Each mark pulled out of the cage: its shape, the outer sizes of its legs, and its call-out."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, groupby
from string import ascii_lowercase

from bimcap.messages import Language
from bimcap.model.bars import ROLE_STYLES, BarSet, Mark, Shape, flat_axis
from bimcap.model.geometry import Point, turned
from bimcap.write.drawings.lettering import MEDIUM, SMALL, width, wrapped
from bimcap.write.drawings.primitives import CENTRE, Figure, Item, Line, Placed, Text, box_around, extent, figure
from bimcap.write.drawings.space import Space
from bimcap.write.drawings.style import Scale
from bimcap.write.drawings.tables import Table
from bimcap.write.drawings.wording import call_out

_DEGREES_PER_CHORD = 22.5
_TABLE_ROWS = 12
_WIDEST_NOTE = 45.0


def sketch(mark: Mark, layer: str, scale: Scale) -> list[Figure]:
    """The sketch, then any tables of the legs that vary."""
    families: dict[tuple[int, ...], list[BarSet]] = {}
    for bars in mark.sets:
        families.setdefault(_bends(bars.shape), []).append(bars)
    figures = []
    for number, family in enumerate(families.values()):
        name = mark.name if len(families) == 1 else f"{mark.name}.{number + 1}"
        legs = [[round(leg * 100) for leg in bars.shape.legs] for bars in family]
        varying = [i for i, sizes in enumerate(zip(*legs, strict=True)) if len(set(sizes)) > 1]
        letters = {leg: ascii_lowercase[i % 26] * (1 + i // 26) for i, leg in enumerate(varying)}
        longest = max(family, key=lambda bars: bars.shape.length)
        items = _shape(longest, [letters.get(i, str(size)) for i, size in enumerate(legs[0])], layer, scale)
        heading = call_out(mark, scale.language) if number == 0 else name
        figures.append(_captioned(items, heading, _notes(mark, longest.shape, scale.language)))
        if len(mark.sets) > 1:
            tables = _length_table(name, family, legs, letters, scale.language).split(_TABLE_ROWS)
            first, *others = (table.drawn() for table in tables)
            figures[-1] = figure(
                children=[Placed(figures[-1]), first.at(figures[-1].box.right + 3, figures[-1].box.top)]
            )
            figures += others
    return figures


def _bends(shape: Shape) -> tuple[int, ...]:
    return tuple(round(math.degrees(turn)) for turn in shape.turns)


def _length_table(
    name: str, family: Sequence[BarSet], legs: Sequence[Sequence[int]], letters: dict[int, str], language: Language
) -> Table:
    counts: dict[tuple[int, ...], int] = {}
    for bars, sizes in zip(family, legs, strict=True):
        key = (*(sizes[i] for i in letters), bars.shape.length_cm)
        counts[key] = counts.get(key, 0) + len(bars.placements)
    listed = sorted(counts, key=lambda key: key[-1])
    rows = [[str(value) for value in (counts[key], *key)] for key in listed]
    return Table(name, (language.tr("Qty"), *letters.values(), "C"), rows, text_columns=0)


def _notes(mark: Mark, shape: Shape, language: Language) -> list[str]:
    """Phrases, between which a line may break."""
    notes = [language.say(ROLE_STYLES[mark.role].title)]
    if shape.turns:
        notes.append(language.tr("pin ø{size}", size=math.ceil(shape.pin_mm - 1e-6)))
    bends = [abs(bend) for bend in _bends(shape)]
    if len(bends) > 2 and bends[0] == bends[-1] > 90:
        notes.append(language.tr("hooks {angle}°", angle=bends[0]))
        bends = bends[1:-1]
    if any(bend != 90 for bend in bends):
        runs = [(bend, len(list(same))) for bend, same in groupby(bends)]
        listed = " ".join(f"{times}×{bend}°" if times > 1 else f"{bend}°" for bend, times in runs)
        notes.append(language.tr("bends {angles}", angles=listed))
    return [*(f"{note}," for note in notes[:-1]), *wrapped(notes[-1].split(), _WIDEST_NOTE)]


def _captioned(items: list[Item], heading: str, notes: list[str]) -> Figure:
    box = extent(items)
    x, y = box.centre[0], box.bottom - 1.2 - MEDIUM
    items.append(Text(heading, (x, y), MEDIUM, CENTRE))
    for i, line in enumerate(wrapped(notes, max(box.width, width(heading, MEDIUM)) + 4), 1):
        items.append(Text(line, (x, y - 0.3 - 3.3 * i), SMALL, CENTRE))
    return figure(items)


def _shape(bars: BarSet, labels: Sequence[str], layer: str, scale: Scale) -> list[Item]:
    shape = bars.shape
    (ax, ay), (bx, by) = ((x * scale.factor, y * scale.factor) for x, y in _paper_axes(bars))

    def on_paper(x: float, y: float) -> Point:
        return x * ax + y * bx, x * ay + y * by

    line = Line(layer, [on_paper(x, y) for x, y in flat_axis(shape, _DEGREES_PER_CHORD).tolist()])
    space, centre = Space([line]), box_around(line.points).centre
    legs = [(on_paper(*start), on_paper(*end), turned((1.0, 0.0), heading)) for start, end, heading in _legs(shape)]
    items: list[Item] = [line]
    for i in sorted(range(len(legs)), key=lambda i: -shape.straights[i]):
        start, end, way = legs[i]
        ux, uy = (part / scale.factor for part in on_paper(*way))
        is_hook = i in (0, len(legs) - 1) and len(legs) > 4
        label = space.place(_beside(labels[i], start, end, (uy, -ux), centre, inside=is_hook or len(legs) == 1))
        assert label is not None
        items.append(label)
    return items


def _legs(shape: Shape) -> Iterator[tuple[Point, Point, float]]:
    """The ends of each straight, even of one with no length, and its heading."""
    x = y = heading = 0.0
    for straight, turn in zip(shape.straights, (*shape.turns, 0.0), strict=True):
        end = x + straight * math.cos(heading), y + straight * math.sin(heading)
        yield (x, y), end, heading
        dx, dy = turned((2 * shape.bend_radius * math.sin(abs(turn) / 2), 0.0), heading + turn / 2)
        x, y, heading = end[0] + dx, end[1] + dy, heading + turn


def _paper_axes(bars: BarSet) -> tuple[Point, Point]:
    """Where the bar's own x and y point on paper: it stands as in the cage, or else lies on its longest leg."""
    shape, (_, x_axis, y_axis) = bars.shape, bars.placements[0]
    up = x_axis[2], y_axis[2]
    if shape.turns and (size := math.hypot(*up)) > 0.7:
        angle = math.pi / 2 - math.atan2(up[1] / size, up[0] / size)
    else:
        angle = -sum(shape.turns[: shape.straights.index(max(shape.straights))])
    return turned((1.0, 0.0), angle), turned((0.0, 1.0), angle)


def _beside(text: str, start: Point, end: Point, normal: Point, centre: Point, *, inside: bool) -> Iterator[Text]:
    """Places for a leg's size, from the best, without end."""
    (nx, ny), middle = normal, ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    outwards = (middle[0] - centre[0]) * nx + (middle[1] - centre[1]) * ny
    first = (1 if outwards > 0 else -1) * (-1 if inside else 1) if abs(outwards) > 0.01 else math.copysign(1, ny)
    reach = abs(nx) * width(text) / 2 + abs(ny) * 0.675 * SMALL + 0.6
    for extra in count(0.0, 0.7):
        for sign in first, -first:
            for share in 0.5, 0.25, 0.75, 0.0, 1.0:
                x = start[0] + (end[0] - start[0]) * share + sign * nx * (reach + extra)
                y = start[1] + (end[1] - start[1]) * share + sign * ny * (reach + extra)
                yield Text(text, (x, y - 0.375 * SMALL), SMALL, CENTRE)
