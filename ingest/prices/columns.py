"""Which column holds the prices."""

import re
import unicodedata
from collections.abc import Sequence

from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of
from ingest.text import listing
from model.errors import InputError

_PRICE_WORDS = re.compile(r"(?i)pri[cjxs]|pre[cçiz]|value|valor|[km]wh|€|(?<![a-z])eur(?![a-z])")
_COUNTER = re.compile(r"(?i)(geo_?)?id|index|column \d+|unnamed: \d+|hour|hora|month|day|year")
_OTHER_QUANTITY = re.compile(r"(?i)volum|energ(y|ía|ia) *[(\[_]|load|demand")
_SYNONYMS = {"espana": "spain", "es": "spain", "pt": "portugal"}


def folded(text: str) -> str:
    """Without case or accents, and with one name for each side of the Iberian market."""
    decomposed = unicodedata.normalize("NFKD", text.casefold().strip())
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return _SYNONYMS.get(plain, plain)


def matching(titles: Sequence[str], name: str) -> list[int]:
    """The titles that equal the name; else that hold it as a word; else that hold it at all."""
    words = "|".join(map(re.escape, {folded(name), name.casefold()}))
    plain = [folded(title) for title in titles]
    for pattern in (
        rf"^({words})$",
        rf"(?<![a-z0-9])({words})(?![a-z0-9])",
        re.escape(folded(name)),
    ):
        if found := [at for at, title in enumerate(plain) if re.search(pattern, title)]:
            return found
    return []


def named(table: Table, name: str) -> list[int]:
    if (column := table.find(name)) is not None:
        return [column]
    return matching(table.header, name) or [table.require(name)]


def price_column(table: Table, stamps: list[int], name: str | None, default: str | None) -> int:
    if name is not None:
        found = named(table, name)
    else:
        found = [at for at in range(len(table.header)) if at not in stamps]
        found = [at for at in found if default and re.search(default, table.header[at])] or [
            at for at in found if _has_numbers(table, at)
        ]
        found = [at for at in found if not _COUNTER.fullmatch(table.header[at])] or found
        found = [at for at in found if _is_price_title(table.header[at])] or found
        found = [at for at in found if "intraday" not in table.header[at].lower()] or found
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(f"{table.name}: no column holds numbers; it has {listing(table.header)}")
    raise InputError(
        f"{table.name}: several columns could be the price; "
        f"set `column` to one of {listing(repr(table.header[at]) for at in found)}"
    )


def _has_numbers(table: Table, column: int) -> bool:
    cells = table.text(column).drop_nulls()
    sample = cells.gather_every(len(cells) // 20 + 1)
    return any(kind_of(cell) is Kind.NUMBER for cell in sample)


def _is_price_title(title: str) -> bool:
    return bool(_PRICE_WORDS.search(title)) and not _OTHER_QUANTITY.search(title)
