import subprocess
import sys

import ifcopenshell
import ifcopenshell.validate
import pytest

from bimcap.read.toml import read_cap
from tests.support.jobs import job_of
from tests.support.outside import ROOT

SAMPLES = ROOT / "samples"


def test_the_script_makes_the_committed_files(tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts/make_sample.py", tmp_path], check=True)
    for name in ("building.ifc", "loads.csv", "bimcap.toml"):
        assert (tmp_path / name).read_text("utf-8") == (SAMPLES / name).read_text("utf-8"), name


def test_the_building_is_valid_ifc():
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(SAMPLES / "building.ifc"), logger)
    assert logger.statements == []


@pytest.mark.parametrize("path", sorted((SAMPLES / "caps").glob("*.toml")), ids=lambda path: path.stem)
def test_each_cap_by_hand_passes(path):
    (placed,) = job_of(read_cap(path)[0]).caps
    assert placed.status == "pass", placed.reason or placed.solution.governing
