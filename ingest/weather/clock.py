"""The stamps of a table of light or of solar power, whose sun shows what clock they keep."""

import re
from contextlib import suppress
from dataclasses import replace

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
from ingest.weather.publishers import Stated
from model.calendar import Floats, Ints
from model.errors import InputError

# A zone that no title names, which shows that the stamps were left as written.
_AS_WRITTEN = "UTC-00:00"
# Stands for none: it has today's legal time, and follows a leap year.
_YEAR = 2025
_HALF_OF_SUMMER_TIME_MINUTES = 30
# Stamps on the right clock, whichever part of their hour they mark, put noon nearer than this.
_NEAR_MINUTES = 100


def dated(table: Table) -> tuple[Table, bool]:
    """With a year, or with dates for its days of the year; and whether it had no year."""
    if stamp_columns(table):
        return table, False
    year, month, day = (
        next(
            (
                at
                for at, it in enumerate(table.header)
                if re.fullmatch(rf"(?i)({words})(\W.*)?", it)
            ),
            None,
        )
        for words in ("year|yr", "month|mo", "day|dy|doy|day.of.year")
    )
    if day is None:
        return table, False
    # A last row of totals has no day.
    if any(cell and cell.lower().startswith("total") for cell in table.cells.row(-1)):
        table = table.rows(table.lines < table.lines[-1])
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
    table: Table, light: Floats, given: Given, stated: Stated | None = None
) -> Stamps:
    """As any table's, unless they keep one clock all year. Then the sun shows which."""
    stated = stated or Stated()
    try:
        return _on_its_clock(table, light, given, stated)
    except InputError as error:
        if "`date_order`" not in str(error) or not (order := _order_of_days_in_a_row(table)):
            raise
    given = replace(given, reading=given.reading.model_copy(update={"date_order": order}))
    return _on_its_clock(table, light, given, stated)


def _order_of_days_in_a_row(table: Table) -> str | None:
    """Dates such as 1/2, 1/3 and 1/4 are three days of weather, not the firsts of three months."""
    for order in ("day_first", "month_first"):
        days = np.unique(wall_clock(table, require_stamp_columns(table), order).day)
        if len(days) > 1 and (np.diff(days) == 1).all():
            return order
    return None


def _on_its_clock(table: Table, light: Floats, given: Given, stated: Stated) -> Stamps:
    zone, options = given.zone, given.reading
    is_standard_time = stated.publisher.is_standard_time and not stated.zone

    def read(zone: str | None) -> Stamps:
        return read_stamps(table, zone, options.date_order, options.stamps, options.clock)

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
    if is_standard_time:
        return _on_fixed_clock(table, written, light, given, is_expected=not stated.is_guess)
    offset = offsets_of_wall_clock(written.minute, zone or "UTC")
    is_skipped = np.isnan(offset)
    is_summer = offset > offset[~is_skipped].min(initial=np.inf)
    summer, winter = (
        lit_centre_minutes(written.minute[rows], light[rows], 0) for rows in (is_summer, ~is_summer)
    )
    if not zone or not is_skipped.any() or summer is None or winter is None:
        return read(zone)
    if (summer - winter + 720) % 1440 - 720 < _HALF_OF_SUMMER_TIME_MINUTES:
        return _on_fixed_clock(table, written, light, given, is_expected=False)
    warning = (
        f"{table.name}, line {table.lines[is_skipped.argmax()]}: has an hour that the clocks skip "
        f"in {zone}, which is left out, as its light follows summer time"
    )
    whole = np.where(is_skipped, np.nanmin(offset), offset).astype(np.int64)
    return replace(_moved(written, whole, zone, [warning]), is_void=is_skipped)


def _on_fixed_clock(
    table: Table, written: Stamps, light: Floats, given: Given, *, is_expected: bool
) -> Stamps:
    """In the zone's standard time or in UTC, whichever puts noon nearer the sun's."""
    zone, step = given.zone, usual_step_minutes(written.minute)
    middle = written.minute // step * step + step / 2
    late = lit_centre_minutes(middle, light, given.place[1]) if given.place else None
    if zone:
        offset = standard_offset_minutes(int(written.minute.max()), zone)
        reason = "" if is_expected else f"is taken to keep the standard time of {zone},"
        if late is not None and abs(late) < min(abs(late - offset), _NEAR_MINUTES):
            offset, reason = 0, f"does not keep the time of {zone}, and its light fits"
        elif late is not None and is_expected and abs(late - offset) > _NEAR_MINUTES:
            offset = 60 * round(late / 60)
            reason = f"does not keep the time of {zone}, and its light fits"
    elif late is None:
        raise no_zone_error(table)
    else:
        offset, reason = 60 * round(late / 60), "states no time zone, and its light fits"
    name = fixed_zone(offset) if offset else "UTC"
    warning = (
        f"{table.name}: {reason} {name}; to confirm or change that, put a zone such as `({name})` "
        "in the title of its times"
    )
    return _moved(written, np.full(len(middle), offset), name, [warning] if reason else [])


def _moved(written: Stamps, offset_minutes: Ints, zone: str, warnings: list[str]) -> Stamps:
    return replace(
        written,
        minute=written.minute - offset_minutes,
        offset_minutes=offset_minutes,
        zone=zone,
        warnings=(*written.warnings, *warnings),
    )
