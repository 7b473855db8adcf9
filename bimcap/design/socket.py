"""A precast column in a smooth socket that is sunk fully into the cap (Carvalho and Canha, 2012)."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from bimcap.design.footprint import footprint
from bimcap.design.problem import HX, MX, MY, Array, N, Problem, strength
from bimcap.errors import CannotDesign
from bimcap.messages import msg
from bimcap.model import geometry
from bimcap.model.checks import Check, Step, step
from bimcap.model.design import Need, Requirement, Socket, Tie
from bimcap.model.foundation import SOCKET_JOINT, Action, Column, Foundation
from bimcap.model.geometry import Outline
from bimcap.nbr6118 import shear
from bimcap.nbr6118.nodes import node_limits

REFERENCE = "Carvalho & Canha (2012)"
FRICTION = 0.3
SMALL, LARGE = 0.15, 2.0  # eccentricities, in column depths
LEAST_EMBEDMENT = 0.40
LEAST_WALL = 0.15
MADE_WALL = 0.20
LEAST_FLOOR = 0.20


@dataclass(frozen=True, eq=False)
class Pocket:
    """The rectangle around the column and its joint."""

    centre: Array
    axes: Array  # (2, 2): a unit vector in each row
    sides: Array

    @property
    def least_wall(self) -> float:
        return max(LEAST_WALL, float(self.sides.min()) / 4)

    def outline(self, margin: float = 0.0) -> Outline:
        corners = self.centre + np.array(geometry.rectangle(*(self.sides + 2 * margin))) @ self.axes
        return tuple((x, y) for x, y in corners.tolist())


class Seat(NamedTuple):
    """A socket as designed, and what it passes to the cap."""

    column: int
    socket: Socket
    floor: Array  # (case, 3): N on the floor, and its moments that lean towards +x and +y. The walls take the rest.
    requirements: tuple[Requirement, ...]
    checks: tuple[Check, ...]


class _Pressures(NamedTuple):
    """For each case and each of the pocket's axes, the way the column leans being positive."""

    moment: Array
    shear: Array
    friction: Array
    offset: Array  # of the force on the floor
    top: Array
    bottom: Array
    way: Array  # ±1


@lru_cache(maxsize=64)
def pocket_of(column: Column) -> Pocket:
    angle = footprint(Column(column.outline, column.diameter)).angle
    axes = np.array([geometry.turned(axis, angle) for axis in ((1.0, 0.0), (0.0, 1.0))])
    local = np.array(column.outline) @ axes.T
    sides = np.full(2, column.diameter) if column.diameter else np.ptp(local, axis=0)
    return Pocket((local.min(axis=0) + local.max(axis=0)) / 2 @ axes, axes, sides + 2 * SOCKET_JOINT)


def wall_outline(column: Column) -> Outline:
    """The plan that a cap of our making must contain."""
    pocket = pocket_of(column)
    return pocket.outline(max(MADE_WALL, math.ceil(float(pocket.sides.min()) / 3 / 0.05 - 1e-6) * 0.05))


def least_height(foundation: Foundation) -> float:
    """That holds the socket and the thinnest floor; zero with no socket."""
    index = _socketed(foundation)
    if index is None:
        return 0.0
    actions = np.array([case.actions[index] for case in foundation.cases] or [Action(1.0)], dtype=float)
    actions[:, N] *= foundation.settings.criteria.self_weight_factor or 1.0
    embedment = _embedment(pocket_of(foundation.columns[index]), actions)[-1].result
    return embedment + SOCKET_JOINT + LEAST_FLOOR + foundation.pile_embedment


def _socketed(foundation: Foundation) -> int | None:
    found = [index for index, column in enumerate(foundation.columns) if column.socket]
    if len(found) > 1:
        raise CannotDesign(msg("Only one column on a cap can have a socket. Give each its own cap."))
    if found and foundation.columns[found[0]].collar:
        raise CannotDesign(msg("A column cannot have both a socket and a collar. Remove one of them."))
    return found[0] if found else None


