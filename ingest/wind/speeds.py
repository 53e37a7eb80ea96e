"""A table of wind speeds by height, with the air's temperature and pressure where it has them."""

from dataclasses import dataclass, replace

import numpy as np

from ingest.sources import Source
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.text import listing
from ingest.weather import titles
from ingest.weather.epw import is_epw
from ingest.weather.file import usual_step_minutes
from ingest.weather.publishers import Stated
from ingest.weather.pvgis_file import is_json
from ingest.weather.titles import PRESSURE, SPEED, TEMPERATURE, Title
from ingest.years import part_of, stamps_of
from model.calendar import Floats, Ints
from model.errors import InputError
from model.resource.wind import STANDARD_PA, Air
from model.study.wind import WindSpeed

LOWEST_M = 20
# Where a title gives no height, the thermometer and the barometer are at a weather station's.
_SCREEN_M = 2.0
_FASTEST_M_S = 75
# Hardly a site on land is windier, whereas most are in km/h.
_HIGHEST_MEAN_M_S = 13
_COLDEST_C, _WARMEST_C = -70, 60
# Weather moves the pressure by less than this share.
_PRESSURE_SWING = 0.1
# atm, kPa, hPa and Pa.
_IN_PA = np.array([STANDARD_PA, 1000, 100, 1])
_STUCK_HOURS = 6

# A quantity and its height.
Sensor = tuple[str, float]


@dataclass(frozen=True)
class Speeds:
    """One table's readings in m/s, kelvin and Pa, with a column for each sensor."""

    part: Part
    sensors: list[Sensor]


def air_of(sensors: list[Sensor], values: Floats, elevation_m: float) -> Air:
    def by_height(quantity: str) -> dict[float, Floats]:
        return {h: values[:, at] for at, (kind, h) in enumerate(sensors) if kind == quantity}

    return Air(by_height(SPEED), by_height(TEMPERATURE), by_height(PRESSURE), elevation_m)


def too_low(name: str, height_m: float) -> InputError:
    return InputError(
        f"{name}: has wind at only {height_m:g} m. Near the ground the wind peaks by day, while at "
        "a hub it often peaks at night, so no shear law gives the right energy or puts it in the "
        "right hours beside the sun; give speeds from near the hub, such as ERA5's at 100 m"
    )


def refuse_solar_weather(source: Source) -> None:
    if is_epw(source) or (is_json(source) and b'"WS10m"' in source.data):
        raise too_low(source.name, 10)


def speed_titles(table: Table, stated: Stated, reading: WindSpeed) -> dict[float, list[Title]]:
    """By height. It is an error if none is high enough to stand for a hub."""
    if reading.column:
        found = [titles.title_of(table, table.require(reading.column))[1]]
    elif not (found := titles.titled(table, SPEED)):
        raise InputError(
            f"{table.name}: no title names a wind speed, as wind_speed_100m does; set `column` and "
            f"`height_m`. Its columns are {listing(table.header)}"
        )
    given_m = reading.height_m or stated.height_m
    by_height: dict[float, list[Title]] = {}
    for title in found:
        # A number in a title that the user chose may be a turbine's or a channel's.
        if height_m := (reading.column and reading.height_m) or title.height_m or given_m:
            by_height.setdefault(height_m, []).append(title)
    if not by_height:
        raise InputError(
            f"{table.name}: {table.header[found[0].column]!r} states no height; set `height_m`. "
            "The wind in a solar weather file is at 10 m or lower, which cannot stand for a hub"
        )
    if max(by_height) < LOWEST_M:
        raise too_low(table.name, max(by_height))
    return by_height


