"""Meter exports and plain tables, whose rows are dated."""

import numpy as np

from ingest.load.columns import load_column, own_power_warnings
from ingest.load.curve import Curve, format_zone, load_values, with_autumn_hour
from ingest.load.units import load_unit
from ingest.tables import Table
from ingest.tables.series import Part
from ingest.tables.stamps import read_stamps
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
    decimal: str | None = entry.decimal
    date_order, side = entry.date_order, entry.stamps
    if is_spanish_meter(table):
        layout, date_order = "Spanish meter export", date_order or "day_first"
        zone, doubts = format_zone(table.name, "Europe/Madrid", entry.timezone, site_zone)
        warnings += doubts
        side = side or "end"
        # These files give kWh to three decimals, so 1,100 is no thousand.
        if decimal is None and unit.in_kilo == 1:
            marks = [mark for mark in ".," if table.text(column).str.contains(f"[{mark}]").any()]
            decimal = marks[0] if len(marks) == 1 else None
    stamps = read_stamps(table, zone, date_order, side, entry.clock)
    values = load_values(table, column, decimal, blanks=True)
    _refuse_register(table, column, values)
    part = Part(table, with_autumn_hour(stamps), values[:, None])
    return Curve(part, layout, table.header[column], unit, stamps.zone, warnings)


def _refuse_register(table: Table, column: int, values: Floats) -> None:
    rises = np.diff(values[~np.isnan(values)])
    if (rises >= 0).all() and (rises > 0).sum() > 100:
        raise InputError(
            f"{table.name}: {table.header[column]!r} only ever rises, like a meter's register; "
            "give each interval's own energy, or set `column` to the one that has it"
        )
