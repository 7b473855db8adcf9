"""Builds the Blender extension: python scripts/build_extension.py OUT.zip"""

import argparse
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "bimcap" / "blender"


def build(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as archive:
        for file in (FOLDER / "blender_manifest.toml", *sorted(FOLDER.glob("*.py")), ROOT / "LICENSE"):
            entry = zipfile.ZipInfo(file.name)  # with no date, so that the same source gives the same bytes
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build the Blender extension.")
    parser.add_argument("zip", type=Path, metavar="OUT.zip")
    path = parser.parse_args().zip
    try:
        build(path)
    except OSError as error:
        parser.error(f"cannot write {path}: {error.strerror}")
    print(f"Wrote {path}. In Blender: Edit > Preferences > Get Extensions > Install from Disk.")
