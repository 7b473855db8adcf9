"""Checks a cage by brute force, with none of the detailer's geometry."""

import numpy as np
import shapely
from scipy.spatial import ConvexHull, KDTree

STEP = 0.004
SLACK = 0.001


def sampled(cage):
    """Points along every bar's axis, with the bar's radius and index."""
    points, radii, owners = [], [], []
    axes = [(axis, mark.diameter_mm / 2000) for mark in cage.marks for bars in mark.sets for axis in bars.axes(6.0)]
    for index, (axis, radius) in enumerate(axes):
        run = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(axis, axis=0), axis=1))])
        at = np.linspace(0, run[-1], int(run[-1] / STEP) + 2)
        points.append(np.column_stack([np.interp(at, run, column) for column in axis.T]))
        radii.append(np.full(len(at), radius))
        owners.append(np.full(len(at), index))
    return np.vstack(points), np.concatenate(radii), np.concatenate(owners)


def faults(solution):
    """The kinds of fault found: clash, cover, pile."""
    foundation, body, socket = solution.foundation, solution.body, solution.design.socket
    points, radii, owners = sampled(solution.cage)
    i, j = KDTree(points).query_pairs(2 * radii.max(), output_type="ndarray").T
    i, j = i[owners[i] != owners[j]], j[owners[i] != owners[j]]
    found = {"clash"} if (np.linalg.norm(points[i] - points[j], axis=1) < radii[i] + radii[j] - SLACK).any() else set()

    points, radii = points[::4], radii[::4]
    plan, z = shapely.points(points[:, :2]), points[:, 2]
    under_top = -z
    for column in foundation.columns:
        under_top = np.maximum(under_top, _inside(column.outline, plan))
        if column.collar:
            under_top = np.maximum(
                under_top, np.minimum(_inside(column.collar.outline, plan), column.collar.height - z)
            )
    depth = np.min([_inside(body.outline, plan), z + body.height, under_top], axis=0)
    if body.taper:
        corners = [(*at, level) for at in body.outline for level in (-body.height, body.taper.skirt - body.height)]
        faces = ConvexHull(corners + [(*at, 0.0) for at in body.taper.top_outline]).equations
        faces = faces[faces[:, 2] < 0.9999]
        # A slope ends at the top face's edge, though its plane runs on.
        to_slopes = np.maximum(
            -(points @ faces[:, :3].T + faces[:, 3]).max(axis=1), _inside(body.taper.top_outline, plan)
        )
        depth = np.minimum(depth, np.where(z < 0, to_slopes, 1.0))
    if socket:
        depth = np.minimum(depth, _outside(socket.outline, plan, -socket.depth - z))
    if (depth - radii).min() < foundation.cover - SLACK:
        found.add("cover")
    above_heads = z + body.height - foundation.pile_embedment
    low = above_heads < 0.02
    if any(
        (_outside(pile.outline, plan[low], above_heads[low]) < radii[low] - SLACK).any() for pile in foundation.piles
    ):
        found.add("pile")
    return found


def _inside(outline, plan):
    area = shapely.Polygon(outline)
    return shapely.distance(area.exterior, plan) * np.where(shapely.contains(area, plan), 1, -1)


def _outside(outline, plan, beyond_end):
    return np.hypot(shapely.distance(shapely.Polygon(outline), plan), np.maximum(beyond_end, 0))
