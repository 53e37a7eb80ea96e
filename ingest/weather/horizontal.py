"""Weather on the horizontal, from which every layout's power is computed."""

from dataclasses import replace

import numpy as np

from ingest.sources import Source
from ingest.tables import Table, read_table, unpacked
from ingest.tables.series import Part, joined
from ingest.weather import tmy3
from ingest.weather.pvgis_file import PvgisFile, from_json, from_table, is_json
from ingest.weather.record import check_range, distance_warnings, sampled_timeline
from model.errors import InputError
from model.records import Weather
from model.study import Study

_RANGES = (
    ("an irradiance in W/m2", -50, 1600),
    ("a diffuse irradiance in W/m2", -50, 1600),
    ("an air temperature in °C", -90, 65),
    ("a wind speed in m/s", -10, 120),
)
_FIX = (
    "download it with fixed mounting, slope 0 and radiation components, or name a file that has "
    "PV power under a configuration's `profile_files`"
)


def read_weather(sources: list[Source], study: Study) -> tuple[Weather, list[str]]:
    """One record from PVGIS hourly files or from one TMY3 file, and warnings."""
    plain, files = list(unpacked(sources)), []
    for source in plain:
        if is_json(source):
            files.append(from_json(source))
        elif not tmy3.is_tmy3(table := read_table(source)):
            files.append(from_table(table))
        elif len(plain) == 1:
            return _typical(table, study)
        else:
            raise InputError(f"{source.name}: is a typical year; name it alone")
    return _measured(files, study)


def _measured(files: list[PvgisFile], study: Study) -> tuple[Weather, list[str]]:
    has_diffuse = all(file.has("Gd(i)") for file in files)
    parts, warnings = [], []
    for file in files:
        _check_horizontal(file)
        total = file.in_plane_w_m2()
        diffuse = file.column("Gd(i)") if has_diffuse else np.zeros_like(total)
        parts.append(file.part(total, diffuse, file.column("T2m"), file.column("WS10m")))
        warnings += distance_warnings(file.table.name, file.latitude, file.longitude, study.site)
    weather, series_warnings = _weather(parts, files[0].elevation_m or 0.0)
    if not has_diffuse:
        name = next(file.table.name for file in files if not file.has("Gd(i)"))
        warnings.append(
            f"{name}: has no radiation components, so the diffuse share is estimated; "
            "a download with them is more accurate"
        )
        weather = replace(weather, diffuse_w_m2=None)
    return weather, warnings + series_warnings


def _check_horizontal(file: PvgisFile) -> None:
    name, plane = file.table.name, file.plane
    if plane.is_tracking or plane.slope_deg:
        raise InputError(f"{name}: is for {plane}, not the horizontal; {_FIX}")
    # A level plane sees no ground, which shows even where the header is gone.
    if file.has("Gr(i)"):
        if file.column("Gr(i)").any():
            raise InputError(f"{name}: has light from the ground, so its plane is tilted; {_FIX}")
    elif plane.slope_deg is None:
        raise InputError(
            f"{name}: does not state its slope; if it is 0, put the line `Slope: 0 deg.` "
            f"above the table; if not, {_FIX}"
        )


def _typical(table: Table, study: Study) -> tuple[Weather, list[str]]:
    hours, latitude, longitude, elevation_m = tmy3.station(table)
    offset_minutes = round(60 * hours)
    weather, warnings = _weather([tmy3.typical_part(table, offset_minutes)], elevation_m)
    if (count := len(weather.timeline.time)) != 8760:
        raise InputError(f"{table.name}: has {count:,} hours, and a typical year needs 8,760")
    timeline = replace(weather.timeline, utc_offset_minutes=offset_minutes, is_typical=True)
    warnings += distance_warnings(table.name, latitude, longitude, study.site)
    return replace(weather, timeline=timeline), warnings


def _weather(parts: list[Part], elevation_m: float) -> tuple[Weather, list[str]]:
    for part in parts:
        for column, limits in enumerate(_RANGES):
            check_range(part, column, *limits)
    series = joined(parts)
    total, diffuse, temperature, wind = series.values.T.copy()
    # Sensors and reanalyses stray a little below zero.
    total, diffuse, wind = total.clip(0), diffuse.clip(0), wind.clip(0)
    timeline = sampled_timeline(series)
    return Weather(timeline, total, diffuse, temperature, wind, elevation_m), series.warnings
