"""One configuration's power, as another tool computed it."""

import numpy as np

from ingest.sources import Source
from ingest.tables import unpacked
from ingest.tables.series import Part, joined, to_year_edges
from ingest.weather import pvsyst
from ingest.weather.file import Given, Plane, WeatherFile
from ingest.weather.formats import read_file
from ingest.weather.missing import filled
from ingest.weather.noon import POWER_KEY, WEATHER_KEY, noon_warnings
from ingest.weather.peak import SETTLE, peak_kw_of
from ingest.weather.record import (
    MOST_KW_PER_KWP,
    TRICKLE_KW_PER_KWP,
    check_range,
    distance_warnings,
    sampled_timeline,
)
from model.errors import InputError
from model.resource.candidates import Layout, candidates_of
from model.resource.records import Power
from model.study import Study
from model.study.plant import Configuration

# PVGIS rounds angles, and writes north as -179.
_SAME_ANGLE_DEG = 1.01


def read_power(sources: list[Source], study: Study, configuration: str) -> tuple[Power, list[str]]:
    """kW per kWp from the files of PVGIS, PVsyst, PVWatts or renewables.ninja, and warnings.

    The files of an east-west configuration may be for its two planes, which are averaged.
    """
    entry, site = study.configurations[configuration], study.site
    max_gap_hours = study.resource.max_gap_hours
    given = Given(site.timezone, (site.latitude, site.longitude))
    files = [filled(read_file(it, given), max_gap_hours, site) for it in unpacked(sources)]
    by_plane: dict[Plane, list[Part]] = {}
    warnings = []
    for file in files:
        part, found = _part(file, entry.profile_peak_kw)
        by_plane.setdefault(file.plane, []).append(part)
        warnings += [*found, *distance_warnings(file, site), *file.warnings]
        warnings += _plane_warnings(file, study, configuration)
    is_east_west = entry.structure == "east_west"
    if len(by_plane) > 1 + is_east_west:
        planes = "; ".join(f"{parts[0].table.name}: {plane}" for plane, parts in by_plane.items())
        raise InputError(f"the files of {configuration} differ in mounting ({planes}); keep one")
    sides = [joined(parts, max_gap_hours=max_gap_hours) for parts in by_plane.values()]
    if files[0].is_plain:
        sides = [to_year_edges(side, [], max_gap_hours) for side in sides]
    if not np.array_equal(sides[0].start, sides[-1].start):
        raise InputError(f"{sides[-1].name}: covers other hours than {sides[0].name}; match them")
    # PVsyst simulates the whole plant.
    if (
        is_east_west
        and entry.profile_files
        and len(sides) == 1
        and files[0].format != pvsyst.FORMAT
    ):
        warnings.append(
            f"{sides[0].name}: is one plane, and {configuration} has two; add the other"
        )
    key, shift_minutes = WEATHER_KEY, study.resource.shift_minutes
    if entry.profile_files:
        key = f"configurations.{configuration}.{POWER_KEY}"
        shift_minutes = entry.profile_shift_minutes
    timeline = sampled_timeline(sides[0], files, shift_minutes)
    for side in sides:
        warnings += side.warnings
        warnings += noon_warnings(
            side.name, timeline.minutes, side.values[:, 0], site.longitude, key, shift_minutes
        )
    kw_per_kwp = np.mean([side.values[:, 0] for side in sides], axis=0).clip(0)
    return Power(timeline, kw_per_kwp), warnings


def _part(file: WeatherFile, given_kw: float | None) -> tuple[Part, list[str]]:
    if "P" not in file.columns and file.is_plain:
        raise InputError(f"{file.name}: holds weather; name it under `resource.weather_files`")
    if "P" not in file.columns:
        raise InputError(
            f"{file.name}: has no column P; download it again with PV power ticked, "
            "or name it under `resource.weather_files`"
        )
    peak_kw, warnings = peak_kw_of(file, given_kw)
    if not peak_kw:
        raise InputError(f"{file.name}: does not state its peak power; {SETTLE}")
    part = file.part(file.columns["P"] / 1000 / peak_kw)
    quantity = f"kW per kWp (the power over {peak_kw:g} kWp)"
    check_range(part, 0, quantity, -TRICKLE_KW_PER_KWP, MOST_KW_PER_KWP)
    if 0 < part.values.max() < TRICKLE_KW_PER_KWP:
        raise InputError(
            f"{file.name}: peaks at {part.values.max():g} {quantity}; check the peak power"
        )
    return part, warnings


def _plane_warnings(file: WeatherFile, study: Study, configuration: str) -> list[str]:
    if file.plane == Plane() and file.format != pvsyst.FORMAT:
        lines = "`Slope: 30 deg.` and `Azimuth: 0 deg.`"
        lines = "`Tilt: 30` and `Azimuth: 180`" if file.is_plain else lines
        return [
            f"{file.name}: does not state its plane, so it is taken for that of {configuration}; "
            f"to have it checked, put lines such as {lines} above the table"
        ]
    entry = study.configurations[configuration]
    layouts = (c.layout for c in candidates_of(study) if c.configuration == configuration)
    if any(_fits(file.plane, entry, layout) for layout in layouts):
        return []
    return [
        f"{file.name}: is for {file.plane}, which differs from configuration {configuration} "
        "(PVGIS's azimuth is the compass bearing less 180); the file is used as it is"
    ]


def _fits(plane: Plane, entry: Configuration, layout: Layout) -> bool:
    """Whether nothing that both the file and the configuration state differs."""
    is_stated = plane.is_tracking or plane.slope_deg is not None
    if is_stated and plane.is_tracking == (layout.structure in ("fixed", "east_west")):
        return False
    if plane.slope_deg is None:
        return not plane.is_tracking or layout.structure != "vertical_axis"
    if entry.tilt_deg is not None and abs(plane.slope_deg - layout.tilt_deg) > _SAME_ANGLE_DEG:
        return False
    if plane.is_tracking or plane.aspect_deg is None or not plane.slope_deg:
        return True
    if entry.azimuth_deg is None and entry.tilt_deg is None:
        return True
    turn_deg = 180 if layout.structure == "east_west" else 360
    apart_deg = (plane.aspect_deg + 180 - layout.azimuth_deg) % turn_deg
    return min(apart_deg, turn_deg - apart_deg) <= _SAME_ANGLE_DEG
