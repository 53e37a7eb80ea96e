"""A row for each day and a column for each of its hours, laid out as a row for each hour."""

import re
from dataclasses import replace
from itertools import dropwhile, takewhile

import numpy as np
import polars as pl

from ingest.tables import Table
from ingest.tables.stamp_columns import PERIOD, stamp_columns

_FEWEST_HOURS = 23
_CLOCK = r"\d{1,2}:\d\d"


def by_hour(table: Table) -> Table | None:
    """None if the table has another layout."""
    if len(table.header) <= _FEWEST_HOURS or (stamps := stamp_columns(table)) is None:
        return None
    dates = [stamps.date, *stamps.month_day]
    # A workbook dates a bare time of day, and adds seconds.
    titles = [re.sub(r"^(1899|1900)\S+ |(?<=:\d\d):00$", "", title) for title in table.header]

    def is_hour(at: int) -> bool:
        return bool(re.match(f"{PERIOD}|{_CLOCK}", titles[at]))

    after = range(max(dates) + 1, len(titles))
    hours = list(takewhile(is_hour, dropwhile(lambda at: not is_hour(at), after)))
    if len(hours) < _FEWEST_HOURS or stamps.used != dates:
        return None
    labels = [titles[at] for at in hours]
    if all(label.startswith("column ") for label in labels):
        labels = [str(count + 1) for count in range(len(hours))]
    elif not any(re.search(":(?!00)", label) for label in labels):
        labels = [label.replace(":00", "") for label in labels]
    days, count = len(table.lines), len(hours)
    row = np.repeat(np.arange(days), count)
    values = pl.concat([table.text(at).alias("price") for at in hours])
    cells = table.cells[:, dates][row].with_columns(
        pl.Series("hour", labels * days), values[np.tile(np.arange(count) * days, days) + row]
    )
    header = (*(table.header[at] for at in dates), "hour", "value")
    return replace(table, header=header, cells=cells, lines=table.lines[row])
