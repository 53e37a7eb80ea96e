"""The one reader under every tabular format.

It finds the table in a file and leaves the cells as text. `numbers` and `stamps` read columns,
and `series` joins the tables of several files.
"""

from collections.abc import Iterable

from ingest.sources import Source
from ingest.tables.delimited import read_delimited
from ingest.tables.table import Table
from ingest.tables.typed import read_parquet, read_workbook
from ingest.tables.unpack import unpacked
from ingest.text import to_utf8
from model.errors import InputError

__all__ = ["Table", "read_table", "read_tables", "unpacked"]


def read_tables(sources: Iterable[Source]) -> list[Table]:
    return [read_table(source) for source in unpacked(sources)]


def read_table(source: Source) -> Table:
    """The table in one unpacked file, whose format is known by its content."""
    if source.data.startswith(b"PAR1"):
        return read_parquet(source)
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(source)
    text = to_utf8(source.data)
    opening = text[:1000].lstrip()[:2]
    if not text.strip():
        raise InputError(f"{source.name}: is empty")
    if opening.startswith((b"<", b"{", b"[{", b"[\n")):
        raise InputError(f"{source.name}: is HTML, XML or JSON, not a table; save it as CSV")
    return read_delimited(source.name, text)
