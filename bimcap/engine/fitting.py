"""Fits bars to one body, so that the design's effective depth is that of the bars as placed."""

from typing import NamedTuple

from bimcap.design.select import design
from bimcap.detailing.cage import PlannedCage, expected_depth
from bimcap.detailing.review import review
from bimcap.detailing.tie_choice import LEAN, SMALL_TIE_CM2
from bimcap.engine.failures import failures
from bimcap.model.bars import Cage
from bimcap.model.design import Design
from bimcap.model.foundation import Body, Foundation
from bimcap.model.solution import Solution


class Draft(NamedTuple):
    """Bars that are chosen and not yet placed, and the design at their depth."""

    body: Body
    forces: Design
    plan: PlannedCage
    is_settled: bool  # the bars were chosen for this very design


def drafted(foundation: Foundation, body: Body, least_depth: float = 0.0) -> Draft:
    """The first bars are for the expected depth, or the least that is of use."""
    first = trial_design(foundation, body, max(0.0, least_depth - expected_depth(foundation, body)))
    plan = PlannedCage(foundation, body, first)
    forces = _at_depth(foundation, body, plan.depth, first)
    # Blévot's ties scale with the depth, which the plan allowed for. Other methods' ties do not.
    if forces is not first and plan.depth >= least_depth and not first.method == forces.method == "blevot":
        first, plan = forces, PlannedCage(foundation, body, forces)
        forces = _at_depth(foundation, body, plan.depth, first)
    return Draft(body, forces, plan, forces is first)


def reinforced(foundation: Foundation, draft: Draft) -> Solution:
    """The design redone at the depth at which the bars lie, and the bars redone if they then do not suit it."""
    body, forces, plan, is_settled = draft
    attempts: list[Solution] = []
    while True:
        latest = checked(foundation, body, plan.cage, forces)
        is_settled = is_settled and latest.design is forces
        attempts.append(latest)
        is_short = not all(check.ok for check in latest.review.checks)
        is_wasteful = len(attempts) == 1 and latest.passes and _tie_surplus(latest) > LEAN
        if len(attempts) == 3 or is_settled or plan.cage.left_out or not (is_short or is_wasteful):
            break
        forces, plan, is_settled = latest.design, PlannedCage(foundation, body, latest.design), True
    return min(attempts, key=lambda each: (len(failures(each.checks)), max(_tie_surplus(each), LEAN)))


def _tie_surplus(solution: Solution) -> float:
    """Provided over required. Small ties are left out, since their least bars are more than they need."""
    ties = zip(solution.design.ties, solution.review.provided_cm2, strict=True)
    large = [(provided, tie.required_cm2) for tie, provided in ties if tie.required_cm2 > SMALL_TIE_CM2]
    return sum(provided for provided, _ in large) / sum(required for _, required in large) if large else 1.0


def checked(foundation: Foundation, body: Body, cage: Cage, forces: Design | None = None) -> Solution:
    """This very cage, held against the foundation's loads."""
    forces = _at_depth(foundation, body, cage.effective_depth, forces)
    return Solution(foundation, body, forces, cage, review(foundation, body, forces, cage))


def _at_depth(foundation: Foundation, body: Body, bars_depth: float, known: Design | None) -> Design:
    depth = given_depth(foundation) or bars_depth
    return known if known and known.effective_depth == depth else design(foundation, body, depth)


def trial_design(foundation: Foundation, body: Body, extra_depth: float = 0.0) -> Design:
    return design(foundation, body, given_depth(foundation) or expected_depth(foundation, body) + extra_depth)


def given_depth(foundation: Foundation) -> float | None:
    depth_cm = foundation.settings.cap.effective_depth_cm
    return depth_cm / 100 if depth_cm else None
