"""A plain table of irradiance and temperature, whose columns are known by their titles."""

import re
from dataclasses import replace

import numpy as np

from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.stamps import read_stamps
from ingest.text import listing
from ingest.weather import titles
from ingest.weather.file import BEAM, HORIZONTAL, WeatherFile, usual_step_minutes
from ingest.weather.publishers import opened
from model.calendar import Floats
from model.errors import InputError

# The names that `WeatherFile` has for them.
_LIGHT = {titles.GLOBAL: "G(i)", titles.DIFFUSE: "Gd(i)", titles.BEAM_NORMAL: BEAM}
# A light breeze, for a table without wind.
_WIND_M_S, _WIND_HEIGHT_M = 2.0, 10


def read_plain(table: Table, site_zone: str | None) -> WeatherFile:
    table, stated = opened(table)
    if not (temperatures := titles.titled(table, titles.TEMPERATURE)):
        raise InputError(
            f"{table.name}: has no air temperature; add a column `temp_air`, in °C. Its columns "
            f"are {listing(table.header)}"
        )
    columns = {"T2m": titles.temperature_c(table, min(temperatures, key=lambda t: t.height_m or 0))}
    for quantity, name in _LIGHT.items():
        if len(found := titles.titled(table, quantity)) > 1:
            raise InputError(f"{table.name}: has several columns of {quantity}; keep one")
        for title in found:
            _check_unit(table, title)
            columns[name] = numbers(table, title.column, blanks=True)
    columns["WS10m"], warnings = _wind_m_s(table)
    try:
        stamps = read_stamps(
            table, stated.zone or site_zone, stamps="start" if stated.is_era5 else None
        )
    except InputError as error:
        # Weather files take no `timezone`, but a title can state one.
        fix = "a weather table states its zone in the title of its stamps, as in `time (UTC+1)`"
        raise InputError(f"{error}; {fix}" if "`timezone`" in str(error) else str(error)) from None
    # Nor do they take `stamps`.
    fix = "if they mark the ends, title their column `end time`"
    stamps = replace(
        stamps, warnings=tuple(re.sub("set `stamps`.*", fix, it) for it in stamps.warnings)
    )
    step = usual_step_minutes(stamps.minute)
    # Stamps at half past mark the middle of their hour already.
    has_means = not ((stamps.minute[0] + stamps.offset_minutes[0]) % step)
    if stated.is_era5:
        # Its year moves with its stamps, and so stays whole.
        stamps = replace(
            stamps, minute=stamps.minute - step, offset_minutes=stamps.offset_minutes + step
        )
    return WeatherFile(
        table,
        stated.format,
        stamps,
        columns,
        HORIZONTAL,
        stated.place,
        stated.elevation_m,
        warnings=warnings,
        has_means=has_means,
        is_plain=True,
    )


def _check_unit(table: Table, title: titles.Title) -> None:
    """Energy by interval would pass for a dull sky in any table that is finer than hourly."""
    if title.unit and not re.match(r"w(?!h)", title.unit):
        raise InputError(
            f"{table.name}: {table.header[title.column]!r} is not in W/m2; convert it, or correct "
            "the title. An hour's Wh/m2 are the same number"
        )


def _wind_m_s(table: Table) -> tuple[Floats, tuple[str, ...]]:
    """At 10 m, from the nearest height. It only cools the modules, so the 1/7 law will do."""
    found = [it for it in titles.titled(table, titles.SPEED) if titles.in_m_s(it.unit)]
    if not found:
        warning = f"{table.name}: has no wind speed, so {_WIND_M_S:g} m/s cools the modules"
        return np.full(len(table.lines), _WIND_M_S), (warning,)
    title = min(found, key=lambda it: abs(np.log((it.height_m or _WIND_HEIGHT_M) / _WIND_HEIGHT_M)))
    shear = (_WIND_HEIGHT_M / (title.height_m or _WIND_HEIGHT_M)) ** (1 / 7)
    return numbers(table, title.column, blanks=True) * (titles.in_m_s(title.unit) or 1) * shear, ()
