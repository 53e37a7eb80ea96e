"""Which column holds the prices."""

import re

from ingest.prices.units import CURRENCY
from ingest.tables import Table
from ingest.tables.cells import Kind, kind_of
from ingest.tables.titles import is_identifier, matching, spaced
from ingest.text import listing
from model.errors import InputError

MARKET_WORDS = (
    r"(?<![a-z])(lb?mp|rrp|rce|pun|smp|hoep|cena)(?![a-z])|プライス|[価价價]格|単価|[电電][价價]|가격"
    r"|[円元원]\)?/"
)
"""What markets call their price."""

_PRICE_WORDS = re.compile(
    rf"(?i)pri[cjxs]|pre[cçiz]|value|valor|[km]wh|€|(?<![a-z])eur(?![a-z])|{MARKET_WORDS}"
)
_PLAIN_PRICE = re.compile(r"(?i)(price|precio|preis|prix)([\W_]+(per|[km]wh))*\W*")
_COUNTER = re.compile(r"(?i)index|column \d+|unnamed: \d+|hour|hora|month|day|year")
_OTHER_QUANTITY = re.compile(r"(?i)volum|energ(y|ía|ia) *[(\[_]|load|demand|consum|usage|量")
_PART = re.compile(
    r"(?i)congest|component|system.energy|(?<![a-z])(loss(es)?|mcc|mlc|mec|mce)(?![a-z])"
)


def named(table: Table, name: str) -> list[int]:
    if (column := table.find(name)) is not None:
        return [column]
    return matching(table.header, name) or [table.require(name)]


def price_column(table: Table, stamps: list[int], name: str | None, default: str | None) -> int:
    titles = table.header
    if name is not None:
        found = named(table, name)
        found = [at for at in found if _is_whole_price(table, at)] or found
    else:
        found = [at for at in range(len(titles)) if at not in stamps]
        usual = [at for at in found if default and re.search(default, titles[at])]
        numeric = [at for at in usual or found if _has_numbers(table, at)]
        found = _likeliest(table, numeric) or usual
    if len(found) == 1:
        return found[0]
    if not found:
        raise InputError(f"{table.name}: no column holds numbers; it has {listing(titles)}")
    raise InputError(
        f"{table.name}: several columns could be the price; "
        f"set `column` to one of {listing(repr(titles[at]) for at in found)}"
    )


def _likeliest(table: Table, found: list[int]) -> list[int]:
    titles = table.header
    if len(found) < 2:
        return found
    found = [at for at in found if not _COUNTER.fullmatch(titles[at])] or found
    whole = [at for at in found if _is_whole_price(table, at)]
    priced = [at for at in whole if _is_price_title(titles[at])]
    if not priced and any(_is_part(titles[at]) for at in found):
        # Nothing shows the whole price, so neither a part nor a nameless column will do.
        return found
    found = priced or whole or found
    found = [at for at in found if "intraday" not in titles[at].lower()] or found
    is_plain = _PLAIN_PRICE.fullmatch(CURRENCY.sub("", titles[found[0]]))
    if len(found) == 1 and not (is_plain or table.varies(found[0])):
        # A cap or a fee has the title of a price too.
        found += [at for at in whole if table.varies(at) and not _OTHER_QUANTITY.search(titles[at])]
    return found


def _has_numbers(table: Table, column: int) -> bool:
    cells = table.text(column).drop_nulls()
    sample = cells.gather_every(len(cells) // 20 + 1)
    return any(kind_of(cell) is Kind.NUMBER for cell in sample)


def _is_whole_price(table: Table, column: int) -> bool:
    title = table.header[column]
    if is_identifier(title):
        return table.sample(column).str.contains(r"[.,]\d*[1-9]").any()
    return not _is_part(title)


def _is_part(title: str) -> bool:
    return bool(_PART.search(spaced(title))) and not re.search(r"(?i)incl|adjusted|with", title)


def _is_price_title(title: str) -> bool:
    return bool(_PRICE_WORDS.search(title)) and not _OTHER_QUANTITY.search(title)
