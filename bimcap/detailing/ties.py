"""Places the ties' bars."""

from bisect import bisect
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from bimcap.detailing import laps, shapes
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
    def width(self) -> float:
        """With its bars close together."""
        return Span.of(self.places(0, tight=True)).length + self.bundle.diameter_mm / 1000

    @property
    def role(self) -> Role:
        return Role.TOP_TIE if self.lane.is_top else Role.TIE

    def places(self, layer: int, tight: bool) -> list[float]:
        """An upper layer's bars stand right over the lower's, so that the gaps run through."""
        full, count = self.lane.places(self.bundle, tight), self.counts()[layer]
        if count == 1:
            return [full[len(full) // 2]]
        return [full[round(i * (len(full) - 1) / (count - 1))] for i in range(count)]

    def bars(self, layer: int, across: float, span: Span, index: int) -> Group:
        """The bar that is `index` along its layer. A thinner one rests on the same level."""
        rules, size, rise = self.lane.rules, self.bundle.diameter_of(index), -1 if self.lane.is_top else 1
        z = self.levels[layer] - rise * (self.bundle.diameter_mm - size) / 2000
        span = shapes.whole_cm(span.inset(layer * rules.nesting(size)))
        track = shapes.Track(self.lane.band.heading, across, z, rise)
        return laps.long_bar(rules, size, track, span, (rules.hook(size),) * 2, index)


def place_ties(site: Site, ties: Sequence[PlannedTie]) -> dict[Lane, list[float]]:
    """Where each tie's first layer lies across its band. All its bars are of one length if the other ties allow."""
    must_be_tight = tuple(
        tie.lane.has_skew_end or tie.lane.anchorage_usage(tie.bundle, tie.required_cm2, False) > 1 for tie in ties
    )
    for tightness in dict.fromkeys([must_be_tight, (True,) * len(ties)]):
        chosen = list(zip(ties, tightness, strict=True))
        if not ties or site.add_together(ties[0].role, [layer for each in chosen for layer in _alike_layers(*each)]):
            return {tie.lane: tie.places(0, tight) for tie, tight in chosen}
    return {tie.lane: _place_one_by_one(site, tie) for tie in ties}


def _alike_layers(tie: PlannedTie, tight: bool) -> list[list[Group]]:
    span = tie.lane.common_ends(tie.places(0, tight), tie.bundle.diameter_mm)
    return [
        [tie.bars(layer, across, span, i) for i, across in enumerate(tie.places(layer, tight))]
        for layer in range(tie.bundle.layers)
    ]


def _place_one_by_one(site: Site, tie: PlannedTie) -> list[float]:
    """Each bar runs to the faces, or stops as little short of them as it must."""
    rows = []
    for layer in range(tie.bundle.layers):
        places, pitch = tie.places(layer, tight=True), tie.lane.least_pitch(tie.bundle.diameter_mm)
        common = tie.lane.common_ends(tie.places(0, tight=True), tie.bundle.diameter_mm)
        row = Row(site, tie.role, partial(_own_bars, tie, layer, places, common), pitch, len(RETREATS))
        row.place(places)
        for beside in (places[0] - pitch, places[-1] + pitch):  # the band may have room past the outer bars
            if len(row.placed) < len(places):
                row.place([beside])
        if missed := len(places) - len(row.placed):
            site.left_out += missed
            site.crowded.append(tie.lane.band.tie)
        rows.append(row)
    return sorted(rows[0].placed)


def _own_bars(tie: PlannedTie, layer: int, places: Sequence[float], common: Span, across: float, variant: int) -> Group:
    """Where the tie meets the faces nearly square, its bars first try their `common` ends."""
    lane, size = tie.lane, tie.bundle.diameter_mm
    room, span = lane.room.inset(size / 2000 - 1e-4), lane.ends(across, size).inset(RETREATS[variant])
    bend = lane.rules.outer_radius(size) + 0.005 + layer * lane.rules.nesting(size)
    if not room.low <= across <= room.high or (RETREATS[variant] and not lane.band.is_spanned_by(span, bend)):
        return ()
    # A bar that has left its place is never a thin one, or the tie might get too many of those.
    index = bisect(places, across - 0.011)
    is_in_place = index < len(places) and places[index] < across + 0.011
    return tie.bars(
        layer, across, span if variant or lane.has_skew_end else span.within(common), index if is_in_place else -1
    )
