"""A market's offers and bids, from OMIE's curve files or from a plain table of steps."""

from ingest.market import omie, plain
from ingest.market.steps import CurveFile
from ingest.sources import Source
from ingest.tables import read_table

__all__ = ["CurveFile", "read_curves"]


def read_curves(source: Source, timezone: str | None = None, day: str | None = None) -> CurveFile:
    """One unpacked file. `timezone` and `day` serve a plain table that does not state its own."""
    if (cells := omie.as_published(source)) is not None:
        return omie.curve_file(cells)
    table = read_table(source)
    if omie.is_omie(table.header):
        return omie.curve_file(omie.as_saved_again(source, table))
    return plain.curve_file(table, timezone, day)
