"""A plant's metered output, as hourly means. Gaps stay gaps."""

import re

import numpy as np

from ingest.load.columns import numeric_columns
from ingest.load.units import load_unit
from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from ingest.tables.series import Part, Series, joined
from ingest.tables.stamps import read_stamps
from ingest.text import listing
from ingest.weather.recognise import profile_columns
from ingest.years import part_of
from model.errors import InputError
from model.resource.records import Metered
from model.study.series import Reading

_PER_KWP = re.compile(r"(?i)[ _]*(/|per)[ _]*kwp")
_OUTPUT = re.compile(r"(?i)gener|produ|yield|erzeug|ertrag|(?<![a-z])(pv|solar|pac)(?![a-z])")
_GAPS = "values are missing before this row"


def read_meter(
    sources: list[Source], reading: Reading, site_zone: str | None, size_kwp: float
) -> tuple[Metered, list[str]]:
    parts, warnings = [], []
    for table in read_tables(sources):
        part, is_power, doubts = _part(table, reading, site_zone, size_kwp)
        parts.append((part, is_power))
        warnings += doubts
    if other := next((part for part, is_power in parts if is_power != parts[0][1]), None):
        raise InputError(f"{other.table.name}: one file holds power and another energy; keep one")
    series = joined([part for part, _ in parts], 0, keep_long_gaps=True)
    warnings += [warning for warning in series.warnings if _GAPS not in warning]
    minutes, values = series.end - series.start, series.values[:, 0]
    if (60 % minutes).any():
        raise InputError(
            f"{series.name}: has a row every {minutes[(60 % minutes).argmax()]:,} minutes; give "
            "one for every hour, or for every equal part of an hour"
        )
    if values.sum() < 0:
        values = -values
        warnings.append(f"{series.name}: its values are mostly below 0, so those are the output")
    kwh = values.clip(0) * (minutes / 60 if is_power else 1)
    return _by_hour(series, kwh), warnings


def _part(
    table: Table, reading: Reading, site_zone: str | None, size_kwp: float
) -> tuple[Part, bool, list[str]]:
    """Values in kW or kWh for each kWp, and whether they are power."""
    column = table.require(reading.column) if reading.column else _output_column(table)
    is_per_kwp = _PER_KWP.search(reading.unit or table.header[column])
    unit, warnings = load_unit(table, column, reading.unit and _PER_KWP.sub("", reading.unit))
    values = numbers(table, column, decimal=reading.decimal, blanks=True) * unit.in_kilo
    zone = reading.timezone or site_zone
    stamps = read_stamps(table, zone, reading.date_order, reading.stamps)
    part = part_of(table, stamps, values[:, None] / (1 if is_per_kwp else size_kwp))
    return part, unit.is_power, warnings


def _output_column(table: Table) -> int:
    found = sorted(set(profile_columns(table)) & set(numeric_columns(table)))
    named = [at for at in found if _OUTPUT.search(table.header[at])] if len(found) > 1 else found
    if len(named) != 1:
        titles = listing(table.header[at] for at in found or range(len(table.header)))
        raise InputError(f"{table.name}: set `column` to the plant's output, one of {titles}")
    return named[0]


def _by_hour(series: Series, kwh: np.ndarray) -> Metered:
    """Hours of the file's own clock. One that lacks any of its rows is left out."""
    minutes = series.end - series.start
    late = int((series.start[0] + series.offset_minutes[0]) % minutes[0])
    into = (series.start + series.offset_minutes - late) % 60
    start, hour = np.unique(series.start - into, return_inverse=True)
    is_whole = np.bincount(hour, minutes) == 60
    return Metered(series.name, start[is_whole], np.bincount(hour, kwh)[is_whole])
