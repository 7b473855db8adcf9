"""What the report says of the whole building."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from markupsafe import Markup

from bimcap.messages import Language, Message
from bimcap.model import geometry
from bimcap.model.checks import Check
from bimcap.model.geometry import Point
from bimcap.model.job import Job, PlacedCap
from bimcap.model.survey import Unused
from bimcap.write.report import terms
from bimcap.write.report.environment import percent
from bimcap.write.report.plan import BANDS, building_plan, shade
from bimcap.write.takeoff.totals import Totals, totals


class Row(NamedTuple):
    cap: PlacedCap
    number: int
    type_name: str
    status: str
    shade: str
    governing: Check | None = None
    size: Point | None = None


class Notice(NamedTuple):
    """A warning, and the caps that have it."""

    text: str
    rows: tuple[Row, ...]


class Overview(NamedTuple):
    rows: list[Row]
    counts: Counter[str]  # by status
    plan: Markup
    bands: tuple[float, ...]
    notices: list[Notice]
    unused: dict[str, list[Unused]]  # by reason
    totals: Totals
    references: dict[str, list[str]]  # each clause or source, with the titles of what rests on it


def overview(job: Job) -> Overview:
    language = job.language
    type_names = {cap.name: cap_type.name for cap_type in job.types for cap in cap_type.caps}
    rows = [_row(cap, number, type_names.get(cap.name, "")) for number, cap in enumerate(job.caps, 1)]
    captions = [
        percent(row.governing.ratio) if row.governing else language.say(terms.STATUSES["skipped"]) for row in rows
    ]
    unused: dict[str, list[Unused]] = {}
    for element in job.unused:
        unused.setdefault(language.say(element.reason), []).append(element)
    return Overview(
        rows=rows,
        counts=Counter(row.status for row in rows),
        plan=building_plan(job, captions),
        bands=BANDS,
        notices=notices(rows, language),
        unused=unused,
        totals=totals(job),
        references=_references(job),
    )


def _row(cap: PlacedCap, number: int, type_name: str) -> Row:
    row = Row(cap, number, type_name, cap.status, shade(cap))
    if cap.solution is None:
        return row
    left, bottom, right, top = geometry.bounds(cap.solution.body.outline)
    return row._replace(governing=cap.solution.governing, size=(right - left, top - bottom))


def notices(rows: Iterable[Row], language: Language) -> list[Notice]:
    """Warnings that differ only in their figures are one, with each figure's range. The rarest come first."""
    groups: dict[Hashable, list[tuple[Message, Row]]] = {}
    for row in rows:
        for warning in row.cap.warnings:
            words = tuple(value for _, value in warning.values if not _is_figure(value))
            groups.setdefault((warning.template, words), []).append((warning, row))
    found = [
        Notice(
            language.say(_merged([warning for warning, _ in group], language)),
            tuple({row.number: row for _, row in group}.values()),
        )
        for group in groups.values()
    ]
    return sorted(found, key=lambda notice: len(notice.rows))


def _is_figure(value: Any) -> bool:
    return isinstance(value, float) and not math.isnan(value)


@dataclass(frozen=True)
class _Range:
    least: float
    greatest: float
    language: Language

    def __format__(self, spec: str) -> str:
        least, greatest = (self.language.number(end, spec or "g") for end in (self.least, self.greatest))
        return least if least == greatest else self.language.tr("{least} to {greatest}", least=least, greatest=greatest)


def _merged(warnings: Sequence[Message], language: Language) -> Message:
    values = []
    for index, (name, value) in enumerate(warnings[0].values):
        figures = [warning.values[index][1] for warning in warnings]
        values.append((name, _Range(min(figures), max(figures), language) if _is_figure(value) else value))
    return Message(warnings[0].template, tuple(values))


def _references(job: Job) -> dict[str, list[str]]:
    uses: dict[str, dict[str, Message]] = {}
    for solution in filter(None, (cap.solution for cap in job.caps)):
        for check in solution.checks:
            uses.setdefault(check.reference, {}).setdefault(check.title.template, check.title)
        for requirement in solution.design.requirements:
            title = terms.NEEDS[requirement.need]
            uses.setdefault(requirement.reference, {}).setdefault(title.template, title)
    return {reference: [job.language.say(title) for title in uses[reference].values()] for reference in sorted(uses)}