def seat(problem: Problem) -> Seat | None:
    """The embedment and the forces reported follow the given cases. The steel serves the added ones too."""
    index = _socketed(problem.foundation)
    if index is None:
        return None
    pocket, actions = pocket_of(problem.foundation.columns[index]), problem.actions[:, index]
    sizing = _embedment(pocket, actions[: problem.given])
    embedment = sizing[-1].result
    forces = _pressures(pocket, actions, embedment)
    case, axis = np.unravel_index(forces.top[: problem.given].argmax(), (problem.given, 2))
    steps = sizing + _pressure_steps(pocket, actions, embedment, forces, int(case), int(axis))
    depth = min(embedment + SOCKET_JOINT, 0.9 * problem.effective_depth)  # less only where `socket_floor` fails
    bottom = max(0.0, float(forces.bottom[: problem.given].max()))
    socket = Socket(pocket.outline(), embedment, depth, steps[-2].result, bottom, steps)
    # Friction on the walls carries a part of N, so less of it reaches the floor.
    on_floor = np.maximum(
        actions[:, N] - (forces.friction * np.maximum(forces.top - forces.bottom, 0.0)).sum(axis=1), 0
    )
    floor = np.column_stack([on_floor, on_floor[:, None] * (forces.offset * forces.way) @ pocket.axes])
    walls = _wall_thicknesses(problem, pocket)
    checks = (
        *_fit_checks(problem, pocket, embedment, walls),
        _uplift_check(problem, actions),
        _wall_strut_check(problem, pocket, embedment, forces.top, walls),
    )
    return Seat(index, socket, floor, _wall_steel(problem, pocket, embedment, forces.top, walls), checks)


def _leaning(pocket: Pocket, actions: Array) -> Array:
    return np.column_stack([actions[:, MY], -actions[:, MX]]) @ pocket.axes.T


def _largeness(pocket: Pocket, actions: Array) -> Array:
    """(case, axis): 0 for a small eccentricity, 1 for a large one, and linear between."""
    ratios = np.abs(_leaning(pocket, actions)) / np.maximum(actions[:, [N]], 1e-9) / (pocket.sides - 2 * SOCKET_JOINT)
    return np.clip((ratios - SMALL) / (LARGE - SMALL), 0.0, 1.0)


def _embedment(pocket: Pocket, actions: Array) -> tuple[Step, ...]:
    shares, depths = _largeness(pocket, actions), pocket.sides - 2 * SOCKET_JOINT
    case, axis = np.unravel_index(((1.5 + 0.5 * shares) * depths).argmax(), shares.shape)
    share, h = float(shares[case, axis]), float(depths[axis])
    needed = max((1.5 + 0.5 * share) * h, LEAST_EMBEDMENT)
    return (
        step("λ", "", share, "", msg("Where M/N lies between 0.15 and 2 column depths, from 0 to 1")),
        step("Lmin", f"max((1.5 + 0.5 * λ) * h, {LEAST_EMBEDMENT})", needed, "m", λ=share, h=h),
        step("L", "", math.ceil(100 * needed - 1e-4) / 100, "m", msg("Embedment of the column")),
    )


def _pressures(pocket: Pocket, actions: Array, length: float) -> _Pressures:
    leaning, pushes = _leaning(pocket, actions), actions[:, HX:] @ pocket.axes.T
    way = np.where(leaning + pushes * length / 2 < 0, -1.0, 1.0)
    moment, push, load = way * leaning, way * pushes, np.maximum(actions[:, [N]], 0.0)
    # The floor has one friction to give, which the two directions share as they do the moment.
    shares = _largeness(pocket, actions) * np.abs(leaning) / np.maximum(np.hypot(*leaning.T), 1e-9)[:, None]
    h, y = pocket.sides - 2 * SOCKET_JOINT, length / 10
    mu, e = FRICTION * shares, h / 4 * shares
    k, reach = 1 + mu**2, h / 2 + e
    top = (moment - load * (e + (mu * y - mu**2 * reach) / k) + push * (length - (y - mu * reach) / k)) / (
        length - 2 * y + mu * h
    )
    return _Pressures(moment, push, mu, e, top, top - (mu * load + push) / k, way)


def _pressure_steps(
    pocket: Pocket, actions: Array, length: float, forces: _Pressures, case: int, axis: int
) -> tuple[Step, ...]:
    moment, push, mu, e, top, bottom = (float(each[case, axis]) for each in forces[:6])
    load, h = max(0.0, float(actions[case, N])), float(pocket.sides[axis]) - 2 * SOCKET_JOINT
    y, k = length / 10, 1 + mu**2
    formula = (
        "(Md - Nd * (e + (μ * y - μ**2 * (h / 2 + e)) / k) + Vd * (L - (y - μ * (h / 2 + e)) / k))"
        " / (L - 2 * y + μ * h)"
    )
    shared = {"Nd": load, "Vd": push, "μ": mu, "k": k}
    return (
        step("μ", "", mu, "", msg("Friction: 0.3 under a large eccentricity, none under a small one")),
        step("e", "", e, "m", msg("Offset of the force on the floor: h/4, reduced as the friction is")),
        step("y", "L / 10", y, "m", L=length),
        step("k", "1 + μ**2", k, "", μ=mu),
        step(
            "Hsup",
            formula,
            top,
            "kN",
            msg("Force on the top of the wall"),
            Md=moment,
            e=e,
            y=y,
            h=h,
            L=length,
            **shared,
        ),
        step(
            "Hinf", "Hsup - (μ * Nd + Vd) / k", bottom, "kN", msg("Force on the foot of the wall"), Hsup=top, **shared
        ),
    )


