"""Columns of numbers, with either decimal mark."""

import numpy as np
import polars as pl

from ingest.tables.table import Table
from model.calendar import Floats

BLANKS = ("-", "--", "na", "n/a", "n/e", "#n/a", "nan", "null", "none")
"""What exports write for "no value"."""

# Spellings in which the mark cannot be a thousands separator.
_PROOF = {
    mark: rf"^[-+]?(\d*[{mark}](\d{{1,2}}|\d{{4,}}|\d+[eE][-+]?\d+)"
    rf"|(0|\d{{4,}}|[\d{other}]+[{other}]\d{{3}})?[{mark}]\d{{3}})$"
    for mark, other in (".,", ",.")
}
_GROUPED = {
    mark: rf"^[-+]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d*)?$" for mark, other in (".,", ",.")
}


def numbers(
    table: Table, column: int, *, decimal: str | None = None, blanks: bool = False
) -> Floats:
    """A column as numbers. With `blanks`, a cell with no value is NaN rather than an error."""
    text = table.text(column)
    values = text.cast(pl.Float64, strict=False)
    is_plain = values.null_count() == text.null_count()
    is_whole = is_plain and text.cast(pl.Int64, strict=False).null_count() == text.null_count()
    if not (is_whole or (is_plain and decimal != "," and _is_proven(text.head(1000), "."))):
        text = _bare(text)
        mark = decimal or _decimal_mark(table, column, text)
        values = _parsed(text, mark)
    result = values.to_numpy(writable=True)
    is_bad = ~np.isfinite(result)
    if blanks and is_bad.any():
        is_bad &= ~table.text(column).str.to_lowercase().is_in(BLANKS).fill_null(True).to_numpy()
    if is_bad.any():
        problem = "is not a number, or not written like the rest of the column; correct it"
        raise table.cell_error(int(is_bad.argmax()), column, problem)
    return result


def _is_proven(text: pl.Series, mark: str) -> bool:
    return text.str.contains(_PROOF[mark]).any()


def _bare(text: pl.Series) -> pl.Series:
    """Without currency signs and grouping spaces, and with a plain minus in front."""
    if not text.str.contains(r"[^\d.,]-|\d-|[^\d.,-]").any():
        return text
    return (
        text.str.replace_all(r"[−–]", "-")
        .str.replace_all(r"\s*[€$£]\s*", "")
        .str.replace_all(r"[\s'’](\d{3})\b", "$1")
        .str.replace(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", "-$1$2")
    )


def _decimal_mark(table: Table, column: int, text: pl.Series) -> str:
    proofs = {mark: text.str.contains(_PROOF[mark]).sum() for mark in ".,"}
    if any(proofs.values()):
        return max(proofs, key=lambda mark: proofs[mark])
    has_mark = text.str.contains("[.,]")
    if not has_mark.any():
        return "."
    # Every value is like 1.234, so look to the other columns, then to the format.
    sample = pl.concat([cells.head(1000).alias("") for cells in table.cells])
    proven = [mark for mark in ".," if _is_proven(sample, mark)]
    if len(proven) == 1:
        return proven[0]
    if table.decimal and not text.str.contains("[.]" if table.decimal == "," else ",").any():
        return table.decimal
    raise table.cell_error(
        has_mark.arg_true()[0],
        column,
        "may have a decimal mark or a thousands separator; "
        "save the column with two decimals or set `decimal`",
    )


def _parsed(text: pl.Series, mark: str) -> pl.Series:
    cell, other = pl.first(), "," if mark == "." else "."
    # The other mark is valid only between groups of three digits.
    ungrouped = (
        pl.when(~cell.str.contains(other, literal=True))
        .then(cell)
        .when(cell.str.contains(_GROUPED[mark]))
        .then(cell.str.replace_all(other, "", literal=True))
    )
    dotted = ungrouped.str.replace(",", ".", literal=True)
    return text.to_frame().select(dotted.cast(pl.Float64, strict=False)).to_series()
