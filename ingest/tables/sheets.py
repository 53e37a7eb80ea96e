"""Which sheets of a workbook are read."""

from contextlib import suppress
from dataclasses import replace

import polars as pl

from ingest.tables.layout import table_in_grid
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.table import Table
from ingest.tables.titles import folded
from model.errors import InputError


def longest(grids: list[Table]) -> Table:
    main = max(grids, key=lambda grid: len(grid.lines))
    return _with_rivals(main, [grid for grid in grids if grid is not main])


def continued_tables(grids: list[Table]) -> list[Table]:
    """The longest sheet's table, and those with its titles and other times: a sheet a month."""
    main = max(grids, key=lambda grid: len(grid.lines))
    first = table_in_grid(main)
    if len(grids) == 1:
        return [first]
    tables, unread = [], []
    columns, titles = stamp_columns(first), list(map(folded, first.header))
    seen = _times(first, columns.used) if columns else None
    for grid in grids:
        table = None
        with suppress(InputError):
            table = first if grid is main else table_in_grid(grid)
        if table is first:
            tables.append(first)
            continue
        if table and columns and seen is not None and list(map(folded, table.header)) == titles:
            times = _times(table, columns.used)
            # A sheet for each zone or scenario has the same times again.
            if 10 * times.is_in(seen.implode()).sum() < len(times):
                seen = pl.concat([seen, times])
                tables.append(table)
                continue
        unread.append(grid)
    return [_with_rivals(table, unread) if table is first else table for table in tables]


def _times(table: Table, columns: list[int]) -> pl.Series:
    joined = pl.concat_str(pl.nth(columns), separator=" ", ignore_nulls=True).alias("")
    return table.cells.select(joined).to_series().unique()


def _with_rivals(table: Table, unread: list[Table]) -> Table:
    rival = next((grid for grid in unread if 2 * len(grid.lines) > len(table.lines)), None)
    if rival is None:
        return table
    title = rival.name.rpartition(", sheet ")[2]
    warning = f"{table.name} is read and {title} is not; to read that one, save it on its own"
    return replace(table, warnings=(warning,))
