import runpy

import pytest

from bimcap import cli
from bimcap.provenance import remove_earlier_run
from tests.support.jobs import KINDS
from tests.support.outside import ROOT, SHARED

SWEEP = runpy.run_path(str(ROOT / "scripts/audit_sweep.py"))
AUDIT = SWEEP["load_audit"](SHARED / "tools/audit.py")
SETTINGS = ["--set=materials.fck_mpa=35", "--set=piles.capacity_kn=250", "--set=soil.allowable_kpa=200"]


def test_a_cap_of_each_kind_passes_the_audit(tmp_path):
    outcome = SWEEP["sweep"](AUDIT, range(len(KINDS)), 7, tmp_path, drawings=False)
    assert outcome.faults == []
    assert outcome.statuses.total() == len(KINDS)


@pytest.mark.parametrize(
    ("name", "least_caps"), [("tekla-hall-piles-as-beams-2x3.ifc", 23), ("revit-bimcollab-pads-2x3.ifc", 6)]
)
def test_a_real_model_passes_the_audit(tmp_path, name, least_caps):
    model = SHARED / "models" / name
    assert cli.main(["design", str(model), f"--out={tmp_path}", "--outputs=ifc,json,csv,dxf", *SETTINGS]) < 2
    faults, caps, _ = AUDIT(tmp_path, model)
    assert faults == []
    assert caps >= least_caps


def test_a_model_in_a_withdrawn_schema_keeps_its_name_and_every_byte(tmp_path):
    model = SHARED / "models/sketchup-kit-bridge-4x2.ifc"
    assert cli.main(["design", str(model), f"--out={tmp_path}", "--outputs=ifc", *SETTINGS]) < 2
    output = (tmp_path / "reinforced.ifc").read_bytes()
    assert b"IFCREINFORCINGBAR(" in output
    assert remove_earlier_run(output) == model.read_bytes()
