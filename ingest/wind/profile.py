"""A table of a wind farm's net output: in kW per kW, or metered, or simulated elsewhere."""

import re

import numpy as np

from ingest.load.units import Unit, load_unit, unit_in
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.weather.file import usual_step_minutes
from ingest.weather.publishers import NINJA, Stated
from ingest.years import part_of, stamps_of, value_column
from model.errors import InputError
from model.study.wind import WindProfile

# A meter may show a little over the rating, and what idle turbines draw.
MOST_KW_PER_KW, LEAST_KW_PER_KW = 1.1, -0.05
# No farm's best hour is as weak.
_WEAKEST_PEAK = 0.1
_IS_SHARE = re.compile(r"(?i)(/|per[ _]?) ?[km]?w")


def output_column(table: Table, stated: Stated, reading: WindProfile) -> int:
    return value_column(
        table, reading.column or ("electricity" if stated.format == NINJA else None)
    )


def profile_part(
    table: Table, stated: Stated, reading: WindProfile, zone: str | None, existing_mw: float | None
) -> Part:
    """In kW per kW."""
    column = output_column(table, stated, reading)
    values = numbers(table, column, decimal=reading.decimal, blanks=True)
    stamps, title = stamps_of(table, stated, reading, zone), table.header[column]
    fix = "set `unit` and `capacity_mw` if it is a farm's own output"
    if unit := _unit(table, column, stated, reading):
        own_mw = stated.capacity_kw and stated.capacity_kw / 1000
        if not (size_mw := reading.capacity_mw or own_mw or existing_mw):
            raise InputError(
                f"{table.name}: {title!r} is a farm's own output; set `capacity_mw` to its size"
            )
        hours = 1 if unit.is_power else usual_step_minutes(stamps.minute) / 60
        values = values * unit.in_kilo / hours / (1000 * size_mw)
        fix = f"check its `unit`, and that `capacity_mw` is {size_mw:g}"
    if (is_out := (values < LEAST_KW_PER_KW) | (values > MOST_KW_PER_KW)).any():
        row = int(is_out.argmax())
        raise table.cell_error(row, column, f"would be {values[row]:.3g} kW per kW; {fix}")
    part = part_of(table, stamps, values.clip(0)[:, None])
    if (peak := np.nanmax(values)) < _WEAKEST_PEAK:
        raise InputError(f"{table.name}: {title!r} peaks at only {peak:.3g} kW per kW; {fix}")
    return part


def _unit(table: Table, column: int, stated: Stated, reading: WindProfile) -> Unit | None:
    """None for kW per kW."""
    title = table.header[column]
    if stated.format == NINJA and not reading.unit:
        return Unit(1.0, is_power=True)
    if reading.unit or reading.capacity_mw or (unit_in(title) and not _IS_SHARE.search(title)):
        return load_unit(table, column, reading.unit)[0]
    return None
