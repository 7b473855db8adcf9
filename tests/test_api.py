import subprocess
import sys

import pytest

import bimcap
from tests.support.jobs import cap


def test_almeidas_two_pile_cap():
    result = bimcap.design_cap(
        bimcap.Cap(
            materials=bimcap.Materials(fck_mpa=25),
            criteria=bimcap.Criteria(method="blevot", k_r=0.85, self_weight_factor=1.0),
            cap=bimcap.CapSize(height_cm=55, effective_depth_cm=45),
            piles=bimcap.Piles(diameter_cm=30, at_cm=[(-45, 0), (45, 0)]),
            columns=[bimcap.Column(size_cm=(30, 30))],
            loads=[bimcap.Load(n_kn=700)],
        )
    )
    assert result.status == "pass"
    assert result.checks["column_node"].demand == pytest.approx(18.5, rel=0.005)
    assert result.ties[0].required_cm2 == pytest.approx(10.8, rel=0.005)
    assert result.steel_kg == pytest.approx(
        sum(b.count * b.length_cm * b.diameter_mm**2 for b in result.bars) * 6.1654e-5, rel=1e-4
    )


def test_impossible_geometry_raises():
    with pytest.raises(bimcap.InputError, match="overlap"):
        bimcap.design_cap(cap(piles={"diameter_cm": 40, "at_cm": [[0, 0], [10, 0]]}))


def test_every_public_name_loads_without_a_file_format_library():
    code = "import sys; from bimcap import *; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"ifcopenshell", "ezdxf", "reportlab"} & set(loaded)
