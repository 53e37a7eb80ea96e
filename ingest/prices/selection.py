"""Picking one series from a table that stacks several: zones, auctions or indicators."""

import re

import polars as pl

from ingest.prices.columns import folded, matching
from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of
from ingest.tables.stamp_columns import StampColumns
from ingest.text import listing
from model.errors import InputError

_KEY = re.compile(r"(?i)geo_?name|country|area|series|contract|sequence")
# By a column's title, the labels to read when `column` names none, best first.
_DEFAULTS = {
    "geo_?name": ("^spain$", "^peninsula$"),
    "series": ("spot",),
    "contract": ("day-ahead",),
    "sequence": ("1$|without",),
}


def one_series(
    table: Table, stamps: StampColumns, wanted: str | None
) -> tuple[Table, list[str], str | None]:
    """The series' rows, the labels chosen, and what is left of `wanted` to name a column."""
    names = [name.strip() for name in wanted.split(" & ")] if wanted else []
    chosen: list[str] = []
    texts = [
        at
        for at in range(len(table.header))
        if at not in stamps.used
        and (kind_of(table.first(at)) is Kind.TEXT or _KEY.fullmatch(table.header[at]))
    ]
    for column in sorted(texts, key=lambda at: not _KEY.fullmatch(table.header[at])):
        labels = table.text(column).drop_nulls().unique(maintain_order=True).to_list()
        is_key = len(labels) > 1 and _tells_rows_apart(table, stamps, column)
        if len(labels) > 1 and not is_key:
            continue
        asked = [name for name in names if table.find(name) is None and matching(labels, name)]
        if asked and (is_key or not matching(table.header, asked[0])):
            names.remove(asked[0])
            kept = [labels[at] for at in matching(labels, asked[0])]
        elif is_key:
            kept = _default(table.header[column], labels)
        else:
            continue
        if not kept or (asked and len(kept) > 1):
            raise InputError(
                f"{table.name}: holds several series, by {table.header[column]!r}; set `column` "
                f"to one of {listing((repr(label) for label in kept or labels), 40)}"
            )
        table = table.rows(table.text(column).is_in(kept).fill_null(False).to_numpy())
        chosen.append(kept[0])
    return table, chosen, " & ".join(names) or None


def _tells_rows_apart(table: Table, stamps: StampColumns, column: int) -> bool:
    if _KEY.fullmatch(table.header[column]):
        return True
    when = table.cells.select(pl.nth(stamps.used)).n_unique()
    # The hour that the clocks repeat may have a label of its own.
    return table.cells.select(pl.nth(*stamps.used, column)).n_unique() > 4 + 1.001 * when


def _default(title: str, labels: list[str]) -> list[str]:
    for key, patterns in _DEFAULTS.items():
        for pattern in patterns if re.fullmatch(key, title.lower()) else ():
            if kept := [label for label in labels if re.search(pattern, folded(label))]:
                return kept
    return []
