"""The share of the connection that may be used, in each interval of the plant's life."""

import numpy as np

from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.tables.zones import offsets_at
from ingest.weather.publishers import Stated
from ingest.years import part_of, stamps_of, value_column, whole_years
from model import calendar
from model.calendar import Floats
from model.errors import InputError
from model.study import Study
from model.study.export import ExportLimit


def export_share(
    sources: list[Source], entry: ExportLimit, study: Study
) -> tuple[Floats, list[str]]:
    """By [year, slot], with warnings."""
    years, warnings = np.array(study.finance.years), []
    share = np.ones((len(years), calendar.DAYS * calendar.slots_per_day(study.step_minutes)))
    if sources:
        parts = [_part(table, entry, study) for table in read_tables(sources)]
        record = whole_years(parts, entry, study, are_steps=True)
        # A file of several years gives each its own, and its last to those that follow.
        rows = (np.searchsorted(record.alignment.years, years, side="right") - 1).clip(0)
        share, warnings = record.alignment.apply(record.values[:, 0])[rows], record.warnings
    elif entry.by_month_and_hour:
        table = np.broadcast_to(entry.by_month_and_hour, (12, 24))
        for row, year in zip(share, years, strict=True):
            _fill_by_local_hour(row, table, year, entry.timezone or study.site.timezone, study)
    if entry.last_year:
        share[years > entry.last_year] = 1
    if entry.by_year:
        given = np.searchsorted(list(entry.by_year), years, side="right")
        share *= np.array([1, *entry.by_year.values()])[given, None]
    return share, warnings


def _part(table: Table, entry: ExportLimit, study: Study) -> Part:
    column = value_column(table, entry.column)
    values = numbers(table, column, decimal=entry.decimal, blanks=True)
    if (is_out := (values < 0) | (values > 1)).any():
        problem = "is no share from 0 to 1; divide MW by `limits.poi_mw`, or per cent by 100"
        raise table.cell_error(int(is_out.argmax()), column, problem)
    return part_of(table, stamps_of(table, Stated(), entry, study.site.timezone), values[:, None])


def _fill_by_local_hour(
    share: Floats, table: Floats, year: int, zone: str | None, study: Study
) -> None:
    if zone is None:
        raise InputError("by_month_and_hour follows the local clock; set `site.timezone`")
    start = calendar.interval_starts(year, study.step_minutes, study.phase_minutes)
    minute = start.astype("datetime64[m]").astype(np.int64)
    local = minute + offsets_at(minute, zone)
    month = local.astype("datetime64[m]").astype("datetime64[M]").astype(np.int64) % 12
    share[calendar.slot_of(start, study.step_minutes)] = table[month, local // 60 % 24]
