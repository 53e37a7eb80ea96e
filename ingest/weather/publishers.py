"""The publishers of plain tables: what each says above its columns, or leaves understood."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ingest.tables import Table
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.table import Row
from ingest.weather.file import fixed_zone
from ingest.weather.header import Header, number, station_of

NINJA, NASA = "renewables.ninja", "NASA POWER"
_SRW_QUANTITIES = {"temperature", "pressure", "speed", "direction"}


@dataclass(frozen=True)
class Publisher:
    name: str = "table"
    # Found in the header or in the titles, which are joined by commas.
    sign: str | None = None
    # Found in the titles of a file whose header was cut off. It is weaker evidence.
    likeness: str | None = None
    zone: str | None = None
    # Its clock has no summer time, whatever the zone.
    is_standard_time: bool = False
    # A stamp marks the `start`, `middle` or `end` of its interval. With `after`, the light is the
    # mean of the interval before the stamp, and all else holds at the stamp.
    side: str | None = None
    # Its first line gives zone and place as TMY3's does.
    has_station_line: bool = False
    # The title of a column that repeats the stamps on another clock.
    twin: str | None = None
    date_order: str | None = None
    light_unit: str = ""
    # Marks missing light. Codes far below zero need no entry.
    missing: float | None = None
    # The title of a simulated plant's output, and its unit in W.
    power: tuple[str, float] | None = None


PUBLISHERS = (
    Publisher(
        NINJA,
        sign=r"renewables\.ninja",
        likeness=r"^time\b[^,]*,(local.time,)?electricity(,|$)",
        zone="UTC",
        twin="local_time",
        power=("electricity", 1000),
    ),
    Publisher("HyDesign table", sign=r"(^|,)temp[ _]air[ _]1\b", zone="UTC", side="after"),
    Publisher(
        "Open-Meteo",
        sign="utc_offset_seconds",
        likeness="(?=.*temperature_2m).*(shortwave|direct|diffuse)_radiation",
        side="after",
    ),
    Publisher("ERA5", likeness=r"\bssrd\b", zone="UTC", side="after", light_unit="J/m2"),
    Publisher(
        "NSRDB",
        sign=r"^NSRDB\b(?s:.*),minute",
        likeness=",minute,.*(clearsky|solar zenith angle|fill flag|cloud type|surface albedo)",
        is_standard_time=True,
        side="middle",
    ),
    Publisher("SAM CSV", sign=r"^(source|location)\b.*\b(time zone|tz)\b", is_standard_time=True),
    Publisher(NASA, sign="NASA/POWER", likeness="^year,mo,dy,hr,", is_standard_time=True),
    Publisher("Solargis", sign="solargis", side="middle", missing=-9),
    Publisher(
        "SolarAnywhere",
        sign=r"ObservationTime ?\(LST",
        side="end",
        has_station_line=True,
        twin="ObservationTime(GMT)",
        date_order="month_first",
    ),
    Publisher(
        "TMY3", sign=r"^Date \(MM/DD/YYYY\),Time \(HH:MM\)", side="end", has_station_line=True
    ),
    Publisher(
        "PVWatts hourly",
        sign="AC System Output",
        is_standard_time=True,
        power=("AC System Output", 1),
    ),
)


@dataclass(frozen=True)
class Stated:
    """None stands for whatever the file does not state."""

    publisher: Publisher = field(default_factory=Publisher)
    zone: str | None = None
    # Latitude and longitude.
    place: tuple[float, float] | None = None
    elevation_m: float | None = None
    # Of undated rows.
    year: int | None = None
    # The plant and the hub that an output was simulated for.
    capacity_kw: float | None = None
    height_m: float | None = None
    header: Header = field(default_factory=Header)
    # The publisher is known by the likeness of the titles alone.
    is_guess: bool = False

    @property
    def format(self) -> str:
        return self.publisher.name

    @property
    def is_era5(self) -> bool:
        """Its wind holds at the stamp, and its light is the mean of the hour before."""
        return self.publisher.side == "after"


def opened(table: Table, *, guess: bool = False) -> tuple[Table, Stated]:
    """The table under one row of titles, and what its publisher states.

    With `guess`, the titles alone may name the publisher.
    """
    above = [tuple(cell.lower() for cell in row if cell) for row in table.preamble]
    if above and len(above[-1]) == len(table.header) and set(above[-1]) <= _SRW_QUANTITIES:
        return _of_srw(table)
    if table.first(0).lower() == "height":
        return _with_heights(table, table.header), Stated()
    header, titles = Header.of(table.preamble), ",".join(table.header).lower()
    whole = Header(f"{header.text}\n{titles}")
    signed = [it for it in PUBLISHERS if it.sign and whole.find(it.sign)]
    alike = [it for it in PUBLISHERS if guess and it.likeness and re.search(it.likeness, titles)]
    publisher = (*signed, *alike, Publisher())[0]
    zone, place = header.zone or publisher.zone, header.place
    elevation_m = header.value("elevation|elev|altitude|lat/lon region")
    if publisher.has_station_line and (station := station_of(table.preamble)):
        zone, place, elevation_m = fixed_zone(round(60 * station[0])), station[1:3], station[3]
    if publisher.twin and (twin := table.find(publisher.twin)) is not None:
        # Where only the twin is left, the stated zone is not its own.
        rest = _without(table, twin)
        table, zone = (rest, zone) if stamp_columns(rest) else (table, None)
    size_kw, height_m = header.value("capacity|dc system size"), header.value("height")
    if not publisher.power:
        size_kw = height_m = None
    stated = Stated(publisher, zone, place, elevation_m, None, size_kw, height_m, header)
    return table, replace(stated, is_guess=bool(alike) and not signed)


def _without(table: Table, column: int) -> Table:
    header = table.header[:column] + table.header[column + 1 :]
    return replace(table, header=header, cells=table.cells.drop(table.cells.columns[column]))


def _with_heights(table: Table, titles: Row) -> Table:
    """The first row holds each column's height."""
    header = tuple(
        title if number(height or "") is None else f"{title} {height} m"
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
            if sum(map(bool, row[4:8])) > 2 and number(row[5]) is not None
        ),
        ("",) * 8,
    )
    year, latitude, longitude, elevation_m = map(number, (*site, "")[4:8])
    known_year = int(year) if year and 1900 <= year <= 2200 else None
    place = None if latitude is None or longitude is None else (latitude, longitude)
    stated = Stated(Publisher("WIND Toolkit .srw"), None, place, elevation_m, known_year)
    return _with_heights(table, titles), stated
