"""Plans the ties and the mesh of one face together, since they share its levels and set its lever arm."""

import math
from typing import NamedTuple

from bimcap.detailing.levels import Deck, Run
from bimcap.detailing.meshes import Mesh, follows
from bimcap.detailing.plan import Heading, Region
from bimcap.detailing.site import Site
from bimcap.detailing.tie_choice import Lane, choose_bundles
from bimcap.detailing.ties import PlannedTie, place_ties
from bimcap.model import geometry
from bimcap.model.design import Need

BLEVOT_STEEPEST_DEG = 55.0


class Face(NamedTuple):
    deck: Deck
    ties: list[PlannedTie]
    meshes: list[Mesh]

    @property
    def depth(self) -> float | None:
        """The least depth of its main steel."""
        main = [tie.depth for tie in self.ties] + [mesh.depth for mesh in self.meshes if mesh.need.is_main]
        return min(main, default=None)


def plan_bottom(site: Site, headings: list[Heading]) -> Face:
    """The main steel is scaled to the depth at which it comes to lie, which in turn depends on the bars."""
    lanes = [Lane(site, band) for band in site.demand.bands if band.tie.face == "bottom"]
    meshes = _meshes(site, "bottom", headings, site.inside_skin())
    scale = 1.0
    for attempt in range(5):
        face = _planned(site, site.bottom.copy(), lanes, meshes, scale, scale)
        wanted = _depth_scale(site, face.depth)
        enough = all(tie.bundle.area_cm2 >= tie.lane.band.tie.required_cm2 * wanted for tie in face.ties)
        if wanted <= scale + 1e-9 if attempt else enough and abs(wanted - scale) < 0.003:
            break
        scale = max(scale, wanted) if attempt else wanted
    for mesh in meshes:
        mesh.area_cm2 = mesh.need.area_cm2 * (
            wanted if mesh.need.is_main else _secondary_scale(site, face.depth, wanted)
        )
    site.bottom = face.deck
    return face


def plan_top(site: Site, headings: list[Heading], inset: float, depth: float) -> Face:
    """`inset` keeps the lid's legs inside the basket's."""
    lanes = [Lane(site, band) for band in site.demand.bands if band.tie.face == "top"]
    meshes = _meshes(site, "top", headings, site.inside_skin(inset, round_pocket=True))
    base = for_ties = for_mesh = max(_depth_scale(site, depth), 1.0)
    for _ in range(4):
        face = _planned(site, site.top.copy(), lanes, meshes, for_ties, for_mesh)
        tie_credit = min((site.demand.top_tie_credit(tie.depth, depth) for tie in face.ties), default=1.0)
        mesh_credit = min((site.demand.top_mesh_credit(m.depth, depth) for m in meshes if m.need.is_main), default=1.0)
        if base / tie_credit <= for_ties and base / mesh_credit <= for_mesh:
            break
        for_ties, for_mesh = max(for_ties, base / tie_credit), max(for_mesh, base / mesh_credit)
    site.top = face.deck
    return face


def place_face_ties(site: Site, face: Face) -> None:
    places = place_ties(site, face.ties)
    for mesh in face.meshes:
        mesh.beside = {lane: places[lane] for lane in mesh.beside}


def _meshes(site: Site, face: str, headings: list[Heading], region: Region) -> list[Mesh]:
    """The heavier direction first, so that it lies outermost. Outer bars sit in the stirrups' corners, if any."""
    needs = sorted((site.demand.mesh(face, heading) for heading in headings), key=lambda need: -need.area_cm2)
    margin = 0.05 if len(headings) > 1 else 0.025
    return [Mesh(site, need, region, margin) for need in needs]


def _planned(site: Site, deck: Deck, lanes: list[Lane], meshes: list[Mesh], for_ties: float, for_mesh: float) -> Face:
    required = [lane.band.tie.required_cm2 * for_ties for lane in lanes]
    bundles = choose_bundles(site, lanes, required) if lanes else []
    legs = _suspension_per_metre(site) if deck.rise > 0 and len(meshes) > 1 else 0.0
    for mesh in meshes:
        if mesh.need.is_main or not mesh.diameter_mm:
            mesh.choose(mesh.need.area_cm2 * (for_mesh if mesh.need.is_main else max(for_ties, 1.0)), lanes, legs)
    # A mesh that lies between the ties shares their levels. One that crosses their hooks must pass under them.
    is_between = all(any(follows(heading, lane) for heading in site.demand.axes) for lane in lanes)
    outermost = not is_between or any(mesh.need.is_main for mesh in meshes)
    if outermost:
        _lay_meshes(deck, meshes)
    levels: list[list[float]] = [[] for _ in lanes]
    for layer in range(max((bundle.layers for bundle in bundles), default=0)):
        for i in sorted(range(len(lanes)), key=lambda i: -bundles[i].diameter_mm):
            if layer < bundles[i].layers:
                levels[i].append(deck.lay(Run(lanes[i].band.heading, bundles[i].diameter_mm, lanes[i].strip)))
    if not outermost:
        _lay_meshes(deck, meshes)
    ties = [PlannedTie(*each) for each in zip(lanes, bundles, required, map(tuple, levels), strict=True)]
    return Face(deck, sorted(ties, key=lambda tie: deck.rise * tie.levels[0]), meshes)


def _lay_meshes(deck: Deck, meshes: list[Mesh]) -> None:
    for mesh in meshes:
        mesh.levels = []
    for layer in range(max((mesh.layers for mesh in meshes), default=0)):
        for mesh in meshes:
            if layer < mesh.layers:
                mesh.levels.append(deck.lay(mesh.runs()[layer]))


def _suspension_per_metre(site: Site) -> float:
    """A first guess at the legs needed for each metre of a mesh's width, to choose its diameter by."""
    piles = site.foundation.piles
    if not (area := site.demand.area_cm2(Need.SUSPENSION)):
        return 0.0
    sides = geometry.edges(geometry.convex_hull(pile.at for pile in piles))
    width = sum((abs(b[0] - a[0]) + abs(b[1] - a[1])) * max(1 - piles[0].size / math.dist(a, b), 0.1) for a, b in sides)
    return area / width


def _depth_scale(site: Site, depth: float | None) -> float:
    """By how much the design's steel changes at this depth. A little more when shallower: nodes deepen too."""
    design = site.design
    is_capped = design.method == "blevot" and (design.strut_angle_deg or 0.0) > BLEVOT_STEEPEST_DEG - 1e-6
    if depth is None or depth <= 0 or site.foundation.settings.cap.effective_depth_cm:
        return 1.0
    ratio = design.effective_depth / depth
    if ratio > 1:
        return ratio if design.method == "blevot" else ratio**1.2
    return 1.0 if is_capped or design.method != "blevot" else ratio


def _secondary_scale(site: Site, depth: float | None, main_scale: float) -> float:
    """A share of the ties grows when they are shallower, and minimum steel when they are deeper."""
    return max(main_scale, 1.0) if depth is None else max(main_scale, (depth / site.design.effective_depth) ** 3)
