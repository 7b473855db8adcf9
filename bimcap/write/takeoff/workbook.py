"""schedule.xlsx: the takeoff for people. Its totals are formulas that lead back to the list of bars."""

from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from bimcap.messages import msg
from bimcap.model.job import Job
from bimcap.write.takeoff.cap_pages import bars_page, caps_page
from bimcap.write.takeoff.cells import FONT, Book, Page
from bimcap.write.takeoff.cutting import plan_cuts
from bimcap.write.takeoff.cutting_pages import cutting_page, patterns_page
from bimcap.write.takeoff.summary_page import summary_page
from bimcap.write.takeoff.totals import totals

_NO_DATE = datetime(1980, 1, 1)  # as in the archive itself, so that the same job gives the same bytes


def write(job: Job, path: Path) -> None:
    with TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as scratch:
        # Each row goes to disk when the next is begun, so a sheet must be filled from the top down.
        file = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "default_format_properties": FONT})
        _fill(file, job)
        try:
            file.close()
        except FileCreateError as error:  # callers handle a full disk or a locked file as an OSError
            raise error.args[0] from None


def _fill(file: Workbook, job: Job) -> None:
    file.set_properties({"title": job.language.tr("Foundation takeoff"), "created": _NO_DATE})
    book = Book(file, job.language, job.config.project.name)
    # Sheets stand in the order in which they are added, and are filled in the order in which they depend on each other.
    summary = Page(book, msg("Summary"))
    caps = Page(book, msg("Foundations"), landscape=True)
    bars = Page(book, msg("Bars"), landscape=True)
    cutting = Page(book, msg("Cutting plan"))
    patterns = Page(book, msg("Cutting patterns"))

    summed = totals(job)
    plans = [(steel, plan_cuts(steel.counts)) for steel in summed.steel]
    bar_table = bars_page(bars, job)
    summary_page(summary, job, summed, bar_table, caps_page(caps, job, bar_table))
    cutting_page(cutting, plans, patterns_page(patterns, plans))
