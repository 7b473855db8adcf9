"""Plane geometry that the methods share. Small outlines are quicker in plain Python than in shapely."""

import numpy as np

from bimcap.design.problem import Array
from bimcap.model import geometry
from bimcap.model.geometry import Outline, Point


def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1]


def clipped(outline: Outline, normal: Point, offset: float) -> Outline:
    """The part of an outline where normal · point ≥ offset."""
    kept = []
    for a, b in geometry.edges(outline):
        above_a, above_b = dot(a, normal) - offset, dot(b, normal) - offset
        if above_a >= 0:
            kept.append(a)
        if above_a * above_b < 0:
            share = above_a / (above_a - above_b)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return tuple(kept)


def moments_of_area(outline: Outline) -> Array:
    """The integral over the outline of (1, x, y) times its transpose."""
    area = sx = sy = sxx = sxy = syy = 0.0
    for (ax, ay), (bx, by) in geometry.edges(outline):
        cross = ax * by - bx * ay
        area += cross / 2
        sx += cross * (ax + bx) / 6
        sy += cross * (ay + by) / 6
        sxx += cross * (ax * ax + ax * bx + bx * bx) / 12
        syy += cross * (ay * ay + ay * by + by * by) / 12
        sxy += cross * (2 * ax * ay + ax * by + bx * ay + 2 * bx * by) / 24
    return np.array([[area, sx, sy], [sx, sxx, sxy], [sy, sxy, syy]])
