"""The loop above design and detailing: the effective depth of the placed bars, the edge and the height."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bimcap.design.select import design, starting_depth
from bimcap.detailing.cage import detail, expected_depth
from bimcap.detailing.review import review
from bimcap.engine.bodies import first_edge, made_body
from bimcap.model.bars import Cage
from bimcap.model.checks import Check
from bimcap.model.design import Design
from bimcap.model.foundation import Body, Foundation
from bimcap.model.solution import Solution

STEP = 0.05
LEAST_HEIGHT = 0.30
WIDEST_EDGE = 0.60
DEPTH_DOUBT = 0.025  # how far from the expected depth the placed bars may turn out to lie
NEAR_MISS = 1.15  # a check that fails by more is not mended by that doubt
LEAN_TIES = 1.05
PATIENCE = 3  # steps of height that mend nothing, after which no more are tried
EDGE_CHECKS = {"anchorage", "cage_fit", "socket_wall", "socket_strut"}

Failures = dict[str, float]  # the failing checks' ids, and their demand over capacity


class Start(NamedTuple):
    """The least height that is worth detailing."""

    height: float
    incurable: Failures  # no height mends these
    blevot_depth: float  # that gives 45°, where his method applies


class Draft(NamedTuple):
    """Bars for the forces at the expected depth, not yet checked."""

    body: Body
    forces: Design
    cage: Cage


def sized(foundation: Foundation) -> Solution:
    """The foundation as modelled or given, or else at the least height that passes."""
    if foundation.body:
        return reinforced(foundation, first_cage(foundation, foundation.body))
    if height_cm := foundation.settings.cap.height_cm:
        return _with_edge(
            foundation, first_cage(foundation, made_body(foundation, height_cm / 100, first_edge(foundation)))
        )
    start = search_start(foundation)
    trials = []
    for height in _heights(start.height):
        first = first_cage(foundation, made_body(foundation, height, first_edge(foundation)))
        if _too_flat(_given_depth(foundation) or first.cage.effective_depth, start.blevot_depth, height - start.height):
            continue
        trial = _with_edge(foundation, first)
        if _too_flat(trial.design.effective_depth, start.blevot_depth, height - start.height):
            continue
        if failures(trial.checks).keys() <= start.incurable.keys():
            return trial
        trials.append(trial)
        if stalled([failures(each.checks) for each in trials]):
            break
    return min(trials, key=lambda each: len(failures(each.checks)))


def concrete_failures(foundation: Foundation) -> Failures:
    """The checks that would fail whatever the bars. It places none, so it is a quick test of a change."""
    height_cm = foundation.settings.cap.height_cm
    body = foundation.body or (made_body(foundation, height_cm / 100, first_edge(foundation)) if height_cm else None)
    if body is None:
        return search_start(foundation).incurable
    return _beyond_doubt(foundation, body, failures(trial_design(foundation, body).checks))


def _beyond_doubt(foundation: Foundation, body: Body, failing: Failures) -> Failures:
    """Less the near misses that the real depth may mend, either way: lower bars help a strut, higher ones a pile."""
    if not failing or min(failing.values()) > NEAR_MISS:
        return failing
    deeper = {check.id: check.ratio for check in trial_design(foundation, body, DEPTH_DOUBT).checks}
    return {name: ratio for name, ratio in failing.items() if not ratio - abs(deeper.get(name, 0.0) - ratio) <= 1}


def first_cage(foundation: Foundation, body: Body) -> Draft:
    forces = trial_design(foundation, body)
    return Draft(body, forces, detail(foundation, body, forces))


def reinforced(foundation: Foundation, draft: Draft) -> Solution:
    """The design redone at the depth at which the bars lie, and the bars redone if they then do not suit it."""
    body, forces, cage = draft
    attempts: list[Solution] = []
    while True:
        latest = checked(foundation, body, cage, forces)
        attempts.append(latest)
        is_short = not all(check.ok for check in latest.review.checks)
        is_wasteful = len(attempts) == 1 and latest.passes and _tie_surplus(latest) > LEAN_TIES
        if len(attempts) == 3 or latest.design is forces or cage.left_out or not (is_short or is_wasteful):
            break
        forces = latest.design
        cage = detail(foundation, body, forces)
    return min(attempts, key=lambda each: (len(failures(each.checks)), max(_tie_surplus(each), LEAN_TIES)))


def _tie_surplus(solution: Solution) -> float:
    """Provided over required. Small ties are left out, since their least bars are more than they need."""
    ties = zip(solution.design.ties, solution.review.provided_cm2, strict=True)
    large = [(provided, tie.required_cm2) for tie, provided in ties if tie.required_cm2 > 4]
    return sum(provided for provided, _ in large) / sum(required for _, required in large) if large else 1.0


def checked(foundation: Foundation, body: Body, cage: Cage, forces: Design | None = None) -> Solution:
    """This very cage, held against the foundation's loads."""
    depth = _given_depth(foundation) or cage.effective_depth
    if forces is None or forces.effective_depth != depth:
        forces = design(foundation, body, depth)
    return Solution(foundation, body, forces, cage, review(foundation, body, forces, cage))


