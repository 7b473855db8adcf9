"""Writes a list of prisms as different authors would. It shares no code with models.py, and so none of its habits."""

import math
import uuid

import ifcopenshell
import ifcopenshell.guid

_USUAL = {"column": "IfcColumn", "beam": "IfcBeam", "slab": "IfcSlab", "wall": "IfcWall"}
CLASSES = {
    "proper": _USUAL | {"cap": "IfcFooting", "pile": "IfcPile"},
    "piles as slabs": _USUAL | {"cap": "IfcSlab", "pile": "IfcSlab"},
    "piles as columns": _USUAL | {"cap": "IfcFooting", "pile": "IfcColumn"},
    "proxies": dict.fromkeys((*_USUAL, "cap", "pile"), "IfcBuildingElementProxy"),
}
BODIES = ("upwards", "downwards", "upside down", "mirrored", "stretched", "faces")
METRES = {"METRE": 1.0, "FOOT": 0.3048, "INCH": 0.0254}


def write(path, prisms, classes="proper", body="upwards", unit="METRE"):
    """With no site, building or storey. Only the proper author names the elements."""
    author = _Author(unit)
    for prism in prisms:
        placement, item = author.body(prism, body)
        shape = author.file.createIfcProductDefinitionShape(None, None, [author.representation(item)])
        author.rooted(
            CLASSES[classes][prism.role],
            Name=prism.name if classes == "proper" else None,
            ObjectPlacement=author.file.createIfcLocalPlacement(None, placement),
            Representation=shape,
        )
    author.file.write(str(path))
    return path


class _Author:
    def __init__(self, unit):
        self.file = file = ifcopenshell.file(schema="IFC4")
        self.scale, self.count = 1 / METRES[unit], 0
        length = file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE")
        if unit != "METRE":
            factor = file.createIfcMeasureWithUnit(file.createIfcLengthMeasure(METRES[unit]), length)
            exponents = file.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = file.createIfcConversionBasedUnit(exponents, "LENGTHUNIT", unit, factor)
        self.context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self.axes())
        units = file.createIfcUnitAssignment([length])
        self.rooted("IfcProject", RepresentationContexts=[self.context], UnitsInContext=units)

    def rooted(self, kind, **attributes):
        self.count += 1
        self.file.create_entity(kind, GlobalId=ifcopenshell.guid.compress(uuid.UUID(int=self.count).hex), **attributes)

    def point(self, *metres):
        return self.file.createIfcCartesianPoint([value * self.scale for value in metres])

    def direction(self, *ratios):
        return self.file.createIfcDirection([float(ratio) for ratio in ratios])

    def axes(self, at=(0, 0, 0), up=1):
        return self.file.createIfcAxis2Placement3D(self.point(*at), self.direction(0, 0, up), self.direction(1, 0, 0))

    def representation(self, item):
        kinds = {"IfcMappedItem": "MappedRepresentation", "IfcPolygonalFaceSet": "Tessellation"}
        return self.file.createIfcShapeRepresentation(
            self.context, "Body", kinds.get(item.is_a(), "SweptSolid"), [item]
        )

    def body(self, prism, how):
        foot, head = (prism.x, prism.y, prism.bottom), (prism.x, prism.y, prism.top)
        height = prism.top - prism.bottom
        if how == "downwards":
            return self.axes(head), self.extrusion(prism.size, height, up=-1)
        if how == "upside down":
            return self.axes(head, up=-1), self.extrusion(prism.size, height)
        if how == "mirrored":
            return self.axes(foot), self.mapped(self.extrusion(prism.size, height), y=-1)
        if how == "stretched":
            return self.axes(foot), self.mapped(self.extrusion(prism.size, 1), stretch=height)
        if how == "faces":
            return self.axes(), self.faces(prism)
        return self.axes(foot), self.extrusion(prism.size, height)

    def extrusion(self, size, height, up=1):
        sizes = [value * self.scale for value in size]
        if len(size) == 1:
            profile = self.file.createIfcCircleProfileDef("AREA", None, None, sizes[0] / 2)
        else:
            profile = self.file.createIfcRectangleProfileDef("AREA", None, None, *sizes)
        return self.file.createIfcExtrudedAreaSolid(profile, self.axes(), self.direction(0, 0, up), height * self.scale)

    def mapped(self, item, y=1, stretch=1):
        source = self.file.createIfcRepresentationMap(self.axes(), self.representation(item))
        x_axis, y_axis, z_axis = self.direction(1, 0, 0), self.direction(0, y, 0), self.direction(0, 0, 1)
        target = self.file.createIfcCartesianTransformationOperator3DnonUniform(
            x_axis, y_axis, self.point(0, 0, 0), 1.0, z_axis, 1.0, float(stretch)
        )
        return self.file.createIfcMappedItem(source, target)

    def faces(self, prism):
        if len(prism.size) == 1:
            ring = [(math.cos(step * math.tau / 16), math.sin(step * math.tau / 16)) for step in range(16)]
        else:
            ring = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
        plan = [(prism.x + u * prism.size[0] / 2, prism.y + v * prism.size[-1] / 2) for u, v in ring]
        points = [[value * self.scale for value in (*at, z)] for z in (prism.bottom, prism.top) for at in plan]
        count = len(ring)
        lower = list(range(1, count + 1))
        sides = [[a, a % count + 1, a % count + 1 + count, a + count] for a in lower]
        loops = [lower[::-1], [a + count for a in lower], *sides]
        faces = [self.file.createIfcIndexedPolygonalFace(loop) for loop in loops]
        return self.file.createIfcPolygonalFaceSet(self.file.createIfcCartesianPointList3D(points), True, faces)
