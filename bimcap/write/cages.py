"""cages.json: the concrete and the axis of every bar, for programs that draw them, such as the Blender extension."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from bimcap.model.bars import ROLE_STYLES, flat_axis
from bimcap.model.job import CapType, Job, PlacedCap

FORMAT = 1


def write(job: Job, path: Path) -> None:
    roles = {
        role: {"title": job.language.say(style.title), "colour": style.colour} for role, style in ROLE_STYLES.items()
    }
    type_names = {cap.name: kind.name for kind in job.types for cap in kind.caps}
    caps = [_cap(job, cap, type_names.get(cap.name)) for cap in job.caps]
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f'{{"format":{FORMAT},\n"roles":{_json(roles)},\n"caps":{_json(caps)},\n"types":{{')
        for index, kind in enumerate(job.types):  # one at a time: a large building has millions of numbers
            file.write(f"{',' if index else ''}\n{_json(kind.name)}:{_json(_type(kind))}")
        file.write("}}\n")


def _cap(job: Job, cap: PlacedCap, type_name: str | None) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": cap.name, "global_id": cap.global_id, "status": cap.status, "type": type_name}
    if cap.solution is None:
        found = cap.found
        places = [column.section.centre for column in found.columns] or [pile.section.at for pile in found.piles]
        plan = np.mean(places or (found.body.outline if found.body else [(cap.frame.x, cap.frame.y)]), axis=0)
        return entry | {
            "origin_m": [*plan, found.top],
            "angle_rad": 0.0,
            "note": cap.reason and job.language.say(cap.reason),
        }
    frame, solution = cap.frame, cap.solution
    return entry | {
        "origin_m": [frame.x, frame.y, frame.z],
        "angle_rad": frame.angle,
        "note": job.language.say(solution.governing.title),
        "utilisation": solution.utilisation if np.isfinite(solution.utilisation) else None,
        "remedy": solution.remedy and job.language.say(solution.remedy),
    }


def _type(kind: CapType) -> dict[str, Any]:
    body = kind.solution.body
    levels = [(body.outline, -body.height), (body.outline, body.taper.skirt - body.height if body.taper else 0.0)]
    if body.taper:
        levels.append((body.taper.top_outline, 0.0))
    return {
        "concrete_m": [_rounded([(*corner, level) for corner in outline]) for outline, level in levels],
        "bars": [
            {
                "mark": mark.name,
                "role": mark.role,
                "diameter_mm": mark.diameter_mm,
                "axis_m": _rounded(flat_axis(bars.shape)),
                "placements": _rounded(bars.placements),
            }
            for mark in kind.solution.cage.marks
            for bars in mark.sets
        ],
    }


def _rounded(values: Any) -> list[Any]:
    return (np.round(values, 5) + 0.0).tolist()


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)
