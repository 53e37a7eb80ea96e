"""A plain table of weather or of simulated power, whose columns are known by their titles."""

import re
from dataclasses import replace

import numpy as np

from ingest.tables import Table
from ingest.tables.stamps import Stamps
from ingest.text import listing
from ingest.weather.clock import dated, sunlit_stamps
from ingest.weather.columns import (
    BEAM_LEVEL,
    BEAM_NORMAL,
    DIFFUSE,
    GLOBAL,
    LIGHTS,
    SOME_LIGHT,
    TILTED,
    Columns,
    by_quantity,
    has_light,
    quantity_of,
)
from ingest.weather.file import BEAM, HORIZONTAL, Given, Plane, WeatherFile, usual_step_minutes
from ingest.weather.noon import lit_centre_minutes
from ingest.weather.publishers import Stated, opened
from ingest.weather.sun import height_deg
from ingest.weather.typical import mixes_years, off_lone_leap_day, on_typical_year
from model.calendar import Floats
from model.errors import InputError

# The table reader's advice, and what a weather file takes in its place.
_ADVICE = {
    r"set `stamps`.*": "if they mark the ends, title their column `end time`",
    r"set `timezone`.*": "put the zone in the title of its times, as in `time (UTC+1)`",
    r"set `clock.*": "if it ignores summer time, title its times as in `hour (UTC+1)`",
    r"or set `date_order`": "(`--date-order` to inspect it)",
    r"or set `decimal`": "(`--decimal` to inspect it)",
}


def is_plain(table: Table) -> bool:
    return has_light(by_quantity(table)) or power_column(*opened(table, guess=True)) is not None


def power_column(table: Table, stated: Stated) -> int | None:
    if not (power := stated.publisher.power):
        return None
    found = (at for at, it in enumerate(table.header) if it.lower().startswith(power[0].lower()))
    return next(found, None)


def read_plain(table: Table, given: Given) -> WeatherFile:
    table, stated = opened(table, guess=True)
    table, is_undated = dated(table)
    columns = Columns(table, stated, by_quantity(table), given.reading.decimal)
    power = power_column(table, stated)
    chosen = table.require(given.reading.column) if given.reading.column else None
    try:
        if power is not None and chosen in (None, power) and not given.wants_light:
            file = _of_power(columns, power, given)
        else:
            file = _of_light(columns, chosen, given)
    except InputError as error:
        raise InputError(_advised(str(error))) from None
    stamps = replace(file.stamps, warnings=tuple(_advised(it) for it in file.stamps.warnings))
    file = replace(file, stamps=stamps, has_own_zone=bool(stated.zone))
    if stated.is_guess and stamps.zone == stated.zone:
        warning = (
            f"{table.name}: has the titles of {stated.format}, so it is read in {stated.zone}; to "
            "confirm or change that, put a zone such as `(UTC+0)` in the title of its times"
        )
        file = replace(file, warnings=(*file.warnings, warning))
    return on_typical_year(file) if is_undated or mixes_years(stamps) else file


def _advised(text: str) -> str:
    if "states no time zone; set" in text:
        return re.sub("set `timezone`.*", "set `site.timezone` (`--timezone` to inspect it)", text)
    for advice, instead in _ADVICE.items():
        text = re.sub(advice, instead, text)
    return text


def _of_power(columns: Columns, column: int, given: Given) -> WeatherFile:
    stated, values = columns.stated, columns.values(column)
    _, watts = stated.publisher.power or ("", 1)
    if unit := re.search(r"(?i)\W([km]?)wh?\W*$", columns.table.header[column]):
        watts = {"": 1, "k": 1e3, "m": 1e6}[unit[1].lower()]
    if stated.height_m:
        raise InputError(f"{columns.table.name}: is a wind farm's output; name it under `wind`")
    file = _timed(columns, values, given, stated.publisher.side)
    plane = stated.header.plane
    return replace(file, columns={"P": watts * values}, plane=plane, peak_kw=stated.capacity_kw)


def _of_light(columns: Columns, chosen: int | None, given: Given) -> WeatherFile:
    table, stated, found = columns.table, columns.stated, columns.found
    quantity = _leading(columns, chosen, given)
    column = found[quantity][0] if chosen is None else chosen
    light = columns.light(column)
    side = stated.header.side or stated.publisher.side
    side = "middle" if "instant" in table.header[column].lower() else side
    file = _timed(columns, light, given, side)
    warnings = columns.doubts(quantity) if chosen is None else []
    read = {quantity: columns.in_w_m2(column, light, file.step_minutes)}
    is_level = quantity in (GLOBAL, SOME_LIGHT) or (quantity == DIFFUSE and chosen is None)
    is_level &= not (given.plane and quantity == SOME_LIGHT)
    for part in (DIFFUSE, BEAM_NORMAL, BEAM_LEVEL) if is_level else ():
        for at in found.get(part, [])[: part not in read]:
            if not np.isnan(values := columns.light(at)).all():
                read[part] = columns.in_w_m2(at, values, file.step_minutes)
    values_of = {"G(i)": read[quantity]}
    if is_level:
        values_of = _components(file, read, read[quantity] if quantity != DIFFUSE else None, given)
    if (temperature := columns.temperature_c()) is not None:
        values_of["T2m"] = temperature
    else:
        problem = (
            f"{table.name}: has no air temperature; add a column `temp_air`, in °C. Its columns "
            f"are {listing(table.header)}"
        )
        if given.wants_light:
            raise InputError(problem)
        warnings.append(problem)
    values_of["WS10m"], calm = columns.wind_m_s()
    plane = HORIZONTAL if is_level else stated.header.plane if quantity == TILTED else Plane()
    return replace(file, columns=values_of, plane=plane, warnings=(*warnings, *calm))


