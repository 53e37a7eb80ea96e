"""Telling one publisher's file from another's, by content."""

from dataclasses import replace

from ingest.limits import MOST_DOCUMENT_BYTES, MOST_ROWS, refuse_above
from ingest.prices.entsoe_xml import xml_sheet
from ingest.prices.json_records import json_sheet
from ingest.prices.omie import is_omie, latest_versions, omie_sheet
from ingest.prices.sheet import Sheet
from ingest.sources import Source
from ingest.tables import Table, is_document, is_typed, read_grids, unpacked
from ingest.tables.day_matrix import VALUE, by_hour
from ingest.tables.publishers import publisher_of, without_ignored
from ingest.tables.selection import narrowed
from ingest.tables.sheets import longest, series_tables
from ingest.text import to_utf8


def read_sheets(sources: list[Source], column: str | None = None) -> tuple[list[Sheet], list[str]]:
    """Rows that cannot be of the series in `column` may be left out."""
    files, warnings = latest_versions(list(unpacked(sources)))
    sheets, rows = [], 0
    for file in files:
        sheets += (found := sheets_of(file, column))
        rows += sum(len(sheet.table.lines) for sheet in found)
        refuse_above(file.name, rows, MOST_ROWS, "rows, with the files before it")
    return sheets, warnings


def sheets_of(source: Source, column: str | None = None) -> list[Sheet]:
    """One unpacked file."""
    if is_typed(source):
        grids = read_grids(source)
        rows = longest(grids).cells.head(8).fill_null("").rows()
        opening = "\n".join(map("".join, rows))
    else:
        head = to_utf8(source.data[:4000])
        if is_document(head):
            return [_of_document(source)]
        grids, opening = [], head.decode()
    if is_omie(opening):
        return [omie_sheet(source)]
    tables = series_tables(grids or read_grids(source), column)
    return [_of_table(narrowed(table, column)) for table in tables]


def _of_document(source: Source) -> Sheet:
    refuse_above(source.name, len(source.data), MOST_DOCUMENT_BYTES, "bytes of JSON or XML")
    text = to_utf8(source.data).decode()
    sheet = (xml_sheet if text.lstrip().startswith("<") else json_sheet)(source.name, text)
    return sheet if sheet.publisher.name else _of_table(sheet.table)


def _of_table(table: Table) -> Sheet:
    publisher = publisher_of(table)
    above = " ".join(cell for row in table.preamble for cell in row)
    if (hourly := by_hour(table)) is not None:
        publisher = replace(publisher, price_column=f"^{VALUE}$")
        return Sheet(hourly, publisher, unit_text=f"{' '.join(table.header)} {above}")
    return Sheet(without_ignored(table, publisher), publisher, unit_text=above)
