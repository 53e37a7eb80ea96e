"""Columns of plain tables as whole years on the study's intervals: wind, or an export limit."""

from calendar import isleap
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import gcd

import numpy as np

from ingest.alignment import Alignment
from ingest.load.columns import numeric_columns
from ingest.tables import Table
from ingest.tables.series import Part, Series, joined, to_year_edges
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.stamps import Stamps, no_zone_error, read_stamps
from ingest.tables.steps import DAY_MINUTES
from ingest.tables.zones import new_year_minute, spelled, standard_offset_minutes
from ingest.text import listing
from ingest.weather.publishers import Stated
from ingest.weather.recognise import profile_columns
from ingest.weather.record import step_minutes_of, times
from model.calendar import LEAP_DAY, Floats, Ints, slot_of
from model.errors import InputError
from model.resource.records import TYPICAL_YEAR, Timeline
from model.study import Study
from model.study.series import Reading

# Rows: days, and minutes a row.
_UNDATED = {
    days * 1440 // step: (days, step) for days in (365, 366) for step in (60, 30, 15, 10, 5)
}


@dataclass(frozen=True)
class Record:
    name: str
    # By [sample, column].
    values: Floats
    # The year of each sample, or 0 for one that only fills a year out to its edge.
    year: Ints
    alignment: Alignment
    # Its one year is no year of the calendar.
    is_typical: bool
    warnings: list[str]

    def yearly_means(self, values: Floats) -> dict[int, float]:
        return {year: float(values[self.year == year].mean()) for year in self.alignment.years}


def value_column(table: Table, name: str | None) -> int:
    """The column of that name, or else the only one with numbers."""
    if name is not None:
        return table.require(name)
    found = sorted(set(profile_columns(table)) & set(numeric_columns(table)))
    if len(found) != 1:
        titles = listing(table.header[at] for at in found or range(len(table.header)))
        raise InputError(f"{table.name}: set `column` to the one to read, of {titles}")
    return found[0]


def has_no_year(table: Table, stated: Stated, reading: Reading) -> bool:
    return stamp_columns(table) is None and not (reading.year or stated.year)


def stamps_of(table: Table, stated: Stated, reading: Reading, site_zone: str | None) -> Stamps:
    zone = reading.timezone or stated.zone or site_zone
    if stamp_columns(table):
        return read_stamps(table, zone, reading.date_order, reading.stamps, reading.clock)
    if len(table.lines) not in _UNDATED:
        raise InputError(
            f"{table.name}: has no dates, and its {len(table.lines):,} rows are not a year of "
            "hours (8,760) or of parts of hours; add stamps such as 2024-06-30 13:00"
        )
    if zone is None:
        raise no_zone_error(table)
    if reading.clock == "wall":
        raise InputError(f"{table.name}: undated rows cannot follow summer time here; add stamps")
    days, step_minutes = _UNDATED[len(table.lines)]
    year = reading.year or stated.year or TYPICAL_YEAR
    if days == 366 and not isleap(year):
        raise InputError(f"{table.name}: has 366 days; set `year` to the leap year that they are")
    minute = step_minutes * np.arange(len(table.lines))
    if days == 365 and isleap(year):
        minute += DAY_MINUTES * (minute >= LEAP_DAY * DAY_MINUTES)
    first = new_year_minute(year)
    offset = standard_offset_minutes(first, reading.timezone or site_zone or "UTC")
    doubt = f"{table.name}: has no stamps, so its rows are read in the winter time of {zone}"
    warnings = () if reading.timezone else (f"{doubt}; `timezone` confirms or changes that",)
    return Stamps(first + minute - offset, np.full(len(minute), offset), zone, warnings=warnings)


def part_of(table: Table, stamps: Stamps, values: Floats) -> Part:
    """A row that lacks a value is left out, so that it counts as a gap."""
    is_void = np.isnan(values.sum(axis=1))
    if stamps.is_void is not None:
        is_void |= stamps.is_void
    if is_void.all():
        raise InputError(f"{table.name}: has no row with usable values; check `column` and `unit`")
    return Part(table, replace(stamps, is_void=is_void), values)


def whole_years(
    parts: Sequence[Part],
    reading: Reading,
    study: Study,
    *,
    is_typical: bool = False,
    are_instants: bool = False,
    are_steps: bool = False,
) -> Record:
    """The calendar years that the rows cover or, if there is none, their last twelve months.

    Values are means over their rows, unless they are instants at the stamps. With `are_steps`,
    each holds until the next instead of running into it.
    """
    zones = [reading.timezone, study.site.timezone]
    series = to_year_edges(joined(parts, reading.max_gap_hours), zones, reading.max_gap_hours)
    row_minutes, offset = step_minutes_of(series), series.year_offset_minutes(zones)
    late_minutes = int(series.start[0]) - study.phase_minutes
    step = gcd(row_minutes, study.step_minutes, late_minutes) if are_steps else row_minutes

    def laid_out(series: Series, offset: int, is_typical: bool) -> Record:
        start = (series.start[:, None] + np.arange(0, row_minutes, step)).ravel()
        timeline = Timeline(times(start + (not are_instants) * step / 2), step, offset)
        alignment = Alignment(timeline, study.step_minutes, study.phase_minutes)
        values = series.values.repeat(row_minutes // step, axis=0)
        year = (start + offset).astype("datetime64[m]").astype("datetime64[Y]").astype(int) + 1970
        first, last = series.start[~series.is_filled][[0, -1]]
        year[(start < first) | (start >= last + row_minutes)] = 0
        return Record(series.name, values, year, alignment, is_typical, series.warnings)

    record = laid_out(series, offset, is_typical)
    return record if record.alignment.years else laid_out(_last_twelve_months(series), 0, True)


def _last_twelve_months(series: Series) -> Series:
    """On the typical year, by month, day and UTC time of day."""
    count = 365 * DAY_MINUTES // step_minutes_of(series)
    minute = slot_of(series.start.astype("datetime64[m]"), 1)
    rows = np.flatnonzero(minute // DAY_MINUTES != LEAP_DAY)[-count:]
    if len(np.unique(minute[rows])) < count:
        raise InputError(
            f"{series.name}: runs from {spelled(series.start[0])} to {spelled(series.end[-1])} "
            "UTC, and holds no twelve whole months; add the rest"
        )
    rows = rows[minute[rows].argsort()]
    start = minute[rows] - DAY_MINUTES * (minute[rows] >= LEAP_DAY * DAY_MINUTES)
    start += new_year_minute(TYPICAL_YEAR)
    return replace(
        series, start=start, values=series.values[rows], is_filled=series.is_filled[rows]
    )
