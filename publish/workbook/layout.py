"""Gives each row of the ledger its cells, and writes the sheets of the financial model."""

import re
from math import ceil, isfinite

import numpy as np
from xlsxwriter.utility import quote_sheetname, xl_range_abs, xl_rowcol_to_cell

from publish.workbook.formulas import REFERENCE, Text
from publish.workbook.ledger import AS_RUN, ASSUMPTIONS, NOW, Ledger, Row
from publish.workbook.results import Results
from publish.workbook.sheet import (
    BAND,
    BOLD,
    FROM_RUN,
    HEADER,
    HEADING,
    INDENT,
    INPUT,
    MONEY,
    NOTE,
    RIGHT,
    RULED,
    TOTAL,
    WRAP,
    Book,
    Sheet,
    Style,
)

_HEADER_ROW, _VALUE = 3, 2
# The column before the first period stays empty, so one formula serves a whole row.
_FIRST = 4
_PERIODS_A_PAGE = 17
_RESULTS = "Returns"
# In their order: what each is about, and for a sheet without periods the titles of its columns.
_SHEETS = {
    _RESULTS: ("These figures follow the Assumptions.", "This model", "The run", "Note"),
    ASSUMPTIONS: (
        "Blue cells on yellow are inputs. On the other sheets, black cells are formulas and green "
        "ones are values of the run.",
        *("Value", "In the run", "Note"),
    ),
    "Cash flow": ("Money that is paid out is in brackets.",),
    "Revenue": ("Each stream, and what lies behind it.",),
    "Existing plant": ("What it would earn with nothing new beside it.",),
    "Costs": ("Costs are positive.",),
    "Tax": ("Depreciation, and tax on each year's income.",),
    "Debt": ("The loan, and its cover in the expected case.",),
    "Lender's case": ("The revenue on which the loan is sized.",),
    "Sizing": ("The largest loan that the lender's terms allow.",),
    "Timing": ("Period 0 ends at the start of operation, which is the date of the NPV.",),
    "Losses": ("The run's energy over the life.", "Change", "Left", "Change, share"),
    "Checks": ("A check turns red when it fails.", "Difference", "Result", ""),
}
_FORMATS = {
    "%": '0.00%_);(0.00%);"–"_)',
    "x": '0.00"x"_);-0.00"x"_);"–"_)',
    "factor": '0.0000_);(0.0000);"–"_)',
    "flag": "0_)",
    "date": "mmm yyyy_)",
    "number": "0_)",
    "years": "0.00_)",
}
_DECIMALS = '#,##0.00_);(#,##0.00);"–"_)'


