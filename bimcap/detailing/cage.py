"""Builds a foundation's cage, a family of bars at a time, in order of importance."""

from bimcap.detailing import faces
from bimcap.detailing.columns import place_collars, place_starters
from bimcap.detailing.hoops import place_skin
from bimcap.detailing.marks import marks_of
from bimcap.detailing.meshes import place_basket
from bimcap.detailing.over_piles import place_hangers, place_strut_hoops, reserve_hangers
from bimcap.detailing.plan import Heading, is_rectangle
from bimcap.detailing.segments import PARALLEL_COSINE
from bimcap.detailing.site import Site
from bimcap.detailing.socket import place_socket
from bimcap.detailing.stirrups import place_stirrups, stirrup_headings
from bimcap.model import geometry
from bimcap.model.bars import Cage
from bimcap.model.design import Design, Need
from bimcap.model.foundation import Body, Foundation

INSIDE_STIRRUPS = 0.03


def expected_depth(foundation: Foundation, body: Body) -> float:
    """The effective depth that usual bars would have."""
    return max(body.height - max(foundation.cover, foundation.pile_embedment) - _usual_rise(foundation), 0.01)


def _usual_rise(foundation: Foundation) -> float:
    """From the lowest steel to the highest main bars' axis."""
    hull = geometry.convex_hull((pile.at for pile in foundation.piles), flat=0.15)
    if len(hull) < 3:
        return 0.015
    is_square = all(max(map(abs, Heading.between(a, b))) > PARALLEL_COSINE for a, b in geometry.edges(hull))
    return 0.025 if is_square else 0.05  # skew ties lie over the mesh


def _lid_inset(site: Site, basket_mm: float) -> float:
    """A light lid's legs keep their clear spacing from the basket's. A main one needs all its length, and dodges."""
    is_main = any(site.demand.mesh("top", heading).is_main for heading in site.demand.axes)
    return basket_mm / 1000 if is_main or not basket_mm else site.rules.pitch(basket_mm)


def detail(foundation: Foundation, body: Body, design: Design) -> Cage:
    site = Site(foundation, body, design)
    if not site.core or site.top.z - site.bottom.z < 0.02:
        return Cage((), design.effective_depth, left_out=1)
    place_skin(site)
    wrapped = stirrup_headings(site)
    stirrup_depths = [-place_stirrups(site, heading) for heading in wrapped]
    headings = [heading for heading in site.demand.axes if heading not in wrapped]

    # Along a side that is askew, a mesh bar would run into the stirrups' legs.
    inset = INSIDE_STIRRUPS if wrapped and not is_rectangle(site.core) else 0.0
    bottom = faces.plan_bottom(site, headings, inset)
    depth = bottom.depth or min([mesh.depth for mesh in bottom.meshes] + stirrup_depths)
    has_basket = bool(foundation.piles) and not wrapped
    basket_mm = max(mesh.layout.diameter_mm for mesh in bottom.meshes) if has_basket else 0.0
    hanger_mm = reserve_hangers(site)
    has_lid = foundation.piles or site.demand.area_cm2(Need.TOP_X) or site.demand.area_cm2(Need.TOP_Y)
    top = faces.plan_top(site, headings if has_lid else [], inset + _lid_inset(site, basket_mm), depth)

    faces.place_face_ties(site, bottom)
    faces.place_face_ties(site, top)
    if has_basket:
        place_basket(site, bottom.meshes)
    else:
        for mesh in bottom.meshes:
            mesh.place()
    place_socket(site)
    place_starters(site)
    place_hangers(site, hanger_mm)
    place_collars(site)
    place_strut_hoops(site)
    for mesh in top.meshes:
        mesh.place()
    return Cage(marks_of(site.families, site.rules.grade), max(depth, 0.01), site.left_out)
