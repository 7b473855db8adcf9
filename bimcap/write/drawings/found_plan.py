"""A plan of what was found in a model, on one sheet as large as it takes."""

from pathlib import Path

from bimcap.errors import InputError
from bimcap.messages import Language, msg
from bimcap.model.survey import Survey
from bimcap.settings.config import Config
from bimcap.write.drawings.dxf import write_dxf
from bimcap.write.drawings.layout import INSET, layout_of
from bimcap.write.drawings.pdf import prepare_pdf, write_pdf
from bimcap.write.drawings.plan import plan
from bimcap.write.drawings.primitives import Placed, box_around
from bimcap.write.drawings.site import Shown, site_of
from bimcap.write.drawings.style import BINDING_MARGIN, MARGIN, PAPER_MM, SCALES, Scale

_LONGEST_PLAN = 4500.0  # a PDF page ends at 5080 mm
_LONGEST_AT_1_TO_50 = 40.0


def write(survey: Survey, path: Path, language: Language) -> None:
    """As DXF or PDF, by the path's suffix."""
    if path.suffix.lower() not in (".pdf", ".dxf"):
        raise InputError(msg("A plan cannot be drawn in this format."), msg("End its name in .pdf or .dxf."), path)
    tr = language.tr
    title, layout = tr("FOUNDATIONS FOUND IN THE MODEL"), layout_of(Config(), language)
    caps = [
        Shown(cap, cap.body.outline if cap.body else None, tr("CANNOT BE DESIGNED") if cap.fault else "")
        for cap in survey.caps
    ]
    site = site_of(caps, survey.bare_columns, survey.grid, language)
    scale, drawn = Scale(100, language), None
    if site.spots:
        whole = box_around([corner for spot in site.spots for corner in spot.box.corners])
        size = max(whole.width, whole.height)
        least = max(50 if size <= _LONGEST_AT_1_TO_50 else 100, size * 1000 / _LONGEST_PLAN)
        scale = Scale(next((each for each in SCALES if each >= least), round(least)), language)
        drawn = plan(site, scale, title)
    across = (drawn.box.width if drawn else 0.0) + layout.strip.width + BINDING_MARGIN + MARGIN + 2 * INSET
    high = (drawn.box.height if drawn else 0.0) + 2 * (MARGIN + INSET)
    fitting = [(name, paper) for name, paper in PAPER_MM.items() if paper[0] >= across and paper[1] >= high]
    paper_name, paper = fitting[-1] if fitting else ("-", (round(across + 1), round(max(high + 1, PAPER_MM["A3"][1]))))
    layout = layout._replace(paper=paper, attributes=False)
    children: list[Placed] = [drawn.at(layout.frame.left + INSET, layout.frame.top - INSET)] if drawn else []
    children.append(
        layout.notes([tr("Not for construction. Piles drawn with no outline round them have no cap in the model.")])
    )
    project = {("PROJECT" if key == "name" else key.upper()): value for key, value in survey.project}
    page = layout.page(scale, (), children, **project, TITLE=title, SCALE=str(scale), PAPER=paper_name, SHEET="01/01")
    if path.suffix.lower() == ".dxf":
        write_dxf(page, path)
    else:
        write_pdf([prepare_pdf(page)], path, title)
