"""Which sheets of a workbook are read."""

from contextlib import suppress
from dataclasses import replace

import polars as pl

from ingest.tables.layout import table_in_grid
from ingest.tables.selection import names_in
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.table import Table
from ingest.tables.titles import best_matches, folded
from model.errors import InputError

_SAVE_IT = "save it on its own"


def longest(grids: list[Table]) -> Table:
    main = max(grids, key=lambda grid: len(grid.lines))
    return _with_rival(main, _rival(main, grids), _SAVE_IT)


def series_tables(grids: list[Table], wanted: str | None = None) -> list[Table]:
    """The sheet that `wanted` names; else the longest, with those that continue it in time."""
    main = max(grids, key=lambda grid: len(grid.lines))
    first = table_in_grid(main)
    if len(grids) == 1 or (seen := _times(first)) is None:
        return [_with_rival(first, _rival(main, grids), _SAVE_IT)]
    for grid in grids:
        if (name := _title(grid)) in names_in(wanted) and not _has_name(first, name):
            return [_labelled(table_in_grid(grid), name)]
    tables, unread = [first], []
    for grid in (grid for grid in grids if grid is not main):
        with suppress(InputError):
            table = table_in_grid(grid)
            times = _times(table) if _are_alike(table, first) else None
            # A sheet for each zone or scenario has the same times again.
            if times is not None and 10 * times.is_in(seen.implode()).sum() < len(times):
                seen = pl.concat([seen, times])
                tables.append(table)
                continue
        unread.append(grid)
    rival, fix = _rival(main, unread), _SAVE_IT
    if rival and _are_dated(rival) and not _has_name(first, _title(rival)):
        fix = f"set `column` to {' & '.join([_title(rival), *names_in(wanted)])!r}"
    return [_with_rival(first, rival, fix), *tables[1:]]


def _title(grid: Table) -> str:
    return grid.name.rpartition(", sheet ")[2][1:-1]


def _has_name(table: Table, name: str) -> bool:
    """Whether the name means something within the table, and so cannot stand for a sheet."""
    is_label = any(cells.eq(name).any() for cells in table.cells)
    return is_label or best_matches(table.header, name)[0] < 2


def _labelled(table: Table, name: str) -> Table:
    """With the name in a column of its own, where the choice of a series finds it."""
    cells = table.cells.select(pl.lit(name).alias("_series"), pl.all())
    return replace(table, header=("series", *table.header), cells=cells)


def _are_alike(table: Table, other: Table) -> bool:
    """Whether they have the same titles, but perhaps for one added to either."""
    own, others = (set(map(folded, each.header)) for each in (table, other))
    return len(own ^ others) <= 1


def _are_dated(grid: Table) -> bool:
    with suppress(InputError):
        return stamp_columns(table_in_grid(grid)) is not None
    return False


def _times(table: Table) -> pl.Series | None:
    if (columns := stamp_columns(table)) is None:
        return None
    joined = pl.concat_str(pl.nth(columns.used), separator=" ", ignore_nulls=True)
    return table.cells.select(joined.alias("")).to_series().unique()


def _rival(main: Table, grids: list[Table]) -> Table | None:
    others = (grid for grid in grids if grid is not main)
    return next((grid for grid in others if 2 * len(grid.lines) > len(main.lines)), None)


def _with_rival(table: Table, rival: Table | None, fix: str) -> Table:
    if rival is None:
        return table
    warning = f"{table.name} is read and {_title(rival)!r} is not; to read that one, {fix}"
    return replace(table, warnings=(warning,))
