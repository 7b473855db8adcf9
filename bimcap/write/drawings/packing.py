"""Packs rectangles from the top left."""

import math

from bimcap.model.geometry import Point
from bimcap.write.drawings.primitives import Box

_SLACK = 1e-6


class Skyline:
    """An area that fills downwards. Places are measured from its top left corner, with y down."""

    def __init__(self, width: float, height: float = math.inf, gap: float = 0.0, reserved: Box | None = None) -> None:
        self._width, self._height, self._gap, self._reserved = width, height, gap, reserved
        self._steps = [(0.0, 0.0)]  # from each x to the next, the depth that is taken

    def _find(self, width: float, height: float, not_above: float) -> Point | None:
        """The highest place that is free, and of those the leftmost."""
        best = None
        for i, (x, _) in enumerate(self._steps):
            if x + width > self._width + _SLACK:
                break
            y = max(depth for start, depth in self._steps[i:] if start < x + width + self._gap - _SLACK)
            y = max(y, not_above)
            if y + height > self._height + _SLACK or (best is not None and y >= best[1] - _SLACK):
                continue
            if self._reserved is None or not self._reserved.overlaps(Box(x, y, x + width, y + height)):
                best = x, y
        return best

    def take(self, width: float, height: float, not_above: float = 0.0) -> Point | None:
        if (place := self._find(width, height, not_above)) is not None:
            x, y = place
            end = x + width + self._gap
            depth_beyond = [depth for start, depth in self._steps if start <= end + _SLACK][-1]
            before = [step for step in self._steps if step[0] < x]
            after = [step for step in self._steps if step[0] > end + _SLACK]
            self._steps = [*before, (x, y + height + self._gap), (end, depth_beyond), *after]
        return place
