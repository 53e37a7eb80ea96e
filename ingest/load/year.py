"""One year of a site's load, on the study's intervals."""

import numpy as np
import polars as pl

from ingest.load import LoadSeries
from ingest.tables.zones import offsets_at, spelled
from model import calendar
from model.errors import InputError


def load_year(
    series: LoadSeries, zone: str | None, step_minutes: int, phase_minutes: int = 0
) -> pl.DataFrame:
    """The latest twelve months but 29 February, in the order of the local calendar."""
    per_day, leap = calendar.slots_per_day(step_minutes), calendar.leap_slots(step_minutes)
    last = -((phase_minutes - int(series.end[-1])) // step_minutes)
    first = max((int(series.start[0]) - phase_minutes) // step_minutes, last - 400 * per_day)
    minute = phase_minutes + step_minutes * np.arange(first, last)
    slot = calendar.slot_of(minute.astype("datetime64[m]"), step_minutes)
    minute = minute[(slot < leap.start) | (slot >= leap.stop)]
    row = (np.searchsorted(series.start, minute, side="right") - 1).clip(0)
    offset = offsets_at(minute, zone) if zone else series.offset_minutes[row]
    local = (minute + offset).astype("datetime64[m]")
    month, count = local.astype("datetime64[M]"), 365 * per_day
    # End with a whole month where the record allows, so that no bill is stitched from two years.
    end = int(np.searchsorted(month, month[-1]))
    is_whole = (local[-1] + np.timedelta64(step_minutes, "m")).astype("datetime64[M]") > month[-1]
    end = len(minute) if is_whole or end < count else end
    year = np.arange(max(end - count, 0), end)
    if len(year) < count or np.any(minute[year] >= series.end[row[year]]):
        raise InputError(
            f"{series.name}: runs from {spelled(series.start[0])} to {spelled(series.end[-1])} "
            "UTC, and does not end in twelve whole months; add the rest, or give load.monthly_kwh"
        )
    day = (local.astype("datetime64[D]") - month).astype(int)
    year = year[np.lexsort((year, day[year], month[year].astype(int) % 12))]
    edges = np.column_stack([series.start, series.end]).ravel()
    so_far = np.repeat(np.concatenate([[0.0], series.kwh.cumsum()]), 2)[1:-1]
    kwh = np.diff([np.interp(minute[year] + at, edges, so_far) for at in (0, step_minutes)], axis=0)
    time = pl.Series(60_000 * minute[year]).cast(pl.Datetime("ms", "UTC"))
    return pl.DataFrame({"time": time, "offset_minutes": offset[year], "load_kwh": kwh[0]})
