"""A table with one row for each entity and period."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ingest.limits import refuse_above
from ingest.sources import read_sources
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from model.errors import InputError
from model.regulation.panel import Panel

MOST_CELLS = 1_000_000


def panel_table(path: str, decimal: str | None) -> Table:
    tables = read_tables(read_sources([path]))
    if len(tables) > 1:
        raise InputError(f"{path}: holds {len(tables)} tables; name the one with the panel")
    return replace(tables[0], decimal=decimal or tables[0].decimal)


def read_panel(
    table: Table,
    entity: str,
    time: str,
    columns: Collection[str],
    positive: Collection[str] = (),
    labels: Collection[str] = (),
) -> tuple[Panel, list[str]]:
    """The panel and its warnings. Columns keep the names that they were asked for by."""
    who, when = table.require(entity), table.require(time)
    names, period = table.text(who).str.replace_all(r"\s+", " "), numbers(table, when)
    for column, is_bad, problem in (
        (who, names.is_null().to_numpy(), "names no entity; fill it in"),
        (when, period % 1 != 0, "is no whole number; give the year, or number the periods"),
    ):
        if is_bad.any():
            raise table.cell_error(int(is_bad.argmax()), column, problem)
    entities, row = np.unique(names.to_numpy().astype(str), return_inverse=True)
    first, since = int(period.min()), (period - period.min()).astype(int)
    step = int(np.gcd.reduce(since)) or 1
    shape = len(entities), int(since.max()) // step + 1
    refuse_above(table.name, shape[0] * shape[1], MOST_CELLS, "entities times periods")
    cell = row * shape[1] + since // step
    if len(repeats := np.setdiff1d(np.arange(len(cell)), np.unique(cell, return_index=True)[1])):
        again = f"comes twice for {names[int(repeats[0])]!r}; keep one row"
        raise table.cell_error(repeats[0], when, again)

    def spread(values: np.ndarray, absent: object) -> np.ndarray:
        grid = np.full(shape, absent, dtype=values.dtype)
        grid.flat[cell] = values
        return grid

    found, texts, warnings = {}, {}, list(table.warnings)
    if len({name.casefold() for name in entities.tolist()}) < len(entities):
        warnings.append(f"{table.name}: names in {entity!r} that differ only by case count apart")
    for name in columns:
        values = numbers(table, at := table.require(name), blanks=True)
        if name in positive and (values <= 0).any():
            raise table.cell_error(
                int((values <= 0).argmax()), at, "must be above 0, or left empty"
            )
        if (blank := np.isnan(values)).any():
            warnings.append(
                f"{table.name}, line {table.lines[blank.argmax()]}: {name!r} has no value; such "
                f"rows ({blank.sum()} in all) are left out where it is needed"
            )
        found[name] = spread(values, np.nan)
    for name in labels:
        text = table.text(table.require(name)).fill_null("").str.to_lowercase()
        texts[name] = spread(text.str.replace_all(r"[-_\s]+", " ").to_numpy().astype(str), "")
    periods = list(range(first, first + step * shape[1], step))
    return Panel(entities.tolist(), periods, found, texts), warnings