def read_speeds(
    table: Table, stated: Stated, reading: WindSpeed, zone: str | None, hub_m: float
) -> Speeds:
    """Only the sensors that the hub needs are read, so a fault in another does no harm."""
    by_height = speed_titles(table, stated, reading)
    stamps, warnings = stamps_of(table, stated, reading, zone), list(table.warnings)
    heights = sorted(by_height, key=lambda height: (abs(height - hub_m), -height))
    needs_shear = reading.shear_exponent is None and heights[0] != hub_m
    columns: dict[Sensor, Floats] = {}
    for height_m in heights[: 1 + needs_shear]:
        title, *others = by_height[height_m]
        if others:
            warnings.append(
                f"{table.name}: has several speeds at {height_m:g} m, and "
                f"{table.header[title.column]!r} is read; `column` names another"
            )
        columns[SPEED, height_m] = speed = _speed_m_s(table, title, reading, warnings)
        warnings += _stuck_warnings(table, title, speed, stamps.minute)
    for quantity in (TEMPERATURE, PRESSURE) if reading.air_density else ():
        found = titles.titled(table, quantity)
        for title in sorted(found, key=lambda it: abs((it.height_m or _SCREEN_M) - hub_m))[:1]:
            values = _air_values(table, quantity, title, reading.decimal, stamps.minute, warnings)
            if values is not None:
                columns[quantity, _SCREEN_M if title.height_m is None else title.height_m] = values
    table = replace(table, warnings=tuple(warnings))
    return Speeds(part_of(table, stamps, np.column_stack(list(columns.values()))), list(columns))


def _speed_m_s(table: Table, title: Title, reading: WindSpeed, warnings: list[str]) -> Floats:
    """NaN where a logger's code, such as -999, stands for a reading."""
    name, unit = table.header[title.column], reading.unit or title.unit
    if (factor := titles.in_m_s(unit)) is None:
        raise InputError(
            f"{table.name}, column {name!r}: {unit!r} is no unit of speed; set `unit` to one of "
            f"{listing(titles.IN_M_S)}"
        )
    speed = factor * numbers(table, title.column, decimal=reading.decimal, blanks=True)
    if (is_bad := (speed < 0) | (speed > _FASTEST_M_S)).any():
        problem = f"is no wind speed; such values ({is_bad.sum():,} in all) count as gaps"
        warnings.append(str(table.cell_error(int(is_bad.argmax()), title.column, problem)))
        speed[is_bad] = np.nan
    if len(known := speed[~np.isnan(speed)]) and known.mean() > _HIGHEST_MEAN_M_S:
        warnings.append(
            f"{table.name}: {name!r} has a mean of {known.mean():.1f} m/s, which few sites reach; "
            "if it is in km/h, set `unit`"
        )
    return speed


def _stuck_warnings(table: Table, title: Title, speed: Floats, minute: Ints) -> list[str]:
    first = np.flatnonzero(np.diff(speed, prepend=np.nan) != 0)
    hours = np.diff(first, append=len(speed)) * usual_step_minutes(minute) / 60
    if not (is_stuck := hours >= _STUCK_HOURS).any():
        return []
    problem = (
        f"stays the same for {hours[is_stuck][0]:.0f} hours, as on an iced or broken anemometer "
        f"({hours[is_stuck].sum():.0f} such hours in all); it is used as it is, so empty those "
        "cells to have them filled"
    )
    return [str(table.cell_error(int(first[is_stuck][0]), title.column, problem))]


def _air_values(
    table: Table, quantity: str, title: Title, decimal: str | None, minute: Ints, notes: list[str]
) -> Floats | None:
    """Kelvin or Pa. Both change slowly and matter little, so a line bridges any bad values."""
    values = numbers(table, title.column, decimal=decimal, blanks=True)
    if quantity == TEMPERATURE:
        values = titles.in_celsius(values, title.unit) + 273.15
        is_good = (values > 273.15 + _COLDEST_C) & (values < 273.15 + _WARMEST_C)
    else:
        usual = np.median(values[values > 0]) if (values > 0).any() else STANDARD_PA
        # Its units lie so far apart that its size shows which it is in.
        in_pa = _IN_PA[np.abs(np.log(usual * _IN_PA / STANDARD_PA)).argmin()]
        is_air = 0.45 < usual * in_pa / STANDARD_PA < 1.1
        values, is_good = values * in_pa, is_air & (np.abs(values / usual - 1) < _PRESSURE_SWING)
    if is_good.all():
        return values
    is_usable = 2 * is_good.sum() > len(values)
    outcome = "are bridged by a straight line" if is_usable else "rule the column out"
    problem = f"is no {quantity}; such values ({(~is_good).sum():,} in all) {outcome}"
    notes.append(str(table.cell_error(int(is_good.argmin()), title.column, problem)))
    good = np.flatnonzero(is_good)[minute[is_good].argsort()]
    return np.interp(minute, minute[good], values[good]) if is_usable else None