def _leading(columns: Columns, chosen: int | None, given: Given) -> str:
    """The quantity that gives the light. Diffuse light does so together with the beam."""
    table, found = columns.table, columns.found
    if chosen is not None:
        if (quantity := quantity_of(table.header[chosen])) in LIGHTS:
            return quantity
        raise InputError(
            f"{table.name}: {table.header[chosen]!r} is titled neither as irradiance nor as a "
            "plant's net output; give another `--column` or `--kind`, or title it `ghi`"
        )
    if not has_light(found):
        raise InputError(
            f"{table.name}: is power from {columns.stated.format}; name it under a "
            "configuration's `profile_files`"
        )
    has_beam = BEAM_NORMAL in found or BEAM_LEVEL in found
    order = [GLOBAL, *[DIFFUSE] * has_beam, TILTED, SOME_LIGHT]
    return next(it for it in [TILTED] * bool(given.plane) + order if it in found)


def _components(
    file: WeatherFile, read: dict[str, Floats], total: Floats | None, given: Given
) -> dict[str, Floats]:
    """Global, diffuse and direct normal light, as far as the columns give them."""
    diffuse, beam, level_beam = map(read.get, (DIFFUSE, BEAM_NORMAL, BEAM_LEVEL))
    if total is None:
        if level_beam is None:
            if beam is None or not (place := file.place or given.place):
                raise InputError(
                    f"{file.name}: has no global irradiance, nor the direct light and the place "
                    "that would give it; add a column `ghi`, or lines such as `Latitude: 37.3` and "
                    "`Longitude: -3.1` above the table"
                )
            held = file.held_minutes + given.shift_minutes
            level_beam = beam * np.sin(np.radians(height_deg(held, *place).clip(0)))
        total = read[DIFFUSE] + level_beam
    elif diffuse is None and level_beam is not None:
        diffuse = (total - level_beam).clip(0)
    found = {"G(i)": total, "Gd(i)": diffuse, BEAM: beam}
    return {name: values for name, values in found.items() if values is not None}


def _timed(columns: Columns, light: Floats, given: Given, side: str | None) -> WeatherFile:
    """The file without its values. `side` is what its header or its publisher says of stamps."""
    table, stated, asked = columns.table, columns.stated, given.reading
    side = asked.stamps or side
    options = {
        "date_order": asked.date_order or stated.publisher.date_order,
        "stamps": side and ("end" if side == "end" else "start"),
    }
    given = replace(
        given,
        zone=stated.zone or given.zone,
        place=stated.place or given.place,
        reading=asked.model_copy(update=options),
    )
    stamps = sunlit_stamps(table, light, given, stated)
    if (step := usual_step_minutes(stamps.minute)) > 60:
        raise InputError(
            f"{table.name}: has a row every {step} minutes; give hourly values, or finer"
        )
    if stated.is_guess and side in ("after", "middle") and _fits_starts(stamps, light, given, side):
        side = None
    minute, offset = stamps.minute, stamps.offset_minutes
    into = int(minute[0] + offset[0]) % step
    has_means = side != "middle" and (not into or side is not None)
    if side == "after":
        # Its year moves with its stamps, and so stays whole.
        minute, offset = minute - step, offset + step
    elif side == "end":
        minute = off_lone_leap_day(minute + offset, step) - offset
    elif 2 * into == step and side != "start":
        # Stamps at half past mark the middle of their hour.
        minute, has_means = minute - into, True
    return WeatherFile(
        table,
        stated.format,
        replace(stamps, minute=minute, offset_minutes=offset),
        {},
        place=stated.place,
        elevation_m=stated.elevation_m,
        has_means=has_means,
        is_plain=True,
    )


def _fits_starts(stamps: Stamps, light: Floats, given: Given, side: str) -> bool:
    """Whether the sun shows that the stamps start their intervals, whatever the titles suggest."""
    half = usual_step_minutes(stamps.minute) / 2
    late = given.place and lit_centre_minutes(stamps.minute, light, given.place[1])
    if late is None or half < 30:
        return False
    late += given.shift_minutes
    return abs(late + half) < abs(late - half * (side == "after"))
