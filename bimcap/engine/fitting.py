"""Fits bars to one body, so that the design's effective depth is that of the bars as placed."""

from typing import NamedTuple

from bimcap.design.select import design
from bimcap.detailing.cage import detail, expected_depth
from bimcap.detailing.review import review
from bimcap.engine.failures import failures
from bimcap.model.bars import Cage
from bimcap.model.design import Design
from bimcap.model.foundation import Body, Foundation
from bimcap.model.solution import Solution

LEAN_TIES = 1.05  # provided over required


class Draft(NamedTuple):
    """Bars for the forces at the expected depth, not yet checked."""

    body: Body
    forces: Design
    cage: Cage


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
    depth = given_depth(foundation) or cage.effective_depth
    if forces is None or forces.effective_depth != depth:
        forces = design(foundation, body, depth)
    return Solution(foundation, body, forces, cage, review(foundation, body, forces, cage))


def trial_design(foundation: Foundation, body: Body, extra_depth: float = 0.0) -> Design:
    return design(foundation, body, given_depth(foundation) or expected_depth(foundation, body) + extra_depth)


def given_depth(foundation: Foundation) -> float | None:
    depth_cm = foundation.settings.cap.effective_depth_cm
    return depth_cm / 100 if depth_cm else None
