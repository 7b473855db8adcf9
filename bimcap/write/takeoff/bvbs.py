"""schedule.abs: a BVBS record for each cap, mark and shape, for cut-and-bend plants."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from bimcap.model.bars import Mark, kg_per_metre
from bimcap.model.job import Job
from bimcap.write.takeoff.shapes import bendings

_LONGEST_TEXT = 60


def write(job: Job, path: Path) -> None:
    project, revision = plain(job.config.project.name), plain(job.config.project.revision)
    stamp = plain(job.language.tr("FAILS - DO NOT BEND"))
    names = distinct_names([cap.name for cap in job.caps])
    with path.open("w", encoding="ascii", newline="\r\n") as file:
        for cap in job.caps:
            title = f"{stamp} {project}".strip() if cap.status == "fail" else project
            start = f"BF2D@Hj{title}@r{names[cap.name]}@i{revision}@"
            for mark in cap.solution.cage.marks if cap.solution else ():
                file.writelines(with_checksum(start + fields) + "\n" for fields in _mark_fields(mark))


def with_checksum(record: str) -> str:
    record += "C"
    return f"{record}{96 - sum(record.encode('ascii')) % 32}@"


def plain(text: str) -> str:
    """Printable ASCII without the @ that ends a field."""
    bare = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.sub("[^ -~]|@", "_", bare)[:_LONGEST_TEXT].strip()


def distinct_names(names: Sequence[str]) -> dict[str, str]:
    """A name that is already plain is kept. One that would become another's gets ~2, ~3 and so on."""
    chosen = {name: name for name in names if plain(name) == name}
    taken = set(chosen)
    for name in names:
        if name not in chosen:
            stem = plain(name) or "_"
            options = itertools.chain([stem], (f"{stem}~{number}" for number in itertools.count(2)))
            chosen[name] = next(option for option in options if option not in taken)
            taken.add(chosen[name])
    return chosen


def _mark_fields(mark: Mark) -> Iterator[str]:
    shapes = bendings(mark)
    for place, (shape, count) in enumerate(shapes.items(), 1):
        position = f"{mark.number}.{place}" if len(shapes) > 1 else mark.number
        mass_kg = kg_per_metre(mark.diameter_mm) * shape.length_cm / 100
        legs = zip(shape.legs_mm, (*shape.bends_deg, 0), strict=True)
        yield (
            f"p{position}@l{sum(shape.legs_mm)}@n{count}@e{mass_kg:.3f}@d{mark.diameter_mm:g}@g{mark.grade}@"
            f"s{math.ceil(round(shape.pin_mm, 3))}@v@G{''.join(f'l{leg}@w{bend:zg}@' for leg, bend in legs)}"
        )
