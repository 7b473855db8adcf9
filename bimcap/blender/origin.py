"""From the model's coordinates to the scene's.

Blender keeps places in single precision, which at survey coordinates steps by half a metre.
So the subtraction is done here, in double precision, and meshes stay in their cap's own frame.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

FAR = 1000.0  # metres; past this, single precision is coarser than 0.1 mm


class Origin(NamedTuple):
    """The point of the model that is at the scene's origin, and the heading of the scene's x axis in the model."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    angle: float = 0.0

    def to_scene(self, point: Sequence[float]) -> tuple[float, float, float]:
        dx, dy, cos, sin = point[0] - self.x, point[1] - self.y, math.cos(self.angle), math.sin(self.angle)
        return dx * cos + dy * sin, dy * cos - dx * sin, point[2] - self.z


def origin_near(point: Sequence[float], earlier: Origin) -> Origin:
    """The first that is near the point: the model's own, the earlier run's (so that cages stay put), a new one."""
    for origin in (Origin(), earlier):
        if max(map(abs, origin.to_scene(point))) <= FAR:
            return origin
    x, y, z = point
    return Origin(round(x, -1), round(y, -1), round(z, -1) if abs(z) > FAR else 0.0)
