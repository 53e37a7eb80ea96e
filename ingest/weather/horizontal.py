"""Weather on the horizontal, from which every layout's power is computed."""

from dataclasses import replace

import numpy as np

from ingest.sources import Source
from ingest.tables import unpacked
from ingest.tables.series import Part, joined, to_year_edges
from ingest.weather import pvsyst
from ingest.weather.file import BEAM, HORIZONTAL, Given, Plane, WeatherFile
from ingest.weather.formats import read_file
from ingest.weather.missing import filled, is_night
from ingest.weather.noon import WEATHER_KEY, noon_warnings
from ingest.weather.record import (
    LIGHT_RANGE,
    check_range,
    distance_warnings,
    held_minutes,
    sampled_timeline,
)
from ingest.weather.sun import height_deg
from ingest.weather.tilted import Level, on_horizontal
from model.errors import InputError
from model.resource.records import Weather
from model.study import Study
from model.study.inputs import Site

_RANGES = (
    LIGHT_RANGE,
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
# Below this, the light of real planes at one site no longer gave that of its horizontal.
_LEAST_FACED_SHARE = 0.7
_FIX = (
    "download it with fixed mounting, slope 0 and radiation components, or name a file that has "
    "PV power under a configuration's `profile_files`"
)


def read_weather(sources: list[Source], study: Study) -> tuple[Weather, list[str]]:
    """One record from dated files or from one typical year, and warnings."""
    site, max_gap_hours = study.site, study.resource.max_gap_hours
    zone, shift_minutes = study.resource.timezone, study.resource.shift_minutes
    asked = study.resource.weather_plane
    plane = Plane(asked.tilt_deg, asked.azimuth_deg - 180) if asked else None
    place = site.latitude, site.longitude
    given = Given(zone or site.timezone, place, shift_minutes, plane, wants_light=True)
    files, warnings = [], []
    for source in unpacked(sources):
        file = read_file(source, given)
        if zone and file.has_own_zone:
            raise InputError(
                f"{file.name}: states its own zone; remove `resource.timezone`. "
                "`resource.shift_minutes` corrects a wrong one"
            )
        file = replace(file, plane=_plane_of(file, plane))
        files.append(file := filled(file, max_gap_hours, site))
        warnings += [*distance_warnings(file, site), *file.warnings]
    if len(files) > 1 and (typical := [file.name for file in files if file.is_typical]):
        raise InputError(f"{typical[0]}: is a typical year; name it alone")
    plane = files[0].plane
    if other := next((file for file in files if file.plane != plane), None):
        raise InputError(f"{other.name}: is for {other.plane}, unlike {files[0].name}; keep one")
    is_level = plane == HORIZONTAL
    without = [file.name for file in files if "Gd(i)" not in file.columns or not is_level]
    if without and is_level:
        warnings.append(
            f"{without[0]}: has no radiation components, so the diffuse share is estimated; "
            "a download with them is more accurate"
        )
    series = joined([_part(file) for file in files], max_gap_hours=max_gap_hours)
    if files[0].is_plain:
        # Some loggers write no rows at night, and a line from dusk to dawn would light it.
        rows = np.flatnonzero(series.is_filled)
        minute = held_minutes(series, files[0])[rows] + shift_minutes
        series.values[rows[is_night(minute, site)], 0] = 0
        series = to_year_edges(series, [], max_gap_hours)
    total, diffuse, temperature, wind, beam = series.values.T.copy()
    # Sensors and reanalyses stray a little below zero.
    total, diffuse, wind = total.clip(0), diffuse.clip(0), wind.clip(0)
    # No beam beside direct light on the ground is a gap, or a column that was left at 0.
    beam[(beam <= 0) & (total > diffuse)] = np.nan
    timeline, elevation_m = (
        sampled_timeline(series, files, shift_minutes),
        files[0].elevation_m or 0.0,
    )
    off = noon_warnings(
        series.name,
        timeline.minutes,
        total,
        site.longitude,
        WEATHER_KEY,
        shift_minutes,
        level=is_level,
    )
    if not is_level:
        level = on_horizontal(total, timeline, plane, site, elevation_m)
        _check_level(series.name, level, plane, off)
        total = level.global_w_m2
        warnings.append(
            f"{series.name}: is for {plane}, so the light on the horizontal and its diffuse share "
            "are estimated; the further a layout is from that plane, the less sure its yield"
        )
    mended = np.concatenate([file.filled_minutes for file in files])
    has_beam = is_level and all(BEAM in file.columns for file in files)
    weather = Weather(
        timeline,
        total,
        None if without else diffuse,
        temperature,
        wind,
        elevation_m,
        beam if has_beam else None,
        (series.is_filled | np.isin(series.start, mended)) & (total > 0),
    )
    _check_possible(series.name, weather, site, off)
    return weather, warnings + series.warnings + off


def _check_level(name: str, level: Level, plane: Plane, off: list[str]) -> None:
    if level.stray_share > _MOST_STRAY_SHARE:
        lead = off[0] if off else f"{name}: check its plane, whose `azimuth_deg` is 180 for south"
        raise InputError(
            f"{lead}. As it is, {100 * level.stray_share:.0f} % of its light is more than the sun "
            f"can give to {plane}"
        )
    if level.faced_share < _LEAST_FACED_SHARE:
        raise InputError(
            f"{name}: is for {plane}, which faces the sun too seldom to show the light on the "
            f"horizontal; {_FIX}"
        )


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


def _plane_of(file: WeatherFile, given: Plane | None) -> Plane:
    """The fixed plane of its light."""
    name, plane = file.name, file.plane
    if file.format == pvsyst.FORMAT:
        raise InputError(f"{name}: is PVsyst's output; name it under `profile_files`")
    if plane.is_tracking:
        raise InputError(f"{name}: is for {plane}, not a fixed plane; {_FIX}")
    # A level plane sees no ground, which shows even where the header is gone.
    sees_ground = file.columns["Gr(i)"].any() if "Gr(i)" in file.columns else None
    if sees_ground and plane.slope_deg == 0:
        raise InputError(f"{name}: has light from the ground, so its slope is not 0; correct it")
    if plane.slope_deg == 0 or (
        plane.slope_deg is None and sees_ground is not None and not sees_ground
    ):
        plane = HORIZONTAL
    if plane.slope_deg is not None and plane.aspect_deg is not None:
        if given:
            raise InputError(
                f"{name}: shows that it is for {plane}; remove `resource.weather_plane`"
            )
        if not 0 <= plane.slope_deg <= 90:
            raise InputError(f"{name}: cannot be for {plane}; correct its header")
        return plane
    if not given:
        raise InputError(
            f"{name}: does not state its slope and azimuth; give them as in "
            "`resource.weather_plane: {tilt_deg: 30, azimuth_deg: 180}`, with a tilt of 0 for the "
            "horizontal"
        )
    if sees_ground and not given.slope_deg:
        raise InputError(f"{name}: has light from the ground, so its tilt is not 0; correct it")
    return given if given.slope_deg else HORIZONTAL