class Layout:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self._places: dict[str, tuple[str, int, int]] = {}
        self._headings: dict[str, dict[int, str]] = {}
        self.ends: dict[str, int] = {}
        for name, sections in ledger.sheets.items():
            line = _HEADER_ROW + 1 + (len(ledger.caveats) + 2) * (name == ASSUMPTIONS)
            for heading, keys in sections.items():
                self._headings.setdefault(name, {})[line] = heading
                for key in keys:
                    line += 1
                    for column, cell in enumerate([key, *ledger.rows[key].beside], _VALUE):
                        self._places[cell] = name, line, column
                line += 2
            self.ends[name] = line

    def span(self, key: str, periods: range) -> list[str | int]:
        """Some periods of a row, as a chart takes them."""
        name, line, _ = self._places[key]
        return [name, line, _FIRST + periods[0], line, _FIRST + periods[-1]]

    def written(self, formula: str, sheet: str, at: int = 0) -> str:
        """With cells in place of keys, as seen from that sheet and period."""

        def cell(found: re.Match[str]) -> str:
            key, which = found.groups()
            if not key:
                return found[0]
            name, line, column = self._places[key]
            if which == "all":
                address = xl_range_abs(line, _FIRST, line, _FIRST + self.ledger.periods - 1)
            elif self.ledger.rows[key].is_series:
                column = _FIRST + at + (which == "next") - (which == "prev")
                address = xl_rowcol_to_cell(line, column)
            else:
                address = xl_rowcol_to_cell(line, column, True, True)
            return address if name == sheet else f"{quote_sheetname(name)}!{address}"

        return REFERENCE.sub(cell, formula)

    def write(self, book: Book, results: Results) -> dict[str, Sheet]:
        # In the ledger's own order, in which no formula has to reach far back.
        largest = max(np.nanmax(np.r_[0, abs(self.ledger.values(key))]) for key in self.ledger.rows)
        width, sheets = max(12, len(f"{largest:,.0f}") + 2), {}
        for name in filter(self.ledger.sheets.__contains__, _SHEETS):
            about, *titles = _SHEETS[name]
            subject = f"{results.subject}. Money is in nominal {results.currency}. {about}"
            rest = [width + 3, 44] if titles else [1, *[width] * self.ledger.periods]
            if name in ("Losses", "Checks"):
                subject, rest[1] = f"{results.subject}. {about}", 15
            sheet = sheets[name] = Sheet(book, name, subject, [54, 16, width + 3, *rest])
            self._header(sheet, name, titles)
            for line, heading in self._headings[name].items():
                for column in range(3 + len(rest)):
                    sheet.put(line, column, None if column else heading, BAND)
            for keys in self.ledger.sheets[name].values():
                for key in keys:
                    self._line(sheet, key, results.currency, bool(titles))
        self._assumptions(book, sheets[ASSUMPTIONS])
        for name in (_RESULTS, "Checks"):
            sheets[name].colour_verdicts(_HEADER_ROW, _VALUE, self.ends[name], _VALUE + 1)
        return sheets

    def _header(self, sheet: Sheet, name: str, titles: list[str]) -> None:
        for column, title in enumerate(["", "Unit", *(titles or ["Total or value", ""])]):
            side = INDENT if title in ("Unit", "Note") else RIGHT
            sheet.put(_HEADER_ROW, column, title, HEADER | side)
        sheet.freeze(_HEADER_ROW, 0 if titles else _FIRST - 1)
        if titles:
            sheet.page.set_portrait()
            return
        sheet.put(_HEADER_ROW, 0, "Period ending", HEADER)
        for at in range(self.ledger.periods):
            ends = self.written("ends", name, at), self.ledger.value("ends", at)
            sheet.formula(
                _HEADER_ROW, _FIRST + at, *ends, HEADER | _style(self.ledger.rows["ends"])
            )
        sheet.page.fit_to_pages(ceil(self.ledger.periods / _PERIODS_A_PAGE), int(name != "Sizing"))
        sheet.page.repeat_columns(0, _FIRST - 1)

    def _line(self, sheet: Sheet, key: str, currency: str, has_notes: bool) -> None:
        row, (_, line, _) = self.ledger.rows[key], self._places[key]
        rule = TOTAL if row.is_total else RULED
        sheet.put(line, 0, row.label, rule | WRAP)
        unit = "" if row.unit == "number" else row.unit.replace("money", currency)
        sheet.put(line, 1, unit, rule | NOTE | INDENT | {"bold": False})
        for column in range(_VALUE, _FIRST + has_notes) if has_notes or row.is_series else ():
            sheet.put(line, column, None, rule)
        if row.note:
            sheet.put(line, _FIRST, row.note, rule | NOTE | INDENT | WRAP | {"bold": False})
        for cell in (key, *row.beside):
            self._cells(sheet, cell, rule)
        if row.has_sum:
            formula = self.written(f"SUM({key}.all)", sheet.page.name)
            sheet.formula(line, _VALUE, formula, sum(row.values), _style(row) | rule)
        if row.kind == "input":
            sheet.put(line, _VALUE + 1, row.values[0], _style(row) | rule | FROM_RUN)

    def _cells(self, sheet: Sheet, key: str, rule: Style) -> None:
        row, (name, line, first) = self.ledger.rows[key], self._places[key]
        style = _style(row) | rule | {"input": INPUT, "run": FROM_RUN}.get(row.kind, {})
        for at, value in enumerate(row.values):
            column = _FIRST + at if row.is_series else first
            shown = value.text if isinstance(value, Text) else value if isfinite(value) else "none"
            if row.formula:
                sheet.formula(line, column, self.written(row.formula, name, at), shown, style)
            else:
                sheet.put(line, column, shown, style)

    def _assumptions(self, book: Book, sheet: Sheet) -> None:
        sheet.put(_HEADER_ROW + 1, 0, "What does not follow a change", HEADING)
        for line, text in enumerate(self.ledger.caveats, _HEADER_ROW + 2):
            sheet.paragraph(line, text, {})
        first, last = min(self._headings[ASSUMPTIONS]), self.ends[ASSUMPTIONS]
        for column, name in enumerate((NOW, AS_RUN), _VALUE):
            book.define_name(name, f"={ASSUMPTIONS}!{xl_range_abs(first, column, last, column)}")
        changed = {"type": "formula", "criteria": f"=$C{first + 1}<>$D{first + 1}"}
        changed["format"] = book.add_format(BOLD | {"bg_color": "#FFD966"})
        sheet.page.conditional_format(first, _VALUE, last, _VALUE, changed)


def _style(row: Row) -> Style:
    if row.unit in _FORMATS:
        pattern = _FORMATS[row.unit]
    else:
        is_fine = row.unit != "money" and max(map(abs, row.values)) < 1000
        pattern = _DECIMALS if is_fine else MONEY["num_format"]
    # An input of zero must show as one.
    return RIGHT | {"num_format": pattern.removesuffix(';"–"_)' * (row.kind == "input"))}
