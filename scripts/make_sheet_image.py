"""Redraws docs/images/sheet.png from the sample: a detail sheet on A3, which is small enough to read on a screen."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

ROOT = Path(__file__).parent.parent
CAP = "B2"
DOTS_PER_INCH = 115


def main() -> None:
    samples = ROOT / "samples"
    with TemporaryDirectory() as folder:
        design = ["design", samples / "building.ifc", "--loads", samples / "loads.csv", "--only", CAP]
        options = ["--set", 'drawings.paper="A3"', "--outputs", "pdf", "--out", folder]
        subprocess.run([sys.executable, "-m", "bimcap", *map(str, design), *options], check=True)
        plot = ["pdftoppm", "-png", "-singlefile", "-f", "2", "-r", str(3 * DOTS_PER_INCH), "drawings.pdf", "sheet"]
        subprocess.run(plot, cwd=folder, check=True)
        # Plotted large and then reduced, thin lines keep their weights.
        picture = Image.open(Path(folder) / "sheet.png").reduce(3).quantize(64)
    (ROOT / "docs/images").mkdir(exist_ok=True)
    picture.save(ROOT / "docs/images/sheet.png", optimize=True)


if __name__ == "__main__":
    main()
