"""Bars as arrays of short straight segments, and the distances between them."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bimcap.detailing.shapes import Bar
from bimcap.model import geometry
from bimcap.model.bars import Shape
from bimcap.nbr6118 import bends

SAG = 0.0005  # between an arc and its chords
TOUCH = 0.0003  # an overlap this small is contact
PARALLEL_COSINE = math.cos(math.radians(5))
SIDE_BY_SIDE = 0.05  # parallel bars that share less of their length than this need no gap


class Segments(NamedTuple):
    start: np.ndarray  # (n, 3)
    end: np.ndarray
    radius: np.ndarray
    straight: np.ndarray  # not a part of a bend
    tip: np.ndarray  # -1 if the bar begins at this segment's start, 1 if it stops at its end, else 0
    bar: np.ndarray

    def take(self, which: np.ndarray) -> "Segments":
        return Segments(*(column[which] for column in self))

    def joined(self, other: "Segments") -> "Segments":
        return Segments(*(np.concatenate(pair) for pair in zip(self, other, strict=True)))


class Neighbours(NamedTuple):
    """Pairs of segments that lie close."""

    first: np.ndarray
    second: np.ndarray
    gap: np.ndarray  # between the bars' surfaces
    wanted: np.ndarray  # the clear spacing; zero for bars that cross or are lapped
    lap: np.ndarray  # the length shared by two ends that pass each other; otherwise zero

    @property
    def too_close(self) -> np.ndarray:
        return np.asarray(self.gap < self.wanted - TOUCH)


def segments_of(bars: Sequence[Bar]) -> Segments:
    tables = [_table(bar.shape) for bar in bars]
    rows = np.concatenate(tables) if tables else np.zeros((0, 7))
    owner = np.repeat(np.arange(len(bars)), np.array([len(table) for table in tables], dtype=int))
    frames = np.array([origin + x + y for _, (origin, x, y) in bars], dtype=float).reshape(-1, 9)[owner]
    origin, x_axis, y_axis = frames[:, :3], frames[:, 3:6], frames[:, 6:]
    start = origin + rows[:, 0:1] * x_axis + rows[:, 1:2] * y_axis
    end = origin + rows[:, 2:3] * x_axis + rows[:, 3:4] * y_axis
    return Segments(start, end, rows[:, 4], rows[:, 5] > 0, rows[:, 6], owner)


@lru_cache(maxsize=8192)
def _table(shape: Shape) -> np.ndarray:
    radius = shape.diameter_mm / 2000
    if not shape.turns:  # in halves, so that each of its ends has a segment
        length = shape.length
        return np.array([(0, 0, length / 2, 0, radius, 1, -1), (length / 2, 0, length, 0, radius, 1, 1)])
    rows = []
    chord_angle = 2 * math.acos(1 - SAG / shape.bend_radius)
    for start, end, centre, turn in shape.pieces():
        if centre is None:
            rows.append((*start, *end, radius, 1, 0))
            continue
        chords = math.ceil(abs(turn) / chord_angle)
        spoke = (start[0] - centre[0], start[1] - centre[1])
        for i in range(1, chords + 1):
            x, y = geometry.turned(spoke, turn * i / chords)
            rows.append((*start, centre[0] + x, centre[1] + y, radius, 0, 0))
            start = rows[-1][2:4]
    table = np.array(rows)
    table[0, 6], table[-1, 6] = -1, 1
    return table


def neighbours(one: Segments, other: Segments | None, aggregate_mm: float) -> Neighbours:
    """Between two sets of segments, or with `other` None, between the different bars of one."""
    i, j = _boxes_meet(one, other or one, aggregate_mm)
    if other is None:
        keep = one.bar[i] < one.bar[j]
        i, j, other = i[keep], j[keep], one
    p, q = one.start[i], other.start[j]
    u, v, w = one.end[i] - p, other.end[j] - q, p - q
    uu, uv, vv, uw, vw = _dot(u, u), _dot(u, v), _dot(v, v), _dot(u, w), _dot(v, w)
    s = _clamp((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-20))
    t = _clamp((uv * s + vw) / vv)
    s = _clamp((uv * t - uw) / uu)
    between = w + s[:, None] * u - t[:, None] * v
    radii = one.radius[i] + other.radius[j]
    gap = np.sqrt(_dot(between, between)) - radii

    shared = np.abs(_clamp((uv - uw) / uu) - _clamp(-uw / uu)) * np.sqrt(uu)
    parallel = (uv * uv > PARALLEL_COSINE**2 * uu * vv) & one.straight[i] & other.straight[j] & (shared > SIDE_BY_SIDE)
    lapped = parallel & (one.tip[i] * other.tip[j] * uv < 0)
    thicker = 2 * np.maximum(one.radius[i], other.radius[j])
    above = np.maximum(thicker, bends.clear_above(0, aggregate_mm))
    layered = (np.abs(u[:, 2]) < 1e-6) & (np.abs(w[:, 2]) - radii > above - TOUCH)
    wanted = np.where(layered, above, np.maximum(thicker, bends.clear_beside(0, aggregate_mm))) * (parallel & ~lapped)
    return Neighbours(i, j, gap, wanted, shared * lapped)


def _boxes_meet(one: Segments, other: Segments, aggregate_mm: float) -> tuple[np.ndarray, np.ndarray]:
    """The pairs whose boxes overlap. Only two straights can need a gap, so only they are looked at from afar."""
    found = []
    for mine in (one.straight, ~one.straight):
        which = np.flatnonzero(mine)
        clear = max(
            bends.clear_beside(0, aggregate_mm), 2 * max(one.radius.max(initial=0), other.radius.max(initial=0))
        )
        margin = other.straight * clear if mine is one.straight else 0.0
        low, high = _boxes(one.start[which], one.end[which], one.radius[which] - TOUCH / 2)
        other_low, other_high = _boxes(other.start, other.end, other.radius + margin)
        meet = np.ones((len(which), len(other.radius)), dtype=bool)
        for axis in range(3):
            meet &= low[axis, :, None] < other_high[axis]
            meet &= high[axis, :, None] > other_low[axis]
        i, j = np.divmod(np.flatnonzero(meet), max(len(other.radius), 1))
        found.append((which[i], j))
    return np.concatenate([i for i, _ in found]), np.concatenate([j for _, j in found])


def _boxes(start: np.ndarray, end: np.ndarray, margin: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    low, high = np.minimum(start, end).T - margin, np.maximum(start, end).T + margin
    return np.ascontiguousarray(low, dtype=np.float32), np.ascontiguousarray(high, dtype=np.float32)


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _clamp(share: np.ndarray) -> np.ndarray:
    return np.asarray(np.minimum(np.maximum(share, 0.0), 1.0))
