"""Places parallel bars, each as near to its target as the bars already there allow."""

import math
from bisect import bisect, insort
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from bimcap.detailing.plan import Span
from bimcap.detailing.rules import WIDEST_SPACING
from bimcap.detailing.site import Group, Site
from bimcap.model.bars import Role

PATIENCE = 4  # gaps that turn out to have no room, after which no more are tried
BATCHES = (1, 4, 4, 6, 64)  # of the tries for one bar that are tested together: mostly the first fits
NEAR = (0.01, -0.01, 0.02, -0.02)
FAR = (0.03, -0.03, 0.04, -0.04, 0.055, -0.055, 0.07, -0.07)


class Move(NamedTuple):
    shift: float
    variant: int = 0  # 0 is the bar as wanted; the others are shorter or plainer, in order of preference


class Row:
    """`make` gives the bars at a place along the row, in a variant."""

    def __init__(
        self, site: Site, role: Role, make: Callable[[float, int], Group], pitch: float, variants: int = 1
    ) -> None:
        self.site, self.make, self.pitch = site, make, pitch
        self.family = site.family(role)
        self.placed: dict[float, Group] = {}
        self._places: list[float] = []  # the same, in order
        self._failed: set[tuple[float, int]] = set()
        others = range(1, variants)
        self._moves = [
            *(Move(shift) for shift in (0.0, *NEAR)),
            *(Move(0.0, variant) for variant in others[:2]),
            *(Move(shift) for shift in FAR[:4]),
            *(Move(0.0, variant) for variant in others[2:]),
            *(Move(shift) for shift in FAR[4:]),
            *(Move(shift, variant) for variant in others for shift in (0.015, -0.015, 0.04, -0.04)),
        ]

    def place(self, targets: Sequence[float]) -> int:
        """How many found no room."""
        waiting = {i: self._tries(at) for i, at in enumerate(targets)}
        added: Group = ()
        for size in (
            BATCHES[:-1] if self.site.left_out else BATCHES
        ):  # a cage that has failed is not worth a long search
            tries = [(i, *each) for i, candidates in waiting.items() for each in islice(candidates, size)]
            if not tries:
                break
            free = self.site.free(self.family.role, [group for *_, group in tries])
            for (i, at, variant, group), fits in zip(tries, free, strict=True):
                if not fits:
                    self._failed.add((at, variant))
                elif i in waiting and self._has_room(at):
                    del waiting[i]
                    self.placed[at] = group
                    insort(self._places, at)
                    added += group
        self.site.add(self.family, added)
        return len(waiting)

    def _tries(self, target: float) -> Iterator[tuple[float, int, Group]]:
        for shift, variant in self._moves:
            at = round(target + shift, 5)
            if (at, variant) not in self._failed and self._has_room(at) and (group := self.make(at, variant)):
                yield at, variant, group

    def close_gaps(self, others: Sequence[float] = ()) -> None:
        """Adds a bar wherever dodging left a gap too wide. `others` are the places of bars that serve as well."""
        for _ in range(2):
            gaps = [gap for gap in self._gaps(others) if gap.length > WIDEST_SPACING + 1e-4]
            if self.place([gap.middle for gap in gaps]) == len(gaps):
                break

    def top_up(
        self,
        is_short: Callable[[], bool],
        others: Sequence[float] = (),
        helps: Callable[[float], bool] = lambda at: True,
    ) -> None:
        """Adds bars in the widest gaps until there are enough, or there is no room."""
        tried, misses = set(), 0
        while misses < (1 if self.site.left_out else PATIENCE) and is_short():
            gaps = [gap for gap in self._gaps(others) if gap.length >= 2 * self.pitch and gap not in tried]
            widest = next((gap for gap in sorted(gaps, key=lambda gap: -gap.length) if helps(gap.middle)), None)
            if widest is None:
                return
            tried.add(widest)
            misses += self.place([widest.middle])

    def _gaps(self, others: Sequence[float]) -> list[Span]:
        return [Span(*ends) for ends in pairwise(sorted([*self.placed, *others]))]

    def _has_room(self, at: float) -> bool:
        i = bisect(self._places, at - self.pitch + 1e-6)
        return i == len(self._places) or self._places[i] >= at + self.pitch - 1e-6


def count_over(length: float, spacing: float = WIDEST_SPACING) -> int:
    """The fewest bars from end to end of a length."""
    return max(math.ceil(length / spacing - 1e-6), 0) + 1


def spread(span: Span, count: int, give: float = 0.03) -> list[float]:
    """Even places over a span. The spacing is a round figure if that leaves no more than `give` at each end."""
    if count < 2 or span.length <= 0:
        return [span.middle] * min(count, 1)
    exact = span.length / (count - 1)
    rounded = (math.floor(exact / step + 1e-6) * step for step in (0.01, 0.005))
    spacing = next((each for each in rounded if (exact - each) * (count - 1) <= 2 * give), exact)
    return [span.middle + (i - (count - 1) / 2) * spacing for i in range(count)]
