"""What a price file holds, without a study."""

import re
from datetime import UTC, datetime

import numpy as np

from ingest.prices.columns import MARKET_WORDS
from ingest.prices.dated import dated_series
from ingest.prices.formats import read_sheets, sheets_of
from ingest.prices.matrix import are_undated, is_matrix, undated_years
from ingest.prices.sheet import Sheet
from ingest.prices.units import CURRENCY, Unit
from ingest.sources import Source
from ingest.summary import Summary
from ingest.tables import is_document, is_typed, unpacked
from ingest.text import listing, to_utf8
from model.errors import InputError
from model.study.series import Reading

_SAMPLE_BYTES = 60_000
_PRICE = re.compile(
    r"(?i)price|(?<![a-z])(precios?|pre[cç]os?|prix|prezz[oi]|prijs|pris|pvpc|spot|lmp|commodity)"
    r"(?![a-z])|preis|dollars.?per|(\$|ct|cents?|p) ?/ ?[km]wh|" + MARKET_WORDS
)
_PRICE_DOCUMENT = re.compile(r'(?i)price|precio|"pvpc|/ ?mwh|deliveryStart|rce_pln')
# A meter's file may give what each interval cost.
_COST = re.compile(r"(?i)cost|co[uû]t|kosten|amount|charge|importe")


def describe_prices(sources: list[Source], reading: Reading) -> Summary:
    """Any span will do, and a long gap is a warning."""
    sheets, warnings = read_sheets(sources, reading.column)
    if are_undated(sheets):
        return _undated(sheets, reading)
    series, read = dated_series(sheets, reading, None, keep_long_gaps=True)
    is_given = ~series.is_filled
    minutes = (series.end - series.start)[is_given]
    start, end = (datetime.fromtimestamp(60 * int(at), UTC) for at in series.start[[0, -1]])
    return Summary(
        kind="prices",
        format=listing(dict.fromkeys(sheet.publisher.name or "dated table" for sheet in sheets)),
        column=read[0].column,
        unit=_spelled(read[0].unit),
        zone=read[0].part.stamps.zone,
        rows=len(minutes) - sum(each.added_rows for each in read),
        start=start,
        end=end,
        step_minutes=int(minutes.min()),
        mean=float(np.average(series.values[is_given, 0], weights=minutes)),
        warnings=list(dict.fromkeys(warnings + series.warnings)),
    )


def _undated(sheets: list[Sheet], reading: Reading) -> Summary:
    years, warnings = undated_years(sheets, reading)
    return Summary(
        kind="prices",
        format="hour-by-year matrix" if is_matrix(sheets[0].table) else "bare values",
        column=listing(year.column for year in years),
        unit=_spelled(years[0].unit),
        zone=None,
        rows=sum(len(year.values) for year in years),
        start=None,
        end=None,
        step_minutes=min(year.step_minutes for year in years),
        mean=float(np.mean([year.values.mean() for year in years])),
        warnings=list(dict.fromkeys(warnings)),
    )


def _spelled(unit: Unit) -> str:
    return f"{unit.currency}/MWh" if unit.currency else "per MWh"


def is_prices(sources: list[Source]) -> bool:
    """Whether the first file positively shows itself to be prices."""
    try:
        source = next(unpacked(sources[:1]), None)
        if source is None:
            return False
        if not is_typed(source):
            head = to_utf8(source.data[:_SAMPLE_BYTES])
            if is_document(head):
                return bool(_PRICE_DOCUMENT.search(head.decode()))
            if len(source.data) > _SAMPLE_BYTES:
                source = Source(source.name, head.rpartition(b"\n")[0])
        return _shows_prices(sheets_of(source)[0])
    except InputError:
        return False


def _shows_prices(sheet: Sheet) -> bool:
    table = sheet.table
    if sheet.publisher.kind == "load":
        return False
    if sheet.publisher.name == "ESIOS export":
        # The same layout carries demand and generation, so the indicator's name decides.
        return bool(_PRICE.search(" ".join(map(table.first, range(len(table.header))))))
    words = " ".join([*table.header, sheet.unit_text[:500]])
    is_years = is_matrix(table) and not re.search(r"(?i)(?<!/)\b[km]?wh?\b", words)
    has_money = CURRENCY.search(words) and not (_COST.search(words) and "kwh" in words.lower())
    return bool(sheet.publisher.name or is_years or _PRICE.search(words) or has_money)
