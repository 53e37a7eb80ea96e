"""The unit and the currency of prices."""

import re
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from ingest.prices.sheet import Sheet
from ingest.tables import Table
from model.calendar import Floats
from model.errors import InputError

_FACTORS = {"per_mwh": 1.0, "per_kwh": 1000.0, "cents_per_kwh": 10.0}
_CENTS = (
    r"(?i)(?<![a-z])(c|ct|cts|c[eé]nt(s|imos?|imes?)?|eurocents?|ceur|¢|p|pence|øre|öre|ore|rp"
    r"|snt|senti|pais[ae]|gr|grosz[ey]?|hal|usc|centavos?|centesimi|rappen|kuruş|bani|sen)(?![a-z])"
)
_CODES = "EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|HUF|RON|BGN|AUD|CAD|NZD|JPY|INR|BRL|MXN|CLP|ZAR"
_CODES += "|CNY|KRW|TWD|SGD"
# $, ¥ and 元 are each the sign of several currencies.
_SIGNS = {"€": "EUR", "£": "GBP", "円": "JPY", "₩": "KRW", "원/": "KRW", "₹": "INR", "zł": "PLN"}
_SIGNS |= {"Yen": "JPY", "yen": "JPY"}
CURRENCY = re.compile(rf"(?i)(?<![a-z])({_CODES})(?:os?)?(?![a-z])|(?-i:({'|'.join(_SIGNS)}))")
# No market stays under this per MWh for a week.
_LEAST_PEAK_PER_MWH = 2.0


@dataclass(frozen=True)
class Unit:
    # A key of the `unit` option, if the file or the option gives one.
    name: str | None
    currency: str | None
    warnings: list[str]

    @property
    def to_per_mwh(self) -> float:
        return _FACTORS[self.name or "per_mwh"]


def unit_of(sheet: Sheet, table: Table, column: int, option: str | None) -> Unit:
    """By the option, else the column's title, else a column of units, else the file's titles."""
    if option is not None and option.lower() not in _FACTORS:
        raise InputError(f"{table.name}: `unit` is {option!r}; use one of {', '.join(_FACTORS)}")
    notes = [
        table.first(at)
        for at, title in enumerate(table.header)
        if re.fullmatch(r"(?i)units?|unidad|einheit|currency|moneda|series", title)
    ]
    # Outside the column's title, a bare kWh may be about something else.
    outside = " ".join([*notes, sheet.unit_text, sheet.publisher.price_unit])
    rates = re.findall(r"(?i)\S*\s*(?:/|per|por)\s*[km]wh", outside)
    stated = next(filter(None, map(_stated, [table.header[column], *rates])), None)
    name, warnings = option.lower() if option else stated, []
    if stated and name != stated:
        warnings.append(f"{table.name}: says {stated}, but is read as {name} as `unit` asks")
    elif not option and name and name != "per_mwh":
        words = name.replace("_", " ").replace("kwh", "kWh")
        warnings.append(
            f"{table.name}: prices are {words}, so they are multiplied by {_FACTORS[name]:g}"
        )
    found = CURRENCY.search(" ".join([table.header[column], *notes, *rates]))
    currency = _SIGNS.get(found[2]) or found[1].upper() if found else None
    return Unit(name, currency, warnings)


def _stated(text: str) -> str | None:
    # East Asian titles may have full-width letters.
    text = normalize("NFKC", text)
    if re.search(r"(?i)kwh|\bk wh|千瓦[时時]|/度", text):
        return "cents_per_kwh" if re.search(_CENTS, text) else "per_kwh"
    return "per_mwh" if re.search(r"(?i)mwh|兆瓦[时時]", text) else None


def scale_warnings(name: str, unit: Unit, values: Floats) -> list[str]:
    peak = np.abs(values).max()
    if unit.name or not 0 < peak < _LEAST_PEAK_PER_MWH:
        return []
    return [
        f"{name}: states no unit and is read per MWh, yet peaks at {peak:g}; "
        "set `unit` to `per_kwh`, or to `per_mwh` to confirm"
    ]


def currency_warnings(name: str, units: list[Unit], currency: str) -> list[str]:
    own = _SIGNS.get(currency, currency.upper())
    return [
        f"{name}: prices are in {other} and the study's `currency` is {currency}; they are not "
        "converted, so give the exchange rate as `factor`"
        for other in sorted({unit.currency or own for unit in units} - {own})
    ]
