"""Meshes of U bars: the basket at the bottom, whose legs may serve as suspension, and the lid that drops inside it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from bimcap.detailing import rows, shapes
from bimcap.detailing.demand import MeshNeed
from bimcap.detailing.levels import Run
from bimcap.detailing.measure import suspension_cm2
from bimcap.detailing.plan import Heading, Region, Span
from bimcap.detailing.rules import LEAST_SPACING, WIDEST_SPACING, bars_for, floor_cm
from bimcap.detailing.segments import PARALLEL_COSINE
from bimcap.detailing.site import Group, Site
from bimcap.detailing.straights import straights_of
from bimcap.detailing.tie_choice import Lane
from bimcap.model.bars import STOCK_LENGTH, Role, bar_area_cm2
from bimcap.nbr6118.anchorage import HOOK_COVER_DIAMETERS, least_length

THINNEST_MAIN_MM = 8.0
SHORTEST_BAR = 0.25
LID_LEG = 0.15
GREATEST_DRIFT = 0.18  # of a tie, across a mesh that still lies between the ties
HANDY_SPACING = 0.10  # closer bars are chosen only where they save steel
# Ways to get a bar past others: how far its ends retreat, and which legs it keeps.
VARIANTS = ((0.0, 1, 1), (0.04, 1, 1), (0.08, 1, 1), (0.13, 1, 1), (0.0, 1, 0), (0.0, 0, 1), (0.02, 0, 0))
HOOKED_VARIANTS = 4


def follows(heading: Heading, lane: Lane) -> bool:
    """Whether bars with this heading can lie beside a tie."""
    drift = abs(heading.across(lane.band.heading)) * lane.chord.length
    return abs(heading.along(lane.band.heading)) > PARALLEL_COSINE and drift <= GREATEST_DRIFT


@dataclass
class Mesh:
    """The bars of one face in one direction, from the choice of their size to their placing."""

    site: Site
    need: MeshNeed
    region: Region
    margin: float  # from the region's sides to the outer bars
    diameter_mm: float = 0.0
    area_cm2: float = 0.0
    spacing: float = WIDEST_SPACING  # at most
    beside: dict[Lane, Sequence[float]] = field(default_factory=dict)  # the ties that it lies between, and their bars
    layers: int = 1
    levels: list[float] = field(default_factory=list)
    tall_every: int = 0  # every so many bars have legs that reach the top
    placed: list[rows.Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.heading, self.rules = self.need.heading, self.site.rules
        self.rise = 1 if self.need.face == "bottom" else -1
        self.extent = self._usable(self.region.extent(self.heading).inset(self.margin))
        self.cuts = self.site.demand.cuts(self.heading) if self.need.is_main else []
        is_given = self.need.is_main and self.rise > 0 and not self.site.design.ties
        bars = self.site.foundation.settings.bars
        self.given_mm, self.given_count = (bars.tie_diameter_mm, bars.tie_count) if is_given else (None, None)

    # Choice

    def choose(self, area_cm2: float, lanes: Sequence[Lane], leg_cm2_per_m: float) -> None:
        """Between the ties if there is room, otherwise across them; in more layers only if one cannot hold it."""
        self.area_cm2 = area_cm2
        nominal = {
            lane: lane.room.within(Span(lane.band.across, lane.band.across).inset(-lane.band.size / 2))
            for lane in lanes
        }
        between = {lane: tuple(span) for lane, span in nominal.items() if follows(self.heading, lane)}
        diameters = self.rules.diameters_mm(THINNEST_MAIN_MM if self.need.is_main else 0.0)
        best = None
        for self.beside, self.layers in [(between, 1)] * (bool(between) and not self.need.is_main) + [
            ({}, 1),
            ({}, 2),
            ({}, 3),
        ]:
            option = min(
                self._option(size, leg_cm2_per_m) for size in ([self.given_mm] if self.given_mm else diameters)
            )
            if best is None or option[0] < best[0][0] - 0.05 or not option[0]:
                best = (option, self.beside, self.layers)
            if not option[0] or self.given_count:
                break
        assert best is not None
        (_, _, self.diameter_mm, self.spacing), self.beside, self.layers = best

    def runs(self) -> list[Run]:
        return [Run(self.heading, self.diameter_mm, avoids=tuple(lane.strip for lane in self.beside))] * self.layers

    @property
    def depth(self) -> float:
        return -sum(self.levels) / len(self.levels)

    def _option(self, diameter_mm: float, leg_cm2_per_m: float) -> tuple[float, float, float, float]:
        """What it lacks, its cost, the diameter and the widest spacing."""
        self.diameter_mm, each = diameter_mm, bar_area_cm2(diameter_mm)
        self.spacing = max(min(WIDEST_SPACING, each / max(leg_cm2_per_m, 1e-9)), self.pitch)
        places = self.targets()
        provided = each * self.layers * self._counted(places)
        lack = 10 * max(self.area_cm2 / max(provided, 1e-3) - 1 - 1e-9, 0) + max(
            self.spacing * leg_cm2_per_m / each - 1.001, 0
        )
        if self.need.is_main and places:
            lack += max(self._anchorage_usage(places, self.area_cm2 / max(provided, 1e-3)) - 1, 0.0)
        lack += 100 * (self.rules.hook(diameter_mm) + 2 * self.layers * diameter_mm / 1000 > self._headroom())
        closest = min((b - a for a, b in pairwise(places)), default=WIDEST_SPACING)
        crowding = 1 + 2 * max(HANDY_SPACING - closest, 0.0) + 0.5 * (closest < self.pitch + 0.005)
        return (
            lack,
            len(places) * each * (self.extent.length + 2 * self.rules.hook(diameter_mm)) * crowding,
            diameter_mm,
            self.spacing,
        )

    def _anchorage_usage(self, places: Sequence[float], usage: float) -> float:
        size, worst = self.diameter_mm, 0.0
        to_side = (
            min(places[0] - self.extent.low, self.extent.high - places[-1]) + self.margin + self.site.foundation.cover
        )
        for strip, held in self.site.demand.supports(self.heading):
            over = [at for at in places if strip.low <= at <= strip.high]
            for at in over[:1] + over[-1:]:
                hooked = places[0] < at < places[-1] or to_side >= (HOOK_COVER_DIAMETERS + 0.5) * size / 1000
                needed = self.rules.needed_length(size, usage, hooked=hooked, poor_bond=self.rise < 0)
                for span in self._chords(at):
                    span = span.inset(0.005 + (self.layers - 1) * self.rules.nesting(size))
                    worst = max(worst, needed / max(min(held.low - span.low, span.high - held.high), 1e-3))
        return worst

    # Places

    @property
    def pitch(self) -> float:
        is_lapped = self.region.extent(self.heading.left).length + 2 * self._headroom() > STOCK_LENGTH
        return max(LEAST_SPACING, self.rules.pitch(self.diameter_mm) + is_lapped * self.diameter_mm / 1000)

    def targets(self) -> list[float]:
        """Even places in each gap between the ties, as many as the area and the spacing need."""
        count = bars_for(self.area_cm2 / self.layers, bar_area_cm2(self.diameter_mm))
        if self.given_count:
            return rows.spread(self.extent, self.given_count)
        places = self._spread(count)
        while (missing := count - self._counted(places)) > 0 and len(more := self._spread(len(places) + missing)) > len(
            places
        ):
            places = more
        return places

    def _spread(self, count: int) -> list[float]:
        gaps, pitch = self._gaps(), self.pitch
        # A gap's end at a tie holds no bar of ours, so a gap in n parts holds n + 1 bars less one for each such end.
        parts = [max(rows.count_over(gap.length, self.spacing) - 1, 1) for gap, _ in gaps]
        for _ in range(count - sum(n + 1 - sum(ties) for n, (_, ties) in zip(parts, gaps, strict=True))):
            roomy = [i for i, (gap, _) in enumerate(gaps) if gap.length / (parts[i] + 1) >= pitch]
            if not roomy:
                break
            parts[max(roomy, key=lambda i: round(gaps[i][0].length / parts[i], 4))] += 1
        places = []
        for n, (gap, (tie_before, tie_after)) in zip(parts, gaps, strict=True):
            spare = WIDEST_SPACING - gap.length / n
            give = 0.03 if not (tie_before or tie_after) else max(min(spare, 0.03), 0.0) * (tie_before and tie_after)
            places += rows.spread(gap, n + 1, give)[tie_before : n + 1 - tie_after]
        return places

    def _gaps(self) -> list[tuple[Span, tuple[bool, bool]]]:
        """The stretches free of ties, and whether each end is at a tie."""
        taken = []
        for lane, places in self.beside.items():
            corners = [self.heading.across(lane.band.heading.point(end, at)) for end in lane.chord for at in places]
            if corners:
                taken.append(Span(min(corners), max(corners)))
        gaps, start, after_tie = [], self.extent.low, False
        for span in sorted(taken):
            gaps.append((Span(start, span.low), (after_tie, True)))
            start, after_tie = max(start, span.high), True
        gaps.append((Span(start, self.extent.high), (after_tie, False)))
        return [
            (gap, ties) for gap, ties in gaps if gap.length >= (self.rules.pitch(self.diameter_mm) + 0.01) * sum(ties)
        ]

    def _usable(self, extent: Span) -> Span:
        """Less the tips of the outline, where a bar would be too short."""

        def first_usable(start: float, step: float) -> float:
            places = (start + i * step for i in range(int(extent.length / 0.06)))
            return next((at for at in places if self._chords(at)), start)

        return Span(first_usable(extent.low, 0.03), first_usable(extent.high, -0.03))

    def _chords(self, at: float) -> list[Span]:
        spans = self.region.chords(self.heading, at, self.diameter_mm / 2000)
        return [span for span in spans if span.length >= min(SHORTEST_BAR, 0.6 * self.extent_along)]

    @property
    def extent_along(self) -> float:
        return self.region.extent(self.heading.left).length

    def _counted(self, places: Sequence[float]) -> int:
        """The bars that count: in a main mesh, those that run well past each of its sections."""
        if not self.cuts:
            return len(places)
        past = least_length(self.diameter_mm, self.rules.basic_length(self.diameter_mm, self.rise < 0))
        past += 0.005 + (self.layers - 1) * self.rules.nesting(self.diameter_mm)
        spans = [span.inset(past) for at in places for span in self._chords(at)]
        return min(sum(span.low <= cut <= span.high for span in spans) for cut in self.cuts)

    def _headroom(self) -> float:
        return self.site.top.z - self.site.bottom.z

    # Placing

    def tie_places(self) -> list[float]:
        return [
            self.heading.across(lane.band.heading.point(lane.band.span.middle, at))
            for lane, places in self.beside.items()
            for at in places
        ]

    def legs_between_piles(self, places: Sequence[float]) -> int:
        ends = (self.heading.point(end, at) for at in places for span in self._chords(at) for end in span)
        return sum(map(self.site.demand.is_between_piles, ends))

    def place(self, tall_leg: float) -> None:
        targets = self.targets()
        short = targets if not self.tall_every else [at for i, at in enumerate(targets) if i % self.tall_every]
        role = Role.MESH if self.rise > 0 else Role.TOP
        for layer in range(self.layers):

            def make(at: float, variant: int, layer: int = layer) -> Group:
                nearest = min(range(len(targets)), key=lambda i: abs(targets[i] - at))
                is_short = (
                    layer
                    or not self.tall_every
                    or (abs(targets[nearest] - at) < self.pitch and targets[nearest] in short)
                )
                return self._bars(at, variant, layer, 0.0 if is_short else tall_leg, nearest)

            variants = HOOKED_VARIANTS if self.need.is_main or self.rules.round_hooks else len(VARIANTS)
            row = rows.Row(
                self.site,
                role,
                make,
                self.pitch - LEAST_SPACING + max(0.04, self.rules.pitch(self.diameter_mm)),
                variants,
            )
            self.placed.append(row)
            missed = row.place(targets)
            if self.given_count:
                self.site.left_out += missed
            elif targets:
                self._complete(row)

    def _complete(self, row: rows.Row) -> None:
        count = bars_for(self.area_cm2 / self.layers, bar_area_cm2(self.diameter_mm))
        row.close_gaps(self.tie_places())
        row.top_up(
            lambda: self._counted(list(row.placed)) < count, self.tie_places(), lambda at: self._counted([at]) > 0
        )

    def _bars(self, at: float, variant: int, layer: int, leg: float, stagger: int) -> Group:
        size, (retreat, *kept) = self.diameter_mm, VARIANTS[variant]
        least = self.rules.hook(size)
        leg = max(leg, least, min(LID_LEG, floor_cm(self._headroom() / 3)) if self.rise < 0 else 0.0)
        track = shapes.Track(self.heading, at, self.levels[layer], self.rise)
        spans = [shapes.whole_cm(span.inset(retreat + layer * self.rules.nesting(size))) for span in self._chords(at)]
        groups = [
            shapes.long_bar(self.rules, size, track, span, (leg * kept[0], leg * kept[1]), stagger) for span in spans
        ]
        return tuple(bar for group in groups for bar in group)


def tallest_leg(site: Site, meshes: Sequence[Mesh]) -> float:
    """One length for both directions, so that a square cap's basket is one mark."""
    highest = max(mesh.levels[0] - mesh.diameter_mm / 2000 for mesh in meshes)
    return floor_cm(site.top.z - highest)


