"""The stamps of a table of light or of solar power, whose sun shows what clock they keep."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.stamps import Stamps, no_zone_error, read_stamps, require_stamp_columns
from ingest.tables.zones import (
    offsets_of_wall_clock,
    standard_offset_minutes,
)
from ingest.weather.file import Given, fixed_zone, usual_step_minutes
from ingest.weather.noon import lit_centre_minutes
from model.calendar import Floats, Ints
from model.errors import InputError

# A zone that no title names, which shows that the stamps were left as written.
_AS_WRITTEN = "UTC-00:00"
# Stands for none: it has today's legal time, and follows a leap year.
_YEAR = 2025


def dated(table: Table) -> tuple[Table, bool]:
    """With a year, or with dates for its days of the year; and whether it had no year."""
    if stamp_columns(table):
        return table, False
    year, month, day = (
        next((at for at, it in enumerate(table.header) if re.fullmatch(words, it.lower())), None)
        for words in ("year|yr", "month|mo", "day|dy|doy|day.of.year")
    )
    if day is None:
        return table, False
    # A last row of totals has no day.
    table = table.rows(~table.text(0).str.contains("(?i)^total").fill_null(False).to_numpy())
    if month is not None:
        has_leap_day = (numbers(table, month) == 2)[numbers(table, day) == 29].any()
        title, cells = "year", pl.repeat(str(_YEAR - has_leap_day), len(table.lines), eager=True)
    else:
        days, years = numbers(table, day), _YEAR if year is None else numbers(table, year)
        if (is_out := ~np.isin(days, range(1, 367 - (year is None)))).any():
            raise table.cell_error(int(is_out.argmax()), day, "is no day of the year; correct it")
        first = (np.clip(years, 1, 9000) - 1970).astype(np.int64).astype("datetime64[Y]")
        title, cells = (
            "date",
            pl.Series(first + (days - 1).astype("timedelta64[D]")).cast(pl.String),
        )
    cells_with = table.cells.with_columns(cells.alias("added"))
    return replace(table, header=(*table.header, title), cells=cells_with), year is None


def sunlit_stamps(
    table: Table, light: Floats, given: Given, *, is_standard_time: bool = False
) -> Stamps:
    """As any table's, unless they keep one clock all year. Then the sun shows which."""
    try:
        return _on_its_clock(table, light, given, is_standard_time=is_standard_time)
    except InputError as error:
        if "`date_order`" not in str(error) or not (order := _order_of_days_in_a_row(table)):
            raise
    given = replace(given, reading=given.reading.model_copy(update={"date_order": order}))
    return _on_its_clock(table, light, given, is_standard_time=is_standard_time)


def _order_of_days_in_a_row(table: Table) -> str | None:
    """Dates such as 1/2, 1/3 and 1/4 are three days of weather, not the firsts of three months."""
    for order in ("day_first", "month_first"):
        days = np.unique(wall_clock(table, require_stamp_columns(table), order).day)
        if len(days) > 1 and (np.diff(days) == 1).all():
            return order
    return None


def _on_its_clock(table: Table, light: Floats, given: Given, *, is_standard_time: bool) -> Stamps:
    zone, options = given.zone, given.reading
    read = partial(
        read_stamps,
        table,
        date_order=options.date_order,
        stamps=options.stamps,
        clock=options.clock,
    )
    if not is_standard_time:
        with suppress(InputError):
            found = read(zone)
            if not found.warnings or options.clock:
                return found
    try:
        written = read(_AS_WRITTEN)
    except InputError:
        return read(zone)
    if written.zone != _AS_WRITTEN:
        return written
    if not is_standard_time and not (zone and _ignores_summer_time(written.minute, light, zone)):
        return read(zone)
    step = usual_step_minutes(written.minute)
    middle = written.minute // step * step + step / 2
    late = given.place and lit_centre_minutes(middle, light, given.place[1])
    if zone:
        standard = standard_offset_minutes(int(written.minute.max()), zone)
        offset = standard if late is None else min(standard, 0, key=lambda it: abs(it - late))
        reason = f"ignores the summer time of {zone}, so it is read in"
        if offset != standard:
            reason = f"does not keep the time of {zone}, and its light fits"
        elif is_standard_time:
            reason = ""
    elif late is None:
        raise no_zone_error(table)
    else:
        offset, reason = 60 * round(late / 60), "states no time zone, and its light fits"
    name = fixed_zone(offset) if offset else "UTC"
    warning = (
        f"{table.name}: {reason} {name}; to confirm or change that, put a zone such as `({name})` "
        "in the title of its times"
    )
    return replace(
        written,
        minute=written.minute - offset,
        offset_minutes=written.offset_minutes + offset,
        zone=name,
        warnings=(*written.warnings, *[warning] * bool(reason)),
    )


def _ignores_summer_time(wall: Ints, light: Floats, zone: str) -> bool:
    """Whether it has the hour that the clocks skip, and its light does not move with them."""
    offset = offsets_of_wall_clock(wall, zone)
    if np.isnan(offset).all() or not np.isnan(offset).any():
        return False
    is_summer = offset > np.nanmin(offset)
    summer, winter = (lit_centre_minutes(wall[it], light[it], 0) for it in (is_summer, ~is_summer))
    return summer is not None and winter is not None and (summer - winter + 720) % 1440 - 720 < 30
