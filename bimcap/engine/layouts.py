"""Regular pile layouts, fewest piles first."""

import math
from collections.abc import Iterator

from bimcap.model.geometry import Point, turned

Layout = tuple[Point, ...]


def layouts(spacing: float, fewest: int = 1) -> Iterator[Layout]:
    """About the origin, no two piles closer than `spacing`. Of one count, the more compact come first."""
    unit = [_ring(3), _ring(5), _staggered(2, 1, 2), (*_ring(6), (0.0, 0.0))]
    unit += [(*(turned((1.0, 0.0), math.pi / 4 + turn * math.pi / 2) for turn in range(4)), (0.0, 0.0))]
    unit += [_staggered(3, 2, 3), _staggered(3, 4, 3), _staggered(4, 3, 4), _staggered(4, 5, 4), _staggered(5, 4, 5)]
    unit += [_grid(columns, rows) for rows in range(1, 7) for columns in range(rows, min(rows + 3, 6) + 1)]
    for layout in sorted(unit, key=lambda points: (len(points), round(sum(x * x + y * y for x, y in points), 6))):
        if len(layout) >= fewest:
            yield tuple((round(x * spacing, 4) + 0.0, round(y * spacing, 4) + 0.0) for x, y in layout)


def _ring(count: int) -> Layout:
    radius = 0.5 / math.sin(math.pi / count)
    return tuple(turned((0.0, radius) if count % 2 else (radius, 0.0), math.tau * i / count) for i in range(count))


def _grid(columns: int, rows: int) -> Layout:
    return tuple((i - (columns - 1) / 2, (rows - 1) / 2 - j) for j in range(rows) for i in range(columns))


def _staggered(*row_counts: int) -> Layout:
    middle = (len(row_counts) - 1) / 2
    return tuple(
        (i - (count - 1) / 2, (middle - j) * math.sqrt(3) / 2)
        for j, count in enumerate(row_counts)
        for i in range(count)
    )
