"""What the publishers of plain tables say above their columns, or leave understood."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ingest.tables import Table
from ingest.tables.table import Row

TABLE, OPEN_METEO, HYDESIGN, NINJA, SRW = (
    "table",
    "Open-Meteo",
    "HyDesign table",
    "renewables.ninja",
    "WIND Toolkit .srw",
)
# The names, in a row above the table with their values below, of the clock's offset from UTC.
_OFFSET_IN_MINUTES = {"utc_offset_seconds": 1 / 60, "time zone": 60}
_SRW_QUANTITIES = {"temperature", "pressure", "speed", "direction"}


@dataclass(frozen=True)
class Stated:
    """None stands for whatever the file does not state."""

    format: str = TABLE
    zone: str | None = None
    # Latitude and longitude.
    place: tuple[float, float] | None = None
    elevation_m: float | None = None
    # Of undated rows.
    year: int | None = None
    # The farm and the hub that an output was simulated for.
    capacity_kw: float | None = None
    height_m: float | None = None

    @property
    def is_era5(self) -> bool:
        """Its wind holds at the stamp, and its light is the mean of the hour before."""
        return self.format in (OPEN_METEO, HYDESIGN)


def opened(table: Table) -> tuple[Table, Stated]:
    """The table under one row of titles, and what its publisher states."""
    above = [tuple(cell.lower() for cell in row if cell) for row in table.preamble]
    if above and len(above[-1]) == len(table.header) and set(above[-1]) <= _SRW_QUANTITIES:
        return _of_srw(table)
    if table.first(0).lower() == "height":
        return _with_heights(table, table.header), Stated()
    if "renewables.ninja" in (text := " ".join(cell for row in above for cell in row)):
        return table, _of_ninja(text)
    if any(re.match(r"(?i)temp[ _]air[ _]1\b", title) for title in table.header):
        return table, Stated(HYDESIGN, "UTC")
    return table, _of_named_values(table.preamble)


def _number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"[-+]?\d+([.,]\d+)?", cell) else None


def _place(latitude: float | None, longitude: float | None) -> tuple[float, float] | None:
    return None if latitude is None or longitude is None else (latitude, longitude)


def _with_heights(table: Table, titles: Row) -> Table:
    """The first row holds each column's height."""
    header = tuple(
        title if _number(height or "") is None else f"{title} {height} m"
        for title, height in zip(titles, table.cells.row(0), strict=True)
    )
    return replace(table.rows(np.arange(len(table.lines)) > 0), header=header)


def _of_srw(table: Table) -> tuple[Table, Stated]:
    """Rows of site, note, quantity, unit and height. The site's has year and place from cell 5."""
    quantities = table.preamble[-1][: len(table.header)]
    titles = tuple(f"{name} ({unit})" for name, unit in zip(quantities, table.header, strict=True))
    site = next(
        (
            row
            for row in reversed(table.preamble)
            if sum(map(bool, row[4:8])) > 2 and _number(row[5]) is not None
        ),
        ("",) * 8,
    )
    year, latitude, longitude, elevation_m = map(_number, (*site, "")[4:8])
    known_year = int(year) if year and 1900 <= year <= 2200 else None
    stated = Stated(SRW, None, _place(latitude, longitude), elevation_m, known_year)
    return _with_heights(table, titles), stated


def _of_ninja(text: str) -> Stated:
    """Its request is repeated as JSON, which the table reader has cut at each comma."""

    def asked(key: str) -> float | None:
        found = re.search(rf'\b{key}"*: *"*(-?[\d.]+)', text)
        return _number(found[1]) if found else None

    place = _place(asked("lat"), asked("lon"))
    return Stated(NINJA, "UTC", place, capacity_kw=asked("capacity"), height_m=asked("height"))


def _of_named_values(preamble: tuple[Row, ...]) -> Stated:
    found = {
        name.lower(): _number(value)
        for names, values in pairwise(preamble)
        for name, value in zip(names, values, strict=True)
    }
    zone = None
    for name, in_minutes in _OFFSET_IN_MINUTES.items():
        if (offset := found.get(name)) is not None:
            hours, minutes = divmod(round(abs(offset) * in_minutes), 60)
            zone = f"UTC{'-' if offset < 0 else '+'}{hours:02}:{minutes:02}"
    place = _place(found.get("latitude"), found.get("longitude"))
    publisher = OPEN_METEO if "utc_offset_seconds" in found else TABLE
    return Stated(publisher, zone, place, found.get("elevation"))
