"""A plant's metered output, as hourly means. Gaps stay gaps."""

import re
from collections.abc import Sequence

import numpy as np

from ingest.load.columns import numeric_columns
from ingest.load.units import load_unit
from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from ingest.tables.series import Part, Series, joined
from ingest.tables.stamps import read_stamps
from ingest.tables.zones import spelled
from ingest.text import listing
from ingest.weather.recognise import profile_columns
from ingest.weather.record import MOST_KW_PER_KWP, TRICKLE_KW_PER_KWP
from ingest.years import part_of
from model.errors import InputError
from model.resource.records import Metered
from model.study.series import Reading

_PER_KWP = re.compile(r"(?i)[ _]*(/|per)[ _]*kwp")
_OUTPUT = re.compile(r"(?i)gener|produ|yield|erzeug|ertrag|(?<![a-z])(pv|solar|pac)(?![a-z])")
_MISSING_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999)
# Transformers and inverters draw far less at night.
MOST_DRAW_KW_PER_KWP = 0.1
_GAPS = "values are missing before this row"


def read_meter(
    sources: list[Source],
    reading: Reading,
    columns: Sequence[str],
    site_zone: str | None,
    size_kwp: float,
) -> tuple[Metered, list[str]]:
    """The output is the sum of `columns`, or without any the column that looks like it."""
    read = [_part(table, reading, columns, site_zone, size_kwp) for table in read_tables(sources)]
    is_power, warnings = read[0][1], [doubt for *_, doubts in read for doubt in doubts]
    if other := next((part for part, own, _ in read if own != is_power), None):
        raise InputError(f"{other.table.name}: one file holds power and another energy; keep one")
    series = joined([part for part, *_ in read], 0, keep_long_gaps=True)
    warnings += [warning for warning in series.warnings if _GAPS not in warning]
    minutes = series.end - series.start
    if (60 % minutes).any():
        raise InputError(
            f"{series.name}: has a row every {minutes[(60 % minutes).argmax()]:,} minutes; give "
            "one for every hour, or for every equal part of an hour"
        )
    power = series.values[:, 0] * (1 if is_power else 60 / minutes)
    if (power < -TRICKLE_KW_PER_KWP).sum() > (power > TRICKLE_KW_PER_KWP).sum():
        power = -power
        warnings.append(f"{series.name}: its values are mostly below 0, so those are the output")
    is_wild = (power > MOST_KW_PER_KWP) | (power < -MOST_DRAW_KW_PER_KWP)
    # Many such rows mean a wrong unit or size, which the comparison reports.
    if 0 < is_wild.sum() < 0.1 * (power > TRICKLE_KW_PER_KWP).sum():
        warnings.append(
            f"{series.name}: {is_wild.sum():,} of its values cannot be this plant's, and are left "
            f"out; the first is {power[is_wild][0]:.3g} kW/kWp at "
            f"{spelled(series.start[is_wild][0])} UTC"
        )
        power[is_wild] = np.nan
    return _by_hour(series, power.clip(0) * minutes / 60), warnings


def _part(
    table: Table, reading: Reading, names: Sequence[str], site_zone: str | None, size_kwp: float
) -> tuple[Part, bool, list[str]]:
    """Values in kW or kWh for each kWp, and whether they are power."""
    columns = sorted({table.require(name) for name in names}) or [_output_column(table)]
    total, kinds, warnings = np.zeros(len(table.lines)), set(), []
    for column in columns:
        is_per_kwp = _PER_KWP.search(reading.unit or table.header[column])
        unit, doubts = load_unit(table, column, reading.unit and _PER_KWP.sub("", reading.unit))
        values = numbers(table, column, decimal=reading.decimal, blanks=True)
        if (is_code := np.isin(values, _MISSING_CODES)).any():
            doubts.append(
                f"{table.name}: {is_code.sum():,} values such as {values[is_code][0]:g} are taken "
                f"as missing, the first at line {table.lines[is_code][0]}"
            )
        total += np.where(is_code, np.nan, values) * unit.in_kilo / (1 if is_per_kwp else size_kwp)
        kinds.add(unit.is_power)
        warnings += doubts
    if len(kinds) > 1:
        raise InputError(f"{table.name}: one `column` holds power and another energy; keep one")
    stamps = read_stamps(table, reading.timezone or site_zone, reading.date_order, reading.stamps)
    return part_of(table, stamps, total[:, None]), kinds.pop(), warnings


def _output_column(table: Table) -> int:
    found = sorted(set(profile_columns(table)) & set(numeric_columns(table)))
    if not found:
        raise InputError(
            f"{table.name}: has no column of plain numbers; move any unit to its title"
        )
    named = [at for at in found if _OUTPUT.search(table.header[at])] if len(found) > 1 else found
    if len(named) != 1:
        titles = listing(table.header[at] for at in found)
        raise InputError(
            f"{table.name}: set `column` to the plant's output, one of {titles}; "
            "repeat it to add several"
        )
    return named[0]


def _by_hour(series: Series, kwh: np.ndarray) -> Metered:
    """Hours of the file's own clock. One that lacks any of its rows is left out."""
    minutes = series.end - series.start
    late = int((series.start[0] + series.offset_minutes[0]) % minutes[0])
    into = (series.start + series.offset_minutes - late) % 60
    start, hour = np.unique(series.start - into, return_inverse=True)
    is_whole = np.bincount(hour, minutes * ~np.isnan(kwh)) == 60
    return Metered(series.name, start[is_whole], np.bincount(hour, kwh)[is_whole])
