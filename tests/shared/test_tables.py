"""Real exports of TQS."""

import pytest

from bimcap.errors import InputError
from tests.support.load_tables import TF, actions, read_table
from tests.support.outside import SHARED

MODELS = SHARED / "models"


def test_a_real_export_is_combined():
    loads = read_table(MODELS / "tqs-loads.txt", model=["P2A", "P912"])
    windy = actions(loads, "P2A")["G + Empuxo + Vento (1) 90°"]
    in_tf = (759.04 + 4.33 + 103.10, 2.87 - 50.57 - 35.76, -0.62 + 6.07 - 0.16, 2.83 - 0.17, 20.29 + 7.18)
    assert windy == pytest.approx([value * TF for value in in_tf], abs=1e-3)
    assert len(actions(loads, "P912")) == 5


def test_an_export_without_gravity_is_refused():
    with pytest.raises(InputError, match=r"no gravity load.*Fz"):
        read_table(MODELS / "tqs-loads-without-gravity.txt")
