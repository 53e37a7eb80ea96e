"""Tables with a stamp on every price."""

import numpy as np

from ingest.prices.columns import price_column, to_per_mwh
from ingest.prices.slots import on_slots, utc_minutes
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.series import DAY_MINUTES, Part, Series, joined
from ingest.tables.stamps import read_stamps, require_stamp_columns
from ingest.tables.zones import new_year_minute, spelled
from model.calendar import Floats
from model.errors import InputError
from model.study import Study
from model.study.series import Prices


def stamped_years(
    tables: list[Table], entry: Prices, study: Study
) -> tuple[dict[int, Floats], list[str]]:
    """The slots of each whole local year."""
    read = [_part(table, entry, study) for table in tables]
    series = joined([part for part, _ in read])
    warnings = series.warnings + [warning for _, found in read for warning in found]
    offset_minutes = series.year_offset_minutes([entry.timezone, study.site.timezone])
    years = series.whole_years(offset_minutes)
    if not years:
        raise InputError(
            f"{series.name}: runs from {spelled(series.start[0])} to {spelled(series.end[-1])} "
            "UTC, which is no whole year; give prices from 1 January to 31 December, stamped at "
            "the start of each interval"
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
    # The longest step on which the prices, the slots and the local year all begin.
    edges = np.r_[series.start, series.end[-1], offset_minutes, study.step_minutes]
    fine_minutes = int(np.gcd.reduce(edges))
    slots = {
        year: on_slots(
            _utc_year(series, year, offset_minutes, fine_minutes), fine_minutes, study.step_minutes
        )
        for year in years
    }
    return slots, warnings


def _part(table: Table, entry: Prices, study: Study) -> tuple[Part, list[str]]:
    column = price_column(table, require_stamp_columns(table), entry.column)
    factor, warnings = to_per_mwh(table, column)
    values = factor * numbers(table, column, decimal=entry.decimal, blanks=True)
    # Some exports keep an empty row for the hour that the clocks skip. Any other leaves a gap.
    if (is_blank := np.isnan(values)).any():
        if is_blank[0] or is_blank[-1]:
            row = 0 if is_blank[0] else np.flatnonzero(~is_blank)[-1] + 1
            raise table.cell_error(row, column, "is not a price; fill it in, or remove the row")
        warnings.append(
            f"{table.name}, line {table.lines[is_blank.argmax()]}: has no price; "
            f"such rows ({is_blank.sum()} in all) are left out"
        )
        table, values = table.rows(~is_blank), values[~is_blank]
    stamps = read_stamps(table, entry.timezone or study.site.timezone, entry.date_order)
    return Part(table, stamps, values[:, None]), warnings


def _utc_year(series: Series, year: int, offset_minutes: int, fine_minutes: int) -> Floats:
    """A local year as a UTC one: the hours that spill over one end fill the other."""
    minutes = utc_minutes(year, fine_minutes) - offset_minutes
    rows = np.searchsorted(series.start, minutes, side="right") - 1
    # In a whole year only 29 February can be uncovered.
    values = series.values[rows[minutes < series.end[rows]], 0]
    return np.roll(values, -offset_minutes // fine_minutes)
