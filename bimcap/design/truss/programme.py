"""The linear programme: of all trusses in equilibrium, that with the least Σ force × length of ties.

A level member's unknown is its force times the lever arm, and a sloping strut's is its vertical force.
"""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np

from bimcap.design.problem import NEGLIGIBLE_KN, Array
from bimcap.design.truss.ground import BOTTOM, TOP, Ground
from bimcap.design.truss.loads import Loads
from bimcap.nbr6118.nodes import STEEPEST_TAN

# Many trusses need the same steel. A small price on struts, which grows faster than their length, picks the one with
# the most direct paths, whatever the axes and the order of the piles.
STRUT_PRICE = 1e-3
UNBALANCED_PRICE = 1e4
WIDTH = 8  # the most equations in which an unknown appears


@dataclass(frozen=True, eq=False)
class Truss:
    """Forces in kN, with a row for each row of the loads. A level member is (level, node, node)."""

    ground: Ground
    loads: Loads
    lever: float
    ties: np.ndarray
    tensions: Array
    struts: np.ndarray
    compressions: Array
    slopes: np.ndarray  # (strut, 2): its top node and its bottom node
    verticals: Array  # the vertical part of each sloping strut's force

    @property
    def runs(self) -> Array:
        """Each sloping strut in plan."""
        return self.ground.points[self.slopes[:, 1]] - self.ground.points[self.slopes[:, 0]]


class _Columns(NamedTuple):
    """Of the matrix, padded with zeros to WIDTH."""

    rows: np.ndarray
    values: Array
    costs: Array


