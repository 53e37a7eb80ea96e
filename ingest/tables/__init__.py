"""The one reader under every tabular format.

It finds the table in a file and leaves the cells as text. `numbers` and `stamps` read columns,
and `series` joins the tables of several files.
"""

import re
from collections.abc import Iterable

from ingest.sources import Source
from ingest.tables.delimited import delimited_grid
from ingest.tables.layout import table_in_grid
from ingest.tables.sheets import longest
from ingest.tables.table import Table
from ingest.tables.typed import read_parquet, workbook_grids
from ingest.tables.unpack import unpacked
from ingest.text import to_utf8
from model.errors import InputError

__all__ = [
    "Table",
    "is_document",
    "is_typed",
    "read_grid",
    "read_grids",
    "read_table",
    "read_tables",
    "unpacked",
]


def read_tables(sources: Iterable[Source]) -> list[Table]:
    return [read_table(source) for source in unpacked(sources)]


def read_table(source: Source) -> Table:
    """The table in one unpacked file, whose format is known by its content."""
    return table_in_grid(read_grid(source))


def read_grid(source: Source) -> Table:
    """Every row of a workbook's longest sheet or of delimited text, under no header."""
    return longest(read_grids(source))


def read_grids(source: Source, *, is_ragged: bool = False) -> list[Table]:
    """One for each sheet. Parquet has its header already."""
    if source.data.startswith(b"PAR1"):
        return [read_parquet(source)]
    if is_typed(source):
        return workbook_grids(source)
    text = to_utf8(source.data)
    if not text or text.isspace():
        raise InputError(f"{source.name}: is empty")
    if is_document(text):
        raise InputError(f"{source.name}: is HTML, XML or JSON, not a table; save it as CSV")
    return [delimited_grid(source.name, text, is_ragged=is_ragged)]


def is_typed(source: Source) -> bool:
    """Whether an unpacked file is Parquet or a workbook."""
    return source.data.startswith((b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def is_document(text: bytes) -> bool:
    """Whether UTF-8 text is JSON, XML or HTML."""
    return bool(re.match(rb"\s*(<|\{|\[\s*[{\[\]])", text[:1000]))
