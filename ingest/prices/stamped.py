"""Dated prices, cut into whole years."""

import numpy as np

from ingest.alignment import straddle_warnings
from ingest.prices.dated import dated_series
from ingest.prices.sheet import Sheet
from ingest.prices.slots import on_slots, utc_minutes
from ingest.prices.units import currency_warnings
from ingest.tables.series import Series, to_year_edges
from ingest.tables.steps import DAY_MINUTES
from ingest.tables.zones import new_year_minute, spelled
from model.calendar import Floats
from model.errors import InputError
from model.study import Study
from model.study.series import Prices


def stamped_years(
    sheets: list[Sheet], entry: Prices, study: Study
) -> tuple[dict[int, Floats], list[str]]:
    """The slots of each whole local year."""
    series, read = dated_series(sheets, entry, study.site.timezone)
    zones = [entry.timezone, sheets[0].publisher.zone, study.site.timezone]
    series = to_year_edges(series, zones, entry.max_gap_hours)
    units = [each.unit for each in read]
    warnings = series.warnings + currency_warnings(series.name, units, study.currency)
    offset_minutes = series.year_offset_minutes(zones)
    years = series.whole_years(offset_minutes)
    if not years:
        raise InputError(
            f"{series.name}: runs from {spelled(series.start[0])} to {spelled(series.end[-1])} "
            "UTC, which is no whole year; give prices from 1 January to 31 December, or raise "
            "`max_gap_hours` to fill the rest"
        )
    lengths = series.end - series.start
    spare_minutes = lengths.sum() - sum(new_year_minute(y + 1) - new_year_minute(y) for y in years)
    if entry.repeat and spare_minutes > DAY_MINUTES:
        warnings.append(
            f"{series.name}: {spare_minutes // DAY_MINUTES} days lie outside whole years "
            "and are not used"
        )
    if lengths.max() > 60:
        warnings.append(
            f"{series.name}: a price holds for up to {lengths.max() / 60:g} hours, which hides "
            "the shape of the day that the choice of layout depends on"
        )
    warnings += straddle_warnings(series.name, series.start, series.end, study)
    # The longest step on which the prices, the slots and the local year all begin.
    edges = np.r_[
        series.start, series.end[-1], offset_minutes, study.step_minutes, study.phase_minutes
    ]
    fine_minutes = int(np.gcd.reduce(edges))
    slots = {
        year: on_slots(_utc_year(series, year, offset_minutes, fine_minutes), fine_minutes, study)
        for year in years
    }
    return slots, warnings


def _utc_year(series: Series, year: int, offset_minutes: int, fine_minutes: int) -> Floats:
    """A local year as a UTC one: the hours that spill over one end fill the other."""
    minutes = utc_minutes(year, fine_minutes) - offset_minutes
    rows = np.searchsorted(series.start, minutes, side="right") - 1
    # In a whole year only 29 February can be uncovered.
    values = series.values[rows[minutes < series.end[rows]], 0]
    return np.roll(values, -offset_minutes // fine_minutes)
