"""BDEW's typical days, laid on a calendar year."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np
import polars as pl

from ingest.load.columns import chosen, numeric_columns
from ingest.load.curve import DEFAULT_YEAR, Curve, format_zone, load_values, year_stamps
from ingest.tables import Table
from ingest.tables.series import Part
from model.calendar import Floats, Ints
from model.errors import InputError
from model.study.series import Load

_QUARTERS = 96
_SEASONS = ("winter", "transition", "summer")
# The first day of each later season, as month * 100 + day, and the seasons in turn.
_SEASON_STARTS, _SEASON_TURNS = (321, 515, 915, 1101), np.array([0, 1, 2, 1, 0])
_MONTHS = ("ja", "f", "m.{1,2}r", "ap", "ma[iy]", "jun", "jul", "au", "s", "o", "n", "d")
_DAY_TYPES = ("WT",) * 5 + ("SA", "FT")
_PROFILE = r"(?i)(?<![a-z])[hglps]25(?!\d)"
_HOUSEHOLDS = ("h0", "h25", "p25", "s25")
# The households' factor as a polynomial in the day of the year, highest power first.
_DYNAMISATION = (-3.92e-10, 3.2e-7, -7.02e-5, 2.1e-3, 1.24)


@dataclass(frozen=True)
class _Days:
    profile: str
    # As in the file, by [row, column].
    own: Floats
    # By [month or season, weekday from Monday, quarter of an hour].
    values: Floats


def has_typical_days(table: Table) -> bool:
    return _is_by_season(table) or _is_by_month(table)


def _is_by_season(table: Table) -> bool:
    period = table.find("period")
    has_seasons = period is not None and table.first(period).lower() in _SEASONS
    return has_seasons and table.find("weekday") is not None


def _is_by_month(table: Table) -> bool:
    return sum(title[-2:].upper() in _DAY_TYPES for title in table.header) >= 12


def typical_curve(table: Table, entry: Load, site_zone: str | None) -> Curve:
    days = (_by_season if _is_by_season(table) else _by_month)(table, entry)
    zone, warnings = format_zone(table.name, "Europe/Berlin", entry.timezone, site_zone)
    year = entry.year or DEFAULT_YEAR
    if entry.year is None:
        warnings.append(f"{table.name}: is laid on the weekdays of {year}; `year` sets another")
    stamps = year_stamps(year, zone, 15)
    day, minute = np.divmod(stamps.minute + stamps.offset_minutes, 1440)
    dates = pl.Series(day).cast(pl.Date).dt
    month = dates.month().to_numpy().astype(np.int64)
    period = month - 1
    if len(days.values) == len(_SEASONS):
        turn = np.searchsorted(_SEASON_STARTS, month * 100 + dates.day().to_numpy(), side="right")
        period = _SEASON_TURNS[turn]
    weekday = np.where(np.isin(day, _holidays(year)), 6, dates.weekday().to_numpy() - 1)
    values = days.values[period, weekday, minute // 15]
    if days.profile.lower() in _HOUSEHOLDS:
        values = values * np.polyval(_DYNAMISATION, dates.ordinal_day().to_numpy().astype(float))
    rows = replace(table, lines=np.full(len(day), table.lines[0]))
    part = Part(rows, stamps, values[:, None])
    return Curve(part, "BDEW typical days", days.profile, None, zone, warnings, days.own)


def _holidays(year: int) -> Ints:
    """Germany's nationwide holidays, in days since 1970."""
    # The import is slow, and few studies need it.
    import holidays

    dates = list(holidays.country_holidays("DE", years=year))
    return np.array(dates, "datetime64[D]").astype(np.int64)


def _by_season(table: Table, entry: Load) -> _Days:
    season, weekday = table.require("period"), table.require("weekday")
    columns = [at for at in numeric_columns(table) if at > max(season, weekday)]
    column = columns[chosen(table.name, [table.header[at] for at in columns], entry.column)]
    own = load_values(table, column, entry.decimal, blanks=False)
    seasons = table.text(season).str.to_lowercase().to_numpy()
    weekdays = load_values(table, weekday, None, blanks=False)
    values = np.empty((len(_SEASONS), 7, _QUARTERS))
    for at, day in np.ndindex(len(_SEASONS), 7):
        rows = table.rows(is_day := (seasons == _SEASONS[at]) & (weekdays == day + 1))
        values[at, day] = own[is_day][_day_order(rows, f"{_SEASONS[at]} weekday {day + 1}")]
    return _Days(table.header[column], own[:, None], values)


def _by_month(table: Table, entry: Load) -> _Days:
    above = table.preamble[-1] if table.preamble else ("",) * len(table.header)
    titles, month = [], ""
    for over, title in zip(above, table.header, strict=False):
        # Merged cells name a month once.
        month = title[:-2].strip() or over or month
        titles.append(f"{month} {title[-2:]}")
    order = _day_order(table, "a typical day")
    columns = np.empty((12, 7), np.int64)
    for at, day in np.ndindex(12, 7):
        wanted = rf"(?i){_MONTHS[at]}.* {_DAY_TYPES[day]}"
        found = [column for column, title in enumerate(titles) if re.fullmatch(wanted, title)]
        if len(found) != 1:
            raise InputError(
                f"{table.name}: needs one {_DAY_TYPES[day]} column for month {at + 1}; "
                "keep both header rows, the months above SA, FT and WT"
            )
        columns[at, day] = found[0]
    used, place = np.unique(columns, return_inverse=True)
    own = np.array([load_values(table, int(at), entry.decimal, blanks=False) for at in used])
    return _Days(_profile_name(table, entry), own.T, own[:, order][place.reshape(12, 7)])


def _day_order(table: Table, day: str) -> Ints:
    """The rows of one day from midnight on, by the time of day in the first column."""
    clock = table.text(0).str.extract_groups(r"(\d{1,2}):(\d\d)").struct.unnest()
    hour, minute = clock.cast(pl.Int64, strict=False).fill_null(0).to_numpy().T
    minutes = 60 * hour + minute
    if not np.array_equal(np.sort(minutes), np.arange(_QUARTERS) * 15):
        raise InputError(
            f"{table.name}: {day} needs one row for each quarter of an hour from 00:00 to 23:45, "
            f"and has {len(minutes)} rows; copy the file again"
        )
    return np.argsort(minutes)


def _profile_name(table: Table, entry: Load) -> str:
    """The table does not say which profile it is, yet only households' are dynamised."""
    titles = " ".join(cell for row in table.preamble for cell in row)
    for text in (entry.column or "", titles, PurePath(table.name).name):
        if found := re.findall(_PROFILE, text):
            return str(found[-1]).lower()
    if entry.yearly_kwh is None:
        return "typical days"
    raise InputError(
        f"{table.name}: does not say which BDEW profile it is, and households' take a seasonal "
        "factor; set `column` to h25, g25, l25, p25 or s25"
    )
