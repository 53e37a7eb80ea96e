"""What to ask PVGIS for. Compass bearings become its azimuths here."""

import os
import re
from dataclasses import dataclass
from urllib.parse import urlencode

from ingest.p50 import pick_years
from model.errors import InputError
from model.resource.candidates import Layout, candidates_of
from model.study import Study
from model.study.inputs import Pvgis

JRC_URL = "https://re.jrc.ec.europa.eu/api"
_FIXED, _NORTH_SOUTH_AXIS, _TWO_AXES, _VERTICAL_AXIS, _EAST_WEST_AXIS, _INCLINED_AXIS = range(6)
# The last year of each release's databases, from the JRC's PVGIS 5 user manual.
FIRST_YEAR = 2005
LAST_YEARS = {
    "5.3": {"PVGIS-SARAH3": 2023, "PVGIS-ERA5": 2023},
    "5.2": {"PVGIS-SARAH2": 2020, "PVGIS-ERA5": 2020, "PVGIS-SARAH": 2016, "PVGIS-NSRDB": 2015},
}


@dataclass(frozen=True)
class Request:
    # With its query, so that equal URLs mean equal answers.
    url: str
    first_year: int
    last_year: int
    has_power: bool


def weather_request(study: Study) -> Request:
    """The components of irradiance on the horizontal."""
    # The study's own horizon replaces PVGIS's terrain, or its shade would count twice.
    terrain = {"usehorizon": 0} if study.horizon else {}
    return _request(study, {"components": 1, "angle": 0, "aspect": 0, **terrain})


def power_requests(study: Study, layout: Layout) -> list[Request]:
    """The power of 1 kWp: one request, or one for each plane of an east-west layout."""
    system = {"pvcalculation": 1, "peakpower": 1, "loss": 100 * study.resource.flat_loss}
    # PVGIS's defaults are left unsaid, so that a download in the lake keeps its address.
    words = {"pvtechchoice": "crystSi2025"} if study.module.model == "pvgis6" else {}
    if words and study.resource.pvgis and study.resource.pvgis.version == "5.2":
        raise InputError('module.model: PVGIS 5.2 has no pvgis6; set resource.pvgis.version: "5.3"')
    if layout.mounting == "roof":
        words["mountingplace"] = "building"
    return [_request(study, system | mounting, **words) for mounting in _mountings(study, layout)]


def check_requests(study: Study) -> None:
    """Raise what a run would before and after its downloads, and download nothing."""
    settings, own = study.resource.pvgis, study.configurations
    wanted = [it for it in candidates_of(study) if not own[it.configuration].profile_files]
    if not (settings and wanted):
        return
    weather_request(study)
    if settings.per_configuration:
        for candidate in wanted:
            power_requests(study, candidate.layout)
    pick_years(study, set(range(settings.first_year, settings.last_year + 1)), "resource.pvgis")


def _mountings(study: Study, layout: Layout) -> list[dict[str, float]]:
    if layout.structure == "dual_axis":
        return [{"trackingtype": _TWO_AXES}]
    if layout.structure == "vertical_axis":
        return [{"trackingtype": _VERTICAL_AXIS, "angle": layout.tilt_deg}]
    if layout.structure == "single_axis":
        return [_single_axis(study, layout)]
    turns_deg = (0, 180) if layout.structure == "east_west" else (0,)
    return [
        {
            "trackingtype": _FIXED,
            "angle": layout.tilt_deg,
            "aspect": _aspect(layout.azimuth_deg + turn),
        }
        for turn in turns_deg
    ]


def _aspect(compass_deg: float) -> float:
    """0 is south in both hemispheres, -90 east and 180 north."""
    return 180 - -compass_deg % 360


def _single_axis(study: Study, layout: Layout) -> dict[str, float]:
    if layout.tilt_deg == 0 and layout.azimuth_deg % 90 == 0:
        return {"trackingtype": _EAST_WEST_AXIS if layout.azimuth_deg % 180 else _NORTH_SOUTH_AXIS}
    if layout.azimuth_deg % 360 == (180 if study.site.latitude >= 0 else 0):
        return {"trackingtype": _INCLINED_AXIS, "angle": layout.tilt_deg}
    raise InputError(
        f"resource.pvgis.per_configuration: PVGIS has no single axis with tilt {layout.tilt_deg:g} "
        f"and azimuth {layout.azimuth_deg:g}; set it to false, to compute the power from weather"
    )


def _request(study: Study, parameters: dict[str, float], **words: str) -> Request:
    settings = study.resource.pvgis
    if settings is None:
        raise InputError("resource.pvgis: is missing; add it, with first_year and last_year")
    _refuse_uncovered(settings)
    place = {"lat": study.site.latitude, "lon": study.site.longitude}
    years = {"startyear": settings.first_year, "endyear": settings.last_year}
    query = {key: _decimal(value) for key, value in (place | years | parameters).items()}
    if settings.database:
        query["raddatabase"] = settings.database
    url = f"{_endpoint(settings)}?{urlencode(query | words | {'outputformat': 'csv'})}"
    return Request(url, settings.first_year, settings.last_year, "pvcalculation" in parameters)


def _refuse_uncovered(settings: Pvgis) -> None:
    name, last_years = f"PVGIS {settings.version}", LAST_YEARS[settings.version]
    last_year = max(last_years.values())
    if database := (settings.database or "").upper():
        if database not in last_years:
            others = [f', or set version: "{v}"' for v in LAST_YEARS if database in LAST_YEARS[v]]
            raise InputError(
                f"resource.pvgis.database: {name} has no {settings.database}; "
                f"choose from {', '.join(last_years)}{''.join(others)}"
            )
        name, last_year = f"{database} in {name}", last_years[database]
    for key in ("first_year", "last_year"):
        if not FIRST_YEAR <= (year := getattr(settings, key)) <= last_year:
            raise InputError(
                f"resource.pvgis.{key}: {name} has no {year}; "
                f"choose years from {FIRST_YEAR} to {last_year}"
            )


def _decimal(value: float) -> str:
    """One spelling for each number, with no exponent, float noise or negative zero."""
    return f"{value:z.6f}".rstrip("0").removesuffix(".")


def _endpoint(settings: Pvgis) -> str:
    base = settings.base_url or os.environ.get("PVMIX_PVGIS_URL") or JRC_URL
    setting = "resource.pvgis.base_url" if settings.base_url else "PVMIX_PVGIS_URL"
    if not re.match(r"(?i)https?://[^/]", base):
        raise InputError(f"{setting}: {base!r} is no web address; write one like {JRC_URL}")
    version = f"/v{settings.version.replace('.', '_')}"
    root = base.rstrip("/").removesuffix("/seriescalc").removesuffix(version)
    if re.search(r"/v\d+_\d+$", root):
        raise InputError(
            f"{setting}: {base} is not PVGIS {settings.version}; "
            "remove the version from it, and set resource.pvgis.version"
        )
    return f"{root}{version}/seriescalc"
