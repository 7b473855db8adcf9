"""Which writer makes which file. Each is imported only when its file is asked for."""

from collections.abc import Callable, Collection
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bimcap.model.job import Job
    from bimcap.parallel import Workers
    from bimcap.write.ifc.model import Source

FILES = {
    "ifc": "reinforced.ifc",
    "dxf": "drawings",
    "pdf": "drawings.pdf",
    "csv": "schedule.csv",
    "xlsx": "schedule.xlsx",
    "bvbs": "schedule.abs",
    "report": "report.html",
    "json": "results.json",
    "cages": "cages.json",
}
USUAL = tuple(name for name in FILES if name != "cages")
_PLAIN_WRITERS = {
    "csv": "takeoff.csv_schedule",
    "xlsx": "takeoff.workbook",
    "bvbs": "takeoff.bvbs",
    "json": "results",
    "cages": "cages",
}


def write_all(
    job: "Job",
    source: "Source | None",
    folder: Path,
    wanted: Collection[str],
    workers: "Workers",
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    if "dxf" in wanted or "pdf" in wanted:
        from bimcap.write.drawings import sheets

        sheets.write(job, folder, workers, dxf="dxf" in wanted, pdf="pdf" in wanted)
    progress(0.6)
    if "ifc" in wanted:
        from bimcap.write.ifc import model

        model.write(job, source, folder / FILES["ifc"])
    progress(0.8)
    if "report" in wanted:
        from bimcap.write.report import page

        page.write(job, folder / FILES["report"], workers)
    for name, module in _PLAIN_WRITERS.items():
        if name in wanted:
            import_module(f"bimcap.write.{module}").write(job, folder / FILES[name])
    progress(1.0)
