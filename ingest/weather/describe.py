"""What the readers understand of weather or power, with no study to go by."""

from datetime import UTC, datetime, timedelta

import numpy as np

from ingest.sources import Source
from ingest.summary import Summary
from ingest.tables import Table, read_table, unpacked
from ingest.tables.numbers import numbers
from ingest.tables.series import Part, joined
from ingest.text import listing
from ingest.weather.clock import sunlit_stamps
from ingest.weather.epw import is_epw
from ingest.weather.file import HORIZONTAL, Given, WeatherFile, fixed_zone
from ingest.weather.formats import has_fixed_layout, of_table, read_file
from ingest.weather.missing import missing_warnings
from ingest.weather.noon import POWER_KEY, WEATHER_KEY, noon_warnings
from ingest.weather.open_meteo import any_table
from ingest.weather.peak import SETTLE, peak_kw_of
from ingest.weather.pvgis_file import is_json
from ingest.weather.recognise import holds_profiles, profile_columns
from ingest.weather.record import (
    LIGHT_RANGE,
    MOST_KW_PER_KWP,
    TRICKLE_KW_PER_KWP,
    check_range,
    held_minutes,
    step_minutes_of,
)
from model.calendar import Floats
from model.errors import InputError
from model.study.inputs import Resource
from model.study.series import Reading

_POWER_UNIT = "W per kWp"


def describe_weather(
    sources: list[Source], reading: Reading, peak_kw: float | None = None
) -> Summary:
    if "max_gap_hours" not in reading.model_fields_set:
        reading = reading.model_copy(update={"max_gap_hours": Resource().max_gap_hours})
    plain = list(unpacked(sources))
    given = Given(reading.timezone, reading=reading)
    if is_json(plain[0]) or is_epw(plain[0]):
        return _of_files([read_file(source, given) for source in plain], reading, peak_kw)
    first = any_table(plain[0])
    if has_fixed_layout(first) or _is_plain(first, peak_kw):
        files = [of_table(first, given), *(read_file(source, given) for source in plain[1:])]
        return _of_files(files, reading, peak_kw)
    return _of_profiles([first, *map(read_table, plain[1:])], given)


def _is_plain(table: Table, peak_kw: float | None) -> bool:
    """Bare columns that could be kW per kWp are taken so, unless a peak power is given."""
    from ingest.weather import columns, plain

    if columns.has_light(columns.by_quantity(table)):
        return True
    is_bare = not (peak_kw or table.preamble or table.find("local_time") is not None)
    return plain.is_plain(table) and not (is_bare and holds_profiles(table))


def _of_files(files: list[WeatherFile], reading: Reading, given_kw: float | None) -> Summary:
    warnings, powers = [], []
    for file in files:
        warnings += [*file.warnings, *missing_warnings(file)]
        if "P" in file.columns:
            peak_kw, own = peak_kw_of(file, given_kw)
            warnings += own
            if peak_kw:
                powers.append(file.columns["P"] / peak_kw)
            elif "G(i)" in file.columns:
                warnings.append(f"{file.name}: does not state its peak power; {SETTLE}")
            else:
                raise InputError(f"{file.name}: does not state its peak power; {SETTLE}")
    has_power = len(powers) == len(files)
    values = powers if has_power else [file.column("G(i)") for file in files]
    parts = [file.part(np.nan_to_num(it)) for file, it in zip(files, values, strict=True)]
    for part in parts if files[0].is_plain and not has_power else ():
        check_range(part, 0, *LIGHT_RANGE)
    series, first = joined(parts, reading.max_gap_hours, keep_long_gaps=True), files[0]
    if first.place:
        warnings += noon_warnings(
            series.name,
            held_minutes(series, first),
            series.values[:, 0],
            first.place[1],
            POWER_KEY if has_power else WEATHER_KEY,
            level=first.plane == HORIZONTAL,
        )
    rows, mean = _count_and_mean(parts, values)
    offset_minutes, step_minutes = int(first.stamps.offset_minutes[0]), step_minutes_of(series)
    # A sample counts for the interval of the file's clock that it falls in.
    into_minutes = (series.start[0] + offset_minutes) % step_minutes
    zone = fixed_zone(offset_minutes)
    column = "power" if has_power else f"irradiance on {first.plane}"
    return Summary(
        kind="weather",
        format=first.format,
        column=(first.is_plain and reading.column) or column,
        unit=_POWER_UNIT if has_power else "W/m²",
        zone=first.stamps.zone if first.is_plain else zone if offset_minutes else "UTC",
        rows=rows,
        start=_time(series.start[0] - into_minutes),
        end=_time(series.start[-1] - into_minutes),
        step_minutes=step_minutes,
        mean=mean,
        warnings=warnings + series.warnings,
    )


def _of_profiles(tables: list[Table], given: Given) -> Summary:
    first, reading = tables[0], given.reading
    if not (names := [first.header[column] for column in profile_columns(first)]):
        raise InputError(f"{first.name}: has only stamps; add a column of kW per kWp")
    name, warnings, parts = reading.column or names[0], [], []
    if len(names) > 1 and not reading.column:
        warnings.append(f"{first.name}: has {listing(names)}; `--column` shows another than {name}")
    for table in tables:
        values = numbers(table, table.require(name), decimal=reading.decimal)
        stamps = sunlit_stamps(table, values, given)
        parts.append(part := Part(table, stamps, values[:, None]))
        try:
            check_range(part, 0, f"kW per kWp of {name!r}", -TRICKLE_KW_PER_KWP, MOST_KW_PER_KWP)
        except InputError as error:
            raise InputError(f"{error}. If it is irradiance, title it `ghi`") from None
    series = joined(parts, reading.max_gap_hours, keep_long_gaps=True)
    rows, mean = _count_and_mean(parts, [1000 * part.values[:, 0] for part in parts])
    return Summary(
        kind="weather",
        format="table of profiles",
        column=name,
        unit=_POWER_UNIT,
        zone=parts[0].stamps.zone,
        rows=rows,
        start=_time(series.start[0]),
        end=_time(series.start[-1]),
        step_minutes=step_minutes_of(series),
        mean=mean,
        warnings=warnings + series.warnings,
    )


def _count_and_mean(parts: list[Part], values: list[Floats]) -> tuple[int, float]:
    """Of the values that the files have, each time counting once."""
    _, once = np.unique(np.concatenate([part.stamps.minute for part in parts]), return_index=True)
    known = np.concatenate(values)[once]
    if not len(known := known[~np.isnan(known)]):
        raise InputError(f"{parts[0].table.name}: every value is marked as missing")
    return len(known), float(known.mean())


def _time(minute: int) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(minutes=int(minute))
