"""One sheet's cells as they are stored.

The table reader gives a column one type, and reads an error or an uncomputed formula as empty.
"""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ingest.study.nodes import Origin

MOST_PART_BYTES = 50_000_000


@dataclass(frozen=True)
class Unusable:
    problem: str


Cell = str | int | float | bool | Unusable | None
Rows = dict[int, dict[int, Cell]]


def read_sheet(path: Path, name: str, origin: Origin) -> Rows:
    """Cells by row and column, both from 1."""
    import openpyxl

    try:
        data = path.read_bytes()
        is_uncomputed = _asks_to_be_computed(data)
        # openpyxl warns of what it would drop on saving, and gives results or formulas, not both.
        with warnings.catch_warnings(action="ignore"):
            results, formulas = (
                _cells(openpyxl.load_workbook(io.BytesIO(data), True, data_only=data_only), name)
                for data_only in (True, False)
            )
    except Exception:
        # A damaged file makes openpyxl raise errors of almost any type.
        problem = "is damaged, too large or no .xlsx workbook; save it again as .xlsx"
        raise origin.error((), problem) from None
    if results is None or formulas is None:
        raise origin.error((), f"has no sheet {name}; start from `pvmix report --workbook`")
    rows: Rows = {}
    for cell, written in zip(results, formulas, strict=True):
        value = _value(cell, written.data_type == "f", is_uncomputed)
        rows.setdefault(cell.row, {})[cell.column] = value
    return rows


def _asks_to_be_computed(data: bytes) -> bool:
    """Libraries that cannot compute store 0 for a formula, and set this flag.

    openpyxl reports the flag as set where it is absent, so it is read here.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = [part.file_size for part in archive.infolist() if "/media/" not in part.filename]
        if max(sizes) > MOST_PART_BYTES:
            raise ValueError("too large")
        return bool(re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml")))


def _cells(book: Any, name: str) -> list[Any] | None:
    for sheet in book.worksheets:
        if sheet.title.strip().casefold() == name.casefold():
            # Some writers state too small a size, which would cut the sheet short.
            sheet.reset_dimensions()
            return [cell for row in sheet.iter_rows() for cell in row if hasattr(cell, "row")]
    return None


def _value(cell: Any, is_formula: bool, is_uncomputed: bool) -> Cell:
    value, kind = cell.value, cell.data_type
    # A formula that gives empty text has no value either, but is of the kind "str".
    is_missing = value is None and (kind != "str" or is_uncomputed)
    if is_formula and (is_missing or (is_uncomputed and value == 0)):
        return Unusable(
            "holds a formula with no stored result; type the value, or recalculate and save "
            "the workbook in Excel or LibreOffice"
        )
    if value is None:
        return None
    if kind == "e":
        return Unusable(f"holds the error {value}; mend the formula or type the value")
    if kind == "d":
        return Unusable("holds a date or time; format the cell as General and type it again")
    if isinstance(value, str):
        # openpyxl leaves control characters escaped.
        return re.sub(r"_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), value)
    return int(value) if isinstance(value, float) and value.is_integer() else value
