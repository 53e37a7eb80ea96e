"""Telling one publisher's file from another's, by content."""

import re
from dataclasses import replace

from ingest.limits import MOST_DOCUMENT_BYTES, MOST_ROWS, refuse_above
from ingest.prices.day_matrix import by_hour
from ingest.prices.entsoe_xml import xml_sheet
from ingest.prices.json_records import json_sheet
from ingest.prices.omie import is_omie, latest_versions, omie_sheet
from ingest.prices.sheet import Sheet
from ingest.sources import Source
from ingest.tables import Table, is_document, is_typed, read_grid, read_table, unpacked
from ingest.tables.layout import table_in_grid
from ingest.text import to_utf8

# What the header says, and so the publisher, its zone and its order of day and month.
_HEADERS = (
    (r"geoid;geoname;value;datetime", "ESIOS export", "Europe/Madrid", None),
    (r"^mtu \(", "ENTSO-E CSV", None, "day_first"),
    (
        r"mwh.*(originalaufl|berechnete aufl|(original|calculated) resolution)"
        r"|^dat[eu].*(deutschland/luxemburg|germany/luxembourg) ?\[",
        "SMARD",
        "Europe/Berlin",
        None,
    ),
    (r"iso3 code;datetime.*price", "Ember", None, None),
    (r"^delivery start.*(price|eur)", "Nord Pool", "Europe/Oslo", "day_first"),
    (r"day ahead auction|day-ahead-auktion", "energy-charts", None, None),
)


def read_sheets(sources: list[Source]) -> tuple[list[Sheet], list[str]]:
    files, warnings = latest_versions(list(unpacked(sources)))
    sheets, rows = [], 0
    for file in files:
        sheets.append(read_sheet(file))
        rows += len(sheets[-1].table.lines)
        refuse_above(file.name, rows, MOST_ROWS, "rows, with the files before it")
    return sheets, warnings


def read_sheet(source: Source) -> Sheet:
    """One unpacked file."""
    if source.data.startswith(b"PAR1"):
        return _of_table(read_table(source))
    if is_typed(source):
        grid = read_grid(source)
        opening = "\n".join("".join(row) for row in grid.cells.head(8).fill_null("").rows())
        return omie_sheet(source) if is_omie(opening) else _of_table(table_in_grid(grid))
    head = to_utf8(source.data[:4000])
    if is_document(head):
        refuse_above(source.name, len(source.data), MOST_DOCUMENT_BYTES, "bytes of JSON or XML")
        text = to_utf8(source.data).decode()
        return (xml_sheet if text.lstrip().startswith("<") else json_sheet)(source.name, text)
    if is_omie(head.decode()):
        return omie_sheet(source)
    return _of_table(read_table(source))


def _of_table(table: Table) -> Sheet:
    titles = " ".join(cell for row in table.preamble for cell in row)
    if (hourly := by_hour(table)) is not None:
        return Sheet(hourly, unit_text=f"{' '.join(table.header)} {titles}")
    sheet, header = Sheet(table, unit_text=titles), ";".join(table.header).lower()
    for pattern, publisher, zone, date_order in _HEADERS:
        if re.search(pattern, header):
            if publisher == "ESIOS export":
                sheet = replace(sheet, unit_text="EUR/MWh")
            return replace(sheet, publisher=publisher, zone=zone, date_order=date_order)
    return sheet