def _wall_thicknesses(problem: Problem, pocket: Pocket) -> Array:
    """For each axis, the thinner of the two walls that face along it."""
    body = problem.body
    outside = shapely.box(-1e4, -1e4, 1e4, 1e4) - shapely.Polygon(
        body.taper.top_outline if body.taper else body.outline
    )
    faces = np.array(geometry.edges(pocket.outline()))
    normals = np.array([-pocket.axes[1], pocket.axes[0], pocket.axes[1], -pocket.axes[0]])
    strips = shapely.polygons(np.concatenate([faces, faces[:, ::-1] + 1000 * normals[:, None]], axis=1))
    clear = shapely.distance(shapely.linestrings(faces), shapely.intersection(strips, outside))
    return np.minimum(clear[[1, 0]], clear[[3, 2]])


def _fit_checks(problem: Problem, pocket: Pocket, embedment: float, walls: Array) -> tuple[Check, Check]:
    inner, h, sunk = float(pocket.sides.min()), problem.body.height, problem.foundation.pile_embedment
    wall = step("tmin", f"max({LEAST_WALL}, bi / 4)", pocket.least_wall, "m", bi=inner)
    left = h - embedment - SOCKET_JOINT - sunk
    floor = step("tf", f"h - L - {SOCKET_JOINT} - ep", left, "m", h=h, L=embedment, ep=sunk)
    thin_wall, thin_floor = msg("Thickness of the socket's walls"), msg("Height for the socket and a floor of 20 cm")
    # The floor is held as a height, so that a socket deeper than the cap still has a ratio that depth improves.
    needed = h - left + LEAST_FLOOR
    return (
        Check(
            "socket_wall",
            thin_wall,
            100 * wall.result,
            100 * float(walls.min()),
            "cm",
            REFERENCE,
            "rule",
            None,
            (wall,),
        ),
        Check("socket_floor", thin_floor, 100 * needed, 100 * h, "cm", REFERENCE, "rule", None, (floor,)),
    )


def _uplift_check(problem: Problem, actions: Array) -> Check:
    case = int(actions[:, N].argmin())
    title = msg("Pull on a smooth socket, which holds none")
    return Check(
        "socket_uplift", title, max(0.0, -float(actions[case, N])), 0.0, "kN", REFERENCE, "rule", problem.names[case]
    )


def _slopes(pocket: Pocket, embedment: float) -> Array:
    """tan β of the strut in a wall that runs along each axis: from the top force down to the far corner."""
    return (0.9 * embedment + SOCKET_JOINT) / (pocket.sides + pocket.least_wall)


def _wall_strut_check(problem: Problem, pocket: Pocket, embedment: float, tops: Array, walls: Array) -> Check:
    """Each side wall is a corbel that takes half of the top force. Its strut is 0.3·sin β of the wall's length deep."""
    angles = np.arctan(_slopes(pocket, embedment))
    thicknesses = np.clip(walls[::-1], 0.01, max(MADE_WALL, pocket.sides.min() / 2))
    lengths = pocket.sides + 2 * np.clip(walls, 0.0, pocket.sides.min() / 2)
    stresses = tops / (2 * np.cos(angles)) / (0.3 * lengths * np.sin(angles) * thicknesses) / 1000
    case, axis = np.unravel_index(stresses.argmax(), stresses.shape)
    beta, fck, gamma_c = math.degrees(angles[axis]), problem.fck_mpa, problem.criteria.gamma_c
    limits = node_limits(problem.criteria.node_limits, fck, gamma_c, float(np.tan(angles[axis])))
    values = {"Hsup": float(tops[case, axis]), "β": beta, "lw": float(lengths[axis]), "t": float(thicknesses[axis])}
    return strength(
        "socket_strut",
        msg("Strut in the socket's wall"),
        limits.reference,
        problem.names[case],
        step("β", "", beta, "°", msg("Slope of the strut in the wall")),
        step("lw", "", values["lw"], "m", msg("Length of wall that counts")),
        step("t", "", values["t"], "m", msg("Thickness of wall that counts")),
        step("σ", "Hsup / (2 * cos(β)) / (0.3 * lw * sin(β) * t) / 1000", float(stresses[case, axis]), "MPa", **values),
        limits.cracked.as_step(fck, gamma_c, beta),
    )


