"""Turns the placed bars into marks."""

import math
import statistics
from collections.abc import Sequence
from itertools import pairwise

from bimcap.detailing.rules import WIDEST_SPACING
from bimcap.detailing.shapes import Bar
from bimcap.detailing.site import Family
from bimcap.model.bars import BarSet, Mark, Placement, Role, Shape
from bimcap.settings.design import Grade

EVEN_WITHIN = 0.021  # a bar nudged this far to pass another still counts as evenly spaced


def marks_of(families: Sequence[Family], grade: Grade) -> tuple[Mark, ...]:
    """A family's bars of one form share a mark, and so do families with the very same shapes."""
    merged: dict[tuple[Role, frozenset[Shape]], list[list[Bar]]] = {}
    for role, bars in sorted(families, key=lambda family: list(Role).index(family.role)):
        forms: dict[object, list[Bar]] = {}
        for bar in bars:
            forms.setdefault(_form(bar.shape), []).append(bar)
        for alike in forms.values():
            merged.setdefault((role, frozenset(bar.shape for bar in alike)), []).append(alike)
    return tuple(
        Mark(number, role, grade, _sets([bar for row in rows for bar in row]), _spacing(rows))
        for number, ((role, _), rows) in enumerate(merged.items(), start=1)
    )


def _form(shape: Shape) -> object:
    """What bars have in common when only their long straights differ."""
    return shape.diameter_mm, shape.turns, shape.lap, shape.straights[0] if shape.turns else None


def _sets(bars: Sequence[Bar]) -> tuple[BarSet, ...]:
    placements: dict[Shape, list[Placement]] = {}
    for shape, placement in bars:
        placements.setdefault(shape, []).append(placement)
    return tuple(BarSet(shape, tuple(placements[shape])) for shape in sorted(placements, key=lambda each: -each.length))


def _spacing(rows: Sequence[Sequence[Bar]]) -> float | None:
    """The usual gap between the bars' planes. A break in the row, as at a tie, does not count against it."""
    gaps = []
    for row in rows:
        normals = [_normal(bar.placement) for bar in row]
        if any(abs(_dot(normal, normals[0])) < 0.999 for normal in normals):
            return None
        places = sorted({round(_dot(bar.placement.origin, normals[0]), 4) for bar in row})
        gaps += [b - a for a, b in pairwise(_lines(places, row[0].shape))]
    if not gaps:
        return None
    usual = statistics.median_low(gaps)
    even = [gap for gap in gaps if abs(gap - usual) <= EVEN_WITHIN]
    breaks = [gap for gap in gaps if gap > 1.5 * usual]
    is_even = (
        len(even) + len(breaks) >= len(gaps) and len(even) >= len(breaks) and usual <= WIDEST_SPACING + EVEN_WITHIN
    )
    return round(usual * 200) / 200 if is_even else None


def _lines(places: list[float], shape: Shape) -> list[float]:
    """Pieces that lap side by side are one line of steel."""
    touching = 1.1 * shape.diameter_mm / 1000 if shape.lap else 0.0
    return [at for before, at in pairwise([-math.inf, *places]) if at - before > touching]


def _normal(placement: Placement) -> tuple[float, float, float]:
    _, (ax, ay, az), (bx, by, bz) = placement
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
