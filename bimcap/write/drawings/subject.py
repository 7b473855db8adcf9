"""What the detail of a cap type shows. It leaves out loads and checks, so it is cheap to send to a worker."""

from typing import NamedTuple

from bimcap.messages import Message
from bimcap.model.bars import Mark
from bimcap.model.design import Socket
from bimcap.model.foundation import Body, Column, Pile
from bimcap.model.job import CapType


class Concrete(NamedTuple):
    """Volumes and areas are those of one cap."""

    fck_mpa: float
    cover: float
    exposure_class: str
    aggregate_mm: float
    volume_m3: float
    formwork_m2: float
    blinding_m3: float


class Subject(NamedTuple):
    name: str
    tops: dict[str, float]  # the level of each cap that shares the type, by its name
    body: Body
    piles: tuple[Pile, ...]
    columns: tuple[Column, ...]
    socket: Socket | None
    pile_embedment: float
    blinding: float
    marks: tuple[Mark, ...]
    concrete: Concrete
    failures: tuple[Message, ...]

    @property
    def common_top(self) -> float | None:
        first, *others = self.tops.values()
        return first if all(abs(top - first) < 0.0005 for top in others) else None


def subject_of(cap_type: CapType) -> Subject:
    solution = cap_type.solution
    foundation, materials = solution.foundation, solution.foundation.settings.materials
    solutions = [cap.solution for cap in cap_type.caps if cap.solution]
    return Subject(
        name=cap_type.name,
        tops={cap.name: cap.frame.z for cap in cap_type.caps},
        body=solution.body,
        piles=foundation.piles,
        columns=foundation.columns,
        socket=solution.design.socket,
        pile_embedment=foundation.pile_embedment,
        blinding=foundation.settings.cap.blinding_cm / 100,
        marks=solution.cage.marks,
        concrete=Concrete(
            foundation.fck_mpa,
            foundation.cover,
            materials.exposure_class,
            materials.aggregate_mm,
            solution.concrete_m3,
            solution.formwork_m2,
            solution.blinding_m3,
        ),
        failures=tuple(dict.fromkeys(check.title for each in solutions for check in each.checks if not check.ok)),
    )
