"""Chooses piles for columns that have a load and no foundation."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import shapely

from bimcap.engine.bodies import around_piles, first_edge
from bimcap.engine.layouts import layouts
from bimcap.engine.sizing import failures, sized
from bimcap.engine.solve import finished, solution_or_reason
from bimcap.errors import CannotDesign
from bimcap.messages import msg
from bimcap.model import geometry
from bimcap.model.foundation import Foundation, Pile, Section
from bimcap.model.geometry import Frame, Outline, Point
from bimcap.model.job import PlacedCap, Task
from bimcap.model.solution import Solution
from bimcap.model.survey import FoundPile

GAP = 0.10  # between neighbouring caps, for their formwork
REACH = 15.0  # no cap that we propose has a neighbour farther from its column
COUNTS_TRIED = 6


class Footprint(NamedTuple):
    """Ground that is taken."""

    concrete: shapely.Polygon
    piles: tuple[Pile, ...] = ()


def fewest_piles(
    foundation: Foundation,
    like: Pile,
    fewest: int = 1,
    rank: Callable[[Foundation, Outline], int | None] = lambda foundation, outline: 0,
) -> Solution | None:
    """The passing cap on the fewest piles like this one; where none passes, the one that fails least.

    `rank` orders the layouts of one count by how well they suit the place, and refuses with None.
    """
    trials = []
    counts = groupby(_candidates(foundation, like, fewest), key=lambda candidate: len(candidate.piles))
    for tried, (_, group) in enumerate(counts):
        ranked = [(rank(each, around_piles(each, first_edge(each))), each) for each in group]
        for _, candidate in sorted((pair for pair in ranked if pair[0] is not None), key=lambda pair: pair[0] or 0):
            try:
                trial = sized(candidate)
            except CannotDesign:
                continue
            if rank(candidate, trial.body.outline) is not None:
                if trial.passes:
                    return trial
                trials.append(trial)
        if tried >= COUNTS_TRIED and any("pile_compression" not in failures(trial.checks) for trial in trials):
            break
    return min(trials, key=lambda t: ("pile_compression" in failures(t.checks), len(failures(t.checks))), default=None)


def propose_all(tasks: Sequence[Task], neighbours: Sequence[PlacedCap]) -> list[PlacedCap]:
    """Heaviest column first, since it has the least choice. `neighbours` are the foundations that already stand."""
    taken = [footprint for cap in neighbours if (footprint := _footprint(cap))]
    waiting = {task.cap.name: shapely.Polygon(task.cap.found.columns[0].section.outline) for task in tasks}
    done = {}
    for task in sorted(tasks, key=lambda task: -_largest_load(task.foundation) if task.foundation else 0):
        own = waiting.pop(task.cap.name)
        near = shapely.dwithin([footprint.concrete for footprint in taken], own, REACH)
        others = [column for column in waiting.values() if column.dwithin(own, REACH)]
        done[task.cap.name] = cap = _proposed(
            task, [f for f, is_near in zip(taken, near, strict=True) if is_near], others
        )
        taken.append(_footprint(cap) or Footprint(own))
    return [done[task.cap.name] for task in tasks]


def _proposed(task: Task, taken: list[Footprint], waiting: list[shapely.Polygon]) -> PlacedCap:
    cap, foundation = task.cap, task.foundation
    if foundation is None:
        return cap
    table = foundation.settings.piles
    size_cm = table.diameter_cm or table.side_cm
    assert isinstance(size_cm, float)
    section: Section = "round" if table.diameter_cm else "square"
    like = Pile((0.0, 0.0), size_cm / 100, section)
    best = fewest_piles(foundation, like, rank=lambda each, outline: _rank(each, outline, cap.frame, taken, waiting))
    if best is None:
        reason = msg("No layout of up to 36 piles carries the load and keeps clear of the neighbouring foundations.")
        return finished(cap, reason)
    cap = finished(cap, solution_or_reason(best.foundation))
    piles = tuple(
        FoundPile(f"{cap.name}-E{i}", None, _in_world(pile, cap.frame), cap.cut_off or cap.frame.z, table.length_m)
        for i, pile in enumerate(best.foundation.piles, 1)
    )
    note = msg("The piles are proposed by bimcap: have their length and capacity confirmed from the soil report.")
    return replace(cap, found=replace(cap.found, piles=piles), assumptions=(*cap.assumptions, note))


def _candidates(foundation: Foundation, like: Pile, fewest: int) -> Iterator[Foundation]:
    capacity = foundation.settings.piles.capacity_kn
    if capacity:
        criteria = foundation.settings.criteria
        working = _largest_load(foundation) / (criteria.gamma_f if criteria.loads_are == "design" else 1)
        fewest = max(fewest, math.ceil(working / capacity))
    area = sum(column.area for column in foundation.columns)
    centre = Frame(*(sum(column.centre[axis] * column.area for column in foundation.columns) / area for axis in (0, 1)))
    for layout in layouts(_spacing(foundation, like), fewest):
        distinct: dict[frozenset[Point], list[Point]] = {}
        for turn in range(4):
            frame = replace(centre, angle=turn * math.pi / 2)
            points = [(round(x, 4) + 0.0, round(y, 4) + 0.0) for x, y in map(frame.to_world, layout)]
            distinct.setdefault(frozenset(points), points)
        for points in distinct.values():
            yield replace(foundation, piles=tuple(replace(like, at=at) for at in points), body=None)


def _spacing(foundation: Foundation, pile: Pile) -> float:
    given = foundation.settings.piles.spacing_cm
    return max(given / 100, pile.size * 1.5) if given else 3 * pile.size


def _largest_load(foundation: Foundation) -> float:
    return max((sum(action.n for action in case.actions) for case in foundation.cases), default=0.0)


def _rank(
    foundation: Foundation, outline: Outline, frame: Frame, taken: list[Footprint], waiting: list[shapely.Polygon]
) -> int | None:
    """None where it collides; else the number of waiting columns whose half of the ground it enters."""
    concrete = shapely.Polygon([frame.to_world(point) for point in outline])
    if shapely.dwithin([*(footprint.concrete for footprint in taken), *waiting], concrete, GAP - 1e-6).any():
        return None
    for pile in foundation.piles:
        at = frame.to_world(pile.at)
        for other in (other for footprint in taken for other in footprint.piles):
            if math.dist(at, other.at) < (_spacing(foundation, pile) + _spacing(foundation, other)) / 2 - 1e-3:
                return None
    own = shapely.Point(frame.x, frame.y)
    return sum(concrete.distance(column.centroid) < own.distance(column.centroid) / 2 for column in waiting)


def _in_world(pile: Pile, frame: Frame) -> Pile:
    return replace(pile, at=frame.to_world(pile.at), angle=pile.angle + frame.angle)


def _footprint(cap: PlacedCap) -> Footprint | None:
    piles = tuple(pile.section for pile in cap.found.piles)
    outline = cap.outline or geometry.convex_hull(point for pile in piles for point in pile.outline)
    return Footprint(shapely.Polygon(outline), piles) if outline else None
