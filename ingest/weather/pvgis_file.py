"""PVGIS's hourly series and typical years, in CSV, basic or JSON."""

import json
import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ingest.sources import Source
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.stamps import read_stamps
from ingest.tables.typed import table_of
from ingest.text import listing, to_utf8
from ingest.weather import pvgis_tmy
from ingest.weather.file import BEAM, HORIZONTAL, Plane, WeatherFile
from ingest.weather.sun import fitted_place
from model.calendar import Floats, Ints
from model.errors import InputError

# Each column's other titles: in older releases, and in typical years.
_TITLES = {
    "P": ("EPV",),
    "G(i)": ("G_i", "G(h)"),
    "Gb(i)": ("Bi",),
    "Gd(i)": ("Di", "Gd(h)"),
    "Gr(i)": ("Ri",),
    BEAM: (),
    "H_sun": ("As",),
    "T2m": ("Tamb",),
    "WS10m": ("W10",),
}
_COMPONENTS = ("Gb(i)", "Gd(i)", "Gr(i)")
_LAST = ("H_sun", "T2m", "WS10m", "Int")
# No two choices of columns give the same count.
_BY_COUNT = {
    len(titles): titles
    for titles in (
        ("time", "G(i)", *_LAST),
        ("time", "P", "G(i)", *_LAST),
        ("time", *_COMPONENTS, *_LAST),
        ("time", "P", *_COMPONENTS, *_LAST),
        ("time", "T2m", "RH", "G(h)", "Gb(n)", "Gd(h)", "IR(h)", "WS10m", "WD10m", "SP"),
    )
}


@dataclass(frozen=True)
class _Header:
    plane: Plane
    latitude: float | None
    longitude: float | None
    elevation_m: float | None
    offset_hours: float | None
    peak_kw: float | None


def is_json(source: Source) -> bool:
    return to_utf8(source.data[:400]).lstrip().startswith(b"{")


def is_pvgis(table: Table) -> bool:
    titles = set(map(_folded, table.header))
    has_power = bool(titles & {"p", "epv"})
    has_stamps = re.fullmatch(r"\d{8}:\d{4}", table.first(0)) is not None
    has_site = any(re.match(r"(?i)\W*latitude", row[0]) for row in table.preamble)
    return (
        bool(titles & {"g(i)", "gi", "g(h)", "gb(i)"})
        or {"bi", "di"} <= titles
        or (has_power and (has_stamps or has_site))
        or (has_stamps and _is_untitled(table))
    )


def _folded(title: str) -> str:
    """Without case, spacing, or PVGIS's own unit from a row below. Another unit stays."""
    title = unicodedata.normalize("NFKC", title).casefold()
    return re.sub(r" [\[(]?(w|w/m\^?2|°c?|deg\w*( c\w*)?|c|m/s)[\])]?$|[\s_-]", "", title)


def _is_untitled(table: Table) -> bool:
    return table.header[0] == "column 1" and len(table.header) in _BY_COUNT


