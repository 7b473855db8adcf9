"""Reads the sheets of an XLSX, ODS or XLS workbook. A cell with an error or with no stored value becomes text."""

import io
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bimcap import limits
from bimcap.errors import InputError
from bimcap.messages import msg
from bimcap.read.loads.sheet import Cell, Row, Sheet, check_size
from bimcap.read.text import too_large_error

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
UNCALCULATED = "=?"

_XLSX_CELL = re.compile(
    rb"<((?:\w+:)?)c\b([^<>]*)(?<!/)>(\s*<\1f\b[^<>]*(?:/>|>[^<]*</\1f>))?\s*(?:<\1v>([^<]*)</\1v>|<\1v ?/>)?\s*</\1c>"
)
_ODS_CELL = re.compile(rb"<table:table-cell\b([^<>]*?)(/?)>")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def workbook_sheets(data: bytes, path: Path, *, hidden_too: bool) -> list[Sheet]:
    try:
        sheets = _zipped_sheets(data, path) if data.startswith(_ZIP) else _xls_sheets(data)
        return [Sheet(path, _rows(cells), name) for name, visible, cells in sheets if visible or hidden_too]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # each reader has errors of its own, and calamine's panic is not an Exception
        problem = msg("The workbook is damaged, has a password, or is not a spreadsheet.")
        raise InputError(problem, msg("Save it again as XLSX or CSV, with no password."), path) from None


def _rows(table: Iterable[list[Any]]) -> list[Row]:
    rows = (Row(line, [_cell(value) for value in values]) for line, values in enumerate(table, 1))
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value).strip()


def _zipped_sheets(data: bytes, path: Path) -> Iterable[tuple[str, bool, list[list[Any]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(_with_faults_as_text(data, path))
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            check_size(path, last_row, last_row * last_column)
            yield about.name, about.visible == SheetVisibleEnum.Visible, sheet.to_python(skip_empty_area=False)


def _with_faults_as_text(data: bytes, path: Path) -> io.BytesIO:
    """A copy of the workbook for calamine, which would show those cells as empty or as zero."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        if sum(part.file_size for part in source.infolist()) > limits.TABLE_BYTES:
            raise too_large_error(path, limits.TABLE_BYTES)
        # Programs that write formulas without working them out store a zero, and ask for a calculation on opening.
        stale = "xl/workbook.xml" in source.namelist() and b'fullCalcOnLoad="1"' in source.read("xl/workbook.xml")
        for name in dict.fromkeys(source.namelist()):
            content = source.read(name)
            if name == "content.xml":
                content = _ODS_CELL.sub(_ods_cell, content)
            elif "worksheets/" in name:
                _check_extent(content, path)
                if re.search(rb'<(?:\w+:)?f\b|t="e"', content):
                    content = _XLSX_CELL.sub(lambda cell: _xlsx_cell(cell, stale), content)
            target.writestr(name, content)
    copy.seek(0)
    return copy


def _check_extent(sheet_xml: bytes, path: Path) -> None:
    """Calamine sets aside memory for the whole rectangle that the cells span."""
    rows = max(map(int, re.findall(rb' r="[A-Za-z]*(\d{1,20})"', sheet_xml)), default=0)
    letters = set(re.findall(rb' r="([A-Za-z]{1,20})\d', sheet_xml))
    columns = max((sum((code & 31) * 26**i for i, code in enumerate(name[::-1])) for name in letters), default=0)
    check_size(path, rows if columns else 0, rows * columns)


def _xlsx_cell(cell: re.Match[bytes], stale: bool) -> bytes:
    prefix, attributes, formula, value = cell.groups()
    empty_text = b't="str"' in attributes and not stale
    if formula and ((not value and not empty_text) or (stale and value == b"0")):
        value = UNCALCULATED.encode()
    elif b't="e"' not in attributes:
        return cell[0]
    attributes = re.sub(rb' t="\w*"', b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, attributes, prefix, value or b"#N/A", prefix, prefix)


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    attributes, closed = cell.groups()
    if b'value-type="error"' in attributes:
        text = b"#ERROR"
    elif b"table:formula=" in attributes and b"office:value-type=" not in attributes and closed:
        text = UNCALCULATED.encode()
    else:
        return cell[0]
    kept = re.sub(rb' (?:office|calcext):[\w-]+="[^"]*"', b"", attributes)
    return b'<table:table-cell%b office:value-type="string" office:string-value="%b"%b>' % (kept, text, closed)


def _xls_sheets(data: bytes) -> Iterable[tuple[str, bool, list[list[Any]]]]:
    """By xlrd, which tells an error cell from an empty one."""
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, not sheet.visibility, [[value(cell) for cell in row] for row in sheet.get_rows()]
