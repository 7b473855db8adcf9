"""The building's quantities, summed over every cap that was designed, failing ones too."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from bimcap.messages import Message, msg
from bimcap.model.bars import kg_per_metre
from bimcap.model.foundation import Section
from bimcap.model.job import Job, PlacedCap
from bimcap.settings.design import Grade


@dataclass(frozen=True)
class Steel:
    """All the bars of one grade and diameter."""

    grade: Grade
    diameter_mm: float
    counts: Counter[int]  # by cut length in cm

    @property
    def count(self) -> int:
        return self.counts.total()

    @property
    def length_m(self) -> float:
        return sum(length_cm * count for length_cm, count in self.counts.items()) / 100

    @property
    def mass_kg(self) -> float:
        return self.length_m * kg_per_metre(self.diameter_mm)


@dataclass(frozen=True)
class PileGroup:
    section: Section
    size_cm: float
    number: int
    length_m: float  # of those whose length is known
    without_length: int


class Cost(NamedTuple):
    key: str
    item: Message
    quantity: float
    unit: str
    unit_price: float | None


@dataclass(frozen=True)
class Totals:
    steel: tuple[Steel, ...]
    concrete_m3: float
    formwork_m2: float
    blinding_m3: float
    piles: tuple[PileGroup, ...]
    waste_percent: float

    @property
    def steel_kg(self) -> float:
        return sum(steel.mass_kg for steel in self.steel)

    @property
    def steel_with_waste_kg(self) -> float:
        return self.steel_kg * (1 + self.waste_percent / 100)

    @property
    def steel_kg_per_m3(self) -> float:
        return self.steel_kg / self.concrete_m3 if self.concrete_m3 else 0.0


def totals(job: Job) -> Totals:
    solutions = [cap.solution for cap in job.caps if cap.solution]
    counts: defaultdict[tuple[Grade, float], Counter[int]] = defaultdict(Counter)
    for solution in solutions:
        for mark in solution.cage.marks:
            for bars in mark.sets:
                counts[mark.grade, mark.diameter_mm][bars.shape.length_cm] += bars.count
    return Totals(
        steel=tuple(Steel(*kind, counts[kind]) for kind in sorted(counts)),
        concrete_m3=sum(solution.concrete_m3 for solution in solutions),
        formwork_m2=sum(solution.formwork_m2 for solution in solutions),
        blinding_m3=sum(solution.blinding_m3 for solution in solutions),
        piles=_pile_groups([cap for cap in job.caps if cap.solution]),
        waste_percent=job.config.takeoff.waste_percent,
    )


def costs(job: Job, summed: Totals) -> tuple[Cost, ...]:
    """Every item, priced or not. Steel is priced with its waste."""
    prices = job.config.takeoff
    return (
        Cost("steel", msg("Steel, with waste"), summed.steel_with_waste_kg, "kg", prices.steel_price_per_kg),
        Cost("concrete", msg("Concrete"), summed.concrete_m3, "m³", prices.concrete_price_per_m3),
        Cost("formwork", msg("Formwork"), summed.formwork_m2, "m²", prices.formwork_price_per_m2),
        Cost("blinding", msg("Blinding"), summed.blinding_m3, "m³", prices.blinding_price_per_m3),
        Cost("piles", msg("Piles"), sum(group.length_m for group in summed.piles), "m", prices.pile_price_per_m),
    )


def _pile_groups(caps: list[PlacedCap]) -> tuple[PileGroup, ...]:
    lengths: defaultdict[tuple[Section, float], list[float | None]] = defaultdict(list)
    for cap in caps:
        for pile in cap.found.piles:
            lengths[pile.section.section, round(pile.section.size * 100, 1)].append(pile.length)
    return tuple(
        PileGroup(*kind, len(group), sum(filter(None, group)), group.count(None))
        for kind, group in sorted(lengths.items())
    )
