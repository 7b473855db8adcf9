"""LibreOffice, as a second program that saves and calculates workbooks."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from tests.support.outside import program


@cache
def _profile():
    """A profile of our own, so that a LibreOffice that is open is left alone. It lasts as long as the tests."""
    return tempfile.TemporaryDirectory(prefix="bimcap-office-")


def convert(source, suffix, folder):
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", suffix, "--outdir", folder]
    subprocess.run([*command, source], check=True, capture_output=True, timeout=300)
    return folder / f"{source.stem}.{suffix}"
