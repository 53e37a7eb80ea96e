"""Weather on the horizontal, from which every layout's power is computed."""

import numpy as np

from ingest.sources import Source
from ingest.tables import unpacked
from ingest.tables.series import Part, joined
from ingest.weather import pvsyst
from ingest.weather.file import WeatherFile
from ingest.weather.formats import read_file
from ingest.weather.missing import filled
from ingest.weather.noon import noon_warnings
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
    """One record from PVGIS hourly files or from one typical year, and warnings."""
    site, max_gap_hours = study.site, study.resource.max_gap_hours
    files, warnings = [], []
    for source in unpacked(sources):
        file = read_file(source, site.timezone, site.longitude)
        _check_horizontal(file)
        files.append(file := filled(file, max_gap_hours))
        warnings += [*distance_warnings(file, site), *file.warnings]
    if len(files) > 1 and (typical := [file.name for file in files if file.is_typical]):
        raise InputError(f"{typical[0]}: is a typical year; name it alone")
    if without := [file.name for file in files if "Gd(i)" not in file.columns]:
        warnings.append(
            f"{without[0]}: has no radiation components, so the diffuse share is estimated; "
            "a download with them is more accurate"
        )
    series = joined([_part(file) for file in files], max_gap_hours=max_gap_hours)
    total, diffuse, temperature, wind = series.values.T.copy()
    # Sensors and reanalyses stray a little below zero.
    total, diffuse, wind = total.clip(0), diffuse.clip(0), wind.clip(0)
    weather = Weather(
        sampled_timeline(series, files),
        total,
        None if without else diffuse,
        temperature,
        wind,
        files[0].elevation_m or 0.0,
    )
    warnings += series.warnings + noon_warnings(series.name, series.start, total, site.longitude)
    return weather, warnings


def _part(file: WeatherFile) -> Part:
    total = file.column("G(i)")
    diffuse = file.columns.get("Gd(i)", np.zeros_like(total))
    part = file.part(total, diffuse, file.column("T2m"), file.column("WS10m"))
    for column, limits in enumerate(_RANGES):
        check_range(part, column, *limits)
    return part


def _check_horizontal(file: WeatherFile) -> None:
    name, plane = file.name, file.plane
    if file.format == pvsyst.FORMAT:
        raise InputError(f"{name}: is PVsyst's output; name it under `profile_files`")
    if plane.is_tracking or plane.slope_deg:
        raise InputError(f"{name}: is for {plane}, not the horizontal; {_FIX}")
    # A level plane sees no ground, which shows even where the header is gone.
    if "Gr(i)" in file.columns:
        if file.column("Gr(i)").any():
            raise InputError(f"{name}: has light from the ground, so its plane is tilted; {_FIX}")
    elif plane.slope_deg is None:
        raise InputError(
            f"{name}: does not state its slope; if it is 0, put the line `Slope: 0 deg.` "
            f"above the table; if not, {_FIX}"
        )
