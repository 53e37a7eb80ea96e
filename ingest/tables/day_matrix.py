"""A row for each day and a column for each of its hours, laid out as a row for each hour."""

import re
from dataclasses import replace
from itertools import dropwhile, takewhile

import numpy as np
import polars as pl

from ingest.tables.cells import Kind, kind_of
from ingest.tables.selection import label_columns
from ingest.tables.stamp_columns import PERIOD, has_clock, stamp_columns
from ingest.tables.table import Table

VALUE = "value"
_FEWEST_HOURS = 23
_CLOCK = r"\d{1,2}:\d\d"


def by_hour(table: Table) -> Table | None:
    """None if the table has another layout. Columns that name a row's series are kept."""
    if len(table.header) <= _FEWEST_HOURS:
        return None
    stamps = stamp_columns(table) or stamp_columns(table := _with_title_date(table))
    if stamps is None or has_clock(table, stamps.date):
        return None
    dates = [stamps.date, *stamps.month_day]
    # A workbook dates a bare time of day, and adds seconds.
    titles = [re.sub(r"^(1899|1900)\S+ |(?<=:\d\d):00$", "", title) for title in table.header]

    def is_hour(at: int) -> bool:
        return bool(re.match(f"{PERIOD}|{_CLOCK}", titles[at]))

    after = range(max(dates) + 1, len(titles))
    hours = list(takewhile(is_hour, dropwhile(lambda at: not is_hour(at), after)))
    if len(hours) < _FEWEST_HOURS or not set(stamps.used) <= {*dates, *hours}:
        return None
    labels = [titles[at] for at in hours]
    if all(label.startswith("column ") for label in labels):
        labels = [str(count + 1) for count in range(len(hours))]
    elif not any(re.search(":(?!00)", label) for label in labels):
        labels = [label.replace(":00", "") for label in labels]
    names = sorted(at for at in label_columns(table, dates) if at < hours[0])
    days, count = len(table.lines), len(hours)
    row = np.repeat(np.arange(days), count)
    values = pl.concat([table.text(at).alias("_value") for at in hours])
    cells = table.cells[:, names + dates][row].with_columns(
        pl.Series("_hour", labels).gather(np.tile(np.arange(count), days)),
        values[np.tile(np.arange(count) * days, days) + row],
    )
    header = (*(table.header[at] for at in names + dates), "hour", VALUE)
    return replace(table, header=header, cells=cells, lines=table.lines[row])


def _with_title_date(table: Table) -> Table:
    """A file of one day may give its date above the table, on a line of its own."""
    lines = ([cell for cell in row if cell] for row in table.preamble)
    days = [line[0] for line in lines if len(line) == 1 and kind_of(line[0]) is Kind.DATE]
    if len(days) != 1:
        return table
    cells = table.cells.select(pl.lit(days[0]).alias("_date"), pl.all())
    return replace(table, header=("date", *table.header), cells=cells)
