"""What is around each foundation and bears on its design: other foundations, broken elements, bars by others."""

from collections import defaultdict
from collections.abc import Sequence

import shapely

from bimcap.messages import msg
from bimcap.read.ifc import hints
from bimcap.read.ifc.blocks import Block
from bimcap.read.ifc.entities import Entity, Unreadable, text
from bimcap.read.ifc.grouping import Group
from bimcap.read.ifc.layout import Layout
from bimcap.read.ifc.parts import GEOMETRY_DAMAGE
from bimcap.read.ifc.placements import Vector
from bimcap.read.ifc.scan import LeftOut
from bimcap.read.ifc.solids import Region
from bimcap.read.ifc.source import Source
from bimcap.read.ifc.standing import Remarks

Site = Block | Group


def remarks_on(layout: Layout, sources: Sequence[Source], broken: Sequence[LeftOut]) -> dict[Site, Remarks]:
    remarks: dict[Site, Remarks] = defaultdict(Remarks)
    blocks: list[Block] = list(layout.foundations)
    sites: list[Site] = [*blocks, *layout.groups]
    if not sites:
        return remarks
    tree = shapely.STRtree([_plan(site) for site in sites])
    _overlaps(blocks, layout, remarks)
    _broken_nearby(sites, tree, broken, remarks)
    _spare_nearby(sites, tree, layout, remarks)
    for source in sources:
        _bars_by_others(source, sites, tree, remarks)
    return remarks


def _plan(site: Site) -> Region:
    if isinstance(site, Block):
        return site.plan
    points = [shaft.section.at for shaft in site.shafts] + [tuple(site.centre)]
    return shapely.multipoints(points).convex_hull.buffer(site.shafts[0].section.size / 2 + 0.15, quad_segs=2)


def _overlaps(blocks: list[Block], layout: Layout, remarks: dict[Site, Remarks]) -> None:
    """Ground beams run into caps as a matter of course; another pad or cap does not."""
    others = blocks + [block for block in layout.rejected if block.main.hint in hints.FOUNDATIONS]
    if not blocks:
        return
    pairs = shapely.STRtree([other.plan for other in others]).query([block.plan for block in blocks], "intersects")
    for own, index in sorted(pairs.T.tolist()):
        block, other = blocks[own], others[index]
        if other is block or min(block.top, other.top) - max(block.bottom, other.bottom) < 0.02:
            continue
        if block.plan.intersection(other.plan).buffer(-0.005).is_empty:
            continue
        name, global_id = other.main.label.name, other.main.global_id
        if index < len(blocks):
            fault = msg(
                "It overlaps the foundation {name} ({id}), so their bars would clash. Mend the model, or list one "
                "of them under [elements] ignore.",
                name=name,
                id=global_id,
            )
            remarks[block].faults.append(fault)
        else:
            note = msg("It overlaps {name} ({id}), which is not designed.", name=name, id=global_id)
            remarks[block].warnings.append(note)


def _broken_nearby(
    sites: list[Site], tree: shapely.STRtree, broken: Sequence[LeftOut], remarks: dict[Site, Remarks]
) -> None:
    for each in broken:
        if each.origin is None or hints.hint_of(each.element) not in ("pile", "column", *hints.FOUNDATIONS):
            continue
        for index in tree.query(shapely.Point(each.origin[:2]), "intersects"):
            site = sites[index]
            top = site.top if isinstance(site, Block) else site.columns[0].base
            if each.origin[2] < top + 1.5:
                fault = msg(
                    "{name} ({id}) may belong to it, but cannot be read: {reason}.",
                    name=text(each.element.Name) or each.element.is_a(),
                    id=text(each.element.GlobalId),
                    reason=each.reason,
                )
                remarks[site].faults.append(fault)


def _spare_nearby(sites: list[Site], tree: shapely.STRtree, layout: Layout, remarks: dict[Site, Remarks]) -> None:
    """A pile under a foundation that does not count it, or a column over one, puts the whole reading in doubt."""
    for shaft, over in layout.spare_piles.items():
        for index in tree.query(shapely.Point(shaft.section.at), "dwithin", shaft.section.size / 2):
            site, name = sites[index], shaft.part.label.name or shaft.part.global_id
            if isinstance(site, Block) and not site.role and not over and site.bottom - 4 < shaft.top < site.top + 4:
                fault = msg(
                    "Pile {name} is under it, but its head is not in it. Mend the pile's level or place, or list it "
                    "under [elements] ignore.",
                    name=name,
                )
                remarks[site].faults.append(fault)
    for column in layout.spare_columns:
        for index in tree.query(column.hull.centroid, "intersects"):
            if isinstance(site := sites[index], Block) and 0 < column.base - site.top < 2:
                note = msg(
                    "{name} starts {gap:.0f} cm above it, too high to be taken as its column.",
                    name=column.part.label.name,
                    gap=(column.base - site.top) * 100,
                )
                remarks[site].warnings.append(note)


def _bars_by_others(source: Source, sites: list[Site], tree: shapely.STRtree, remarks: dict[Site, Remarks]) -> None:
    points = [point for bar in source.model.file.by_type("IfcReinforcingElement") if (point := _inside(source, bar))]
    held: dict[Block, int] = defaultdict(int)
    if points:
        for bar, index in tree.query(shapely.points(points), "intersects").T.tolist():
            if isinstance(site := sites[index], Block) and site.bottom <= points[bar][2] <= site.top:
                held[site] += 1
    for block, count in held.items():
        note = msg(
            "The model already holds reinforcement in it ({count} elements). That is kept, and is neither counted nor "
            "checked against the new bars.",
            count=count,
        )
        remarks[block].warnings.append(note)


def _inside(source: Source, bar: Entity) -> Vector | None:
    try:
        return source.bodies.point_of(bar)
    except (Unreadable, *GEOMETRY_DAMAGE):
        return None
