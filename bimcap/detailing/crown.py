"""The mesh under the top face of a tapered pile cap, whose lid lies lower, at the foot of the slopes."""

from functools import partial

from bimcap.detailing import plan, rows, shapes
from bimcap.detailing.plan import Heading
from bimcap.detailing.rules import ceil_cm
from bimcap.detailing.site import Group, Site
from bimcap.model.bars import Role

PAST_LID = 0.10
LEAST_RISE = 0.15  # under a lower taper the lid is near enough


def place_crown(site: Site) -> None:
    taper, cover = site.body.taper, site.foundation.cover
    if not (taper and site.foundation.piles) or site.body.height - taper.skirt < LEAST_RISE:
        return
    hole = plan.offset(site.design.socket.outline, cover + 0.005) if site.design.socket else None
    region, size = plan.inset(taper.top_outline, cover, hole), site.rules.diameters_mm()[0]
    for layer, heading in enumerate(site.demand.axes):
        width = region.extent(heading).inset(0.05)
        make = partial(_bars, site, region, heading, -cover - (layer + 0.5) * size / 1000, size)
        row = rows.Row(site, Role.TOP, make, site.rules.pitch(size), variants=3)
        row.place(rows.spread(width, rows.count_over(width.length, 0.15)))


def _bars(site: Site, region: plan.Region, heading: Heading, z: float, size: float, at: float, variant: int) -> Group:
    """Their legs pass through the lid, to which they are tied."""
    track, leg = shapes.Track(heading, at, z, -1), ceil_cm(-site.top.z + PAST_LID)
    spans = [shapes.whole_cm(span.inset(0.025 * variant)) for span in region.chords(heading, at, size / 2000)]
    return shapes.all_or_none([shapes.u_bar(site.rules, size, track, span, (leg, leg)) for span in spans])
