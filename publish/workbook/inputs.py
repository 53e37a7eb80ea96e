"""The resolved study as rows of key, value and meaning. `ingest.study.workbook` reads them back."""

import json
import re
from collections.abc import Iterator
from typing import Any

from model.study import Study
from publish.workbook.meanings import Sections, meaning_of
from publish.workbook.results import Results
from publish.workbook.sheet import (
    HEADER,
    INDENT,
    INPUT,
    LEFT,
    MOST_CHARACTERS,
    NAVY,
    NOTE,
    RULED,
    WRAP,
    Book,
    Sheet,
)

_HEADER_ROW = 4
_HELP = (
    "Edit values, add or delete rows, save, then: pvmix run FILE.xlsx. An empty value takes the "
    "default. Rates are fractions, and a list is [1, 2]. To compare values, add a row such as "
    "sweep.limits.poi_mw with [40, 50]. The other sheets follow Assumptions, not these cells."
)
# Text that would be read as something else, or that a spreadsheet would alter.
_NEEDS_QUOTES = re.compile(
    r"""^([\[{"\s]|(null|true|false|~|[-+.\de]*)$)|\s$|_x[\da-f]{4}_""", re.I
)


def add_inputs(book: Book, results: Results) -> None:
    sheet = Sheet(book, "Inputs", results.subject, (48, 32, 80))
    sheet.paragraph(2, _HELP, NOTE)
    for column, title in enumerate(("Key", "Value", "Meaning")):
        sheet.put(_HEADER_ROW, column, title, HEADER | (INDENT if title == "Meaning" else {}))
    row, section = _HEADER_ROW, ""
    for path, value, meaning in _rows(results.study, (), [Study], ""):
        rule = RULED | ({} if path[0] == section else {"top": 1, "top_color": NAVY})
        key, section = ".".join(map(_key_part, path)), path[0]
        for piece in _pieces(_cell(value)):
            row += 1
            # The text format keeps `=1+1` text even after someone edits the cell.
            is_risky = isinstance(piece, str) and piece.startswith(("=", "+", "-", "@"))
            kind = {"num_format": "@"} if is_risky and isinstance(value, str) else {}
            sheet.put(row, 0, key, WRAP | rule)
            sheet.put(row, 1, piece, INPUT | LEFT | WRAP | rule | kind)
            sheet.put(row, 2, meaning, NOTE | WRAP | rule | INDENT)
            key, meaning = "(continued)", ""
    sheet.freeze(_HEADER_ROW, 0)


def _rows(
    value: Any, path: tuple[str, ...], sections: Sections, meaning: str
) -> Iterator[tuple[tuple[str, ...], Any, str]]:
    if isinstance(value, dict):
        if all(item is None for item in value.values()):
            yield path, {}, meaning
        for key, item in value.items():
            described, inner = meaning_of(sections, list(value), key) or (meaning, sections)
            yield from _rows(item, (*path, key), inner, described)
    elif isinstance(value, list) and any(isinstance(item, dict | str) for item in value):
        for at, item in enumerate(value):
            yield from _rows(item, (*path, str(at)), sections, meaning)
    else:
        yield path, value, meaning


def _key_part(name: str) -> str:
    is_plain = name and name == name.strip() and not re.search(r'[."]|_x', name)
    return name if is_plain and name.isprintable() else _quoted(name)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable()).replace("_x", r"\u005fx")


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        needs_quotes = _NEEDS_QUOTES.search(value) or not value.isprintable()
        return _quoted(value) if value and needs_quotes else value
    if isinstance(value, dict | list | bool):
        return json.dumps(value)
    # Spreadsheets keep 15 digits of a number, and all of a text.
    return repr(value) if value and float(f"{value:.15g}") != value else value


def _pieces(cell: Any) -> list[Any]:
    if not (cell and isinstance(cell, str)):
        return [cell]
    return [cell[at : at + MOST_CHARACTERS] for at in range(0, len(cell), MOST_CHARACTERS)]
