import os
import subprocess
import sys
from pathlib import Path

from bimcap.cli import main
from tests.support.outside import ROOT, SHARED


def tool(name, *arguments):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = [sys.executable, SHARED / "tools" / name, *arguments]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PATH": path})
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def test_the_audit_finds_no_fault_in_the_sample(tmp_path):
    model = ROOT / "samples" / "building.ifc"
    assert main(["design", str(model), "--loads", str(model.with_name("loads.csv")), "--out", str(tmp_path)]) == 0
    assert tool("audit.py", tmp_path, "--source", model).startswith("30 caps")


def test_every_published_case_agrees():
    assert "199 of 199 cases agree" in tool("check_cases.py")
