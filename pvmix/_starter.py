"""The starter study that `pvmix init` writes."""

import json
import os
from collections.abc import Sequence
from datetime import date
from importlib.resources import files
from math import cos, isfinite, radians, sin, tan
from pathlib import Path
from string import Template
from typing import Any

import yaml

from ingest.sources import read_sources
from ingest.study import load_cases
from model.errors import InputError
from model.resource.capture import standard_plane
from model.study.land import DEFAULT_SETBACK_M, Parcel

LARGEST_HOME_KWH, SMALLEST_FACTORY_KWH = 25_000, 500_000
# Made up: a working day, and for a factory two shifts over a load that never stops.
BUSINESS = {
    "weekday_shape": [3] * 6 + [4, 6, 9] + [10] * 8 + [8, 6, 4] + [3] * 4,
    "weekend_shape": [3] * 24,
    "peak_per_mwh": 190,
    "off_peak_per_mwh": 130,
}
FACTORY = {
    "weekday_shape": [4] * 5 + [6, 9] + [10] * 7 + [9] * 7 + [7, 5, 4],
    "weekend_shape": [4] * 24,
    "peak_per_mwh": 140,
    "off_peak_per_mwh": 95,
}


def write_starter(
    path: Path, given: dict[str, Any], land: Path | None = None, features: Sequence[str] = ()
) -> list[str]:
    """`given` has the other options of `pvmix init`. Returns the warnings about the land."""
    if path.exists():
        raise InputError(f"{path}: exists already; name another file")
    text, warnings = starter_text(path.stem, given, path.parent, land, features)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return warnings


def starter_text(
    name: str,
    given: dict[str, Any],
    folder: Path,
    land: Path | None = None,
    features: Sequence[str] = (),
) -> tuple[str, list[str]]:
    """For a study that will be in `folder`."""
    warnings: list[str] = []
    land_lines = f"area_ha: {json.dumps(given['area_ha'])}  # null means no limit"
    if land:
        given, land_lines = _on_land(given, land, features, folder, warnings)
    elif features:
        raise InputError("--feature names a parcel in a file; give that file with --land")
    _check_options(given)
    plane = standard_plane(given["latitude"]).layout
    kind, own = (_site if given["yearly_kwh"] is not None else _farm)(given, plane.tilt_deg)
    shared = {
        "name": name,
        "equator_deg": round(plane.azimuth_deg),
        "first_year": date.today().year + 1,
    }
    values = {k: json.dumps(v, ensure_ascii=False) for k, v in (given | shared | own).items()}
    values |= {"land": land_lines, "overhead": "# " * bool(land) + "land_overhead"}
    values["area_note"] = "assumed; measure yours" if given["area_m2"] is None else "usable"
    text = Template((files("configs") / f"{kind}.yaml.in").read_text("utf-8")).substitute(values)
    load_cases(yaml.safe_load(text), {})
    return text, warnings


def _on_land(
    given: dict[str, Any], land: Path, features: Sequence[str], folder: Path, warnings: list[str]
) -> tuple[dict[str, Any], str]:
    """The options with the site and area of the outlines, and the study's lines for those."""
    from ingest.land.features import Repairs
    from ingest.land.files import land_paths, read_layer
    from ingest.land.parcels import ground_of

    if given["area_ha"] is not None or given["yearly_kwh"] is not None:
        raise InputError("--land is a solar farm's area; leave out --area-ha and --yearly-kwh")
    layer, repairs = read_layer(read_sources(land_paths(str(land)))), Repairs()
    try:
        file = Path(os.path.relpath(land, folder)).as_posix()
    except ValueError:
        # On Windows, the two are on different drives.
        file = land.resolve().as_posix()
    entries = {name: {"file": file, "feature": name} for name in features} or {
        "site": {"file": file}
    }
    grounds = [
        ground_of(Parcel.model_validate(entry), lambda _: layer, repairs, warnings)
        for entry in entries.values()
    ]
    warnings += repairs.warnings
    centre = max(grounds, key=lambda ground: ground.area_ha).frame._asdict()
    place = {key: round(degrees, 5) for key, degrees in centre.items() if given[key] is None}
    lines = ["parcels:  # each may also have exclusions, roads and terrain"]
    for name, entry in entries.items():
        keys = [f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in entry.items()]
        name = json.dumps(name, ensure_ascii=False)
        lines.append(f"    {name}: {{{', '.join(keys)}, setback_m: {DEFAULT_SETBACK_M:g}}}")
    return given | place | {"area_ha": sum(it.area_ha for it in grounds)}, "\n".join(lines)


def _check_options(given: dict[str, Any]) -> None:
    if given["latitude"] is None or given["longitude"] is None:
        raise InputError("give --latitude and --longitude, or an outline with --land")
    for key, value in given.items():
        if isinstance(value, float) and not isfinite(value):
            raise InputError(f"--{key.replace('_', '-')} {value}: give a number")
    if given["yearly_kwh"] is None:
        if given["poi_mw"] is None:
            raise InputError(
                "give --poi-mw for a solar farm, or --yearly-kwh for a site with a load"
            )
        if given["area_m2"] is not None:
            raise InputError("--area-m2 is a site's roof; a solar farm takes --area-ha")
    elif not given["timezone"]:
        raise InputError("a site's load follows the local clock; give --timezone")
    elif given["poi_mw"] is not None or given["area_ha"] is not None:
        raise InputError("--poi-mw and --area-ha are for a solar farm; a site takes --area-m2")


def _farm(given: dict[str, Any], lone_tilt_deg: float) -> tuple[str, dict[str, Any]]:
    # Rows do best a little flatter than a plane that stands alone.
    tilts_deg = sorted({max(min(lone_tilt_deg, 37) - less, 10) for less in (12, 4)})
    cover = min(_unshaded_cover(given["latitude"], tilts_deg[-1]), 0.65)
    is_north = given["latitude"] >= 0
    # A tenth of the plant, of which a hectare holds about a MW.
    size_mw = min(given["poi_mw"], given["area_ha"] or given["poi_mw"])
    return "starter", {
        "tilts_deg": tilts_deg,
        "covers": [round(cover + change, 2) for change in (-0.1, 0, 0.1)],
        "morning_deg": 140 if is_north else 40,
        "evening_deg": 220 if is_north else 320,
        "min_block_mw": max(round(size_mw / 10, 3), 0),
    }


def _site(given: dict[str, Any], lone_tilt_deg: float) -> tuple[str, dict[str, Any]]:
    yearly_kwh, area_m2 = given["yearly_kwh"], given["area_m2"]
    if area_m2 is None:
        # Room to generate about as much as the site uses.
        area_m2 = max(round(yearly_kwh / 200), 30)
    if yearly_kwh <= LARGEST_HOME_KWH:
        return "starter-home", {"area_m2": area_m2, "pitch_deg": min(lone_tilt_deg, 35)}
    roof = {"area_m2": area_m2, "roof_cover": min(_unshaded_cover(given["latitude"], 10), 0.75)}
    return "starter-business", roof | (FACTORY if yearly_kwh >= SMALLEST_FACTORY_KWH else BUSINESS)


def _unshaded_cover(latitude: float, tilt_deg: float) -> float:
    """The closest rows that are clear of shade at midwinter noon, or with the sun at 15°."""
    sun, tilt = radians(max(66.6 - abs(latitude), 15)), radians(tilt_deg)
    return round(20 / (cos(tilt) + sin(tilt) / tan(sun))) / 20
