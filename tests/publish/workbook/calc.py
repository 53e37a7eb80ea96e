"""Reading and changing a workbook as its user would, and LibreOffice to work it out."""

import shutil
import subprocess

import openpyxl

from tests.conftest import unavailable


def row_of(sheet, label):
    return next(row for row in sheet.iter_rows() if row[0].value == label)


def recompute(books, folder):
    """The files that LibreOffice saves, by name. openpyxl has dropped their stored results."""
    if not shutil.which("soffice"):
        unavailable("needs LibreOffice")
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=400)
    return {name: folder / "out" / f"{name}.xlsx" for name in books}


def shown(path):
    """The values of each sheet, by row."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    found = {sheet.title: list(sheet.values) for sheet in book}
    book.close()
    return found
