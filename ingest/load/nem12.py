"""Australia's NEM12: a 200 line opens a channel, and each 300 line is one of its days."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from ingest.tables import Table
from ingest.tables.layout import trimmed
from ingest.tables.steps import DAY_MINUTES
from ingest.tables.table import Row
from model.errors import InputError

_HEADER = ("NMI", "NMI suffix", "Date", "Interval", "Value", "Unit")
_NO_DATA = "N"


def is_nem12(grid: Table) -> bool:
    """Some files lack the 100 line that names the format."""
    rows = _records(replace(grid, cells=grid.cells.head(12), lines=grid.lines[:12]))
    return any(
        above[0] == "200" and re.fullmatch(r"(?i)[a-z]\w", above[4]) and row[0] == "300"
        for (_, above), (_, row) in pairwise(rows)
    )


def _records(grid: Table) -> list[tuple[int, Row]]:
    grid = trimmed(grid)
    begins = next((at for at, cells in enumerate(grid.cells) if cells.count()), 0)
    rows = grid.cells.fill_null("").rows()
    return [(line, (*row[begins:], *[""] * 9)) for line, row in zip(grid.lines, rows, strict=True)]


def nem12_table(grid: Table) -> Table:
    """A row for each interval of each channel."""
    days: list[tuple[int, Row, str, list[str]]] = []
    channel = None
    for line, row in _records(grid):
        place = f"{grid.name}, line {line}"
        if row[0] == "200":
            if row[8] not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(f"{place}: {row[8]!r} is no interval in minutes; correct field 9")
            channel = row
        elif row[0] == "300" and channel:
            days.append((line, channel, row[1], _values(place, row, int(channel[8]))))
        elif row[0] == "400" and days and row[3] == _NO_DATA and (row[1] + row[2]).isdecimal():
            values, span = days[-1][3], slice(int(row[1] or 1) - 1, int(row[2] or 0))
            values[span] = [""] * len(values[span])
        elif row[0] not in ("100", "400", "500", "900") and re.fullmatch(r"\d{8}", row[1]):
            raise InputError(f"{place}: is a day outside a channel; begin it with 300, under a 200")
    if not days:
        raise InputError(f"{grid.name}: has no 300 line of values; download it again")
    counts = [len(values) for *_, values in days]
    of_row = np.repeat(np.arange(len(days)), counts)
    named = [(channel[1], channel[4], day, channel[7] or None) for _, channel, day, _ in days]
    schema = dict.fromkeys(("NMI", "NMI suffix", "Date", "Unit"), pl.String)
    intervals = {count: _intervals(DAY_MINUTES // count) for count in set(counts)}
    cells = pl.DataFrame(named, schema, orient="row")[of_row].with_columns(
        Interval=pl.concat([intervals[count] for count in counts]),
        Value=pl.Series([it or None for *_, values in days for it in values], dtype=pl.String),
    )
    lines = np.array([line for line, *_ in days])[of_row]
    return replace(grid, header=_HEADER, cells=cells.select(_HEADER), lines=lines)


def _values(place: str, row: Row, step_minutes: int) -> list[str]:
    count = DAY_MINUTES // step_minutes
    flag = next((at for at in range(2, len(row)) if row[at][:1].isalpha()), None)
    found = flag - 2 if flag else max(at for at, cell in enumerate(row) if cell) - 1
    if found != count:
        raise InputError(
            f"{place}: has {found} values before its quality flag, and a day of {step_minutes} "
            f"minutes has {count}; correct it, or download the file again"
        )
    return [""] * count if flag and row[flag] == _NO_DATA else list(row[2 : 2 + count])


def _intervals(step_minutes: int) -> pl.Series:
    edges = [f"{at // 60:02}:{at % 60:02}" for at in range(0, DAY_MINUTES + 1, step_minutes)]
    return pl.Series([f"{start}-{end}" for start, end in pairwise(edges)])
