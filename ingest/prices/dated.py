"""Dated prices as one series per MWh."""

from dataclasses import dataclass, replace

import numpy as np

from ingest.prices.columns import price_column
from ingest.prices.merged_hours import with_hours_split
from ingest.prices.sheet import Sheet
from ingest.prices.uneven import evened_part
from ingest.prices.units import Unit, scale_warnings, unit_of
from ingest.tables.numbers import numbers
from ingest.tables.published import published_stamps
from ingest.tables.selection import one_series
from ingest.tables.series import Part, Series, joined
from ingest.tables.stamps import OWN_OFFSETS, require_stamp_columns
from ingest.tables.zones import offsets_at
from model.errors import InputError
from model.study.series import Reading

_DEFAULT_LABELS = {
    "geo_?name": ("^spain$", "^peninsula$"),
    "series": ("spot",),
    "contract": ("day-ahead",),
    "sequence": ("1$|without",),
    # The run that sets the price, the latest revision, and the price that is not energy-weighted.
    "intervention": ("^0",),
    "row.is.current": ("^true$",),
    "settlement.?point.?type": ("(?<!ew)$",),
    ".*": ("^lmp(_prc)?$",),
}


@dataclass(frozen=True)
class Dated:
    part: Part
    column: str
    unit: Unit
    # Rows added by splitting merged hours.
    added_rows: int


def dated_series(
    sheets: list[Sheet], reading: Reading, site_zone: str | None, *, keep_long_gaps: bool = False
) -> tuple[Series, list[Dated]]:
    read = [_dated(sheet, reading, site_zone) for sheet in sheets]
    parts = [each.part for each in read]
    series = joined(parts, reading.max_gap_hours, keep_long_gaps=keep_long_gaps)
    # Daily files would say the same thing hundreds of times.
    for unit in {each.unit.name: each.unit for each in reversed(read)}.values():
        series.warnings.extend(unit.warnings)
    series.warnings.extend(scale_warnings(series.name, read[0].unit, series.values))
    if reading.timezone and sheets[0].publisher.zone not in (None, reading.timezone):
        series.warnings.extend(_zone_warnings(sheets[0], parts[0], reading.timezone))
    return series, read


def _zone_warnings(sheet: Sheet, part: Part, option: str) -> list[str]:
    name, zone = sheet.publisher.name, sheet.publisher.zone
    if zone is None or part.stamps.zone != option:
        return []
    if (offsets_at(part.stamps.minute, zone) == part.stamps.offset_minutes).all():
        return []
    return [
        f"{sheet.table.name}: {name} files are in {zone}, but this one is read in "
        f"{part.stamps.zone}; remove `timezone` unless the file was converted"
    ]


def _dated(sheet: Sheet, reading: Reading, site_zone: str | None) -> Dated:
    columns = require_stamp_columns(sheet.table)
    selection = one_series(sheet.table, columns, reading.column, _DEFAULT_LABELS)
    table, publisher = selection.table, sheet.publisher
    column = price_column(table, columns.used, selection.title, publisher.price_column)
    unit = unit_of(sheet, table, column, reading.unit)
    values = unit.to_per_mwh * numbers(table, column, decimal=reading.decimal, blanks=True)
    # An empty row is a gap like any other, or stands for the hour that the clocks skip.
    if (is_blank := np.isnan(values)).any():
        if is_blank.all():
            raise InputError(f"{table.name}: {table.header[column]!r} is empty; set `column`")
        if is_blank[0] or is_blank[-1]:
            warning = (
                f"{table.name}, line {table.lines[0 if is_blank[0] else -1]}: has no price; "
                "such rows at either end of the file are left out"
            )
            table = replace(table, warnings=(*table.warnings, warning))
        table, values = table.rows(~is_blank), values[~is_blank]
    name = " & ".join([*selection.labels.values(), table.header[column]])
    if (part := evened_part(table, values, publisher, reading, site_zone)) is not None:
        return Dated(part, name, unit, 0)
    stamps = published_stamps(table, publisher, reading, site_zone)
    if sheet.step_column is not None:
        stamps = replace(stamps, step_minutes=numbers(table, sheet.step_column).astype(np.int64))
    part = Part(table, stamps, values[:, None])
    if (publisher.name or "").startswith("ESIOS") and stamps.is_void is None:
        part = with_hours_split(part, "Europe/Madrid")
    elif stamps.zone == OWN_OFFSETS:
        part = with_hours_split(part, None)
    return Dated(part, name, unit, len(part.values) - len(values))
