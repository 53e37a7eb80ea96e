"""The one way that cells are written, so that text never becomes a formula or a link."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from xlsxwriter import Workbook as Book

from publish.formatting.labels import Label

Style = dict[str, Any]
# Excel holds 32,767 UTF-16 units in a cell, and a character takes up to two.
MOST_CHARACTERS = 16_000
_LINE_POINTS, _MOST_POINTS = 13.5, 409
_A3, _A4 = 8, 9

OK, FAILED, CHANGED = "OK", "ERROR", "inputs changed"
_VERDICTS = {OK: ("#006100", "#C6EFCE"), FAILED: ("#FFFFFF", "#C00000")}

_PLAIN: Style = {"font_name": "Arial", "font_size": 10, "valign": "top"}
NAVY = "#1F3A5F"
WHOLE: Style = {"num_format": "#,##0;-#,##0;0"}
MONEY: Style = {"num_format": '#,##0_);(#,##0);"–"_)'}
BOLD: Style = {"bold": True}
LEFT: Style = {"align": "left"}
RIGHT: Style = {"align": "right"}
INDENT: Style = LEFT | {"indent": 1}
WRAP: Style = {"text_wrap": True}
NOTE: Style = {"font_color": "#595959"}
RULED: Style = {"bottom": 1, "bottom_color": "#E3E3E3"}
INPUT: Style = {"font_color": "#0000FF", "bg_color": "#FFFBE6"}
FROM_RUN: Style = {"font_color": "#1E6B3A"}
TOTAL: Style = BOLD | {"top": 1, "top_color": NAVY}
BAND: Style = BOLD | {"font_color": NAVY, "bg_color": "#DDE5EF"}
HEADER: Style = BOLD | WRAP | {"font_color": "#FFFFFF", "bg_color": NAVY}
HEADING: Style = BOLD | {"font_color": NAVY, "font_size": 12}


def style_of(label: Label) -> Style:
    """The registry's format as a spreadsheet's."""
    if label.format == "money":
        return MONEY
    if label.format.endswith("%"):
        return {"num_format": label.format}
    return {"num_format": "#,##0." + "0" * label.decimals} if label.decimals else WHOLE


class Sheet:
    def __init__(self, book: Book, name: str, subject: str, widths: Sequence[float]) -> None:
        self._book, self._widths = book, widths
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._lines: dict[int, int] = {}
        self.page = page = book.add_worksheet(name)
        page.hide_gridlines(2)
        # A wide table would be too small to read on A4.
        page.set_paper(_A3 if sum(widths) > 190 else _A4)
        page.fit_to_pages(1, 0)
        page.set_margins(0.4, 0.4, 0.5, 0.7)
        page.set_footer("&L&A&RPage &P of &N")
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if sum(widths) > 120:
            page.set_landscape()
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        page.set_row(0, 24)
        self.put(0, 0, name, HEADING | {"font_size": 16})
        self.paragraph(1, subject, NOTE)

    def put(self, row: int, column: int, value: Any, style: Style) -> None:
        look = self._format(style)
        if value is None or value == "":
            self.page.write_blank(row, column, None, look)
        elif isinstance(value, str):
            self._text(row, column, value, look)
            if style.get("text_wrap"):
                self._fit(row, value, self._widths[column])
        else:
            self.page.write_number(row, column, value, look)

    def formula(self, row: int, column: int, text: str, result: float | str, style: Style) -> None:
        self.page.write_formula(row, column, f"={text}", self._format(style), result)

    def paragraph(self, row: int, text: str, style: Style, first: int = 0) -> None:
        """Wrapped text over the columns from `first`, no wider than a screen."""
        last = first
        while last + 1 < len(self._widths) and sum(self._widths[first : last + 2]) <= 150:
            last += 1
        look = self._format(style | WRAP)
        if last > first:
            self.page.merge_range(row, first, row, last, "", look)
        self._text(row, first, text, look)
        scale = style.get("font_size", 10) / 10
        self._fit(row, text, sum(self._widths[first : last + 1]) / scale, scale)

    def freeze(self, header_row: int, columns: int) -> None:
        self.page.freeze_panes(header_row + 1, columns)
        self.page.repeat_rows(header_row)

    def colour_verdicts(self, *cells: int) -> None:
        for verdict, (ink, fill) in _VERDICTS.items():
            rule = {"type": "cell", "criteria": "==", "value": f'"{verdict}"'}
            look = self._book.add_format(BOLD | {"font_color": ink, "bg_color": fill})
            self.page.conditional_format(*cells, rule | {"format": look})

    def _text(self, row: int, column: int, text: str, look: Any) -> None:
        if (extra := len(text) - MOST_CHARACTERS) > 0:
            text = f"{text[:MOST_CHARACTERS]}… [cut: {extra:,} more characters are in the lake]"
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            self.page.write_rich_string(row, column, text[0], text[1], text[2:], look)
        else:
            self.page.write_string(row, column, text, look)

    def _fit(self, row: int, text: str, width: float, scale: float = 1) -> None:
        """Spreadsheets do not size a row to merged cells, nor always on opening."""
        lines = sum(ceil(max(len(line), 1) / width) for line in text.split("\n"))
        if lines > self._lines.get(row, 0):
            self._lines[row] = lines
            self.page.set_row(row, min(lines * _LINE_POINTS * scale + 2, _MOST_POINTS))

    def _format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(_PLAIN | style)
        return self._formats[key]
