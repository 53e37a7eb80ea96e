"""PVsyst's hourly export: means stamped at their start, in the site's winter time all year."""

import re

import numpy as np

from ingest.tables import Table
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamps import Stamps, require_stamp_columns
from ingest.tables.zones import new_year_minute, standard_offset_minutes, year_of
from ingest.text import listing
from ingest.weather.file import WeatherFile
from ingest.weather.typical import on_typical_year
from model.errors import InputError

FORMAT = "PVsyst hourly"
_GENERIC_YEAR = 1990
_WATTS = {"": 1, "k": 1e3, "m": 1e6}
# The generic year is in today's legal time, not that of 1990.
_RECENT_MINUTE = new_year_minute(2025)


def is_pvsyst(table: Table) -> bool:
    is_signed = any(row[0].upper().startswith("PVSYST") for row in table.preamble)
    return is_signed or _column(table, "E_Grid") is not None


def read_pvsyst(table: Table, zone: str | None) -> WeatherFile:
    if (power := _column(table, "E_Grid")) is None:
        raise InputError(
            f"{table.name}: has no column E_Grid, but {listing(table.header, 8)}; export it again "
            "with the energy injected into the grid"
        )
    if not (unit := re.search(r"(?i)\W([km]?)W(h?)\W*$", table.header[power])):
        raise InputError(f"{table.name}: E_Grid has no unit; put W, kW or MW in the row below it")
    if zone is None:
        raise InputError(
            f"{table.name}: PVsyst does not write its time zone; set `site.timezone` "
            "(`--timezone` to inspect it)"
        )
    wall = wall_clock(table, require_stamp_columns(table))
    start = wall.day * 1440 + wall.minute
    if len(start) < 2 or np.median(np.diff(np.sort(start))) != 60:
        raise InputError(f"{table.name}: is not hourly; export hourly values")
    columns = {"P": numbers(table, power) * _WATTS[unit[1].lower()]}
    light = _column(table, "GlobInc")
    if light is not None and re.search(r"(?i)\WWh?/m", table.header[light]):
        columns["G(i)"] = numbers(table, light)
    offset = np.full(len(start), standard_offset_minutes(_RECENT_MINUTE, zone))
    file = WeatherFile(table, FORMAT, Stamps(start - offset, offset), columns, has_means=True)
    is_generic = year_of(start.min()) == year_of(start.max()) == _GENERIC_YEAR
    return on_typical_year(file) if is_generic else file


def _column(table: Table, name: str) -> int | None:
    """The titles have their units joined on."""
    found = (at for at, title in enumerate(table.header) if re.match(rf"(?i){name}\b", title))
    return next(found, None)
