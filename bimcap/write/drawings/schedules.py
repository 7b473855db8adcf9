"""The strip at the right of a detail sheet: bar schedule, steel summary, concrete, and notes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bimcap.messages import Language
from bimcap.model.bars import Mark
from bimcap.write.drawings.lettering import MEDIUM, printable, shortened, wrapped
from bimcap.write.drawings.primitives import Figure, paragraph, stacked
from bimcap.write.drawings.subject import Concrete
from bimcap.write.drawings.tables import Row, Table, table_height
from bimcap.write.drawings.wording import centimetres, cut_length

TABLE_GAP = 4.0


class MarkLine(NamedTuple):
    """Of one cap."""

    name: str
    grade: str
    diameter_mm: float
    bars: int
    each_cm: str
    total_cm: int
    mass_kg: float


class Entry(NamedTuple):
    """What one framed detail adds to its sheet's tables."""

    type_name: str
    caps: tuple[str, ...]
    lines: tuple[MarkLine, ...]
    concrete: Concrete
    is_first: bool  # of the parts of its type: the one that counts the concrete


def mark_line(mark: Mark) -> MarkLine:
    total = sum(bars.shape.length_cm * bars.count for bars in mark.sets)
    return MarkLine(mark.name, mark.grade, mark.diameter_mm, mark.count, cut_length(mark), total, mark.mass_kg)


def tables_height(entries: Sequence[Entry]) -> float:
    marks = sum(1 + len(entry.lines) for entry in entries)
    steels = len({(line.grade, line.diameter_mm) for entry in entries for line in entry.lines})
    return sum(table_height(rows) + TABLE_GAP for rows in (marks, steels + 1, len(entries) + 1))


def tables(entries: Sequence[Entry], language: Language, waste_percent: float) -> list[Table]:
    steel = [_schedule(entries, language), _summary(entries, language, waste_percent)]
    return (steel if any(entry.lines for entry in entries) else []) + (
        [_concrete(entries, language)] if any(entry.is_first for entry in entries) else []
    )


def _schedule(entries: Sequence[Entry], language: Language) -> Table:
    tr, number = language.tr, language.number
    rows: list[Row] = []
    for entry in (entry for entry in entries if entry.lines):
        times = len(entry.caps)
        rows.append(f"{entry.type_name} ({times}×): {shortened(' = '.join(entry.caps[:40]), 130)}")
        rows += [
            (
                line.name,
                line.grade,
                number(line.diameter_mm),
                str(line.bars),
                str(line.bars * times),
                line.each_cm,
                number(line.total_cm * times / 100, ".2f"),
                number(line.mass_kg * times, ".1f"),
            )
            for line in entry.lines
        ]
    header = tr("Pos."), tr("Steel"), "ø (mm)", tr("Qty each"), tr("Qty in all"), "C (cm)", "Total (m)", tr("Mass (kg)")
    return Table(tr("BAR SCHEDULE"), header, rows, text_columns=2)


def _summary(entries: Sequence[Entry], language: Language, waste_percent: float) -> Table:
    tr, number = language.tr, language.number
    totals: dict[tuple[str, float], tuple[float, float]] = {}
    for entry in entries:
        for line in entry.lines:
            metres, mass = totals.get(key := (line.grade, line.diameter_mm), (0.0, 0.0))
            totals[key] = metres + line.total_cm * len(entry.caps) / 100, mass + line.mass_kg * len(entry.caps)

    def masses(mass: float) -> tuple[str, str]:
        return number(mass, ".1f"), number(mass * (1 + waste_percent / 100), ".1f")

    rows: list[Row] = [
        (grade, number(diameter), number(metres, ".2f"), *masses(mass))
        for (grade, diameter), (metres, mass) in sorted(totals.items())
    ]
    rows.append(("TOTAL", "", "", *masses(sum(mass for _, mass in totals.values()))))
    with_waste = tr("Mass + {waste:g}% (kg)", waste=float(waste_percent))
    return Table(tr("STEEL SUMMARY"), (tr("Steel"), "ø (mm)", "Total (m)", tr("Mass (kg)"), with_waste), rows)


def _concrete(entries: Sequence[Entry], language: Language) -> Table:
    tr, number = language.tr, language.number
    rows: list[Row] = []
    totals = [0.0, 0.0, 0.0]
    for name, caps, _, made_of, _ in (entry for entry in entries if entry.is_first):
        amounts = [each * len(caps) for each in (made_of.volume_m3, made_of.formwork_m2, made_of.blinding_m3)]
        totals = [total + amount for total, amount in zip(totals, amounts, strict=True)]
        materials = number(made_of.fck_mpa), made_of.exposure_class, centimetres(made_of.cover, language)
        rows.append((f"{name} ({len(caps)}×)", *materials, *(number(amount, ".2f") for amount in amounts)))
    rows.append(("TOTAL", "", "", "", *(number(total, ".2f") for total in totals)))
    header = tr("Type"), "fck (MPa)", tr("Exposure"), tr("Cover (cm)")
    amounts_header = tr("Concrete (m³)"), tr("Formwork (m²)"), tr("Blinding (m³)")
    return Table(tr("CONCRETE AND FORMWORK"), header + amounts_header, rows)


def detail_notes(concretes: Sequence[Concrete], grades: Iterable[str], language: Language) -> list[str]:
    def listed(values: Iterable[float | str]) -> str:
        distinct = [value if isinstance(value, str) else language.number(value) for value in sorted(set(values))]
        return " / ".join(distinct) if len(distinct) <= 3 else f"{distinct[0]} … {distinct[-1]}"

    tr = language.tr
    return [
        tr("Designed to ABNT NBR 6118. Sizes in cm, levels in m, bar diameters and bending pins in mm."),
        tr(
            "Concrete fck = {fck} MPa, aggregate up to {aggregate} mm. Steel {grades}.",
            fck=listed(each.fck_mpa for each in concretes),
            aggregate=listed(each.aggregate_mm for each in concretes),
            grades=listed(grades) or "-",
        ),
        tr(
            "Exposure class {exposure}. Cover {cover} cm.",
            exposure=listed(each.exposure_class for each in concretes),
            cover=listed(round(each.cover * 100, 1) for each in concretes),
        ),
        tr("Legs are outer sizes. C is the cut length along the bar's axis. Call-outs count the bars of one cap."),
        tr("TL is the top level. Set the columns' starter bars before pouring."),
    ]


def notes_figure(notes: Iterable[str], room: float, language: Language) -> Figure:
    lines = [line for i, note in enumerate(notes, 1) for line in wrapped(f"{i}. {printable(note)}".split(), room)]
    return stacked([paragraph([language.tr("NOTES")], room, MEDIUM), paragraph(lines, room)], gap=1.2)
