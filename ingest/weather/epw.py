"""EnergyPlus weather: means over hours numbered 1 to 24 in standard time, except PVGIS's."""

import re
from dataclasses import replace

import numpy as np

from ingest.sources import Source
from ingest.tables import Table, read_table
from ingest.tables.numbers import numbers
from ingest.tables.stamps import Stamps
from ingest.text import to_utf8
from ingest.weather import pvgis_tmy
from ingest.weather.file import BEAM, HORIZONTAL, WeatherFile
from ingest.weather.typical import on_typical_year
from model.calendar import Floats, Ints
from model.errors import InputError

# Each quantity's field, from 0, and the value from which it counts as missing.
_FIELDS = {
    "T2m": (6, 99.9),
    "G(i)": (13, 9999),
    BEAM: (14, 9999),
    "Gd(i)": (15, 9999),
    "WS10m": (21, 999),
}
_LOCATION = re.compile(r'(?im)^[ "]*LOCATION[ "]*([,;\t|])(.*)')
_PERIODS = re.compile(r'(?im)^[ "]*DATA PERIODS')
_PER_HOUR = re.compile(r"(?i)DATA PERIODS\W+\d+\W+(\d+)")
_FIRST_ROW = re.compile(r'(?m)^[ "]*\d{1,4}(?:[ "]*[,;\t|][ "]*\d{1,2}){4}.*')
_OFFSET = re.compile(r"(?i)Irradiance Time Offset[^:\n]*:[\s\",;]*([-+]?\d+(?:[.,]\d+)?)")


def is_epw(source: Source) -> bool:
    head = to_utf8(source.data[:20_000]).decode(errors="replace")
    return bool(_PERIODS.search(head))


def read_epw(source: Source) -> WeatherFile:
    text = to_utf8(source.data).decode(errors="replace")
    if not (row := _FIRST_ROW.search(text)):
        raise InputError(f"{source.name}: has an EPW header and no rows; copy it again")
    head = text[: row.start()]
    separator, (latitude, longitude, hours, elevation_m) = _location(source.name, head)
    titles = separator.join(f"field {at + 1}" for at in range(max(row[0].count(separator) + 1, 35)))
    # Empty lines stand in for the header, so that messages give the file's own line numbers.
    body = "\n" * (head.count("\n") - 1) + titles + "\n" + text[row.start() :]
    table = read_table(Source(source.name, body.encode()))
    if len(table.header) <= _FIELDS["WS10m"][0]:
        raise InputError(f"{source.name}: its rows are too short for EPW; copy it again")
    columns = {name: _field(table, *field) for name, field in _FIELDS.items()}
    if np.isnan(columns["Gd(i)"]).all():
        del columns["Gd(i)"]
    stated = _OFFSET.search(head)
    # PVGIS names a time zone, but numbers the hours of UTC.
    is_pvgis = bool(stated or re.search(r"(?i)unknown\W+ECMWF/ERA\W+unknown", head))
    offset = np.full(len(table.lines), 0 if is_pvgis else round(60 * hours))
    start = _hour_starts(table) + _minutes_into_hour(table, head)
    stamps, place = Stamps(start - offset, offset), (latitude, longitude)
    name = "PVGIS typical year, EPW" if is_pvgis else "EPW"
    file = WeatherFile(table, name, stamps, columns, HORIZONTAL, place, elevation_m)
    if not is_pvgis:
        return on_typical_year(replace(file, has_means=True))
    # Its offset counts from the end of the hour.
    offset_hours = 1 + float(stated[1].replace(",", ".")) if stated else None
    return pvgis_tmy.timed(file, offset_hours, longitude)


def _location(name: str, head: str) -> tuple[str, list[float]]:
    """The separator; and latitude, longitude, hours ahead of UTC and elevation in metres."""
    if line := _LOCATION.search(head):
        fields = [cell.strip(' "') for cell in line[2].split(line[1])]
        # A field may follow the four; and a name's comma may put the station's number in the first.
        choices = [fields[5:9], [cell for cell in fields if cell][-4:]]
        for cells in sorted(choices, key=lambda cells: "".join(cells[:1]).isdigit()):
            if len(cells) == 4 and all(re.fullmatch(r"[-+]?\d*[.,]?\d+\.?", it) for it in cells):
                found = [float(cell.rstrip(".").replace(",", ".")) for cell in cells]
                is_place = abs(found[0]) <= 90 and abs(found[1]) <= 180 and abs(found[2]) <= 14
                if is_place and not re.fullmatch(r"\d{3,}", cells[0]):
                    return line[1], found
    raise InputError(
        f"{name}: needs a LOCATION line that ends in latitude, longitude, time zone and "
        "elevation; restore it"
    )


def _field(table: Table, column: int, missing: float) -> Floats:
    values = numbers(table, column, blanks=True)
    return np.where(values >= missing, np.nan, values)


def _minutes_into_hour(table: Table, head: str) -> Ints | int:
    """Where each interval starts. The minute field marks its end, and in hourly files nothing."""
    stated = _PER_HOUR.search(head)
    if (per_hour := int(stated[1]) if stated else 1) <= 1:
        return 0
    if 60 % per_hour:
        raise InputError(
            f"{table.name}: DATA PERIODS has {per_hour} records an hour, which do not divide it "
            "into whole minutes; correct its third field"
        )
    step, end = 60 // per_hour, numbers(table, 4)
    if (is_out := ~np.isin(end, range(step, 61, step))).any():
        problem = (
            f"should end one of the hour's {per_hour} intervals, from {step} to 60; correct it, "
            "or the records an hour in DATA PERIODS"
        )
        raise table.cell_error(int(is_out.argmax()), 4, problem)
    return end.astype(np.int64) - step


def _hour_starts(table: Table) -> Ints:
    """On the file's clock, in minutes since 1970."""
    fields = [numbers(table, column) for column in range(4)]
    for column, highest in enumerate((9999, 12, 31, 24)):
        if (is_out := ~np.isin(fields[column], range(column > 0, highest + 1))).any():
            problem = f"should be a whole number from 1 to {highest}; correct it"
            raise table.cell_error(int(is_out.argmax()), column, problem)
    year, month, day, hour = (field.astype(np.int64) for field in fields)
    # Generated files may have a year such as 0, or a 29 February in any year.
    year = np.where((year < 1900) | (year > 2100) | ((month == 2) & (day == 29)), 2000, year)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    if (is_out := days.astype("datetime64[M]") != months).any():
        raise table.cell_error(int(is_out.argmax()), 2, "is no day of its month; correct it")
    return days.astype(np.int64) * 1440 + 60 * (hour - 1)
