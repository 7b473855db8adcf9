"""Chooses a foundation's own axes, so that like caps come out equal however they are turned in the model."""

import math
from dataclasses import replace

from bimcap.model import geometry
from bimcap.model.foundation import Body, Column, Pile, Pocket
from bimcap.model.geometry import Frame, Outline, Point
from bimcap.model.survey import FoundCap

QUARTER_TURN = math.pi / 2
# Piles driven off their marks skew their hull by a few degrees; the column still shows the axes that were meant.
AS_BUILT_SKEW = math.radians(10)
DIGITS = 4  # a tenth of a millimetre


def canonical_frame(cap: FoundCap) -> Frame:
    """Origin at the centre, x along the longer side. Between equal choices, the geometry itself decides."""
    centre = _centre(cap)
    frames = [
        Frame(*centre, cap.top, math.remainder(angle + turn * QUARTER_TURN, math.tau))
        for angle in _best_angles(cap)
        for turn in range(4)
    ]
    return min(frames, key=lambda frame: (_signature(cap, frame), round(abs(frame.angle), 6)))


def hand_frame(cap: FoundCap) -> Frame:
    """The user's own x and y, turned only where the piles lie askew to them."""
    angle = min((math.remainder(angle, QUARTER_TURN) for angle in _best_angles(cap)), key=abs)
    return Frame(angle=angle if abs(angle) > 1e-4 else 0.0)


def local_point(point: Point, frame: Frame, digits: int = DIGITS) -> Point:
    x, y = frame.to_local(point)
    return round(x, digits) + 0.0, round(y, digits) + 0.0


def local_outline(outline: Outline, frame: Frame, digits: int = DIGITS) -> Outline:
    points = tuple(local_point(point, frame, digits) for point in outline)
    first = points.index(min(points))
    return points[first:] + points[:first]


def local_pile(pile: Pile, frame: Frame, digits: int = DIGITS) -> Pile:
    angle = 0.0 if pile.section == "round" else round(math.remainder(pile.angle - frame.angle, QUARTER_TURN), digits)
    return Pile(local_point(pile.at, frame, digits), round(pile.size, digits), pile.section, angle + 0.0)


def local_column(column: Column, frame: Frame, digits: int = DIGITS) -> Column:
    collar = column.collar and replace(column.collar, outline=local_outline(column.collar.outline, frame, digits))
    pocket = column.pocket and Pocket(local_outline(column.pocket.outline, frame), round(column.pocket.depth, digits))
    column = replace(column, collar=collar, pocket=pocket)
    if column.diameter is None:
        return replace(column, outline=local_outline(column.outline, frame, digits))
    diameter = round(column.diameter, digits)
    outline = geometry.circle(diameter, local_point(column.centre, frame, digits))
    return replace(column, outline=outline, diameter=diameter)


def local_body(body: Body, frame: Frame) -> Body:
    taper = body.taper and replace(
        body.taper, top_outline=local_outline(body.taper.top_outline, frame), skirt=round(body.taper.skirt, DIGITS)
    )
    return Body(local_outline(body.outline, frame), round(body.height, DIGITS), taper)


def _centre(cap: FoundCap) -> Point:
    if cap.body:
        return geometry.centroid(cap.body.outline)
    points = [pile.section.at for pile in cap.piles] or [column.section.centre for column in cap.columns]
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)


def _best_angles(cap: FoundCap) -> list[float]:
    """The directions, each to within a quarter turn, in which the foundation fits the smallest box."""
    if cap.body:
        return _tightest(cap.body.outline)
    columns = [column.section for column in cap.columns if column.section.diameter is None]
    of_column = _tightest(columns[0].outline) if columns else []
    hull = geometry.convex_hull([pile.section.at for pile in cap.piles])
    if len(hull) < 2:
        return of_column or [cap.piles[0].section.angle if cap.piles else 0.0]
    of_piles = _tightest(hull)
    if min(_box(hull, of_piles[0])) < cap.piles[0].section.size:  # piles in one line
        return of_piles
    meant = [a for a in of_column if any(abs(math.remainder(a - b, QUARTER_TURN)) < AS_BUILT_SKEW for b in of_piles)]
    return meant or of_piles


def _tightest(outline: Outline) -> list[float]:
    angles = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in geometry.edges(outline)]
    distinct = list({round(angle % QUARTER_TURN, 5): angle for angle in angles}.values())
    areas = [math.prod(_box(outline, angle)) for angle in distinct]
    return [angle for angle, area in zip(distinct, areas, strict=True) if area <= min(areas) * 1.002 + 1e-6]


def _box(points: Outline, angle: float) -> Point:
    frame = Frame(*points[0], angle=angle)
    x0, y0, x1, y1 = geometry.bounds(tuple(map(frame.to_local, points)))
    return x1 - x0, y1 - y0


def _signature(cap: FoundCap, frame: Frame) -> tuple[float, list[Point], list[Point], list[Point]]:
    piles = [local_point(pile.section.at, frame, 3) for pile in cap.piles]
    outline = [local_point(point, frame, 3) for point in cap.body.outline] if cap.body else []
    columns = [
        local_point(point, frame, 3)
        for column in cap.columns
        for point in (column.section.outline if column.section.diameter is None else (column.section.centre,))
    ]
    x0, y0, x1, y1 = geometry.bounds(tuple(outline or piles or columns))
    # Upper points first and negated, so that a triangle points up, as it is usually drawn.
    top_first = sorted((-y, x) for x, y in piles)
    return (
        round((y1 - y0) - (x1 - x0), 2),
        top_first,
        sorted(outline),
        sorted((abs(y), x) for x, y in columns) + sorted(columns),
    )
