"""Places meshes of U bars: the basket at the bottom, whose legs serve as suspension, and the lid that drops in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from bimcap.detailing import shapes
from bimcap.detailing.measure import suspension_cm2
from bimcap.detailing.mesh_choice import Field, Layout
from bimcap.detailing.rows import Row
from bimcap.detailing.rules import floor_cm
from bimcap.detailing.site import Group, Site
from bimcap.detailing.straights import straights_of
from bimcap.model.bars import Role, bar_area_cm2
from bimcap.model.design import Need

LID_LEG = 0.15
DODGING_PITCH = 0.04  # how close a bar may come to its neighbour to pass another
TALL_SPACING = 0.5  # at most, between the legs that carry the skin
# Ways to get a bar past others: how far its ends retreat, and which legs it keeps.
VARIANTS = ((0.0, 1, 1), (0.04, 1, 1), (0.08, 1, 1), (0.13, 1, 1), (0.0, 1, 0), (0.0, 0, 1), (0.02, 0, 0))
HOOKED_VARIANTS = 4


@dataclass
class Mesh:
    """The bars of one face in one direction."""

    room: Field
    layout: Layout
    levels: list[float] = field(default_factory=list)  # the z of each layer
    tall_every: int = 0  # every so many bars have legs that reach the top
    rows: list[Row] = field(default_factory=list)

    @property
    def is_main(self) -> bool:
        return self.room.need.is_main

    @property
    def is_heavy(self) -> bool:
        """Too heavy to raise every leg."""
        return self.is_main or self.layout.diameter_mm >= 16

    @property
    def depth(self) -> float:
        return -sum(self.levels) / len(self.levels)

    def legs_between_piles(self, places: Sequence[float]) -> int:
        room, size = self.room, self.layout.diameter_mm
        ends = (room.heading.point(end, at) for at in places for span in room.chords(at, size) for end in span)
        return sum(map(room.site.demand.is_between_piles, ends))

    def tie_places(self) -> list[float]:
        return [
            self.room.heading.across(lane.band.heading.point(lane.band.span.middle, at))
            for lane, places in self.layout.beside.items()
            for at in places
        ]

    def place(self, tall_leg: float = 0.0) -> None:
        room, layout = self.room, self.layout
        targets = room.targets(layout)
        variants = HOOKED_VARIANTS if self.is_main or room.rules.round_hooks else len(VARIANTS)
        for layer in range(layout.layers if targets else 0):
            make = partial(self._bars, targets, layer, 0.0 if layer else tall_leg)
            row = Row(
                room.site,
                Role.MESH if room.rise > 0 else Role.TOP,
                make,
                room.pitch(layout.diameter_mm, DODGING_PITCH),
                variants,
            )
            self.rows.append(row)
            missed = row.place(targets)
            if room.given_count:
                room.site.left_out += missed
            else:
                self._complete(row)

    def _complete(self, row: Row) -> None:
        counted, ties = partial(self.room.counted, self.layout), self.tie_places()
        row.close_gaps(ties)
        row.top_up(lambda: counted(list(row.placed)) < self.layout.per_layer, ties, lambda at: counted([at]) > 0)

    def _bars(self, targets: Sequence[float], layer: int, tall_leg: float, at: float, variant: int) -> Group:
        room, size, (retreat, first, last) = self.room, self.layout.diameter_mm, VARIANTS[variant]
        distances = [abs(target - at) for target in targets]
        index = distances.index(min(distances))
        is_tall = self.tall_every and index % self.tall_every == 0
        leg = max(tall_leg if is_tall else 0.0, room.rules.hook(size))
        if room.rise < 0:
            leg = max(leg, min(LID_LEG, floor_cm(room.headroom / 3)))
        track = shapes.Track(room.heading, at, self.levels[layer], room.rise)
        retreat += layer and layer * room.rules.nesting(size)
        bars: Group = ()
        for span in room.chords(at, size):
            if not (first or last) and span.length < 2 * room.rules.basic_length(size, room.rise < 0):
                return ()  # too short to act without hooks
            bars += shapes.long_bar(
                room.rules, size, track, shapes.whole_cm(span.inset(retreat)), (leg * first, leg * last), index
            )
        return bars


def place_basket(site: Site, meshes: Sequence[Mesh]) -> None:
    """Its legs are of one length in both directions, so that a square cap's basket is one mark."""
    area_cm2 = site.demand.area_cm2(Need.SUSPENSION)
    _raise_legs(meshes, area_cm2)
    leg = floor_cm(site.top.z - max(mesh.levels[0] for mesh in meshes))
    for mesh in meshes:
        mesh.place(leg)
    placed = [mesh for mesh in meshes if mesh.rows]

    def is_short() -> bool:
        bars = [bar for mesh in placed for bar in mesh.rows[0].family.bars]
        return suspension_cm2(site.demand, straights_of(Role.MESH, bars)) < area_cm2

    # Dodging may have moved a leg over a pile, or cut it off.
    for mesh in placed if area_cm2 and is_short() else ():
        mesh.tall_every = 1
        mesh.rows[0].top_up(is_short, mesh.tie_places(), partial(_hangs, mesh))


def _hangs(mesh: Mesh, at: float) -> bool:
    return mesh.legs_between_piles([at]) > 0


def _raise_legs(meshes: Sequence[Mesh], area_cm2: float) -> None:
    """Of as few heavy bars as will do. Where all the legs do not suffice, the mesh is closed up."""

    def suffices() -> bool:
        legs = (mesh.legs_between_piles(mesh.room.targets(mesh.layout)[:: mesh.tall_every]) for mesh in meshes)
        return sum(n * bar_area_cm2(mesh.layout.diameter_mm) for n, mesh in zip(legs, meshes, strict=True)) >= area_cm2

    for every in (4, 3, 2, 1) if any(mesh.is_heavy for mesh in meshes) else (1,):
        for mesh in meshes:
            per_metre = mesh.layout.per_layer / max(mesh.room.width.length, 0.01)
            mesh.tall_every = min(every, max(math.floor(TALL_SPACING * per_metre), 2)) if mesh.is_heavy else 1
        if not area_cm2 or suffices():
            return
    while roomy := [mesh for mesh in meshes if mesh.layout.spacing - 0.01 >= mesh.room.pitch(mesh.layout.diameter_mm)]:
        for mesh in roomy:
            mesh.layout = mesh.layout._replace(spacing=mesh.layout.spacing - 0.01)
        if suffices():
            return
