import json
import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.outside import ROOT, TOOLS, skip_missing

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def extension(tmp_path_factory):
    path = tmp_path_factory.mktemp("extension") / "bimcap.zip"
    runpy.run_path(str(ROOT / "scripts/build_extension.py"))["build"](path)
    return path


@pytest.fixture
def in_blender(extension, tmp_path):
    """Runs a function of scenarios.py in a fresh Blender that has the extension, and returns what it returns."""
    python = Path(os.environ.get("BIMCAP_BLENDER_PYTHON", TOOLS / "blender/bin/python"))
    if not python.exists():
        skip_missing("Blender is not installed: run .ci/install-blender")

    def run(scenario, **arguments):
        environment = os.environ | {
            "BLENDER_USER_RESOURCES": str(tmp_path / "blender"),
            "HOME": str(tmp_path),
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        }
        answer = tmp_path / "answer.json"
        command = [python, HERE / "scenarios.py", extension, answer, scenario, json.dumps(arguments, default=str)]
        done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return json.loads(answer.read_text())

    return run
