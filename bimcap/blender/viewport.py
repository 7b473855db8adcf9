"""Puts the cages of cages.json in the scene: a collection for each cap, an object for each role."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from .origin import Origin

OURS = "bimcap"  # the custom property that marks what we made; names can be changed or taken
SKIPPED_MARKER_SIZE = 0.6


class Cages:
    """Builds out of sight, a cap at a time. Nothing changes in the scene until `show`."""

    def __init__(self, document: dict[str, Any], origin: Origin, metres_per_unit: float) -> None:
        self._document, self._origin, self._scale = document, origin, 1 / metres_per_unit
        self._shapes: dict[str, dict[str, Any]] = {}
        self._root = _marked(bpy.data.collections.new("bimcap"))
        self.collections: list[Any] = []

    def build(self) -> Iterator[float]:
        """Yields the share that is done after each cap."""
        for cap in self._document["caps"]:
            collection = _marked(bpy.data.collections.new(cap["name"]))
            self._root.children.link(collection)
            self.collections.append(collection)
            for role, data in self._data_of(cap["type"]).items():
                self._add_object(collection, cap, role, data)
            yield len(self.collections) / len(self._document["caps"])

    def show(self, scene: Any) -> None:
        """Replaces the cages of an earlier run."""
        for earlier in [each for each in scene.collection.children_recursive if each.get(OURS) == "root"]:
            _remove(earlier, scene)
        self._root[OURS] = "root"
        self._root.name = "bimcap"
        for collection, cap in zip(self.collections, self._document["caps"], strict=True):
            collection.name = cap["name"]  # the earlier run held these names until now
            for obj in collection.objects:
                obj.name = f"{cap['name']} {obj['title']}".strip()
                if obj.data and obj.data.users == 1:
                    obj.data.name = obj.name
        scene.collection.children.link(self._root)

    def discard(self) -> None:
        _remove(self._root, None)

    def _add_object(self, collection: Any, cap: dict[str, Any], role: str, data: Any) -> None:
        title = self._document["roles"].get(role, {}).get("title", "")
        obj = _marked(bpy.data.objects.new(f"{cap['name']} {role}", data))
        collection.objects.link(obj)
        obj["cap"], obj["role"], obj["title"] = cap["name"], role, title
        obj.location = Vector(self._origin.to_scene(cap["origin_m"])) * self._scale
        obj.rotation_euler.z = cap["angle_rad"] - self._origin.angle
        obj.scale = (self._scale,) * 3
        if data is None:
            obj.empty_display_type, obj.empty_display_size = "SPHERE", SKIPPED_MARKER_SIZE
        elif data.materials:
            # In front, or the model's own concrete would hide the bars.
            obj.color, obj.show_in_front = data.materials[0].diffuse_color, True

    def _data_of(self, type_name: str | None) -> dict[str, Any]:
        """By role. Like caps share it."""
        if type_name is None:
            return {"skipped": None}
        if type_name not in self._shapes:
            kind, by_role = self._document["types"][type_name], {}
            for bars in kind["bars"]:
                if bars["role"] not in by_role:
                    by_role[bars["role"]] = self._curve(type_name, bars["role"])
                _add_bars(by_role[bars["role"]], bars)
            self._shapes[type_name] = {"concrete": _edges(type_name, kind["edges_m"]), **by_role}
        return self._shapes[type_name]

    def _curve(self, type_name: str, role: str) -> Any:
        curve = _marked(bpy.data.curves.new(f"{type_name} {role}", "CURVE"))
        # Each point's radius scales a bevel of 1 m, so that one curve holds bars of several diameters.
        curve.dimensions, curve.bevel_depth, curve.bevel_resolution, curve.use_fill_caps = "3D", 1.0, 2, True
        curve.materials.append(_material(role, self._document["roles"][role]["colour"]))
        return curve


def _add_bars(curve: Any, bars: dict[str, Any]) -> None:
    frames = np.array(bars["placements"])
    axes = frames[:, :1] + np.array(bars["axis_m"]) @ frames[:, 1:]
    points = np.ones((*axes.shape[:2], 4), dtype=np.float32)
    points[..., :3] = axes
    radii = np.full(axes.shape[1], bars["diameter_mm"] / 2000, dtype=np.float32)
    for axis in points:
        spline = curve.splines.new("POLY")
        spline.points.add(len(axis) - 1)
        spline.points.foreach_set("co", axis.ravel())
        spline.points.foreach_set("radius", radii)


def _edges(name: str, edges: list[Any]) -> Any:
    mesh = _marked(bpy.data.meshes.new(name))
    mesh.from_pydata([end for edge in edges for end in edge], [(2 * i, 2 * i + 1) for i in range(len(edges))], [])
    return mesh


def _material(role: str, colour: str) -> Any:
    """Kept from run to run, so that a colour that the user has changed stays."""
    name = f"bimcap {role}"
    if name not in bpy.data.materials:
        material = bpy.data.materials.new(name)
        material.diffuse_color = (*(_linear(channel / 255) for channel in bytes.fromhex(colour[1:])), 1.0)
        for node in material.node_tree.nodes if material.node_tree else ():  # from Blender 5 it always has nodes
            if node.type == "BSDF_PRINCIPLED":
                node.inputs["Base Color"].default_value = material.diffuse_color
    return bpy.data.materials[name]


def _linear(srgb: float) -> float:
    return srgb / 12.92 if srgb <= 0.04045 else ((srgb + 0.055) / 1.055) ** 2.4


def _marked(block: Any) -> Any:
    block[OURS] = "part"
    return block


def _remove(root: Any, scene: Any) -> None:
    """What the user has put among our collections moves up to the scene."""
    collections = [root, *(each for each in root.children_recursive if OURS in each)]
    objects = {obj for each in collections for obj in each.objects if OURS in obj}
    for collection in collections if scene else ():
        for obj in collection.objects:
            if OURS not in obj and obj.name not in scene.collection.objects:
                scene.collection.objects.link(obj)
        for child in collection.children:
            if OURS not in child and child.name not in scene.collection.children:
                scene.collection.children.link(child)
    shapes = {obj.data for obj in objects if obj.data and OURS in obj.data}
    bpy.data.batch_remove([*objects, *collections])
    bpy.data.batch_remove([shape for shape in shapes if shape.users == 0])


def frame(context: Any, collection: Any) -> None:
    """Centres every 3D view on a cap. The selection is left alone: it may be what limits the next run."""
    context.view_layer.update()
    outlines = [obj for obj in collection.objects if obj.get("role") in ("concrete", "skipped")]
    corners = np.array([obj.matrix_world @ Vector(corner) for obj in outlines for corner in obj.bound_box])
    if not len(corners):
        return
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = max(float(np.linalg.norm(high - low)), 2 * SKIPPED_MARKER_SIZE * outlines[0].scale.x)
    for window in context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                view = area.spaces.active.region_3d
                view.view_location, view.view_distance = (low + high) / 2, 1.8 * size
                if view.view_perspective == "CAMERA":
                    view.view_perspective = "PERSP"
