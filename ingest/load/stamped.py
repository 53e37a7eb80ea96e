"""Meter exports and plain tables, whose rows are dated."""

import re

import numpy as np
import polars as pl

from ingest.load.columns import load_column, names_own_power, own_power_warning, own_power_warnings
from ingest.load.curve import Curve, format_zone, load_values, with_autumn_hour
from ingest.load.units import Unit, load_unit
from ingest.tables import Table
from ingest.tables.day_matrix import VALUE, by_hour
from ingest.tables.published import keeps_market_clock, published_stamps
from ingest.tables.publishers import SPANISH_METER, publisher_of, without_ignored
from ingest.tables.selection import Selection, one_series
from ingest.tables.series import Part
from ingest.tables.stamps import require_stamp_columns
from model.calendar import Floats
from model.errors import InputError
from model.study.series import Load

# What is drawn from the grid: Australia's first channel, Enedis's active power, or in words.
_DEFAULT_LABELS = {
    ".*": ("^e1$", "^e2$", "^pa$", "^cons$|^consum|import|^delivered$|bezug|^afname")
}
_DIRECTION = re.compile(r"(?i)channel|register|.*suffix|con.gen|flow|read.type|grandeur m.tier")


def stamped_curve(whole: Table, entry: Load, site_zone: str | None) -> Curve:
    publisher = publisher_of(whole)
    hourly = by_hour(whole)
    whole = hourly or without_ignored(whole, publisher)
    selection = one_series(whole, require_stamp_columns(whole), entry.column, _DEFAULT_LABELS)
    _refuse_export(selection)
    table = selection.table
    column = load_column(table, selection.title or (VALUE if hourly else None))
    unit, warnings = load_unit(table, column, entry.unit, publisher.load_unit)
    warnings += own_power_warnings(table, column) + _left_out_warnings(whole, selection, column)
    stamps = published_stamps(table, publisher, entry, site_zone)
    is_in_own_zone = stamps.zone == publisher.zone
    if is_in_own_zone and not keeps_market_clock(publisher, site_zone):
        warnings += format_zone(table.name, stamps.zone, entry.timezone, site_zone)[1]
    decimal: str | None = entry.decimal
    if publisher.name == SPANISH_METER:
        decimal = decimal or _meter_decimal(table.text(column), unit)
    values = load_values(table, column, decimal, blanks=True)
    _refuse_register(table, column, values)
    part = Part(table, with_autumn_hour(stamps), values[:, None])
    name = " & ".join([*selection.labels.values(), table.header[column]])
    return Curve(part, publisher.name or "table", name, unit, stamps.zone, warnings)


def _is_export(label: str) -> bool:
    return names_own_power(label) or bool(re.fullmatch(r"(?i)b\d", label))


def _refuse_export(selection: Selection) -> None:
    table = selection.table
    for at, title in enumerate(table.header):
        is_unasked = at not in selection.labels and _DIRECTION.fullmatch(title)
        if is_unasked and _is_export(label := table.first(at)):
            raise InputError(
                f"{table.name}: {title!r} is {label!r}, which is sent to the grid; give the "
                f"consumption, or set `column` to {label!r} to read this as load"
            )


def _left_out_warnings(whole: Table, selection: Selection, column: int) -> list[str]:
    """Of the channels of export or of further load that a default passed over."""
    is_not_zero = whole.text(column).str.contains("[1-9]")
    warnings = []
    for at in selection.defaulted:
        own = selection.labels[at]
        for label in whole.text(at).filter(is_not_zero).drop_nulls().unique(maintain_order=True):
            if _is_export(label):
                warnings.append(own_power_warning(whole, label, own))
            elif label != own and re.fullmatch(r"(?i)e\d", label):
                warnings.append(
                    f"{whole.name}: {own!r} is read and {label!r} is not; `column` picks one"
                )
    return warnings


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
