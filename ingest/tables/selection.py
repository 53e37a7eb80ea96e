"""Picking one series from a table that stacks several: zones, auctions, nodes or channels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from ingest.tables.cells import Kind, kind_of
from ingest.tables.stamp_columns import StampColumns
from ingest.tables.table import Table
from ingest.tables.titles import NO_MATCH, best_matches, folded, is_identifier
from ingest.text import listing
from model.errors import InputError

Defaults = Mapping[str, tuple[str, ...]]
"""By a column's title, the labels to read when `column` names none, best first."""

_KEY = re.compile(r"(?i)geo_?name|country|area|series|contract|sequence|intervention|nmi suffix")
_MARKS_REPEATED_HOUR = re.compile(r"(?i)time.?zone|dst|repeated")
_MANY_LABELS = 10


@dataclass(frozen=True)
class Selection:
    table: Table
    # The label chosen in each column.
    labels: dict[int, str]
    # The columns in which a default chose it.
    defaulted: list[int]
    # What is left of `column` to name a column.
    title: str | None


def names_in(wanted: str | None) -> list[str]:
    return [name.strip() for name in wanted.split(" & ")] if wanted else []


def narrowed(table: Table, wanted: str | None) -> Table:
    """Without the other nodes, if `wanted` names one of many: a year of them all fills memory."""
    for name in names_in(wanted):
        for at in range(len(table.header)) if table.find(name) is None else ():
            if kind_of(table.first(at)) is not Kind.TEXT:
                continue
            is_named = table.text(at).eq_missing(name)
            if is_named.any() and table.text(at).n_unique() > _MANY_LABELS:
                return table.rows(is_named.to_numpy())
    return table


def label_columns(table: Table, taken: list[int]) -> list[int]:
    """The columns that could name a series, the likeliest first."""

    def rank(column: int) -> int | None:
        title = table.header[column]
        if _KEY.fullmatch(title):
            return 0
        kind = kind_of(table.first(column))
        return 1 if kind is Kind.TEXT else 2 if is_identifier(title) else None

    ranks = {at: rank(at) for at in range(len(table.header)) if at not in taken}
    return [at for _, at in sorted((it, at) for at, it in ranks.items() if it is not None)]


def one_series(
    table: Table, stamps: StampColumns, wanted: str | None, defaults: Defaults
) -> Selection:
    columns = label_columns(table, stamps.used)
    chosen: dict[int, str] = {}
    rest, defaulted = [], []
    for name in names_in(wanted):
        if (found := _named_labels(table, stamps, columns, name)) is None:
            rest.append(name)
            continue
        column, kept = found
        if len(kept) > 1:
            raise _several_error(table, column, kept, list(chosen.values()))
        table, chosen[column] = _with_labels(table, column, kept), kept[0]
    asked = list(chosen.values())
    for column in columns:
        if _is_key(table, stamps, column) and (kept := _default(table, column, defaults)):
            table, chosen[column] = _with_labels(table, column, kept), kept[0]
            defaulted.append(column)
    for column in columns:
        is_settled = column in defaulted and _KEY.fullmatch(table.header[column])
        if not is_settled and _is_key(table, stamps, column):
            titles = [name for name in rest if best_matches(table.header, name)[1]]
            raise _several_error(table, column, labels_of(table, column), asked + titles)
    return Selection(table, chosen, defaulted, " & ".join(rest) or None)


def labels_of(table: Table, column: int) -> list[str]:
    return table.text(column).drop_nulls().unique(maintain_order=True).to_list()


def _with_labels(table: Table, column: int, labels: list[str]) -> Table:
    return table.rows(table.text(column).is_in(labels).fill_null(False).to_numpy())


def _named_labels(
    table: Table, stamps: StampColumns, columns: list[int], name: str
) -> tuple[int, list[str]] | None:
    """The column whose labels fit the name best, and those labels. None if it names a title."""
    if table.find(name) is not None:
        return None
    of_title, options = best_matches(table.header, name)[0], []
    for column in columns:
        is_key = _is_key(table, stamps, column)
        if not is_key and table.text(column).drop_nulls().n_unique() > 1:
            continue
        labels = labels_of(table, column)
        looseness, found = best_matches(labels, name)
        is_code = bool(found) and kind_of(labels[found[0]]) is Kind.NUMBER
        # The label of a lone series chooses nothing, so a title has the better claim.
        is_nearer = is_key or of_title == NO_MATCH or of_title - looseness > 1
        if found and is_nearer and not (is_code and looseness):
            options.append((not is_key, looseness, column, [labels[at] for at in found]))
    best = min(options, key=lambda option: (option[1], option[0]), default=None)
    return best[2:] if best else None


def _is_key(table: Table, stamps: StampColumns, column: int) -> bool:
    """Whether the column tells apart rows of one time."""
    title, count = table.header[column], table.text(column).drop_nulls().n_unique()
    if count < 2 or _MARKS_REPEATED_HOUR.search(title):
        return False
    if _KEY.fullmatch(title):
        return True
    if count == len(table.lines) and kind_of(table.first(column)) is Kind.NUMBER:
        return False
    times = table.cells.select(pl.nth(stamps.used)).n_unique()
    pairs = table.cells.select(pl.nth(*stamps.used, column)).n_unique()
    # The hour that the clocks repeat may have a label of its own.
    return pairs > 4 + 1.001 * times or pairs >= 2 * times


def _default(table: Table, column: int, defaults: Defaults) -> list[str]:
    labels = labels_of(table, column)
    for key, patterns in defaults.items():
        for pattern in patterns if re.fullmatch(key, table.header[column].lower()) else ():
            if kept := [label for label in labels if re.search(pattern, folded(label))]:
                return kept
    return []


def _several_error(table: Table, column: int, labels: list[str], given: list[str]) -> InputError:
    options = (repr(" & ".join([*given, label])) for label in labels)
    return InputError(
        f"{table.name}: holds several series, by {table.header[column]!r}; set `column` "
        f"to one of {listing(options, 40)}"
    )
