"""Places the ties' bars."""

from collections.abc import Sequence
from typing import NamedTuple

from bimcap.detailing import shapes
from bimcap.detailing.plan import Span
from bimcap.detailing.rows import Row
from bimcap.detailing.site import Group, Site
from bimcap.detailing.tie_choice import Bundle, Lane
from bimcap.model.bars import Role

RETREATS = (0.0, 0.0, 0.02, 0.04, 0.07, 0.10, 0.14, 0.20)  # of a bar's ends from the faces, to pass a hook


class PlannedTie(NamedTuple):
    lane: Lane
    bundle: Bundle
    required_cm2: float
    levels: tuple[float, ...]  # the z of each layer

    def counts(self) -> list[int]:
        full = self.bundle.per_layer
        return [min(full, self.bundle.bars - layer * full) for layer in range(self.bundle.layers)]

    @property
    def depth(self) -> float:
        """Of its centroid, below the top face."""
        return -sum(z * count for z, count in zip(self.levels, self.counts(), strict=True)) / self.bundle.bars

    @property
    def role(self) -> Role:
        return Role.TOP_TIE if self.lane.is_top else Role.TIE

    def places(self, layer: int, tight: bool) -> list[float]:
        """An upper layer's bars stand right over the lower's, so that the gaps run through."""
        full, count = self.lane.places(self.bundle, tight), self.counts()[layer]
        if count == 1:
            return [full[len(full) // 2]]
        return [full[round(i * (len(full) - 1) / (count - 1))] for i in range(count)]

    def bars(self, layer: int, across: float, span: Span, stagger: int) -> Group:
        rules, size = self.lane.rules, self.bundle.diameter_mm
        track = shapes.Track(self.lane.band.heading, across, self.levels[layer], -1 if self.lane.is_top else 1)
        span = shapes.whole_cm(span.inset(layer * rules.nesting(size)))
        return shapes.long_bar(rules, size, track, span, (rules.hook(size),) * 2, stagger)


def place_ties(site: Site, ties: Sequence[PlannedTie]) -> dict[Lane, list[float]]:
    """Where each tie's first layer lies across its band. All its bars are of one length if the other ties allow."""
    must_be_tight = tuple(
        tie.lane.has_skew_end or tie.lane.anchorage_usage(tie.bundle, tie.required_cm2, False) > 1 for tie in ties
    )
    for tightness in dict.fromkeys([must_be_tight, (True,) * len(ties)]):
        state = site.state()
        if all(_place_alike(site, tie, tight) for tie, tight in zip(ties, tightness, strict=True)):
            return {tie.lane: tie.places(0, tight) for tie, tight in zip(ties, tightness, strict=True)}
        site.roll_back(state)
    return {tie.lane: _place_one_by_one(site, tie) for tie in ties}


def _place_alike(site: Site, tie: PlannedTie, tight: bool) -> bool:
    span = tie.lane.common_ends(tie.places(0, tight), tie.bundle.diameter_mm)
    for layer in range(tie.bundle.layers):
        groups = [tie.bars(layer, across, span, i) for i, across in enumerate(tie.places(layer, tight))]
        if not all(site.free(tie.role, groups)):
            return False
        site.add(site.family(tie.role), [bar for group in groups for bar in group])
    return True


def _place_one_by_one(site: Site, tie: PlannedTie) -> list[float]:
    """Each bar runs to the faces, or stops as little short of them as it must. Nearly square ends get one length."""
    lane, size, rows = tie.lane, tie.bundle.diameter_mm, []
    room = lane.room.inset(size / 2000 - 1e-4)
    common = lane.common_ends(tie.places(0, tight=True), size)
    for layer in range(tie.bundle.layers):

        def make(across: float, variant: int, layer: int = layer) -> Group:
            if not room.low <= across <= room.high:
                return ()
            span = lane.ends(across, size).inset(RETREATS[variant])
            return tie.bars(layer, across, span if variant or lane.has_skew_end else span.within(common), 0)

        rows.append(Row(site, tie.role, make, lane.least_pitch(size), len(RETREATS)))
        row, places = rows[-1], tie.places(layer, tight=True)
        row.place(places)
        for beside in (places[0] - row.pitch, places[-1] + row.pitch):  # the band may have room past the outer bars
            if len(row.placed) < len(places):
                row.place([beside])
        site.left_out += len(places) - len(row.placed)
    return sorted(rows[0].placed)
