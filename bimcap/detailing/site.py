"""A cage being built. Every bar enters through here, and only where it is in cover and clear of the others."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from bimcap.detailing import plan
from bimcap.detailing.concrete import Concrete
from bimcap.detailing.demand import Demand
from bimcap.detailing.levels import Deck
from bimcap.detailing.rules import LEAST_SPACING, Rules
from bimcap.detailing.segments import TOUCH, Segments, neighbours, segments_of
from bimcap.detailing.shapes import Bar
from bimcap.model.bars import STOCK_LENGTH, Role
from bimcap.model.design import Design, Tie
from bimcap.model.foundation import Body, Foundation

Group = tuple[Bar, ...]  # bars that go in together or not at all
RISING_ROLES = (Role.STARTER, Role.COLLAR)


class Family(NamedTuple):
    """Bars that are called out together, as far as their shapes allow."""

    role: Role
    bars: list[Bar]


class Site:
    def __init__(self, foundation: Foundation, body: Body, design: Design, band_widths: Mapping[Tie, float]) -> None:
        self.foundation, self.body, self.design = foundation, body, design
        self.band_widths = band_widths  # of the ties that must keep to less than their band
        self.rules = Rules(foundation)
        self.demand = Demand(foundation, body, design)
        self.concrete = Concrete(foundation, body, design.socket)
        self.core = plan.bendable(plan.offset(body.outline, -foundation.cover))  # the outer face of the steel
        self.skin = 0.0  # the thickness of the hoops that line the core
        self.stirrup_corner = 0.0  # the outer radius of the stirrups' bends
        self.bottom = Deck(self.rules, max(foundation.cover, foundation.pile_embedment) - body.height, 1)
        # Top bars stay flat, so in a tapered body they lie under the foot of the slopes.
        self.top = Deck(self.rules, (body.taper.skirt - body.height if body.taper else 0.0) - foundation.cover, -1)
        self.families: list[Family] = []
        self.least_spacing = LEAST_SPACING  # of the meshes, as laid out
        self.left_out = 0
        self.blocking: set[str] = set()  # the faces whose ties left no room for hangers or suspension legs
        self.crowded: list[Tie] = []  # those with bars left out
        self._placed = segments_of([])
        self._newly_placed: list[Bar] = []
        self._regions: dict[tuple[float, bool], plan.Region] = {}

    def cleared(self, narrower: Mapping[Tie, float]) -> "Site":
        """A fresh start, with these ties narrowed further."""
        return Site(self.foundation, self.body, self.design, {**self.band_widths, **narrower})

    @cached_property
    def depth_is_scarce(self) -> bool:
        """Whether a further layer of bars might fail a check that no more height can then mend."""
        return self.foundation.has_given_height and any(
            0.96 < check.ratio < 1.02 and check.unit in ("MPa", "°")
            for check in self.design.checks
            if check.category == "strength" or check.id == "strut_angle"
        )

    @property
    def placed(self) -> Segments:
        if self._newly_placed:
            self._placed, self._newly_placed = self._placed.joined(segments_of(self._newly_placed)), []
        return self._placed

    @property
    def diameters_mm(self) -> set[float]:
        """Those chosen so far."""
        return {round(1000 * self.skin, 1)} | self.bottom.diameters_mm | self.top.diameters_mm

    def inside_skin(self, further: float = 0.0, *, round_pocket: bool = False) -> plan.Region:
        socket = self.design.socket if round_pocket else None
        key = (self.skin + further, socket is not None)
        if key not in self._regions:
            hole = plan.offset(socket.outline, self.foundation.cover + 0.005) if socket else None
            self._regions[key] = plan.inset(self.core, key[0], hole)
        return self._regions[key]

    def family(self, role: Role) -> Family:
        self.families.append(Family(role, []))
        return self.families[-1]

    def free(self, role: Role, groups: Sequence[Group]) -> list[bool]:
        """Whether each group would fit, were it the only one added."""
        fits = np.array([bool(group) and all(bar.shape.length <= STOCK_LENGTH for bar in group) for group in groups])
        if fits.any():
            new = segments_of([bar for group in groups for bar in group])
            blocked = self.concrete.cover(new, role in RISING_ROLES) < self.foundation.cover - TOUCH
            if self.foundation.piles:
                blocked |= self.concrete.pile_gap(new) < -TOUCH
            near = neighbours(new, self.placed, self.rules.aggregate_mm)
            blocked[near.first[near.too_close]] = True
            fits[np.repeat(np.arange(len(groups)), [len(group) for group in groups])[new.bar[blocked]]] = False
        return list(fits.tolist())

    def add(self, family: Family, bars: Sequence[Bar]) -> None:
        family.bars.extend(bars)
        self._newly_placed += bars

    def add_first(self, family: Family, candidates: Iterable[Group]) -> bool:
        """Adds the first candidate that fits. They are tried in growing batches, since the first mostly does."""
        waiting, size = iter(candidates), 1
        while batch := list(islice(waiting, size)):
            fits = self.free(family.role, batch)
            if True in fits:
                self.add(family, batch[fits.index(True)])
                return True
            size = min(4 * size, 32)
        return False

    def add_together(self, role: Role, families: Sequence[Sequence[Group]]) -> bool:
        """Adds all of these or none: they must also be clear of each other."""
        groups = [group for family in families for group in family]
        if not all(self.free(role, groups)):
            return False
        if len(families) > 1:
            new = segments_of([bar for group in groups for bar in group])
            if neighbours(new, None, self.rules.aggregate_mm).too_close.any():
                return False
        for family in families:
            self.add(self.family(role), [bar for group in family for bar in group])
        return True
