"""Meter exports and plain tables, whose rows are dated."""

import numpy as np
import polars as pl

from ingest.load.columns import load_column, own_power_warnings
from ingest.load.curve import Curve, format_zone, load_values, with_autumn_hour
from ingest.load.units import Unit, load_unit
from ingest.tables import Table
from ingest.tables.series import Part
from ingest.tables.stamps import read_stamps, require_stamp_columns
from model.calendar import Floats
from model.errors import InputError
from model.study.series import Load

_METER_TITLES = {"consumo_kwh", "consumo wh", "ae_kwh"}


def is_spanish_meter(table: Table) -> bool:
    titles = {title.casefold() for title in table.header}
    has_date = any(title.startswith("fecha") for title in titles)
    return has_date and ("cups" in titles or bool(titles & _METER_TITLES and "hora" in titles))


def stamped_curve(table: Table, entry: Load, site_zone: str | None) -> Curve:
    column = load_column(table, entry.column)
    unit, warnings = load_unit(table, column, entry.unit)
    warnings += own_power_warnings(table, column)
    layout, zone = "table", entry.timezone or site_zone
    date_order = entry.date_order
    decimal: str | None = entry.decimal
    side: str | None = entry.stamps
    if is_spanish_meter(table):
        layout, date_order = "Spanish meter export", date_order or "day_first"
        zone, doubts = format_zone(table.name, "Europe/Madrid", entry.timezone, site_zone)
        warnings += doubts
        side = side or _meter_side(table)
        decimal = decimal or _meter_decimal(table.text(column), unit)
    stamps = read_stamps(table, zone, date_order, side, entry.clock)
    values = load_values(table, column, decimal, blanks=True)
    _refuse_register(table, column, values)
    part = Part(table, with_autumn_hour(stamps), values[:, None])
    return Curve(part, layout, table.header[column], unit, stamps.zone, warnings)


def _meter_side(table: Table) -> str | None:
    """Stamps are ends. Hour numbers show for themselves whether they count from 0 or from 1."""
    return "end" if require_stamp_columns(table).period is None else None


def _meter_decimal(cells: pl.Series, unit: Unit) -> str | None:
    """Meters give whole Wh, or kWh to three decimals. That settles what 1,100 means."""
    marks = [mark for mark in ".," if cells.str.contains(mark, literal=True).any()]
    if len(marks) != 1:
        return None
    if unit.in_kilo == 1:
        return marks[0]
    is_grouped = cells.str.contains(r"^[1-9]\d{0,2}([.,]\d{3})*$|^0$").all()
    return ".,".replace(marks[0], "") if unit.in_kilo < 1 and is_grouped else None


def _refuse_register(table: Table, column: int, values: Floats) -> None:
    rises = np.diff(values[~np.isnan(values)])
    if (rises >= 0).all() and (rises > 0).sum() > 100:
        raise InputError(
            f"{table.name}: {table.header[column]!r} only ever rises, like a meter's register; "
            "give each interval's own energy, or set `column` to the one that has it"
        )
