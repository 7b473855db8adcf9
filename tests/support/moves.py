"""A cap by hand, moved or scaled together with its loads."""

import math
import random
from dataclasses import replace

from bimcap.model.geometry import turned
from bimcap.read.assemble import actions_of, make_task
from bimcap.read.by_hand import hand_task
from bimcap.read.frames import canonical_frame
from bimcap.settings.config import Cap

FORCES = ("n_kn", "mx_knm", "my_knm", "hx_kn", "hy_kn")


def moved(cap, degrees=0.0, mirror=False, shift=(0, 0), order=None):
    """Mirrored in the x axis, turned and shifted. `order` seeds a new order of the piles."""
    tables, sign, angle = cap.model_dump(exclude_unset=True), -1 if mirror else 1, math.radians(degrees)

    def place(at):
        x, y = turned((at[0], sign * at[1]), angle)
        return [x + shift[0], y + shift[1]]

    piles = tables["piles"]
    if "at_cm" in piles:
        piles["at_cm"] = [place(at) for at in piles["at_cm"]]
    for key, values in piles.items() if order is not None else ():
        if isinstance(values, list | tuple):
            piles[key] = random.Random(order).sample(values, len(values))
    for column in tables["columns"]:
        column["at_cm"] = place(column.get("at_cm", (0, 0)))
        column["angle_deg"] = math.remainder(degrees + sign * column.get("angle_deg", 0), 360)
        if "outline_cm" in column:
            column["outline_cm"] = [[x, sign * y] for x, y in column["outline_cm"]]
    for load in tables["loads"]:
        # A moment is an axial vector: the mirror keeps the component normal to it.
        load["mx_knm"], load["my_knm"] = turned((sign * load.get("mx_knm", 0), load.get("my_knm", 0)), angle)
        load["hx_kn"], load["hy_kn"] = turned((load.get("hx_kn", 0), sign * load.get("hy_kn", 0)), angle)
    return Cap(**tables)


def scaled(cap, factor):
    tables = cap.model_dump(exclude_unset=True)
    for load in tables["loads"]:
        load.update({key: factor * load[key] for key in FORCES if key in load})
    return Cap(**tables)


def as_from_a_model(cap, body=None):
    """Its foundation in the axes, and to the precision, of one that is read from a model. `body` is in the world."""
    task = hand_task(cap)
    found, loads = replace(task.cap.found, body=body), task.cap.loads
    return make_task(found, task.foundation.settings, loads, canonical_frame(found, actions_of(loads))).foundation
