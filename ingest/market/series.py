"""The time series that go with curves, period by period: published prices and a profile."""

from functools import cache

import numpy as np
import polars as pl

from ingest.market.steps import IBERIA
from ingest.prices.dated import dated_series
from ingest.prices.formats import read_sheets
from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.cells import Kind, kind_of
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.series import Part, Series, joined
from ingest.tables.stamps import read_stamps, require_stamp_columns
from ingest.tables.titles import matching
from ingest.tables.zones import spelled
from ingest.text import listing
from model import calendar
from model.calendar import Bools, Floats, Ints
from model.errors import InputError
from model.study.series import Reading

# No generator gives this many kW per kW.
_MOST_KW_PER_KW = 1.5


def _rows_at(series: Series, minute: Ints) -> tuple[Ints, Bools]:
    """The row that holds each instant, and whether there is one."""
    rows = np.searchsorted(series.start, minute, side="right") - 1
    return rows, (rows >= 0) & (minute < series.end[rows])


class PublishedPrices:
    """From any dated price files. One with a column for each zone serves split periods."""

    def __init__(self, sources: list[Source], timezone: str | None) -> None:
        self._sheets, self.warnings = read_sheets(sources)
        self.timezone = timezone or self._sheets[0].publisher.zone
        self._series = cache(self._read)

    def _read(self, zone: str) -> Series:
        # Iberia has one price while it is one zone, and Spain's column has it.
        name = "ES" if zone == IBERIA else zone
        is_named = name == "PT" or matching(self._sheets[0].table.header, name)
        reading = Reading(column=name if is_named else None, max_gap_hours=0)
        series, _ = dated_series(self._sheets, reading, self.timezone, keep_long_gaps=True)
        # A gap matters only if the curves cover it, and that is an error of its own.
        self.warnings += [each for each in series.warnings if "`max_gap_hours`" not in each]
        return series

    @property
    def first_day(self) -> str:
        sheet = self._sheets[0]
        columns = require_stamp_columns(sheet.table)
        days = wall_clock(sheet.table, columns, sheet.publisher.date_order).day
        return str(days.min().astype("datetime64[D]"))

    def of(self, periods: pl.DataFrame) -> Floats:
        start, price = periods["start"].to_numpy(), np.zeros(len(periods))
        for zone in periods["zone"].unique(maintain_order=True):
            series, own = self._series(zone), (periods["zone"] == zone).to_numpy()
            rows, is_given = _rows_at(series, start[own])
            if not is_given.all():
                raise InputError(
                    f"{series.name}: has no price for {spelled(start[own][~is_given][0])} UTC, "
                    "which the curves hold; add that day's prices, or leave out its curves"
                )
            price[own] = series.values[rows, 0].round(6)
        return price


class Profile:
    """Output in kW per kW. One of other years meets the curves by month, day and UTC time."""

    def __init__(self, sources: list[Source], column: str | None, timezone: str | None) -> None:
        parts = [_profile_part(table, column, timezone) for table in read_tables(sources)]
        self._series = series = joined(parts, 0, keep_long_gaps=True)
        self.warnings = series.warnings
        minute = np.arange(series.start[0], series.end[-1], 5)
        rows, is_given = _rows_at(series, minute)
        slot, size = _slot(minute[is_given]), calendar.DAYS * calendar.slots_per_day(5)
        count = np.bincount(slot, minlength=size)
        total = np.bincount(slot, series.values[rows[is_given], 0], size)
        self._by_slot = total / np.where(count, count, np.nan)
        # A 29 February that the profile lacks takes the 28th, as weather does.
        days, leap = self._by_slot.reshape(calendar.DAYS, -1), calendar.LEAP_DAY
        days[leap] = np.where(np.isnan(days[leap]), days[leap - 1], days[leap])

    def of(self, periods: pl.DataFrame) -> Floats:
        """Each period's mean, from twelve instants in it."""
        start, minutes = (periods[name].to_numpy()[:, None] for name in ("start", "minutes"))
        minute = start + minutes * np.arange(12) // 12
        rows, is_given = _rows_at(self._series, minute)
        values = np.where(is_given, self._series.values[rows, 0], self._by_slot[_slot(minute)])
        if np.isnan(values).any():
            raise InputError(
                f"{self._series.name}: has no value for {spelled(minute[np.isnan(values)][0])} "
                "UTC, nor for that time of another year; make it cover the curves"
            )
        return values.mean(axis=1)


def _slot(minute: Ints) -> Ints:
    return calendar.slot_of(minute.astype("datetime64[m]"), 5)


def _profile_part(table: Table, name: str | None, timezone: str | None) -> Part:
    used = require_stamp_columns(table).used
    numeric = (at for at in range(len(table.header)) if kind_of(table.first(at)) is Kind.NUMBER)
    others = [at for at in numeric if at not in used]
    if not name and len(others) != 1:
        raise InputError(
            f"{table.name}: needs one column of kW per kW beside its stamps; "
            f"name one of {listing(table.header)} with --profile-column"
        )
    column = table.require(name) if name else others[0]
    values = numbers(table, column)
    # An inverter draws a little at night, and that is no offer.
    if (is_odd := (values > _MOST_KW_PER_KW) | (values < -0.05)).any():
        problem = "is no output in kW per kW; divide the column by the plant's size"
        raise table.cell_error(int(is_odd.argmax()), column, problem)
    return Part(table, read_stamps(table, timezone), values.clip(0)[:, None])
