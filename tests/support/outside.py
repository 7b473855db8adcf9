"""Programs and files from outside the project, which some tests use when they are there."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent.parent
SHARED = ROOT.parent / "shared"
TOOLS = ROOT / ".tools"


def skip_missing(reason):
    if os.environ.get("BIMCAP_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(*names):
    """The path of the first of these programs that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or skip_missing(f"{names[0]} is not installed")
