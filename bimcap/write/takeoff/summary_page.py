"""The workbook's first sheet: what to buy, and what it costs."""

from collections import defaultdict

from bimcap.messages import Message, listed, msg
from bimcap.model.job import Job
from bimcap.write.takeoff.cap_pages import HUNDREDTHS, TENTHS, WHOLE, steel_ratio
from bimcap.write.takeoff.cells import Field, Page, Table, Value
from bimcap.write.takeoff.rows import Formula
from bimcap.write.takeoff.totals import Totals, costs

_FIRST_WIDTH, _WIDTH = 26, 16  # the tables stand one above the other, and so share their columns
_STEEL = [
    Field("grade", msg("Grade"), _FIRST_WIDTH),
    Field("diameter", "ø (mm)", _WIDTH, "0.0"),
    Field("count", msg("Count"), _WIDTH, WHOLE, summed=True),
    Field("total", msg("Total length (m)"), _WIDTH, TENTHS, summed=True),
    Field("mass", msg("Net mass (kg)"), _WIDTH, TENTHS, summed=True),
    Field("gross", msg("With waste (kg)"), _WIDTH, TENTHS, summed=True),
]
_SECTIONS = {"round": msg("Round piles"), "square": msg("Square piles"), "h": msg("Steel H piles")}
_OF_CONCRETE = ("concrete", "formwork", "blinding", "steel", "ratio")
_MOST_NAMES = 30


def summary_page(page: Page, job: Job, summed: Totals, bars: Table, caps: Table) -> None:
    page.line(msg("Foundation takeoff"), "title", _STEEL)
    if job.config.project.name:
        page.line(job.config.project.name, "note", _STEEL)
    page.sheet.freeze_panes(page.row, 0)
    _alarms(page, job)
    steel = _steel(page, summed, bars)
    _concrete(page, job, caps)
    piles = _piles(page, summed)
    quantities = {key: caps.sum(key) for key in ("concrete", "formwork", "blinding")} | {"steel": steel.sum("gross")}
    _costs(page, job, summed, quantities | ({"piles": piles.sum("length")} if piles else {}))


def _alarms(page: Page, job: Job) -> None:
    if failing := _names(job, "fail"):
        page.line(msg("Counted here, but they FAIL and must not be built: {names}", names=failing), "alarm", _STEEL)
    if skipped := _names(job, "skipped"):
        page.line(msg("SKIPPED, and not counted here: {names}", names=skipped), "alarm", _STEEL)


def _names(job: Job, status: str) -> str:
    return listed((cap.name for cap in job.caps if cap.status == status), _MOST_NAMES)


def _heading(page: Page, title: Message) -> None:
    page.row += 1
    page.line(title, "heading", _STEEL)


def _steel(page: Page, summed: Totals, bars: Table) -> Table:
    _heading(page, msg("Steel by grade and diameter"))
    page.write(0, msg("Waste allowance (%)"), page.book.format("body"))
    page.write(1, summed.waste_percent, page.book.format("body", "General"))
    page.row += 1
    waste = f"$B${page.row}"
    table = Table(page, _STEEL)
    for steel in summed.steel:
        alike = {key: table.cell(key) for key in ("grade", "diameter")}
        figures = {"count": steel.count, "total": steel.length_m, "mass": steel.mass_kg}
        cells: dict[str, Value] = {key: bars.sum_where(key, value, **alike) for key, value in figures.items()}
        gross = Formula(f"{table.cell('mass')}*(1+{waste}/100)", steel.mass_kg * (1 + summed.waste_percent / 100))
        table.add(cells | {"grade": steel.grade, "diameter": steel.diameter_mm, "gross": gross}, "first")
    table.add_total({"grade": msg("Total")})
    return table


def _concrete(page: Page, job: Job, caps: Table) -> None:
    by_class: defaultdict[float, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for solution in filter(None, (cap.solution for cap in job.caps)):
        figures = by_class[solution.foundation.fck_mpa]
        figures["concrete"] += solution.concrete_m3
        figures["formwork"] += solution.formwork_m2
        figures["blinding"] += solution.blinding_m3
        figures["steel"] += solution.cage.mass_kg
    _heading(page, msg("Concrete by class"))
    shared = [field._replace(width=_WIDTH) for field in caps.fields if field.key in _OF_CONCRETE]
    table = Table(page, [Field("class", msg("Class"), _FIRST_WIDTH), *shared])
    for fck, figures in sorted(by_class.items()):
        cells: dict[str, Value] = {key: caps.sum_where(key, value, fck=fck) for key, value in figures.items()}
        table.add(
            cells | {"class": f"C{fck:g}", "ratio": steel_ratio(table, figures["steel"], figures["concrete"])}, "first"
        )
    table.add_total({"class": msg("Total"), "ratio": steel_ratio(table, table.sums["steel"], table.sums["concrete"])})


def _piles(page: Page, summed: Totals) -> Table | None:
    if not summed.piles:
        return None
    _heading(page, msg("Piles"))
    fields = [
        Field("section", msg("Type"), _FIRST_WIDTH),
        Field("size", msg("Size (cm)"), _WIDTH, "General"),
        Field("count", msg("Count"), _WIDTH, WHOLE, summed=True),
        Field("length", msg("Total length (m)"), _WIDTH, TENTHS, summed=True),
        Field("unknown", msg("Of unknown length"), _WIDTH, WHOLE, summed=True),
    ]
    table = Table(page, fields)
    for group in summed.piles:
        cells: dict[str, Value] = {"section": _SECTIONS[group.section], "size": group.size_cm, "count": group.number}
        table.add(cells | {"length": group.length_m or None, "unknown": group.without_length or None}, "first")
    table.add_total({"section": msg("Total")})
    return table


def _costs(page: Page, job: Job, summed: Totals, quantities: dict[str, Formula]) -> None:
    items = [item for item in costs(job, summed) if item.key in quantities]
    if all(item.unit_price is None for item in items):
        return
    currency = f" ({job.config.takeoff.currency})" if job.config.takeoff.currency else ""
    _heading(page, msg("Cost"))
    fields = [
        Field("item", msg("Item"), _FIRST_WIDTH),
        Field("quantity", msg("Quantity"), _WIDTH, HUNDREDTHS),
        Field("unit", msg("Unit"), _WIDTH),
        Field("price", msg("Unit price{currency}", currency=currency), _WIDTH, HUNDREDTHS),
        Field("cost", msg("Cost{currency}", currency=currency), _WIDTH, HUNDREDTHS + ";;", summed=True),
    ]
    table = Table(page, fields)
    for item in items:
        cost = Formula(f"{table.cell('quantity')}*{table.cell('price')}", item.quantity * (item.unit_price or 0))
        cells: dict[str, Value] = {"item": item.item, "quantity": quantities[item.key], "unit": item.unit}
        table.add(cells | {"price": item.unit_price, "cost": cost}, "first")
    table.add_total({"item": msg("Total")})
    if any(item.unit_price is None for item in items) or any(group.without_length for group in summed.piles):
        page.line(msg("The total leaves out items with no price, and piles of unknown length."), "note", _STEEL)
