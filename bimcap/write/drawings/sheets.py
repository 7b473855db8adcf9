"""The set of drawings: a DXF file and a PDF page for each sheet."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from bimcap.model.job import Job
from bimcap.parallel import Workers
from bimcap.write.drawings.detail_sheets import DetailSheet, detail_sheets
from bimcap.write.drawings.dxf import write_dxf
from bimcap.write.drawings.layout import layout_of
from bimcap.write.drawings.page import Page
from bimcap.write.drawings.pdf import PdfPage, prepare_pdf, write_pdf
from bimcap.write.drawings.plan_sheets import PlanSheet, plan_sheets


class NumberedSheet(NamedTuple):
    sheet: PlanSheet | DetailSheet
    number: str
    total: str

    def page(self) -> Page:
        return self.sheet.page(f"{self.number}/{self.total}")


def write(job: Job, folder: Path, workers: Workers, *, dxf: bool, pdf: bool) -> None:
    dxf_folder = folder / "drawings" if dxf else None
    if dxf_folder:
        dxf_folder.mkdir(exist_ok=True)
    with sheets_of(job, folder, workers) as sheets:
        written = workers.map(partial(_write_sheet, dxf_folder, pdf), sheets)
        if pdf:
            title = job.config.project.name or job.language.tr("FOUNDATION PLAN")
            write_pdf(filter(None, written), folder / "drawings.pdf", title)
        else:
            list(written)


@contextmanager
def sheets_of(job: Job, scratch: Path, workers: Workers) -> Iterator[list[NumberedSheet]]:
    """The sheets can be drawn only inside the `with` block."""
    layout = layout_of(job.config, job.language)
    with TemporaryDirectory(dir=scratch) as store:
        details = detail_sheets(job, layout, Path(store), workers)
        starts = {entry.type_name: i for i, sheet in enumerate(details, 1) for entry in sheet.entries if entry.is_first}
        sheets: list[PlanSheet | DetailSheet] = [*plan_sheets(job, layout, starts), *details]
        total = f"{len(sheets):02}"
        yield [NumberedSheet(sheet, str(i).zfill(len(total)), total) for i, sheet in enumerate(sheets, 1)]


def _write_sheet(dxf_folder: Path | None, pdf: bool, numbered: NumberedSheet) -> PdfPage | None:
    page = numbered.page()
    if dxf_folder:
        write_dxf(page, dxf_folder / f"{numbered.number}-{numbered.sheet.kind}.dxf")
    return prepare_pdf(page) if pdf else None
