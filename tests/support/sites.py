"""Small building sites as plain prisms, each with the foundations that it was meant to have."""

from typing import NamedTuple

LAYOUTS = {  # in pile spacings
    0: [],
    1: [(0, 0)],
    2: [(-0.5, 0), (0.5, 0)],
    4: [(x, y) for x in (-0.5, 0.5) for y in (-0.5, 0.5)],
    9: [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)],
}
PITCH, SPACING, PILE = 6, 1.2, 0.4


class Prism(NamedTuple):
    role: str
    name: str
    size: tuple  # a diameter, or sides along x and y
    x: float
    y: float
    bottom: float
    top: float


class Meant(NamedTuple):
    x: float  # of its first column
    is_modelled: bool
    piles: int
    columns: int


class Site:
    def __init__(self):
        self.prisms, self.meant = [], []

    def add(self, role, size, x, y, bottom, top):
        self.prisms.append(Prism(role, f"X{len(self.prisms)}", size, x, y, bottom, top))
        return self

    def foundation(self, piles, x, *, level=0, cap=True, depth=0.8, head=None, foot=0, length=10, columns=(0,), pad=2):
        """The piles' head and the columns' foot are measured from the level of the cap's top."""
        places = [(u * SPACING, v * SPACING) for u, v in LAYOUTS[piles]]
        top = level + (0.05 - depth if head is None else head)
        for u, v in places:
            self.add("pile", (PILE,), x + u, v, top - length, top)
        if cap:
            size = tuple(2 * max(along) + PILE + 0.3 for along in zip(*places, strict=True)) or (pad, pad)
            self.add("cap", size, x, 0, level - depth, level)
        for offset in columns:
            self.add("column", (0.3, 0.5), x + offset, 0, level + foot, level + 3)
        self.meant.append(Meant(x + columns[0], cap, piles, len(columns)))
        return self

    def row(self, *pile_counts, rise=0, **options):
        for index, piles in enumerate(pile_counts):
            self.foundation(piles, PITCH * index, level=rise * index, **options)
        return self

    def ground_beams(self, bottom, top):
        for index in range(len(self.meant) - 1):
            self.add("beam", (PITCH, 0.2), PITCH * (index + 0.5), 0, bottom, top)
        return self

    def floor(self, bottom, top):
        return self.add("slab", (30, 8), 9, 0, bottom, top)
