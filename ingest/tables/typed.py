"""Workbooks, Parquet and JSON records. Their cells become text, so one set of rules reads all."""

import io
import re
import zipfile

import numpy as np
import polars as pl

from ingest.limits import MOST_UNPACKED_BYTES, refuse_above, refuse_large_table
from ingest.sources import Source
from ingest.tables.table import Table
from model.errors import InputError


def workbook_grids(source: Source) -> list[Table]:
    """Every sheet that is not empty."""
    import fastexcel

    try:
        book = fastexcel.read_excel(source.data)
        grids = {
            title: pl.DataFrame(
                book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            )
            for title in book.sheet_names
        }
    except fastexcel.FastExcelError:
        raise InputError(f"{source.name}: is no workbook, or is damaged; save it again") from None
    is_1904 = _is_1904(source.data)
    tables = [
        Table(
            f"{source.name}, sheet {title!r}",
            (),
            grid,
            np.arange(1, len(grid) + 1),
            decimal=".",
            counts_from_1904=is_1904,
        )
        for title, grid in grids.items()
        if not grid.is_empty()
    ]
    if not tables:
        raise InputError(f"{source.name}: every sheet is empty")
    return tables


def _is_1904(data: bytes) -> bool:
    """fastexcel applies the date system to cells formatted as dates, and not to bare numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return bool(re.search(rb"date1904=.(1|true)", archive.read("xl/workbook.xml")))
    except (zipfile.BadZipFile, KeyError):
        return False


def read_parquet(source: Source) -> Table:
    try:
        scan = pl.scan_parquet(source.data)
        rows = scan.select(pl.len()).collect().item()
        refuse_large_table(source.name, rows, len(scan.collect_schema()))
        frame = scan.collect()
        # Repeated text is stored once, and takes its full size only when it is read as cells.
        sizes = (
            cells.str.len_bytes().cast(pl.Int64).sum()
            for cells in frame
            if cells.dtype == pl.String
        )
        refuse_above(source.name, int(sum(sizes)), MOST_UNPACKED_BYTES, "bytes unpacked")
        return table_of(source.name, frame)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(f"{source.name}: is damaged Parquet; write it again") from None


def table_of(name: str, frame: pl.DataFrame) -> Table:
    """A frame as a table. Its rows count as lines."""
    flat = frame.select(column for column in frame if not column.dtype.is_nested())
    if flat.is_empty():
        raise InputError(f"{name}: holds no rows")
    return Table(
        name, tuple(flat.columns), flat.cast(pl.String), np.arange(1, len(flat) + 1), decimal="."
    )
