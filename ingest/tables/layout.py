"""Finding the table in a grid of cells: titles, header, data and footer."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ingest.tables.cells import Kind, kind_of
from ingest.tables.records import table_of_records
from ingest.tables.table import Row, Table
from model.calendar import Ints
from model.errors import InputError

SAMPLE_ROWS = 200
_PADDING = " \t\xa0\u200b\u202f\"'="
_VALUES = (Kind.NUMBER, Kind.DATE)
_UNIT = re.compile(r"(?i)^[\[(].*[\])]$|/|^(utc|[km]?wh?|-)$")
_YEAR = re.compile(r"(19|20|21)\d\d([.,]0+)?")
_SUMMARY = re.compile(
    r"(?i)\b((sub)?total|sum|summe|suma|gesamt|mean|average|avg|media|promedio|mittel\w*|moyenne"
    r"|min\w*|max\w*|count|rows|records|baseload)\b|:$"
)


@dataclass(frozen=True)
class _Pattern:
    """What most data rows look like."""

    kinds: tuple[Kind, ...]

    @property
    def anchor(self) -> int:
        """The column that says which row this is: the date, else the first number."""
        return self.kinds.index(Kind.DATE if Kind.DATE in self.kinds else Kind.NUMBER)

    def is_anchored(self, row: Row) -> bool:
        return kind_of(row[self.anchor]) is self.kinds[self.anchor]

    def has_numbers(self, row: Row) -> bool:
        return any(
            kind is kind_of(cell) is Kind.NUMBER for kind, cell in zip(self.kinds, row, strict=True)
        )


def trimmed(grid: Table) -> Table:
    """Without padding and empty rows."""
    count = len(grid.cells) if grid.padded_rows is None else grid.padded_rows
    top = grid.cells[:count].select(pl.all().str.strip_chars(_PADDING).replace("", None))
    cells = pl.concat([top, grid.cells[count:]])
    is_filled = cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_numpy()
    return replace(grid, cells=cells, padded_rows=None).rows(is_filled)


def table_in(name: str, grid: pl.DataFrame, lines: Ints, decimal: str | None) -> Table:
    return table_in_grid(Table(name, (), grid, lines, decimal=decimal))


def table_in_grid(whole: Table) -> Table:
    if whole.header:
        return whole
    whole = trimmed(whole)
    if records := table_of_records(whole):
        return records
    name, grid, lines = whole.name, whole.cells, whole.lines
    head = _rows(grid.head(SAMPLE_ROWS))
    pattern = _pattern(name, head)
    start = _first_data_row(head, pattern)
    header, title_count = _header(head[:start], pattern)
    end = len(grid)
    for row in reversed(_rows(grid.slice(start + 1).tail(SAMPLE_ROWS))):
        if not _is_footer(row, pattern):
            break
        end -= 1
    body, lines = grid[start:end], lines[start:end]
    is_data = ~_is_interjection(body, head[title_count:start], pattern.anchor)
    body, lines = body.filter(is_data), lines[is_data]
    width = max(at + 1 for at, title in enumerate(header or head[start]) if title)
    _refuse_extra_cells(name, body, lines, width)
    titles = tuple((header[at] if header else "") or f"column {at + 1}" for at in range(width))
    if body.is_empty():
        raise InputError(f"{name}: holds no rows of data; check that it is the right file")
    preamble = tuple(head[:title_count])
    return replace(whole, header=titles, cells=body[:, :width], lines=lines, preamble=preamble)


def _rows(grid: pl.DataFrame) -> list[Row]:
    return grid.fill_null("").rows()


def _pattern(name: str, rows: list[Row]) -> _Pattern:
    found = Counter(tuple(map(kind_of, row)) for row in rows if not _names_years(row))
    with_values = [kinds for kinds in found if any(kind in _VALUES for kind in kinds)]
    if not with_values:
        raise InputError(f"{name}: holds no table of numbers; check that it is the right file")
    return _Pattern(max(with_values, key=lambda kinds: found[kinds] + 5 * (Kind.DATE in kinds)))


def _names_years(row: Row) -> bool:
    years = []
    for cell in row:
        if _YEAR.fullmatch(cell):
            years.append(cell)
        elif kind_of(cell) in _VALUES:
            return False
    return 0 < len(years) == len(set(years))


def _could_head(row: Row, below: Row) -> bool:
    """Whether a row is made of names, enough of them for the row below."""
    is_names = _names_years(row) or not any(kind_of(cell) in _VALUES for cell in row)
    return is_names and sum(map(bool, row)) >= max(2, sum(map(bool, below)))


def _first_data_row(rows: list[Row], pattern: _Pattern) -> int:
    start = next(
        at
        for at, row in enumerate(rows)
        if tuple(map(kind_of, row)) == pattern.kinds and not _names_years(row)
    )
    # Take in odd rows above it too, so that a broken first row is reported rather than skipped.
    while start and not _names_years(row := rows[start - 1]):
        has_header = start > 1 and _could_head(rows[start - 2], row)
        if not (pattern.is_anchored(row) or (has_header and pattern.has_numbers(row))):
            break
        start -= 1
    return start


def _header(above: list[Row], pattern: _Pattern) -> tuple[Row, int]:
    """The column names, with any row of units joined on, and the count of rows before them."""
    while above and all(re.fullmatch(r"[-:_+ ]*", cell) for cell in above[-1]):
        above = above[:-1]
    # A row far narrower than the data is a title, and the table has no header.
    filled = sum(kind is not Kind.EMPTY for kind in pattern.kinds)
    if not any(2 * sum(map(bool, row)) >= filled for row in above[-2:]):
        return (), len(above)
    last = above[-1]
    is_units = not last[pattern.anchor] or all(_UNIT.search(cell) for cell in last if cell)
    if len(above) > 1 and is_units and not _names_years(last) and _could_head(above[-2], last):
        joined = (f"{name} {unit}".strip() for name, unit in zip(above[-2], last, strict=True))
        return tuple(joined), len(above) - 2
    return last, len(above) - 1


def _is_footer(row: Row, pattern: _Pattern) -> bool:
    label = next(filter(None, row))
    if pattern.is_anchored(row) or re.fullmatch(r"\d[\d\WT]*", row[pattern.anchor]):
        return False
    return not pattern.has_numbers(row) or bool(_SUMMARY.search(label))


def _is_interjection(body: pl.DataFrame, headers: list[Row], anchor: int) -> np.ndarray:
    """Comments, and the header again where files were joined end to end."""
    first = pl.nth(0)
    found = first.str.starts_with("# ") | (first == "#")
    for header in headers:
        same = [
            pl.nth(at).eq_missing(header[at] or None) for at in {anchor, 0, 1} if at < body.width
        ]
        found |= pl.all_horizontal(same)
    return body.select(found.fill_null(False)).to_series().to_numpy()


def _refuse_extra_cells(name: str, body: pl.DataFrame, lines: Ints, width: int) -> None:
    """A number beyond the last column means that the row has slipped. A note there is harmless."""
    for column in body.get_columns()[width:]:
        is_number = column.str.contains(r"^[-+]?[\d.,]+$")
        if is_number.any():
            row = is_number.arg_true()[0]
            raise InputError(
                f"{name}, line {lines[row]}: {column[row]!r} lies beyond the table's {width} "
                "columns; remove the stray separator, or separate by ; if decimals have commas"
            )
