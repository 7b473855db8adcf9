import subprocess
import sys

import pytest

from tests.support.outside import SHARED
from tests.support.sheets import faults_of, read_sheets

SETTINGS = ["materials.fck_mpa=35", "piles.capacity_kn=250", "soil.allowable_kpa=200"]


@pytest.mark.parametrize("model", sorted((SHARED / "models").glob("*.ifc")), ids=lambda path: path.stem)
def test_no_label_on_a_real_models_sheets_needs_mending(model, tmp_path):
    options = [part for setting in SETTINGS for part in ("--set", setting)]
    command = [sys.executable, "-m", "bimcap", "design", model, *options, "--outputs", "dxf", "--out", tmp_path]
    subprocess.run(command, capture_output=True, check=False)
    sheets = read_sheets(tmp_path)
    assert sheets
    assert faults_of(sheets) == []
