"""The workbook's lists of bars and of foundations."""

from itertools import groupby

from xlsxwriter.utility import xl_col_to_name

from bimcap.messages import Language, Message, msg
from bimcap.model.bars import ROLE_STYLES, Mark, kg_per_metre
from bimcap.model.job import Job, PlacedCap
from bimcap.write.takeoff.cells import Field, Page, Table, Value
from bimcap.write.takeoff.rows import Formula
from bimcap.write.takeoff.shapes import Bending, bendings

WHOLE, TENTHS, HUNDREDTHS = "#,##0", "#,##0.0", "#,##0.00"
GRADE = Field("grade", msg("Grade"), 8)
DIAMETER = Field("diameter", "ø (mm)", 6.5, "0.0")
_CAP = Field("cap", msg("Foundation"), 12, wraps=True)
_STATUS = Field("status", msg("Status"), 18)
_STATUS_WORDS = {"pass": msg("passes"), "fail": msg("FAILS"), "skipped": msg("SKIPPED")}


def bars_page(page: Page, job: Job) -> Table:
    marks = (mark for cap_type in job.types for mark in cap_type.solution.cage.marks)
    most_legs = max((len(bars.shape.straights) for mark in marks for bars in mark.sets), default=1)
    table = Table(page, _bar_fields(most_legs), fills_page=True)
    for order, cap in enumerate(job.caps, 1):
        first, status = page.row, cap.status
        of_cap: dict[str, Value] = {"cap": cap.name, "status": _STATUS_WORDS[status], "order": order}
        for mark in cap.solution.cage.marks if cap.solution else ():
            for shape, count in bendings(mark).items():
                cells = _bar_cells(table, mark, shape, count) | of_cap
                table.add(cells, "first" if page.row == first else "body", red=status == "fail")
    table.add_filter()
    table.add_total({"cap": msg("Total")})
    table.print_up_to("status")
    return table


def _bar_fields(legs: int) -> list[Field]:
    return [
        _CAP,
        Field("mark", msg("Mark"), 10),
        Field("role", msg("Role"), 15),
        GRADE,
        DIAMETER,
        Field("count", msg("Count"), 8, WHOLE, summed=True),
        Field("length", msg("Cut length (cm)"), 10, "0"),
        Field("total", msg("Total length (m)"), 10.5, HUNDREDTHS, summed=True),
        Field("mass", msg("Mass (kg)"), 11, TENTHS, summed=True),
        Field("legs", msg("Legs (cm)"), 22, wraps=True),
        Field("bends", msg("Bends (°)"), 12, wraps=True),
        Field("pin", msg("Pin (mm)"), 6, "General"),
        _STATUS._replace(width=13),
        # The rest is left out of the print, which it would make too small to read.
        Field("shape", msg("Shape"), 11),
        Field("rate", "kg/m", 6, "0.000"),
        *(Field(f"leg{leg}", f"{xl_col_to_name(leg).lower()} (cm)", 6.5, "0.0") for leg in range(legs)),
        Field("order", "#", 0, "0"),  # formulas find a cap by it: they would read a name such as B* as a pattern
    ]


def _bar_cells(table: Table, mark: Mark, shape: Bending, count: int) -> dict[str, Value]:
    metres, rate = count * shape.length_cm / 100, kg_per_metre(mark.diameter_mm)
    language = table.page.book.language
    legs: dict[str, Value] = {f"leg{leg}": size / 10 for leg, size in enumerate(shape.legs_mm)}
    return legs | {
        "mark": mark.name,
        "role": ROLE_STYLES[mark.role].title,
        "grade": mark.grade,
        "diameter": mark.diameter_mm,
        "count": count,
        "length": shape.length_cm,
        "total": Formula(f"{table.cell('count')}*{table.cell('length')}/100", metres),
        "rate": rate,
        "mass": Formula(f"{table.cell('total')}*{table.cell('rate')}", metres * rate),
        "shape": shape.title,
        "legs": " · ".join([language.number(size / 10) for size in shape.legs_mm]),
        "bends": _bends(shape, language) or None,
        "pin": shape.pin_mm if shape.bends_deg else None,
    }


def _bends(shape: Bending, language: Language) -> str:
    runs = [(len(list(alike)), f"{language.number(bend)}°") for bend, alike in groupby(shape.bends_deg)]
    return "  ".join(f"{times}×{bend}" if times > 1 else bend for times, bend in runs)


def caps_page(page: Page, job: Job, bars: Table) -> Table:
    fields = [
        _CAP,
        Field("type", msg("Type"), 8, wraps=True),
        _STATUS,
        Field("piles", msg("Piles"), 9, WHOLE, summed=True),
        Field("fck", "fck (MPa)", 10, "General"),
        Field("height", msg("Height (cm)"), 9, "0"),
        Field("concrete", msg("Concrete (m³)"), 11, HUNDREDTHS, summed=True),
        Field("formwork", msg("Formwork (m²)"), 11, HUNDREDTHS, summed=True),
        Field("blinding", msg("Blinding (m³)"), 11, HUNDREDTHS, summed=True),
        Field("steel", msg("Steel (kg)"), 11, TENTHS, summed=True),
        Field("ratio", "kg/m³", 9, TENTHS),
        Field("remark", msg("Remarks"), 36, wraps=True),
    ]
    table = Table(page, fields, fills_page=True)
    type_names = {cap.name: cap_type.name for cap_type in job.types for cap in cap_type.caps}
    for order, cap in enumerate(job.caps, 1):
        cells: dict[str, Value] = {"cap": cap.name, "status": _STATUS_WORDS[cap.status], "remark": _remark(cap)}
        if solution := cap.solution:
            cells |= {
                "type": type_names.get(cap.name),
                "piles": len(cap.found.piles),
                "fck": solution.foundation.fck_mpa,
                "height": round(solution.body.height * 100, 1),
                "concrete": solution.concrete_m3,
                "formwork": solution.formwork_m2,
                "blinding": solution.blinding_m3,
                "steel": bars.sum_where("mass", solution.cage.mass_kg, order=order),
                "ratio": steel_ratio(table, solution.cage.mass_kg, solution.concrete_m3),
            }
        table.add(cells, "first", red=cap.status != "pass")
    table.add_filter()
    table.add_total({"cap": msg("Total"), "ratio": steel_ratio(table, table.sums["steel"], table.sums["concrete"])})
    return table


def steel_ratio(table: Table, steel_kg: float, concrete_m3: float) -> Formula | None:
    return Formula(f"{table.cell('steel')}/{table.cell('concrete')}", steel_kg / concrete_m3) if concrete_m3 else None


def _remark(cap: PlacedCap) -> Message | None:
    if cap.solution is None:
        return cap.reason
    if cap.status == "fail":
        return msg("Do not build. It fails: {check}.", check=cap.solution.governing.title)
    return None
