"""Which writer makes which file. Each is imported only when its file is asked for."""

from collections.abc import Callable, Collection
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bimcap.messages import Language
    from bimcap.model.job import Job
    from bimcap.parallel import Workers
    from bimcap.settings.config import Config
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


def check_templates(config: "Config", language: "Language", wanted: Collection[str]) -> None:
    """Refuses an office's faulty title block or layers before the wait for the design, not after."""
    if (config.drawings.title_block or config.output.templates) and ("dxf" in wanted or "pdf" in wanted):
        from bimcap.write.drawings.layout import layout_of

        layout_of(config, language)


def write_all(
    job: "Job",
    source: "Source | None",
    folder: Path,
    wanted: Collection[str],
    workers: "Workers",
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    pooled: list[Callable[[], None]] = []
    if "dxf" in wanted or "pdf" in wanted:
        from bimcap.write.drawings import sheets

        pooled.append(partial(sheets.write, job, folder, workers, dxf="dxf" in wanted, pdf="pdf" in wanted))
    if "report" in wanted:
        from bimcap.write.report import page

        pooled.append(partial(page.write, job, folder / FILES["report"], workers))
    own = [
        partial(import_module(f"bimcap.write.{module}").write, job, folder / FILES[name])
        for name, module in _PLAIN_WRITERS.items()
        if name in wanted
    ]
    if "ifc" in wanted:
        from bimcap.write.ifc import model

        own.append(partial(model.write, job, source, folder / FILES["ifc"]))
    for done, _ in enumerate(workers.side_by_side(pooled, own), 1):
        progress(done / (len(pooled) + len(own)))
