"""A sheet's cells, as spreadsheets and libraries store them."""

import subprocess
import sys
import zipfile

import pytest
import xlsxwriter

from ingest.study import xlsx
from ingest.study.nodes import Origin
from model.errors import InputError


def read(folder, *edits):
    """A sheet of awkward cells, after these replacements in its XML."""
    with xlsxwriter.Workbook(folder / "first.xlsx") as book:
        sheet = book.add_worksheet("inputs")
        sheet.write_row("A1", [2.0, 0.25, True, "a\rb", "_x0041_"])
        sheet.write_formula("B3", "=1-1", None, 0)
        sheet.write_formula("C3", '=""', None, "empty")
    path = folder / "book.xlsx"
    with zipfile.ZipFile(folder / "first.xlsx") as first, zipfile.ZipFile(path, "w") as second:
        for name in first.namelist():
            text = first.read(name).decode()
            for old, new in (("<v>empty</v>", "<v></v>"), *edits):
                text = text.replace(old, new)
            second.writestr(name, text)
    return xlsx.read_sheet(path, "Inputs", Origin("book.xlsx", folder))


def test_computed_cells_are_read_even_beyond_the_stated_size(tmp_path):
    rows = read(tmp_path, (' fullCalcOnLoad="1"', ""), ('ref="A1:E3"', 'ref="A1"'))
    assert rows == {1: {1: 2, 2: 0.25, 3: True, 4: "a\rb", 5: "_x0041_"}, 3: {2: 0, 3: None}}


def test_the_zero_that_a_library_stores_for_a_formula_is_refused(tmp_path):
    assert "no stored result" in read(tmp_path)[3][2].problem


def test_too_large_a_part_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_PART_BYTES", 1000)
    with pytest.raises(InputError, match="too large"):
        read(tmp_path)


def test_openpyxl_is_not_imported_for_other_studies():
    code = "import sys, ingest.study; assert 'openpyxl' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
