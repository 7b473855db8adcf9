"""A cap on one pile, and a collar: blocks in which a load spreads and splits the concrete."""

import math
from dataclasses import replace

from bimcap.design.footprint import footprint
from bimcap.design.plan import dot, extent, greatest_scale, unit_vector
from bimcap.design.problem import N, Outcome, Problem, strength
from bimcap.messages import Message, msg
from bimcap.model.checks import Check, Step, step
from bimcap.model.design import Need, Requirement
from bimcap.model.foundation import Column, Foundation
from bimcap.model.geometry import Outline, Point

REFERENCE = "Andrade, in BetaBloks 2.1.1"
BEARING_REFERENCE = "NBR 6118, 21.2.1"
_AXES = ((1.0, 0.0), (0.0, 1.0))


def design(problem: Problem) -> Outcome:
    foundation, body = problem.foundation, problem.body
    pile, case = foundation.piles[0], int(problem.reactions[:, 0].argmax())
    load, name = max(0.0, float(problem.reactions[case, 0])), problem.names[case]
    splitting, requirements = [], []
    for axis, hoops, top in zip(_AXES, (Need.SPLITTING_X, Need.SPLITTING_Y), (Need.TOP_X, Need.TOP_Y), strict=True):
        narrowest = min(footprint(column).side(axis) for column in foundation.columns)
        steps = _splitting(problem, load, extent(body.outline, axis), narrowest, body.height)
        splitting.append(steps[0].result)
        requirements.append(Requirement(hoops, steps[-1].result, REFERENCE, steps=steps))
        if (a := _span(foundation, axis)) > pile.size:
            force = load * (a - pile.size) / (6.4 * body.height)
            pull = step("Td", "Nd * (a - D) / (6.4 * h)", force, "kN", Nd=load, a=a, D=pile.size, h=body.height)
            steel = problem.steel_step(force)
            requirements.append(Requirement(top, steel.result, REFERENCE, is_main=True, steps=(pull, steel)))
    height = least_height(foundation)
    offset = max(math.dist(column.centre, pile.at) for column in foundation.columns)
    checks = [
        _column_bearing(
            problem, index, "column_node", msg("Bearing under the column"), column, body.outline, body.height
        )
        for index, column in enumerate(foundation.columns)
    ]
    spread = _spread(pile.outline, pile.at, body.outline, body.height)
    checks += [
        _bearing(problem, "pile_node", msg("Bearing over the pile"), name, load, pile.area, spread),
        Check(
            "one_pile_height",
            msg("Height of a cap on one pile"),
            100 * height.result,
            100 * body.height,
            "cm",
            REFERENCE,
            "rule",
            steps=(height,),
        ),
        Check(
            "column_over_pile",
            msg("Column's centre within the pile"),
            100 * offset,
            50 * pile.size,
            "cm",
            REFERENCE,
            "rule",
        ),
    ]
    return Outcome("blevot", name, requirements=tuple(requirements), checks=tuple(checks), splitting=max(splitting))


def least_height(foundation: Foundation) -> Step:
    size, first = foundation.piles[0].size, footprint(foundation.columns[0])
    sides = [_span(foundation, unit_vector(first.angle + turn)) for turn in (0, math.pi / 2)]
    a = max(*sides, *first.sides, key=lambda side: abs(size - side))
    return step("h,min", "max(1.1 * D, 1.5 * abs(D - a))", max(1.1 * size, 1.5 * abs(size - a)), "m", D=size, a=a)


def collar(problem: Problem, index: int) -> tuple[Requirement, tuple[Check, ...]]:
    """The hoops and checks of the collar that column `index` has."""
    column = problem.foundation.columns[index]
    assert column.collar is not None
    outline, height, bare = column.collar.outline, column.collar.height, replace(column, collar=None)
    inner, outer = footprint(bare), footprint(column)
    load = max(0.0, float(problem.actions[:, index, N].max()))
    faces = [unit_vector(outer.angle + quarter * math.pi / 2) for quarter in range(4)]
    options = [_splitting(problem, load, extent(outline, face), inner.side(face), height) for face in faces[:2]]
    steps = max(options, key=lambda steps: steps[-1].result)
    ledge = max(
        extent(outline, face) / 2 + dot(outer.centre, face) - dot(inner.centre, face) - inner.reach(face)
        for face in faces
    )
    least = step("h,min", "2 * e", 2 * ledge, "m", e=ledge)
    return Requirement(Need.COLLAR_HOOPS, steps[-1].result, "Machado, 11.4", index, steps=steps), (
        _column_bearing(problem, index, "collar_bearing", msg("Bearing on the collar"), bare, outline, height),
        Check(
            "collar_height",
            msg("Collar high enough to spread the load"),
            100 * least.result,
            100 * height,
            "cm",
            BEARING_REFERENCE,
            "rule",
            steps=(least,),
        ),
    )


def _span(foundation: Foundation, axis: Point) -> float:
    """The side of a column on the pile's axis that would reach as far as the real ones do."""
    pile, reaches = foundation.piles[0], []
    for column in map(footprint, foundation.columns):
        for way in (axis, (-axis[0], -axis[1])):
            reaches.append(dot(column.centre, way) - dot(pile.at, way) + column.reach(way))
    return 2 * max(reaches)


def _splitting(problem: Problem, load: float, side: float, loaded_side: float, height: float) -> tuple[Step, ...]:
    a, percent = min(loaded_side, side), problem.criteria.minimum_steel_percent
    force = step("Td", "0.29 * Nd * (L - a) / L", 0.29 * load * (side - a) / side, "kN", Nd=load, L=side, a=a)
    steel = problem.steel_step(force.result)
    area = max(steel.result, 100 * percent * side * height)
    return (
        force,
        steel,
        step("As", "max(As, 100 * ρmin * L * h)", area, "cm²", As=steel.result, ρmin=percent, L=side, h=height),
    )


def _spread(loaded: Outline, centre: Point, block: Outline, height: float) -> float:
    """√(Ac1/Ac0): Ac1 has the loaded area's shape and centre, fits the block, and is reached at a slope of 2 in 1."""
    size = max(
        extent(loaded, axis)
        for axis in map(unit_vector, (footprint(Column(loaded)).angle + turn for turn in (0, math.pi / 2)))
    )
    return min(greatest_scale(loaded, centre, block), 1 + height / size)


def _column_bearing(
    problem: Problem, index: int, name: str, title: Message, column: Column, block: Outline, height: float
) -> Check:
    case, foot = int(problem.actions[:, index, N].argmax()), footprint(column)
    load = max(0.0, float(problem.actions[case, index, N]))
    return _bearing(
        problem, name, title, problem.names[case], load, foot.area, _spread(foot.outline, foot.centre, block, height)
    )


def _bearing(problem: Problem, name: str, title: Message, case: str, load: float, area: float, spread: float) -> Check:
    fcd = problem.fcd_mpa
    stress = step("σ", "Nd / Ac0 / 1000", load / area / 1000, "MPa", Nd=load, Ac0=area)
    limit = step(
        "σlim",
        "fcd * min(sqrt(Ac1 / Ac0), 3.3)",
        fcd * min(spread, 3.3),
        "MPa",
        fcd=fcd,
        Ac1=area * spread**2,
        Ac0=area,
    )
    return strength(name, title, BEARING_REFERENCE, case, stress, limit)
