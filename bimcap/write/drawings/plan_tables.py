"""The tables that go with the foundation plan: caps, column loads and piles."""

import math
from collections.abc import Mapping

from bimcap.messages import Language
from bimcap.model.job import Job, PlacedCap
from bimcap.write.drawings.site import pile_labels
from bimcap.write.drawings.tables import Row, Table
from bimcap.write.drawings.wording import centimetres, level, pile_size, rectangle_size

_NONE = "-"


def status_word(cap: PlacedCap, language: Language) -> str:
    """Empty for a cap that passes."""
    return {"pass": "", "fail": language.tr("FAILS"), "skipped": language.tr("NOT DESIGNED")}[cap.status]


def caps_table(job: Job, sheet_of_type: Mapping[str, int]) -> Table:
    language, tr = job.language, job.language.tr
    types = {cap.name: cap_type.name for cap_type in job.types for cap in cap_type.caps}
    rows: list[Row] = []
    for cap in job.caps:
        body = cap.solution.body if cap.solution else cap.found.body
        top = cap.frame.z if cap.solution else cap.found.top
        plan = height = bottom = _NONE
        if body:
            plan = rectangle_size(body.outline, language) or tr("{count} sides", count=len(body.outline))
            height, bottom = centimetres(body.height, language), level(top - body.height, language)
        sizes = str(len(cap.found.piles) or _NONE), plan, height, level(top, language), bottom
        type_name = types.get(cap.name, _NONE)
        sheet = f"{sheet_of_type[type_name]:02}" if type_name in sheet_of_type else _NONE
        rows.append((cap.name, type_name, sheet, status_word(cap, language) or "OK", *sizes))
    header = tr("Name"), tr("Type"), tr("Sheet"), tr("Status"), tr("Piles"), tr("Plan (cm)"), "h (cm)"
    return Table(tr("CAPS AND FOOTINGS"), (*header, tr("Top (m)"), tr("Bottom (m)")), rows, text_columns=4)


def loads_table(job: Job) -> Table:
    number, tr = job.language.number, job.language.tr
    rows: list[Row] = []
    for cap in job.caps:
        for i, column in enumerate(cap.found.columns):
            loads = [_NONE] * 6
            if i < len(cap.loads) and cap.loads[i]:
                n, *others = zip(*(combination.action for combination in cap.loads[i]), strict=True)
                loads = [number(value, ".0f") for value in (max(n), min(n))]
                loads += [number(max(map(abs, values)), ".1f") for values in others]
            rows.append((column.name, cap.name, *(number(place, ".3f") for place in column.section.centre), *loads))
    header = tr("Column"), tr("On"), "X (m)", "Y (m)", tr("N max"), tr("N min"), "±Mx", "±My", "±Hx", "±Hy"
    return Table(tr("COLUMN LOADS (kN, kN·m)"), header, rows, text_columns=2)


def piles_table(job: Job) -> Table:
    language, number, tr = job.language, job.language.number, job.language.tr
    rows: list[Row] = []
    for cap in job.caps:
        cut_off = _NONE if cap.cut_off is None else level(cap.cut_off, language)
        cases = [case.working for case in cap.solution.design.reactions] if cap.solution else []
        reactions = list(zip(*cases, strict=True))
        labels = pile_labels(cap.found)
        for i in sorted(range(len(labels)), key=lambda i: (len(labels[i]), labels[i])):
            label, pile = labels[i], cap.found.piles[i]
            loads = [_NONE, _NONE]
            if reactions:  # rounded outwards, since the piles are designed for these
                loads = [str(math.ceil(max(reactions[i]) - 1e-6)), str(math.floor(min(reactions[i]) + 1e-6))]
            places = (number(place, ".3f") for place in pile.section.at)
            rows.append((cap.name, label, *places, pile_size(pile.section, language), cut_off, *loads))
    header = tr("Under"), tr("Pile"), "X (m)", "Y (m)", tr("Size"), tr("Cut-off (m)"), tr("R max"), tr("R min")
    return Table(tr("PILES (cm, kN)"), header, rows, text_columns=2)


def plan_notes(job: Job) -> list[str]:
    tr = job.language.tr
    bases = {cap.solution.foundation.settings.criteria.loads_are for cap in job.caps if cap.solution}
    notes = [
        tr("Sizes in cm, levels in m. Coordinates are the model's, at the centres of piles and columns."),
        tr("Column loads are the extremes of the combinations, in the model's axes, and do not all act together."),
        tr("R is a pile's working load, with the cap's weight; a negative one is tension."),
    ]
    if "design" in bases:
        notes.append(tr("Column loads that were given as design values are listed as given."))
    if any(cap.status != "pass" for cap in job.caps):
        notes.append(tr("Do not build a foundation marked FAILS or NOT DESIGNED: see the calculation report."))
    return notes