class Programme:
    """Each solution starts from the one before, so further cases and depths take few steps."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        self._ties, self._struts = (
            np.vstack([np.insert(getattr(each, kind), 0, level, axis=1) for level, each in enumerate(ground.levels)])
            for kind in ("ties", "struts")
        )
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        self._slopes: np.ndarray | None = None

    def solve(self, loads: Loads, lever: float) -> Truss:
        """Where no truss balances the loads, the one that comes nearest; the check of the nodes then fails."""
        ground = self.ground
        loaded = (loads.down.max(axis=0) > NEGLIGIBLE_KN)[:, None] & (loads.up.max(axis=0) > NEGLIGIBLE_KN)
        slopes = np.argwhere(loaded & ground.reachable)
        spreaders, spread = _spreaders(ground, slopes, lever)
        columns = [self._level_columns(), _slope_columns(ground, slopes, spreaders, spread)]
        sides = np.hstack([-lever * loads.level.reshape(len(loads.cases), -1), loads.down, loads.up])
        found = self._optima(columns, sides, warm=self._slopes is not None and np.array_equal(slopes, self._slopes))
        self._slopes = slopes
        if found is None:
            found = self._optima([*columns, _slack_columns(sides.shape[1])], sides, warm=False)
            self._slopes = None
        if found is None:
            found = np.zeros((len(sides), sum(len(each.costs) for each in columns)))
        ends = np.cumsum([len(self._ties), len(self._struts), len(slopes)])
        tensions, compressions, verticals, _ = np.split(found, ends, axis=1)
        struts, compressions = np.vstack([self._struts, spreaders]), np.hstack([compressions, verticals * spread])
        tied, pushed, sloped = (each.max(axis=0) > 0 for each in (tensions, compressions, verticals))
        return Truss(
            ground,
            loads,
            lever,
            self._ties[tied],
            tensions[:, tied] / lever,
            struts[pushed],
            compressions[:, pushed] / lever,
            slopes[sloped],
            verticals[:, sloped],
        )

    def _level_columns(self) -> _Columns:
        points = self.ground.points
        level, first, second = np.vstack([self._ties, self._struts]).T
        runs = points[second] - points[first]
        lengths = np.hypot(*runs.T)
        is_tie = np.arange(len(runs)) < len(self._ties)
        pulls = runs / lengths[:, None] * np.where(is_tie, 1.0, -1.0)[:, None]
        rows = np.hstack([_level_rows(len(points), level, node) for node in (first, second)])
        costs = STRUT_PRICE * lengths**1.5
        costs[is_tie] = lengths[is_tie] * np.concatenate([each.prices for each in self.ground.levels])
        return _Columns(_padded(rows), _padded(np.hstack([pulls, -pulls])), costs)

    def _optima(self, columns: list[_Columns], sides: Array, warm: bool) -> Array | None:
        basis = self._highs.getBasis() if warm else None
        self._pass(_Columns(*(np.concatenate(each) for each in zip(*columns, strict=True))), sides.shape[1])
        if basis is not None:
            self._highs.setBasis(basis)
        index, found = np.arange(sides.shape[1], dtype=np.int32), []
        for side in sides:
            scale = max(float(np.abs(side).max()), NEGLIGIBLE_KN)
            self._highs.changeRowsBounds(len(index), index, side / scale, side / scale)
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return None
            values = np.array(self._highs.getSolution().col_value)
            found.append(scale * np.where(values > 1e-9, values, 0.0))
        return np.array(found)

    def _pass(self, columns: _Columns, equations: int) -> None:
        kept, count = np.abs(columns.values) > 1e-9, len(columns.costs)
        starts = np.r_[0, np.cumsum(kept.sum(axis=1))[:-1]].astype(np.int32)
        none = np.zeros(0, dtype=np.int32)
        self._highs.clearModel()
        self._highs.addRows(equations, np.zeros(equations), np.zeros(equations), 0, none, none, np.zeros(0))
        bounds = np.zeros(count), np.full(count, np.inf)
        rows = columns.rows[kept].astype(np.int32)
        self._highs.addCols(count, columns.costs, *bounds, len(rows), starts, rows, columns.values[kept])


def _level_rows(count: int, level: np.ndarray | int, nodes: np.ndarray) -> np.ndarray:
    """The equations in x and y. Those in z come after them all: the top level's, then the bottom's."""
    return (2 * (level * count + nodes))[:, None] + (0, 1)


def _padded(block: np.ndarray) -> np.ndarray:
    return np.hstack([block, np.zeros((len(block), WIDTH - block.shape[1]), dtype=block.dtype)])


def _spreaders(ground: Ground, slopes: np.ndarray, lever: float) -> tuple[np.ndarray, Array]:
    """A strut too steep must still get the tie of tan θ = 2, unless its pile is under the column.

    A level strut beneath it adds the thrust that it lacks, so the truss stays in balance. That strut is on the top
    level where the ties are: for a pile that hangs, or a column outside the piles. Returns it, and the arm it adds.
    """
    top, bottom = slopes.T
    is_open = np.zeros(len(ground.points), dtype=bool)
    is_open[: ground.piles] = ~ground.covered
    arms = np.linalg.norm(ground.points[bottom] - ground.points[top], axis=1)
    spread = np.where((is_open[top] | is_open[bottom]) & (arms > 0), np.maximum(lever / STEEPEST_TAN - arms, 0.0), 0.0)
    return np.column_stack([np.where(is_open[top] | ground.overhangs[top], TOP, BOTTOM), top, bottom]), spread


def _slope_columns(ground: Ground, slopes: np.ndarray, spreaders: np.ndarray, spread: Array) -> _Columns:
    count, (top, bottom) = len(ground.points), slopes.T
    runs = ground.points[bottom] - ground.points[top]
    arms = np.hypot(*runs.T)
    extra = runs * (spread / np.maximum(arms, 1e-12))[:, None]
    on_top = (spreaders[:, 0] == TOP)[:, None]
    third = np.where(on_top, _level_rows(count, TOP, bottom), _level_rows(count, BOTTOM, top))
    rows = [_level_rows(count, TOP, top), _level_rows(count, BOTTOM, bottom), third, slopes + (4 * count, 5 * count)]
    values = [-runs - extra * on_top, runs + extra * ~on_top, np.where(on_top, extra, -extra), np.ones_like(runs)]
    return _Columns(np.hstack(rows), np.hstack(values), STRUT_PRICE * arms**3)


def _slack_columns(equations: int) -> _Columns:
    rows, signs = np.tile(np.arange(equations), 2), np.repeat([1.0, -1.0], equations)
    return _Columns(_padded(rows[:, None]), _padded(signs[:, None]), np.full(len(rows), UNBALANCED_PRICE))