def from_json(source: Source, longitude: float | None) -> WeatherFile:
    try:
        document = json.loads(to_utf8(source.data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name}: is not valid JSON ({error}); download it again") from None
    try:
        outputs, inputs = document["outputs"], document.get("inputs", {})
        rows = outputs.get("tmy_hourly") or outputs["hourly"]
        frame = pl.from_dicts(rows, infer_schema_length=None)
        location = inputs.get("location", {})
        mountings = inputs.get("mounting_system", {})
        mounting = next(iter(mountings), "fixed")
        angles = mountings.get(mounting, {})
        slope, aspect = (_number(angles.get(key, {}).get("value")) for key in ("slope", "azimuth"))
        keys = ("latitude", "longitude", "elevation", "irradiance_time_offset")
        stated = [*map(location.get, keys), inputs.get("pv_module", {}).get("peak_power")]
    except (KeyError, TypeError, AttributeError, ValueError, pl.exceptions.PolarsError):
        raise InputError(
            f"{source.name}: has no list `outputs.hourly` or `outputs.tmy_hourly`; "
            "download PVGIS's hourly data or its typical year"
        ) from None
    header = _Header(Plane(slope, aspect, mounting != "fixed"), *map(_number, stated))
    return _file(table_of(source.name, frame), "JSON", header, longitude)


def from_table(table: Table, longitude: float | None) -> WeatherFile:
    # A spreadsheet may have split a header line at its tab, or at a decimal comma.
    lines = [",".join(filter(None, row)) for row in table.preamble]

    def stated(label: str) -> str | None:
        found = (re.match(rf"(?i)\W*{label}[^:]*:(.*)", line) for line in lines)
        return next((match[1].strip(' \t,;"') for match in found if match), None)

    slope, aspect = stated("slope"), stated("azimuth")
    is_tracking = any(re.match(r"-(?!\d)", angle or "") for angle in (slope, aspect))
    labels = ("latitude", "longitude", "elevation", "irradiance time offset", "nominal")
    header = _Header(
        Plane(_number(slope), _number(aspect), is_tracking),
        *(_number(stated(label)) for label in labels),
    )
    if _is_untitled(table) and is_pvgis(table):
        titles = _BY_COUNT[len(table.header)]
        warning = (
            f"{table.name}: has no column titles, so they are taken to be PVGIS's "
            f"`{','.join(titles)}`; to settle it, put the titles above the table"
        )
        table = replace(table, header=titles, warnings=(*table.warnings, warning))
    return _file(table, "CSV" if lines else "CSV with no header", header, longitude)


def _file(table: Table, form: str, header: _Header, longitude: float | None) -> WeatherFile:
    folded = replace(table, header=tuple(map(_folded, table.header)))
    found = {name: folded.find(*map(_folded, (name, *others))) for name, others in _TITLES.items()}
    columns = {name: numbers(table, at) for name, at in found.items() if at is not None}
    if "G(i)" not in columns and all(name in columns for name in _COMPONENTS):
        columns["G(i)"] = np.sum([columns[name] for name in _COMPONENTS], axis=0)
    if "G(i)" not in columns and "P" not in columns:
        raise InputError(
            f"{table.name}: has neither P, G(i), G(h) nor all of Gb(i), Gd(i) and Gr(i), but "
            f"{listing(table.header, 8)}; in a plain table, title the global irradiance `ghi`. "
            "A table of kW per kWp belongs under `resource.profiles`"
        )
    stamps = read_stamps(table, "UTC")
    place = None
    if header.latitude is not None and header.longitude is not None:
        place = header.latitude, header.longitude
        if abs(place[0]) > 90 or abs(place[1]) > 180:
            raise InputError(
                f"{table.name}: {place[0]:g}, {place[1]:g} is no latitude and longitude; "
                "restore their decimal marks"
            )
    name = f"PVGIS hourly, {form}"
    file = WeatherFile(
        table, name, stamps, columns, header.plane, place, header.elevation_m, header.peak_kw
    )
    if place is None and "H_sun" in columns:
        place = _place_shown(stamps.minute, columns["H_sun"])
        file = replace(file, place=place, is_place_fitted=True)
    if folded.find("G(h)") is None:
        return file
    file = replace(file, format=f"PVGIS typical year, {form}", plane=HORIZONTAL)
    return pvgis_tmy.timed(file, header.offset_hours, longitude)


def _place_shown(minute: Ints, height_deg: Floats) -> tuple[float, float] | None:
    is_up = height_deg > 5
    place = fitted_place(minute[is_up], np.sin(np.radians(height_deg[is_up])))
    return (round(place[0], 2), round(place[1], 2)) if place else None


def _number(stated: object) -> float | None:
    match = re.match(r"[-+]?\d+([.,]\d+)?", str(stated).replace("−", "-"))
    return float(match[0].replace(",", ".")) if match else None
