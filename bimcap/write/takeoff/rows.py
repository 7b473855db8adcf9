"""A worksheet that takes whole rows. XlsxWriter's own way, cell by cell, is over twice as slow."""

import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from typing import NamedTuple

from xlsxwriter.worksheet import Worksheet

_LINE_POINTS = 12
_LONGEST_TEXT = 32_767
# What XML cannot hold is spelt as _xHHHH_, and so is the start of any text that looks like such a spelling.
_TO_SPELL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


class Formula(NamedTuple):
    text: str
    value: float  # stored with it, for readers that do not calculate


Cell = tuple[str, int, str | float | Formula | None]  # the column's letters, the format's index, and the value


class RowSheet(Worksheet):
    """For a workbook in constant-memory mode, which keeps each sheet's finished rows in a file."""

    def append_row(self, row: int, width: int, cells: Iterable[Cell], lines: int) -> None:
        self._check_dimensions(row, width - 1)
        self._write_single_row(row)  # sends out the row before
        number, xml = str(row + 1), []
        for letters, style, value in cells:
            if value is None:
                content = ">"
            elif isinstance(value, str):
                content = _text(value)
            elif isinstance(value, Formula):
                content = f"><f>{escape(value.text, quote=False)}</f><v>{value.value:.16G}</v>"
            else:
                content = f"><v>{value:.16G}</v>"
            xml.append(f'<c r="{letters}{number}" s="{style}"{content}</c>')
        height = f' ht="{2 + _LINE_POINTS * lines}" customHeight="1"' if lines > 1 else ""
        self.fh.write(f'<row r="{number}"{height}>{"".join(xml)}</row>')


@lru_cache(maxsize=1024)
def _text(text: str) -> str:
    spelt = _TO_SPELL.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text[:_LONGEST_TEXT], quote=False))
    return f' t="inlineStr"><is><t xml:space="preserve">{spelt}</t></is>' if text else ">"
