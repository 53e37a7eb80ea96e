"""Which column holds the prices, and in what unit."""

import re

from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of
from ingest.tables.stamp_columns import StampColumns
from ingest.text import listing
from model.errors import InputError

_PRICE_WORDS = re.compile(r"(?i)pri[cjx]|pre[cçiz]|value|valor|[km]wh")
_COUNTER = re.compile(r"(?i)(geo)?id|index|column \d+|unnamed: \d+")
_OTHER_QUANTITY = re.compile(r"(?i)volum|energ(y|ía|ia) *[(\[_]|load|demand")


def named(table: Table, name: str) -> list[int]:
    """The column with this title or, failing that, those whose title contains it."""
    if (column := table.find(name)) is not None:
        return [column]
    found = [at for at, title in enumerate(table.header) if name.casefold() in title.casefold()]
    return found or [table.require(name)]


def price_column(table: Table, stamps: StampColumns, name: str | None) -> int:
    if name is not None:
        found = named(table, name)
    else:
        found = [at for at in range(len(table.header)) if _has_numbers(table, at, stamps)]
        found = [at for at in found if not _COUNTER.fullmatch(table.header[at])] or found
        found = [at for at in found if _is_price_title(table.header[at])] or found
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(f"{table.name}: no column holds numbers; it has {listing(table.header)}")
    raise InputError(
        f"{table.name}: several columns could be the price; "
        f"set `column` to one of {listing(repr(table.header[at]) for at in found)}"
    )


def _has_numbers(table: Table, column: int, stamps: StampColumns) -> bool:
    cells = table.text(column).drop_nulls()
    sample = cells.gather_every(len(cells) // 20 + 1)
    is_stamp = column in stamps.used
    return not is_stamp and any(kind_of(cell) is Kind.NUMBER for cell in sample)


def _is_price_title(title: str) -> bool:
    return bool(_PRICE_WORDS.search(title)) and not _OTHER_QUANTITY.search(title)


def to_per_mwh(table: Table, column: int) -> tuple[float, list[str]]:
    """What to multiply a column by, going by the unit in its title."""
    title = table.header[column]
    if not re.search(r"(?i)kwh", title):
        return 1.0, []
    is_cents = re.search(r"(?i)(?<![a-z])(c|ct|cts|c[eé]nt\w*|c€|ceur|¢|p|øre|öre)(?![a-z])", title)
    factor, unit = (10.0, "cents per kWh") if is_cents else (1000.0, "per kWh")
    return factor, [f"{table.name}: prices are {unit}, so they are multiplied by {factor:g}"]
