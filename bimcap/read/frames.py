"""Chooses a foundation's own axes, so that like caps come out equal however they are turned in the model."""

import math

import numpy as np

from bimcap.model import geometry
from bimcap.model.geometry import Frame, Outline, Point, Point3
from bimcap.model.local import QUARTER_TURN, eight_views, local_point
from bimcap.model.survey import FoundCap

# Piles driven off their marks skew their hull by a few degrees; the column still shows the axes that were meant.
AS_BUILT_SKEW = math.radians(10)
ALIKE = 0.005  # a regular polygon whose corners are rounded this little is still the same from every side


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


def _centre(cap: FoundCap) -> Point:
    if cap.body:
        return geometry.centroid(cap.body.outline)
    points = [pile.section.at for pile in cap.piles] or [column.section.centre for column in cap.columns]
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)


def _best_angles(cap: FoundCap) -> list[float]:
    """Each to within a quarter turn. There are several only where the foundation looks the same from all of them."""
    angles, centre = _fitting_angles(cap), _centre(cap)
    if len(angles) == 1:
        return angles
    views = {angle: eight_views(centre, angle) for angle in angles}
    first = _marks(cap, min((view for own in views.values() for view in own), key=lambda view: _signature(cap, view)))

    def is_like_first(view: Frame) -> bool:
        return bool(np.linalg.norm(_marks(cap, view)[:, None] - first, axis=2).min(axis=1).max() < ALIKE)

    return [angle for angle, own in views.items() if any(map(is_like_first, own))]


def _marks(cap: FoundCap, frame: Frame) -> np.ndarray:
    """The points that tell one view from another, each with a size."""
    corners = (*(cap.body.outline if cap.body else ()), *_column_points(cap))
    marks = [(pile.section.at, pile.section.size) for pile in cap.piles] + [(point, 0.0) for point in corners]
    return np.array([(*frame.to_local(point), size) for point, size in marks])


def _column_points(cap: FoundCap) -> list[Point]:
    sections = [column.section for column in cap.columns]
    return [point for each in sections for point in (each.outline if each.diameter is None else (each.centre,))]


def _fitting_angles(cap: FoundCap) -> list[float]:
    """The directions in which the foundation fits the smallest box."""
    if cap.body:
        return _tightest(cap.body.outline)
    columns = [column.section for column in cap.columns if column.section.diameter is None]
    largest = max((column.area for column in columns), default=0.0)
    of_column = [angle for column in columns if column.area > 0.999 * largest for angle in _tightest(column.outline)]
    hull = geometry.convex_hull([pile.section.at for pile in cap.piles])
    if len(hull) < 2:
        if not columns and len(row := geometry.convex_hull(_column_points(cap))) > 1:
            return _tightest(row)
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


def _signature(cap: FoundCap, frame: Frame) -> tuple[float, list[Point3], list[Point], list[Point]]:
    piles = [local_point(pile.section.at, frame, 3) for pile in cap.piles]
    outline = [local_point(point, frame, 3) for point in cap.body.outline] if cap.body else []
    columns = [local_point(point, frame, 3) for point in _column_points(cap)]
    x0, y0, x1, y1 = geometry.bounds(tuple(outline or piles or columns))
    # Upper points first and negated, so that a triangle points up, as it is usually drawn.
    top_first = sorted((-y, x, round(pile.section.size, 3)) for (x, y), pile in zip(piles, cap.piles, strict=True))
    return (
        round((y1 - y0) - (x1 - x0), 2),
        top_first,
        sorted(outline),
        sorted((abs(y), x) for x, y in columns) + sorted(columns),
    )