def _wall_steel(
    problem: Problem, pocket: Pocket, embedment: float, tops: Array, walls: Array
) -> tuple[Requirement, ...]:
    """A wall ties half of the force along it, and arches the force against it out to the corners."""
    tops = np.maximum(tops, 0.0)
    spans, rises = pocket.sides[::-1] + pocket.least_wall, 0.8 * np.clip(walls, pocket.least_wall, pocket.sides[::-1])
    arches = (2 * spans - (pocket.sides[::-1] - 2 * SOCKET_JOINT)) / (8 * rises)
    pulls = tops / 2 + (tops * arches)[:, ::-1]
    case, axis = np.unravel_index(pulls.argmax(), pulls.shape)
    along, against, arch = float(tops[case, axis]), float(tops[case, 1 - axis]), float(arches[1 - axis])
    hoops = (
        step("ka", "", arch, "", msg("Thrust of the arch in a wall, for a unit force against it")),
        step("Td", "H1 / 2 + ka * H2", float(pulls[case, axis]), "kN", H1=along, ka=arch, H2=against),
    )
    slopes = _slopes(pocket, embedment)
    (h1, h2), (b1, b2) = tops[(tops @ slopes).argmax()].tolist(), np.degrees(np.arctan(slopes)).tolist()
    lift = float((tops @ slopes).max() / 2)
    upright = step("Td", "(H1 * tan(β1) + H2 * tan(β2)) / 2", lift, "kN", H1=h1, β1=b1, H2=h2, β2=b2)
    area = problem.steel_step(hoops[-1].result)
    return (
        Requirement(Need.SOCKET_HOOPS, area.result, REFERENCE, steps=(*hoops, area)),
        *upright_steel(problem, upright),
    )


def upright_steel(problem: Problem, pull: Step) -> list[Requirement]:
    """The main bars at a corner that pulls with this force, and the secondary steel that follows from them."""
    main = problem.steel_step(pull.result)
    found = [Requirement(Need.SOCKET_UPRIGHTS, main.result, REFERENCE, steps=(pull, main))]
    for need, share in ((Need.SOCKET_SECONDARY_HOOPS, 0.25), (Need.SOCKET_SECONDARY_UPRIGHTS, 0.4)):
        area = step("As", f"{share} * Asvp", share * main.result, "cm²", Asvp=main.result)
        found.append(Requirement(need, area.result, REFERENCE, steps=(area,)))
    return found


def floor_checks(problem: Problem, seat: Seat, depth: float, ties: tuple[Tie, ...]) -> list[Check]:
    """Punching of the floor, `depth` above its steel: at the column's face, and on the worst perimeter out to 2d."""
    foot, plan = shapely.Polygon(problem.foundation.columns[seat.column].outline), shapely.Polygon(problem.body.outline)
    load, case = float(seat.floor[:, 0].max()), problem.names[seat.floor[:, 0].argmax()]
    force = step("Fd", "", load, "kN", msg("Force on the socket's floor"))
    stress = _shear_stress(load, foot.length, depth)
    crushing = shear.crushing(fck_mpa=problem.fck_mpa, gamma_c=problem.criteria.gamma_c)
    title = msg("Punching of the socket's floor, at the column's face")
    found = [strength("socket_floor_crushing", title, "NBR 6118, 19.5.3.1", case, force, stress, crushing)]
    volume = sum(tie.required_cm2 / 1e4 * math.dist(tie.start, tie.end) for tie in ties if tie.face == "bottom")
    ratio = max(volume / (2 * plan.area * depth), problem.criteria.minimum_steel_percent / 100, 1e-4)
    resistance = shear.punching(fck_mpa=problem.fck_mpa, depth=depth, ratio=ratio)
    reach = shapely.distance(foot, shapely.points([pile.at for pile in problem.foundation.piles]))
    pushing = np.maximum(problem.reactions, 0.0)
    for distance in (depth * share for share in (0.5, 1.0, 1.5, 2.0)):
        outside = seat.floor[:, 0] * (pushing @ (reach > distance + 1e-6)) / np.maximum(pushing.sum(axis=1), 1e-9)
        perimeter = max((foot.buffer(distance).exterior & plan).length, 0.01)
        raised = resistance.result * 2 * depth / distance
        steps = (
            step("a", "", distance, "m", msg("Distance of the perimeter from the column")),
            step("Fd", "", float(outside.max()), "kN", msg("Share of the floor's force that piles beyond it take")),
            resistance,
            _shear_stress(float(outside.max()), perimeter, depth),
            step("τRd", "τRd1 * 2 * d / a", raised, "MPa", τRd1=resistance.result, d=depth, a=distance),
        )
        title = msg("Punching of the socket's floor")
        found.append(strength("socket_punching", title, "NBR 6118, 19.5.3.2", problem.names[outside.argmax()], *steps))
    return found


def _shear_stress(force: float, perimeter: float, depth: float) -> Step:
    return step("τSd", "Fd / (u * d) / 1000", force / (perimeter * depth) / 1000, "MPa", Fd=force, u=perimeter, d=depth)