def plan_suspension(meshes: Sequence[Mesh], area_cm2: float) -> None:
    """Raises the legs of as few main bars as will do, or else closes up the mesh until its legs suffice."""

    def provided() -> float:
        return sum(
            bar_area_cm2(mesh.diameter_mm) * mesh.legs_between_piles(mesh.targets()[:: mesh.tall_every])
            for mesh in meshes
        )

    for every in (4, 3, 2, 1):
        for mesh in meshes:
            spacing = mesh.extent.length / max(len(mesh.targets()) - 1, 1)
            mesh.tall_every = max(min(every, math.floor(0.5 / max(spacing, 0.01))), 1) if mesh.need.is_main else 1
        if not area_cm2 or provided() >= area_cm2:
            return
        if not any(mesh.need.is_main for mesh in meshes):
            break
    while provided() < area_cm2 and (roomy := [mesh for mesh in meshes if mesh.spacing - 0.01 >= mesh.pitch]):
        for mesh in roomy:
            mesh.spacing -= 0.01


def complete_suspension(site: Site, meshes: Sequence[Mesh], area_cm2: float) -> None:
    """Adds bars for the legs that dodging moved over a pile or cut off."""

    def is_short() -> bool:
        bars = [bar for mesh in meshes for bar in mesh.placed[0].family.bars]
        return suspension_cm2(site.demand, straights_of(Role.MESH, bars)) < area_cm2

    for mesh in meshes:
        mesh.tall_every = 1
        mesh.placed[0].top_up(is_short, mesh.tie_places(), lambda at, mesh=mesh: mesh.legs_between_piles([at]) > 0)  # type: ignore[misc]
