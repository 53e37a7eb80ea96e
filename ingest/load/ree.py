"""Red Eléctrica's profiles: each hour's share of the year."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from ingest.load.columns import chosen
from ingest.load.curve import Curve, format_zone, load_values, with_autumn_hour
from ingest.sources import Source
from ingest.tables import Table
from ingest.tables.cells import year_in
from ingest.tables.layout import table_in
from ingest.tables.series import Part
from ingest.tables.stamps import read_stamps
from model.errors import InputError
from model.study.series import Load

_PROFILE = re.compile(r"(?i)coef\W*perfil.*|p([a-d]|\d\.\dtd\w*)( ?,.*m,d,h)?")
_DAY = ("día", "dia")


def profile_columns(table: Table) -> list[int]:
    found = [at for at, title in enumerate(table.header) if _PROFILE.fullmatch(title)]
    return found if found and table.find("mes") is not None else []


def profile_sheets(source: Source) -> list[Table]:
    """The tables of a workbook of initial profiles, which has a sheet for each set of tariffs."""
    if not source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return []
    import fastexcel

    tables = []
    try:
        book = fastexcel.read_excel(source.data)
        for title in book.sheet_names:
            if "perfil" not in title.lower():
                continue
            sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            grid = pl.DataFrame(sheet)
            # The reference demand has no title in the header row, and is no profile.
            grid = grid.select(
                cells
                for cells in grid
                if not cells.head(10).str.contains("(?i)^demanda de ref").any()
            )
            if len(grid) > 24:
                lines = np.arange(1, len(grid) + 1)
                tables.append(table_in(f"{source.name}, sheet {title!r}", grid, lines, "."))
    except fastexcel.FastExcelError:
        raise InputError(f"{source.name}: is no workbook, or is damaged; save it again") from None
    return [table for table in tables if profile_columns(table)]


def ree_curve(sheets: list[Table], entry: Load, site_zone: str | None) -> Curve:
    options = [(table, at) for table in sheets for at in profile_columns(table)]
    titles = [table.header[at] for table, at in options]
    table, column = options[chosen(sheets[0].name, titles, entry.column)]
    zone, warnings = format_zone(table.name, "Europe/Madrid", entry.timezone, site_zone)
    values = load_values(table, column, entry.decimal, blanks=True)
    stamps = read_stamps(_dated(table, entry), zone, stamps=entry.stamps, clock=entry.clock)
    part = Part(table, with_autumn_hour(stamps), values[:, None])
    return Curve(part, "REE profile", table.header[column], None, zone, warnings)


def _dated(table: Table, entry: Load) -> Table:
    """The year, month, day and hour alone. The initial profiles give the year in a title."""
    if (column := table.find("año", "ano", "anio")) is not None:
        year = table.text(column)
    else:
        titles = " ".join(cell for row in table.preamble for cell in row)
        number = next(filter(None, map(year_in, titles.split())), entry.year)
        if number is None:
            raise InputError(f"{table.name}: states no year; set `year`")
        year = pl.repeat(str(number), len(table.lines), eager=True)
    rest = [table.text(table.require(*names)) for names in (("mes",), _DAY, ("hora",))]
    header = ("Año", "Mes", "Día", "Hora")
    return replace(
        table, header=header, cells=pl.DataFrame(dict(zip(header, [year, *rest], strict=True)))
    )
