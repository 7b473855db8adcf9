"""Labels that stand in the margins of a view, where no bar is, at the ends of their leaders."""

from collections.abc import Sequence
from typing import NamedTuple

from bimcap.model.geometry import Point
from bimcap.write.drawings.dimensions import Side
from bimcap.write.drawings.lettering import SMALL, width
from bimcap.write.drawings.primitives import CENTRE, LEFT, RIGHT, Box, Item, Line, Text
from bimcap.write.drawings.space import spread

LINE_ROOM = 3.6
_WORD_GAP = 4.0
_MOST_OVERHANG = 20.0  # of a row of labels past its view, before they are turned to stand on end


class Tag(NamedTuple):
    anchor: Point
    side: Side
    text: str
    lead_in: Sequence[Point] = ()  # where the leader runs before it reaches the anchor


def room_for(side: Side, text: str) -> float:
    return LINE_ROOM if side.axis else width(text) + _WORD_GAP


def draw_tags(tags: Sequence[Tag], view: Box) -> list[Item]:
    items: list[Item] = []
    for side in Side:
        row = sorted((tag for tag in tags if tag.side is side), key=lambda tag: tag.anchor[side.axis])
        wanted = [tag.anchor[side.axis] for tag in row]
        sizes = [room_for(side, tag.text) for tag in row]
        upright = not side.axis and sum(sizes) > view.width + _MOST_OVERHANG
        places = spread(wanted, [LINE_ROOM] * len(row) if upright else sizes)
        widest_swerve = max((abs(place - want) for place, want in zip(places, wanted, strict=True)), default=0.0)
        knee = side.edge(view) + side.outward
        end = knee + side.outward * min(2.0 + widest_swerve / 3, 8.0)
        for tag, want, place in zip(row, wanted, places, strict=True):
            swerve = [side.point(want, knee)] if abs(place - want) > 0.01 else []
            items.append(Line("leaders", [*tag.lead_in, tag.anchor, *swerve, side.point(place, end)]))
            items.append(_label(tag.text, side, place, end, upright))
    return items


def _label(text: str, side: Side, along: float, end: float, upright: bool) -> Text:
    align = LEFT if side.outward > 0 else RIGHT
    if upright:
        return Text(text, (along + SMALL / 2, end + side.outward * 0.8), SMALL, align, 90.0)
    if side.axis:
        return Text(text, (end + side.outward * 0.8, along - SMALL / 2), SMALL, align)
    return Text(text, (along, end + 1.0 if side.outward > 0 else end - SMALL - 0.7), SMALL, CENTRE)
