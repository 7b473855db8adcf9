"""Pages and tables in a workbook, with the house style. Text is always written as text."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from bimcap.messages import Language, Message

Style = Literal["body", "first", "header", "total", "title", "heading", "note", "alarm"]
_A4 = 9
_RULE = "#bfc5cc"
_STYLES: dict[Style, dict[str, Any]] = {
    "body": {},
    "first": {"top": 1, "top_color": _RULE},  # of a group of rows
    "header": {"bold": True, "bg_color": "#1f3a5f", "font_color": "#ffffff", "text_wrap": True, "valign": "vcenter"},
    "total": {"bold": True, "top": 1, "bg_color": "#e9edf2"},
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 11, "font_color": "#1f3a5f"},
    "note": {"font_color": "#555555", "text_wrap": True},
    "alarm": {"bold": True, "font_color": "#c00000", "text_wrap": True},
}


class Formula(NamedTuple):
    text: str
    value: float  # stored with it, for readers that do not calculate


Value = str | float | Message | Formula | None


class Field(NamedTuple):
    key: str
    title: Message | str
    width: float  # zero hides it
    number_format: str = ""  # none for text
    summed: bool = False
    wraps: bool = False


class Book:
    def __init__(self, file: Workbook, language: Language, project: str) -> None:
        self.file, self.language, self.project = file, language, project
        self._formats: dict[tuple[Style, str, bool, bool], Any] = {}

    def format(self, style: Style, number_format: str = "", red: bool = False, wraps: bool = False) -> Any:
        key = style, number_format, red, wraps
        if key not in self._formats:
            properties = {"font_name": "Arial", "font_size": 10, "valign": "top", "text_wrap": wraps} | _STYLES[style]
            # With the quote prefix, a name stays text even when its cell is edited.
            properties |= {"num_format": number_format, "align": "right"} if number_format else {"quote_prefix": True}
            if not number_format and style in ("body", "first", "header", "total"):
                properties |= {"align": "left", "indent": 1}
            self._formats[key] = self.file.add_format(properties | ({"font_color": "#c00000"} if red else {}))
        return self._formats[key]


class Page:
    """A sheet that prints on A4, one page wide."""

    def __init__(self, book: Book, name: Message, *, landscape: bool = False) -> None:
        self.book, self.row = book, 0
        self.sheet = sheet = book.file.add_worksheet(book.language.say(name))
        sheet.set_paper(_A4)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.4, right=0.4, top=0.8, bottom=0.7)
        sheet.hide_gridlines(2)
        project = " ".join(book.project.split())[:100].replace("&", "&&")
        sheet.set_header(f'&L&"Arial,Regular"{project}&R&"Arial,Regular"&A')
        sheet.set_footer('&R&"Arial,Regular"&P / &N')

    def write(self, column: int, value: Value, cell_format: Any) -> None:
        if isinstance(value, Message):
            value = self.book.language.say(value)
        if isinstance(value, Formula):
            self.sheet.write_formula(self.row, column, value.text, cell_format, value.value)
        elif value is None or value == "":
            self.sheet.write_blank(self.row, column, None, cell_format)
        elif not isinstance(value, str):
            self.sheet.write_number(self.row, column, value, cell_format)
        elif value.startswith("<r>"):  # XlsxWriter would take it for the XML of rich text
            self.sheet.write_rich_string(self.row, column, "<", "r", value[2:], cell_format)
        else:
            self.sheet.write_string(self.row, column, value, cell_format)

    def line(self, text: Message | str, style: Style, fields: Sequence[Field]) -> None:
        """Across the width of a table."""
        words = text if isinstance(text, str) else self.book.language.say(text)
        self.sheet.merge_range(self.row, 0, self.row, len(fields) - 1, "", self.book.format(style))
        self.write(0, words, self.book.format(style))
        # No program fits a merged cell's height to its text.
        lines = 1 + len(words) // sum(field.width for field in fields) if style in ("note", "alarm") else 1.5
        self.sheet.set_row(self.row, 14 * lines)
        self.row += 1


class Table:
    def __init__(self, page: Page, fields: Sequence[Field], *, fills_page: bool = False) -> None:
        """A table that fills its page has its header frozen, and repeated in print."""
        self.page, self.fields, self.sums = page, fields, defaultdict[str, float](float)
        self._sheet_name = quote_sheetname(page.sheet.name)
        self._letters = {field.key: xl_col_to_name(column) for column, field in enumerate(fields)}
        for column, field in enumerate(fields):
            page.sheet.set_column(column, column, field.width or 8, None, {"hidden": not field.width})
            page.write(column, field.title, page.book.format("header", field.number_format and "General"))
        page.sheet.set_row(page.row, 30)
        if fills_page:
            page.sheet.freeze_panes(page.row + 1, 1)
            page.sheet.repeat_rows(page.row)
        page.row += 1
        self.first_row = self.end_row = page.row

    def cell(self, key: str) -> str:
        """The address of that field in the row that is written next."""
        return f"{self._letters[key]}{self.page.row + 1}"

    def sum(self, key: str) -> Formula:
        return Formula(f"SUM({self._span(key)})" if self.end_row > self.first_row else "0", self.sums[key])

    def sum_where(self, key: str, value: float, **equal: str | float) -> Formula:
        """Over the rows whose fields equal these cells or numbers, and so still right once the rows are sorted."""
        tests = ",".join(f"{self._span(field)},{wanted}" for field, wanted in equal.items())
        return Formula(f"SUMIFS({self._span(key)},{tests})", value)

    def add(self, cells: dict[str, Value], style: Style = "body", *, red: bool = False) -> None:
        for field in self.fields:
            if field.summed and isinstance(value := cells.get(field.key), Formula | int | float):
                self.sums[field.key] += value.value if isinstance(value, Formula) else value
        self._write(cells, style, red)
        self.end_row = self.page.row

    def add_total(self, cells: dict[str, Value]) -> None:
        sums: dict[str, Value] = {field.key: self.sum(field.key) for field in self.fields if field.summed}
        self._write(sums | cells, "total", False)

    def add_filter(self) -> None:
        self.page.sheet.autofilter(self.first_row - 1, 0, self.end_row - 1, len(self.fields) - 1)

    def _span(self, key: str) -> str:
        letter = self._letters[key]
        return f"{self._sheet_name}!${letter}${self.first_row + 1}:${letter}${self.end_row}"

    def _write(self, cells: dict[str, Value], style: Style, red: bool) -> None:
        page = self.page
        for column, field in enumerate(self.fields):
            if (value := cells.get(field.key)) is not None or style != "body":
                page.write(column, value, page.book.format(style, field.number_format, red, field.wraps))
        page.row += 1
