"""The text of an IFC file (ISO 10303-21). Every value here is already text: "#12", "'B1'", "0.5", "$".

We write it ourselves because ifcopenshell, on saving, drops what it could not parse of the source.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

Ref = str
LABEL_LENGTH = 255

_NOT_PLAIN = re.compile(r"[^ -~]")
_NEEDS_CARE = re.compile(r"[^ -&(-\[\]-~]")
_LINES_PER_WRITE = 4096


class Instances:
    """Numbers instances and streams them out, so that memory does not grow with the building."""

    def __init__(self, write: Callable[[bytes], object], last_id: int = 0, newline: str = "\n") -> None:
        self._write, self._id, self._end = write, last_id, f";{newline}"
        self._lines: list[str] = []
        self._shared: dict[str, Ref] = {}

    def add(self, instance: str) -> Ref:
        self._id += 1
        ref = f"#{self._id}"
        self._lines.append(f"{ref}={instance}{self._end}")
        if len(self._lines) >= _LINES_PER_WRITE:
            self.flush()
        return ref

    def share(self, instance: str) -> Ref:
        """Writes it the first time only. For what recurs all over a building: directions, styles, units."""
        if instance not in self._shared:
            self._shared[instance] = self.add(instance)
        return self._shared[instance]

    def flush(self) -> None:
        self._write("".join(self._lines).encode("ascii"))
        self._lines.clear()


@lru_cache(maxsize=4096)
def real(value: float, decimals: int = 12) -> str:
    return f"{value:z.{decimals}f}".rstrip("0")


def listed(values: Iterable[str]) -> str:
    return f"({','.join(values)})"


def text(value: str) -> str:
    if not _NEEDS_CARE.search(value):
        return f"'{value}'"
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    return f"'{_NOT_PLAIN.sub(_encoded, escaped)}'"


@lru_cache(maxsize=1024)
def label(value: str | None) -> str:
    return text(value[:LABEL_LENGTH]) if value else "$"


def _encoded(character: re.Match[str]) -> str:
    code = ord(character[0])
    if code == 0 or 0xD800 <= code <= 0xDFFF:  # readers stop at these
        code = 0xFFFD
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"
