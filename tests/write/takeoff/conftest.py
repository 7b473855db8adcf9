"""A job whose bars are made by hand, so that every figure of its takeoff can be too."""

import math
from dataclasses import replace

import pytest

from bimcap.messages import msg
from bimcap.model.bars import BarSet, Cage, Mark, Placement, Role, Shape
from bimcap.model.checks import Check
from bimcap.settings.config import Config
from tests.support.reinforced import SOLUTION, job_with, placed

PLACE = Placement((0, 0, 0), (1, 0, 0), (0, 0, 1))
RIGHT = math.pi / 2
# With ø16 on an 80 mm pin, a bend adds 56 mm to each leg, and 75.4 mm to the axis.
U_BAR = Shape(16, (0.244, 1.288, 0.244), (RIGHT, RIGHT), 80)
Z_BAR = Shape(16, (0.244, 1.288, 0.244), (RIGHT, -RIGHT), 80)
MARKS = (
    Mark(1, Role.TIE, "CA-50", (BarSet(U_BAR, (PLACE,) * 6), BarSet(Z_BAR, (PLACE,)))),
    Mark(2, Role.MESH, "CA-60", tuple(BarSet(Shape(5, (length,)), (PLACE,) * 2) for length in (1.0, 1.5, 1.0))),
)
PRICES = {"currency": "R$", "steel_price_per_kg": 8, "concrete_price_per_m3": 500, "waste_percent": 5}


@pytest.fixture(scope="package")
def job():
    """B1 passes, =1+1 fails and B3 is skipped. Each body is 2.0 × 0.8 × 0.7 m on two ø40 piles."""
    config = Config(project={"name": "Edifício A&B @ Sul", "revision": "a"}, takeoff=PRICES)
    skipped = replace(placed("B3"), solution=None, reason=msg("The table is empty."))
    return replace(job_with(used("B1", 0.5), used("=1+1", 2), skipped), config=config)


def used(name, utilisation):
    design = replace(SOLUTION.design, checks=(Check("pile_node", msg("Piles"), utilisation, 1, "MPa", ""),))
    cap = placed(name, solution=replace(SOLUTION, design=design, cage=Cage(MARKS, 0.6)))
    return replace(cap, found=replace(cap.found, piles=tuple(replace(pile, length=12.0) for pile in cap.found.piles)))
