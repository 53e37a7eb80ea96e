"""One sheet's cells as they are stored.

The table reader gives a column one type, and reads an error or an uncomputed formula as empty.
"""

import re
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from posixpath import join, normpath
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ingest.study.nodes import Origin

MOST_PART_BYTES = 50_000_000
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}


@dataclass(frozen=True)
class Unusable:
    problem: str


Cell = str | int | float | bool | Unusable | None
Rows = dict[int, dict[int, Cell]]


def read_sheet(path: Path, name: str, origin: Origin) -> Rows:
    """Cells by row and column, both from 1."""
    try:
        with zipfile.ZipFile(path) as archive:
            rows = _Package(archive).rows(name)
    except (
        OSError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
        ElementTree.ParseError,
        zipfile.BadZipFile,
        zlib.error,
    ):
        problem = "is damaged, too large or no .xlsx workbook; save it again as .xlsx"
        raise origin.error((), problem) from None
    if rows is None:
        raise origin.error((), f"has no sheet {name}; start from `pvmix report --workbook`")
    return rows


class _Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._book = self._part("workbook.xml")
        self._links = list(self._part("_rels/workbook.xml.rels"))
        self._texts = [_text(item) for item in self._linked("sharedStrings")]
        self._is_date = _date_styles(self._linked("styles"))
        # Libraries that cannot compute store 0 for a formula, and ask for this.
        self._is_uncomputed = self._book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None

    def rows(self, name: str) -> Rows | None:
        for sheet in self._book.iterfind("{*}sheets/{*}sheet"):
            if sheet.attrib["name"].strip().casefold() == name.casefold():
                ids = [value for key, value in sheet.items() if key.endswith("}id")]
                targets = {link.get("Id"): link.attrib["Target"] for link in self._links}
                return self._rows(self._part(targets[ids[0]]))
        return None

    def _part(self, target: str) -> Element:
        member = self._archive.getinfo(normpath(join("/xl", target)).lstrip("/"))
        if member.file_size > MOST_PART_BYTES:
            raise ValueError(target)
        return ElementTree.fromstring(self._archive.read(member))

    def _linked(self, kind: str) -> Element:
        found = [link for link in self._links if link.attrib["Type"].endswith(f"/{kind}")]
        return self._part(found[0].attrib["Target"]) if found else Element(kind)

    def _rows(self, sheet: Element) -> Rows:
        rows: Rows = {}
        number = 0
        for row in sheet.iterfind("{*}sheetData/{*}row"):
            number, column = int(row.get("r", number + 1)), 0
            for cell in row.iterfind("{*}c"):
                letters = cell.get("r", "").rstrip("0123456789")[::-1]
                named = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters))
                column = named or column + 1
                rows.setdefault(number, {})[column] = self._value(cell)
        return rows

    def _value(self, cell: Element) -> Cell:
        kind, stored = cell.get("t", "n"), cell.findtext("{*}v")
        is_missing = stored is None or (not stored and kind != "str")
        if cell.find("{*}f") is not None and (
            is_missing or (self._is_uncomputed and stored == "0")
        ):
            return Unusable(
                "holds a formula with no stored result; type the value, or recalculate and save "
                "the workbook in Excel or LibreOffice"
            )
        if kind == "inlineStr":
            return "".join(map(_text, cell.iterfind("{*}is")))
        if not stored:
            return None
        if kind == "e":
            return Unusable(f"holds the error {stored}; mend the formula or type the value")
        if kind in ("s", "str"):
            return self._texts[int(stored)] if kind == "s" else _unescaped(stored)
        if kind == "b":
            return stored in ("1", "true")
        if kind == "d" or int(cell.get("s", 0)) in self._is_date:
            return Unusable("holds a date or time; format the cell as General and type it again")
        number = float(stored)
        return int(number) if number.is_integer() else number


def _text(item: Element) -> str:
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    return "".join(_unescaped(run.text or "") for run in runs)


def _unescaped(text: str) -> str:
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), text)


def _date_styles(styles: Element) -> set[int]:
    is_date = dict.fromkeys(_DATE_FORMATS, True)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = re.sub(r'"[^"]*"|\[[^]]*]|[\\_*].', "", custom.attrib["formatCode"])
        is_date[int(custom.attrib["numFmtId"])] = bool(re.search("[dmyhs]", code, re.I))
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {at for at, style in used if is_date.get(int(style.get("numFmtId", 0)))}