def trial_design(foundation: Foundation, body: Body, extra_depth: float = 0.0) -> Design:
    return design(foundation, body, _given_depth(foundation) or expected_depth(foundation, body) + extra_depth)


def failures(checks: Iterable[Check]) -> Failures:
    return {check.id: check.ratio for check in checks if not check.ok}


def _given_depth(foundation: Foundation) -> float | None:
    depth_cm = foundation.settings.cap.effective_depth_cm
    return depth_cm / 100 if depth_cm else None


def _heights(least: float) -> Iterator[float]:
    first = math.ceil(least / STEP - 1e-6)
    return (round(steps * STEP, 2) for steps in range(first, 2 * first + 40))


def search_start(foundation: Foundation) -> Start:
    """It places no bars, so it is quick."""
    edge = first_edge(foundation)
    least_depth = _given_depth(foundation) or starting_depth(
        foundation, made_body(foundation, LEAST_HEIGHT, edge).outline
    )
    least = max(LEAST_HEIGHT, foundation.least_height, least_depth + (foundation.pile_embedment or foundation.cover))
    starts: list[Start] = []
    for body in (made_body(foundation, height, edge) for height in _heights(least)):
        depth = expected_depth(foundation, body)
        forces = trial_design(foundation, body, max(0.0, least_depth - depth))
        blevot_depth = least_depth if forces.method == "blevot" and len(foundation.piles) > 1 else 0.0
        if _too_flat(depth + DEPTH_DOUBT, blevot_depth, body.height - least):
            continue
        if depth < least_depth and not blevot_depth:
            forces = trial_design(foundation, body)
        starts.append(Start(body.height, failures(forces.checks), blevot_depth))
        if not starts[-1].incurable or stalled([start.incurable for start in starts]):
            break
    best = min(starts, key=lambda start: len(start.incurable))
    for lower in reversed(starts[: starts.index(best)]):
        if (
            _beyond_doubt(foundation, made_body(foundation, lower.height, edge), lower.incurable).keys()
            - best.incurable
        ):
            break
        best = best._replace(height=lower.height)
    return best


def _too_flat(depth: float, blevot_depth: float, risen: float) -> bool:
    """Below 45°, `auto` would pass a regular cap by another method. Bars that never get deep enough end the wait."""
    return depth < blevot_depth - 1e-9 and risen < 10 * STEP


def stalled(history: list[Failures], patience: int = PATIENCE) -> bool:
    """Whether the last few steps of a search brought no failing check any nearer to passing."""
    if len(history) <= patience or not history[-1]:
        return False
    before, now = history[-1 - patience], history[-1]
    return not any(now.get(name, 0.0) < 0.99 * ratio for name, ratio in before.items())


def _with_edge(foundation: Foundation, draft: Draft) -> Solution:
    """With the default edge, or the narrowest in which the bars can be anchored and placed."""
    edge, size = first_edge(foundation), foundation.settings.cap
    edge_is_ours = bool(foundation.piles) and size.edge_cm is None and size.size_cm is None
    trials: list[Solution] = []
    history: list[Failures] = []
    while True:
        trials.append(reinforced(foundation, draft))
        history.append({name: ratio for name, ratio in failures(trials[-1].checks).items() if name in EDGE_CHECKS})
        edge += STEP
        is_hopeless = failures(trials[-1].design.checks).get("strut_angle", 0.0) > NEAR_MISS
        if (
            is_hopeless
            or not edge_is_ours
            or not history[-1]
            or edge > WIDEST_EDGE + 1e-9
            or stalled(history, patience=2)
        ):
            return trials[min(range(len(trials)), key=lambda i: len(history[i]))]
        draft = first_cage(foundation, made_body(foundation, draft.body.height, edge))
