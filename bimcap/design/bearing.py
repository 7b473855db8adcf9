"""A load on part of a block: the bearing stress under it, and the splitting force as it spreads."""

import math
from dataclasses import replace

from bimcap.design.footprint import Footprint, footprint, head_of
from bimcap.design.plan import dot, extent, unit_vector
from bimcap.design.problem import Array, N, Problem, strength
from bimcap.design.symbols import explained
from bimcap.messages import Message, msg
from bimcap.model import geometry
from bimcap.model.checks import Check, Step, step
from bimcap.model.design import Need, Requirement
from bimcap.model.foundation import Body
from bimcap.model.geometry import Outline

REFERENCE = "NBR 6118, 21.2.1"


def under_columns(problem: Problem) -> list[Check]:
    title = msg("Bearing under the column")
    return [
        _bearing(problem, "column_node", title, problem.actions[:, index, N], footprint(column), problem.body)
        for index, column in enumerate(problem.foundation.columns)
    ]


def over_piles(problem: Problem) -> list[Check]:
    """The spread from a pile stops halfway to its neighbour."""
    piles, checks = problem.foundation.piles, []
    for index, pile in enumerate(piles):
        room = min((math.dist(pile.at, other.at) / pile.size for other in piles if other is not pile), default=math.inf)
        head = head_of(pile)
        loads = problem.reactions[:, index]
        checks.append(_bearing(problem, "pile_node", msg("Bearing over the pile"), loads, head, problem.body, room))
    return checks


def splitting(problem: Problem, load: float, side: float, loaded_side: float, height: float) -> tuple[Step, Step, Step]:
    """The force, its steel, and that steel with the minimum."""
    a, percent = min(loaded_side, side), problem.criteria.minimum_steel_percent
    force = step("Td", "0.29 * Nd * (Lb - ac) / Lb", 0.29 * load * (side - a) / side, "kN", Nd=load, Lb=side, ac=a)
    steel = problem.steel_step(force.result)
    area = max(steel.result, 100 * percent * side * height)
    return (
        force,
        steel,
        step("As", "max(As, 100 * ρmin * Lb * h)", area, "cm²", As=steel.result, ρmin=percent, Lb=side, h=height),
    )


def top_tie(problem: Problem, load: float, side: float, pile_size: float) -> tuple[Step, ...]:
    """Across a column that is wider than the pile under it."""
    h = problem.body.height
    force = load * (side - pile_size) / (6.4 * h)
    pull = step("Td", "Nd * (ac - D) / (6.4 * h)", force, "kN", Nd=load, ac=side, D=pile_size, h=h)
    return explained(pull, problem.steel_step(force))


def collars(problem: Problem) -> tuple[list[Requirement], list[Check]]:
    """The hoops and checks of every collar."""
    hoops, checks = [], []
    for index, column in enumerate(problem.foundation.columns):
        if column.collar is None:
            continue
        block, bare, loads = (
            Body(column.collar.outline, column.collar.height),
            replace(column, collar=None),
            problem.actions[:, index, N],
        )
        inner, outer, load = footprint(bare), footprint(column), max(0.0, float(loads.max()))
        both_ways = [
            splitting(problem, load, extent(block.outline, face), inner.side(face), block.height)
            for face in outer.faces[:2]
        ]
        steps = max(both_ways, key=lambda steps: steps[-1].result)
        hoops.append(Requirement(Need.COLLAR_HOOPS, steps[-1].result, "Machado, 11.4", index, steps=explained(*steps)))
        ledge = max(
            dot(outer.centre, face) + outer.reach(face) - dot(inner.centre, face) - inner.reach(face)
            for face in outer.faces
        )
        least = step("h,min", "2 * e", 2 * ledge, "m", msg("Twice the collar's widest ledge"), e=ledge)
        title = msg("Collar high enough to spread the load")
        checks += [
            _bearing(problem, "collar_bearing", msg("Bearing on the collar"), loads, inner, block),
            Check(
                "collar_height", title, 100 * least.result, 100 * block.height, "cm", REFERENCE, "rule", steps=(least,)
            ),
        ]
    return hoops, checks


def _bearing(
    problem: Problem, name: str, title: Message, loads: Array, foot: Footprint, block: Body, room: float = math.inf
) -> Check:
    """Ac1 has the loaded area's shape and centre, fits the block, and is reached at a slope of 2 in 1."""
    case, fcd = int(loads.argmax()), problem.fcd_mpa
    load, size = max(0.0, float(loads[case])), foot.diameter or max(foot.sides)
    scale = max(1.0, min(_greatest_scale(foot, block.outline), 1 + block.height / size, room))
    stress = step("σ", "Nd / Ac0 / 1000", load / foot.area / 1000, "MPa", Nd=load, Ac0=foot.area)
    areas = {"Ac1": foot.area * scale**2, "Ac0": foot.area}
    limit = step("σlim", "fcd * min(sqrt(Ac1 / Ac0), 3.3)", fcd * min(scale, 3.3), "MPa", None, fcd=fcd, **areas)
    return strength(name, title, REFERENCE, problem.names[case], stress, limit)


def _greatest_scale(foot: Footprint, outline: Outline) -> float:
    """By how much the loaded area can grow about its centre and stay inside the outline."""
    scales = []
    for a, b in geometry.edges(outline):
        outward = unit_vector(math.atan2(a[0] - b[0], b[1] - a[1]))
        reach = foot.diameter / 2 if foot.diameter else foot.reach(outward)
        scales.append((dot(a, outward) - dot(foot.centre, outward)) / reach)
    return min(scales)
