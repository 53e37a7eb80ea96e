"""Delimited text as a grid of cells."""

import csv
import io
import re

import numpy as np
import polars as pl

from ingest.limits import refuse_large_table
from ingest.tables.layout import SAMPLE_ROWS
from ingest.tables.table import Table
from model.calendar import Ints
from model.errors import InputError

_SAMPLE_BYTES = 200_000
_BARE = b"0123456789.,+-:/TZe\n"


def delimited_grid(name: str, text: bytes, *, is_ragged: bool = False) -> Table:
    """With `is_ragged`, a line far down may be the widest."""
    sample = text[:_SAMPLE_BYTES].decode(errors="replace").split("\n")[:SAMPLE_ROWS]
    if any("\0" in line for line in sample):
        raise InputError(f"{name}: is not a table; save it as CSV, xlsx or Parquet")
    separator = _separator(sample)
    measured = text.decode(errors="replace").split("\n") if is_ragged else sample
    # One spare column shows rows that are too long.
    width = max(line.count(separator) for line in measured) + 2
    refuse_large_table(name, text.count(b"\n"), width)
    fast, decimal = _fast_grid(text, separator, width), "." if separator == "," else None
    grid, lines = fast or _careful_grid(name, text, separator, width)
    # Trimming takes longer than parsing, and a machine's file needs it only in its header.
    body = text.split(b"\n", SAMPLE_ROWS)[-1]
    is_bare = fast and not body.translate(None, _BARE + separator.encode())
    return Table(
        name, (), grid, lines, decimal=decimal, padded_rows=SAMPLE_ROWS if is_bare else None
    )


def _separator(sample: list[str]) -> str:
    """The comma comes last, since it may be a decimal mark."""
    rows = [re.sub(r'"[^"]*"', "", line) for line in sample if re.search(r"\d", line)]
    # A bar may be part of a name, as in BZN|FI: then the header has the rows' commas and no bar.
    commas = rows[len(rows) // 2].count(",") if rows else 0
    is_in_names = any("|" not in line and line.count(",") == commas > 1 for line in sample[:10])
    for separator in ";\t" if is_in_names else ";\t|":
        if 2 * sum(separator in row for row in rows) > len(rows):
            return separator
    return ";" if _is_one_column(sample) else ","


def _is_one_column(sample: list[str]) -> bool:
    """Whether the rows are lone numbers with decimal commas, not a counter and a value."""
    rows = [line.strip() for line in sample[:-1] if line.strip()]
    if len(rows) < 24 or not all(re.fullmatch(r"-?\d+(,\d+)?", row) for row in rows[5:]):
        return False
    has_two_titles = any(re.search(r"[^\d],|,[^\d]", row) for row in rows[:5])
    wholes = [float(row.partition(",")[0]) for row in rows[5:]]
    return not has_two_titles and 2 * int((np.diff(wholes) == 1).sum()) < len(wholes)


def _schema(width: int) -> pl.Schema:
    return pl.Schema({str(at): pl.String() for at in range(width)})


def _fast_grid(text: bytes, separator: str, width: int) -> tuple[pl.DataFrame, Ints] | None:
    """The grid, if every line is one row."""
    try:
        grid = pl.read_csv(
            text,
            has_header=False,
            separator=separator,
            schema=_schema(width),
            missing_columns="insert",
            truncate_ragged_lines=True,
        )
    except pl.exceptions.PolarsError:
        return None
    line_count = text.count(b"\n") + (not text.endswith(b"\n"))
    return (grid, np.arange(1, line_count + 1)) if len(grid) == line_count else None


def _careful_grid(name: str, text: bytes, separator: str, width: int) -> tuple[pl.DataFrame, Ints]:
    """The slow way, for stray quotes and cells that span lines."""
    reader = csv.reader(io.StringIO(text.decode(errors="replace")), delimiter=separator)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append([cell.replace("\n", " ") for cell in (row + [""] * width)[:width]])
            if reader.line_num - lines[-1] > 10:
                raise csv.Error
            lines.append(reader.line_num + 1)
    except csv.Error:
        raise InputError(f"{name}, line {lines[-1]}: a quote is never closed; remove it") from None
    return pl.DataFrame(rows, schema=_schema(width), orient="row"), np.array(lines[:-1], np.int64)
