"""One PVGIS hourly file, in CSV or JSON: its table and what its header states."""

import json
import re
from dataclasses import dataclass

import numpy as np
import polars as pl

from ingest.sources import Source
from ingest.tables import Table, read_table
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.tables.stamps import read_stamps
from ingest.tables.typed import table_of
from ingest.text import listing, to_utf8
from model.calendar import Floats
from model.errors import InputError

_OLD_NAMES = {
    "P": "EPV",
    "G(i)": "G_i",
    "Gb(i)": "Bi",
    "Gd(i)": "Di",
    "Gr(i)": "Ri",
    "T2m": "Tamb",
    "WS10m": "W10",
}


@dataclass(frozen=True)
class Plane:
    """The mounting, with None for whatever the file does not state."""

    slope_deg: float | None
    # PVGIS's convention: 0 is south and -90 east.
    aspect_deg: float | None
    is_tracking: bool

    def __str__(self) -> str:
        if self.is_tracking:
            return "a tracker"
        if self.slope_deg is None or self.aspect_deg is None:
            return "an unstated plane"
        return f"a fixed plane of slope {self.slope_deg:g} and PVGIS azimuth {self.aspect_deg:g}"


@dataclass(frozen=True)
class PvgisFile:
    table: Table
    plane: Plane
    latitude: float | None
    longitude: float | None
    elevation_m: float | None
    peak_kw: float | None

    def has(self, name: str) -> bool:
        return self.table.find(name, _OLD_NAMES[name]) is not None

    def column(self, name: str) -> Floats:
        return numbers(self.table, self.table.require(name, _OLD_NAMES[name]))

    def in_plane_w_m2(self) -> Floats:
        if self.has("G(i)") or not self.has("Gb(i)"):
            return self.column("G(i)")
        return self.column("Gb(i)") + self.column("Gd(i)") + self.column("Gr(i)")

    def part(self, *columns: Floats) -> Part:
        return Part(self.table, read_stamps(self.table, "UTC"), np.column_stack(columns))


def read_pvgis(source: Source) -> PvgisFile:
    return from_json(source) if is_json(source) else from_table(read_table(source))


def is_json(source: Source) -> bool:
    return to_utf8(source.data[:400]).lstrip().startswith(b"{")


def from_json(source: Source) -> PvgisFile:
    try:
        document = json.loads(to_utf8(source.data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.name}: is not valid JSON ({error}); download it again") from None
    try:
        frame = pl.from_dicts(document["outputs"]["hourly"], infer_schema_length=None)
        inputs = document.get("inputs", {})
        location = inputs.get("location", {})
        mountings = inputs.get("mounting_system", {})
        mounting = next(iter(mountings), "fixed")
        angles = mountings.get(mounting, {})
        slope, aspect = (_number(angles.get(key, {}).get("value")) for key in ("slope", "azimuth"))
        latitude, longitude, elevation_m = (
            _number(location.get(key)) for key in ("latitude", "longitude", "elevation")
        )
        peak_kw = _number(inputs.get("pv_module", {}).get("peak_power"))
    except (KeyError, TypeError, AttributeError, ValueError, pl.exceptions.PolarsError):
        raise InputError(
            f"{source.name}: has no list `outputs.hourly`; download PVGIS's hourly data"
        ) from None
    plane = Plane(slope, aspect, mounting != "fixed")
    return PvgisFile(table_of(source.name, frame), plane, latitude, longitude, elevation_m, peak_kw)


def from_table(table: Table) -> PvgisFile:
    # A spreadsheet may have split a header line at its tab, or at a decimal comma.
    lines = [",".join(filter(None, row)) for row in table.preamble]

    def stated(label: str) -> str | None:
        found = (re.match(rf"(?i)\W*{label}[^:]*:(.*)", line) for line in lines)
        return next((match[1].strip(' \t,;"') for match in found if match), None)

    slope, aspect = stated("slope"), stated("azimuth")
    is_tracking = any(re.match(r"-(?!\d)", angle or "") for angle in (slope, aspect))
    file = PvgisFile(
        table,
        Plane(_number(slope), _number(aspect), is_tracking),
        *(_number(stated(label)) for label in ("latitude", "longitude", "elevation", "nominal")),
    )
    if not any(map(file.has, ("P", "G(i)", "Gb(i)"))):
        raise InputError(
            f"{table.name}: has none of PVGIS's hourly columns P, G(i) and Gb(i), but "
            f"{listing(table.header, 8)}; download PVGIS's hourly data"
        )
    return file


def _number(stated: object) -> float | None:
    match = re.match(r"[-+]?\d+([.,]\d+)?", str(stated).replace("−", "-"))
    return float(match[0].replace(",", ".")) if match else None
