"""Weather on the horizontal, from which every layout's power is computed."""

import numpy as np

from ingest.sources import Source
from ingest.tables import unpacked
from ingest.tables.series import Part, joined, to_year_edges
from ingest.weather import pvsyst
from ingest.weather.file import BEAM, WeatherFile
from ingest.weather.formats import read_file
from ingest.weather.missing import filled
from ingest.weather.noon import WEATHER_KEY, noon_warnings
from ingest.weather.record import check_range, distance_warnings, sampled_timeline
from ingest.weather.sun import height_deg
from model.errors import InputError
from model.resource.records import Weather
from model.study import Study
from model.study.inputs import Site

_RANGES = (
    ("an irradiance in W/m2", -50, 1600),
    ("a diffuse irradiance in W/m2", -50, 1600),
    ("an air temperature in °C", -90, 65),
    ("a wind speed in m/s", -10, 120),
    ("a direct normal irradiance in W/m2", -50, 1600),
)
# Above the air, in January.
_SPACE_W_M2 = 1415
# No twilight is brighter, and no day darker.
_DIM_W_M2 = 50
# Stamps that are an hour off put less than this share of the light beyond the sun's reach.
_MOST_STRAY_SHARE = 0.05
_FIX = (
    "download it with fixed mounting, slope 0 and radiation components, or name a file that has "
    "PV power under a configuration's `profile_files`"
)


def read_weather(sources: list[Source], study: Study) -> tuple[Weather, list[str]]:
    """One record from hourly files or from one typical year, and warnings."""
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
    if files[0].is_plain:
        series = to_year_edges(series, [], max_gap_hours)
    total, diffuse, temperature, wind, beam = series.values.T.copy()
    # Sensors and reanalyses stray a little below zero.
    total, diffuse, wind = total.clip(0), diffuse.clip(0), wind.clip(0)
    # No beam beside direct light on the ground is a gap, or a column that was left at 0.
    beam[(beam <= 0) & (total > diffuse)] = np.nan
    shift_minutes = study.resource.shift_minutes
    weather = Weather(
        timeline := sampled_timeline(series, files, shift_minutes),
        total,
        None if without else diffuse,
        temperature,
        wind,
        files[0].elevation_m or 0.0,
        beam if all(BEAM in file.columns for file in files) else None,
    )
    off = noon_warnings(
        series.name, timeline.minutes, total, site.longitude, WEATHER_KEY, shift_minutes, level=True
    )
    _check_possible(series.name, weather, site, off)
    return weather, warnings + series.warnings + off


def _check_possible(name: str, weather: Weather, site: Site, off: list[str]) -> None:
    """`off` is what is known to be wrong with the stamps."""
    total, timeline = weather.global_w_m2, weather.timeline
    height = height_deg(timeline.minutes, site.latitude, site.longitude)
    # The sun climbs a degree in four minutes at most, and a mean reaches half a step each way.
    highest = np.radians((height + timeline.step_minutes / 8).clip(0, 90))
    most = _SPACE_W_M2 * np.sin(highest) + _DIM_W_M2
    if total.max() < _DIM_W_M2 < most.max() / 10:
        raise InputError(f"{name}: its irradiance peaks at {total.max():g}; give it in W/m2")
    if (stray := (total - most).clip(0).sum()) > _MOST_STRAY_SHARE * total.sum():
        lead = off[0] if off else f"{name}: check `site.latitude`, and that the light is in W/m2"
        raise InputError(
            f"{lead}. As it is, {100 * stray / total.sum():.0f} % of its light is more than the "
            f"sun can give at {site.latitude:g}, {site.longitude:g}"
        )


def _part(file: WeatherFile) -> Part:
    total = file.column("G(i)")
    diffuse, beam = (file.columns.get(name, np.zeros_like(total)) for name in ("Gd(i)", BEAM))
    # Rows are compared when they are joined, and NaN equals nothing.
    part = file.part(total, diffuse, file.column("T2m"), file.column("WS10m"), np.nan_to_num(beam))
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
