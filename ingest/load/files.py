"""Telling the layouts apart."""

from collections.abc import Iterable

from ingest.load.columns import (
    is_metered,
    names_load,
    names_price,
    numeric_columns,
    one_supply_point,
)
from ingest.load.curve import Curve
from ingest.load.espi import espi_table, is_espi
from ingest.load.nem12 import is_nem12, nem12_table
from ingest.load.ree import profile_columns, profile_sheets, ree_curve
from ingest.load.stamped import stamped_curve
from ingest.load.typical import has_typical_days, typical_curve
from ingest.load.undated import undated_curve
from ingest.load.units import UNIT_TITLES
from ingest.sources import Source
from ingest.tables import Table, read_grids, unpacked
from ingest.tables.publishers import publisher_of
from ingest.tables.sheets import longest, series_tables
from ingest.tables.stamp_columns import stamp_columns
from model.errors import InputError
from model.study.series import Load


def read_curves(sources: Iterable[Source], entry: Load, site_zone: str | None) -> list[Curve]:
    curves, tables = [], []
    for source in unpacked(sources):
        if sheets := profile_sheets(source):
            curves.append(ree_curve(sheets, entry, site_zone))
        else:
            tables += _tables(source, entry.column)
    tables, column = one_supply_point(tables, entry.column)
    entry = entry.model_copy(update={"column": column})
    return curves + [_curve(table, entry, site_zone) for table in tables]


def _tables(source: Source, column: str | None = None) -> list[Table]:
    if is_espi(source):
        return [espi_table(source)]
    grids = read_grids(source)
    if is_nem12(longest(grids)):
        return [nem12_table(longest(read_grids(source, is_ragged=True)))]
    return series_tables(grids, column)


def _curve(table: Table, entry: Load, site_zone: str | None) -> Curve:
    if has_typical_days(table):
        return typical_curve(table, entry, site_zone)
    if profile_columns(table):
        return ree_curve([table], entry, site_zone)
    if stamp_columns(table) is None:
        return undated_curve(table, entry, site_zone)
    return stamped_curve(table, entry, site_zone)


def is_load(sources: Iterable[Source]) -> bool:
    """Whether the first file's layout or column titles show it to be load."""
    try:
        source = next(unpacked(sources), None)
        return source is not None and (
            bool(profile_sheets(source)) or _shows_load(_tables(source)[0])
        )
    except InputError:
        return False


def _shows_load(table: Table) -> bool:
    if has_typical_days(table) or profile_columns(table) or publisher_of(table).kind == "load":
        return True
    titles = [table.header[at] for at in numeric_columns(table)]
    # Price files may carry volumes, or the system's demand, beside the price.
    if any(map(names_price, titles)):
        return any(names_load(title) and "kw" in title.casefold() for title in titles)
    if (unit := table.find(*UNIT_TITLES)) is not None:
        titles.append(table.first(unit))
    return any(names_load(title) or is_metered(title) for title in titles)
