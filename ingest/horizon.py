"""A skyline, from the study's own numbers, PVGIS's horizon file or a plain table."""

import json
import re

import numpy as np

from ingest.sources import Source
from ingest.tables import Table, is_document, is_typed, read_table, unpacked
from ingest.tables.numbers import numbers
from ingest.text import listing, to_utf8
from ingest.weather.record import far_warnings
from model.calendar import Floats
from model.errors import InputError
from model.resource.records import Skyline
from model.study.inputs import Site
from model.study.physics import Horizon

_AZIMUTH = re.compile(r"(?i)^az\b|^az_|a[zc]imut|bearing|^a$")
_HEIGHT = re.compile(r"(?i)h_hor|height|elev|alt|horizon(?!.*azimut)|h[öo]he|hauteur")
# Surveys are often two numbers with a space between them, which no other table is.
_SPACED = re.compile(rb"(?m)^ *(-?\d[\d.,]*\d|\d) +(-?\d[\d.,]*) *$")
_PVGIS_HEIGHT = "H_hor"


def read_skyline(entry: Horizon, sources: list[Source], site: Site) -> tuple[Skyline, list[str]]:
    if entry.height_deg:
        return _skyline(entry.azimuth_deg, np.array(entry.height_deg)), []
    source, *others = unpacked(sources)
    if others:
        raise InputError(f"horizon.file: names {source.name} and {others[0].name}; keep one")
    text = b"" if is_typed(source) else to_utf8(source.data)
    if first := _SPACED.search(text):
        # Empty lines stand for its titles, so that a message names the right line.
        rows = b"\n" * text.count(b"\n", 0, first.start()) + text[first.start() :]
        source = Source(source.name, _SPACED.sub(rb"\1\t\2", rows))
    azimuth, height, is_pvgis = (
        _from_json(source.name, text) if is_document(text) else _from_table(read_table(source))
    )
    zero = entry.zero_azimuth or ("south" if is_pvgis else None)
    if azimuth is not None and azimuth.min() < 0 and zero is None:
        raise InputError(
            f"{source.name}: has azimuths below 0, which often count from south; set "
            "`horizon.zero_azimuth` to south or north"
        )
    return _skyline(azimuth, height, 180 * (zero == "south")), far_warnings(
        source.name, _place(text), site
    )


def _skyline(azimuth: Floats | tuple[float, ...] | None, height: Floats, zero: int = 0) -> Skyline:
    if azimuth is None:
        azimuth = np.linspace(0, 360, len(height), endpoint=False)
    return Skyline((np.array(azimuth) + zero) % 360, height)


def _from_json(name: str, text: bytes) -> tuple[Floats, Floats, bool]:
    try:
        points = json.loads(text)["outputs"]["horizon_profile"]
        azimuth, height = np.array([(it["A"], it[_PVGIS_HEIGHT]) for it in points], float).T
        if not (np.abs(height) <= 90).all() or not np.isfinite(azimuth).all():
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{name}: is not PVGIS's horizon profile; download that, or give a table with the "
            "columns azimuth and height"
        ) from None
    return azimuth, height, True


def _from_table(table: Table) -> tuple[Floats | None, Floats, bool]:
    """One column or row is PVGIS's form for a user's horizon: heights at even steps from north."""
    if len(table.header) == 1:
        return None, _degrees(table, 0, 90), False
    if len(table.lines) == 1 and len(table.header) > 2 and table.header[0] == "column 1":
        return (
            None,
            np.array([_degrees(table, at, 90)[0] for at in range(len(table.header))]),
            False,
        )
    found = [
        next((at for at, title in enumerate(table.header) if pattern.search(title)), None)
        for pattern in (_AZIMUTH, _HEIGHT)
    ]
    azimuth, height = (0, 1) if table.header == ("column 1", "column 2") else found
    if azimuth is None or height is None or azimuth == height:
        raise InputError(
            f"{table.name}: title one column azimuth and one height, in degrees; its columns are "
            f"{listing(table.header)}"
        )
    is_pvgis = table.header[height].casefold() == _PVGIS_HEIGHT.casefold()
    azimuths, heights = _degrees(table, azimuth, 360), _degrees(table, height, 90)
    _, first, which = np.unique(azimuths, return_index=True, return_inverse=True)
    if (differs := heights != heights[first][which]).any():
        problem = "repeats with another height; for a wall, move one of them by 0.1 degrees"
        raise table.cell_error(int(differs.argmax()), azimuth, problem)
    return azimuths, heights, is_pvgis


def _degrees(table: Table, column: int, most: float) -> Floats:
    values = numbers(table, column)
    if (is_out := np.abs(values) > most).any():
        problem = f"is beyond {most:g} degrees; correct it, or check the column's title and unit"
        raise table.cell_error(int(is_out.argmax()), column, problem)
    return values


def _place(text: bytes) -> tuple[float, float] | None:
    north, east = (
        re.search(rb"(?i)%b[^:\n]*:[\s\",;]*(-?\d+(?:[.,]\d+)?)" % word, text)
        for word in (b"latitude", b"longitude")
    )
    if not (north and east):
        return None
    return float(north[1].replace(b",", b".")), float(east[1].replace(b",", b"."))
