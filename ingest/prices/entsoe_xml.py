"""ENTSO-E's XML documents."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import polars as pl

from ingest.limits import MOST_ROWS, refuse_above
from ingest.prices.sheet import Sheet
from ingest.tables.publishers import Publisher
from ingest.tables.typed import table_of
from model.errors import InputError

_CONTRACTS = {"A01": "A01 day-ahead", "A07": "A07 intraday"}
_COLUMNS = ("start", "minutes", "price", "area", "contract", "sequence", "unit")


def xml_sheet(name: str, text: str) -> Sheet:
    # Entities are declared in a DOCTYPE, so without one nothing can expand.
    if re.search(r"(?i)<!(doctype|entity)|<html", text):
        raise InputError(f"{name}: is a web page, or XML with a DOCTYPE; download the data again")
    try:
        root = ElementTree.fromstring(text.strip())
        rows = list(_rows(name, root))
    except (ElementTree.ParseError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: is damaged XML ({error}); download it again") from None
    if not rows:
        reason = root.findtext(".//{*}Reason/{*}text", "it is no ENTSO-E price document")
        raise InputError(f"{name}: holds no prices ({reason[:200]}); check the download")
    frame = pl.DataFrame(rows, schema=list(_COLUMNS), orient="row")
    return Sheet(
        table_of(name, frame), Publisher("ENTSO-E XML", price_column="^price$"), step_column=1
    )


def _text(element: Element, *path: str, default: str = "") -> str:
    return element.findtext("/".join(f"{{*}}{tag}" for tag in path), default).strip()


def _step_minutes(period: Element) -> int:
    found = re.fullmatch(r"PT([1-9]\d?)([MH])", _text(period, "resolution"))
    if not found:
        raise ValueError("a resolution is not like PT60M")
    return int(found[1]) * (60 if found[2] == "H" else 1)


def _rows(name: str, root: Element) -> Iterator[tuple[str, ...]]:
    periods = [
        (series, period)
        for series in root.iterfind(".//{*}TimeSeries")
        for period in series.iterfind("{*}Period")
        if period.find("{*}Point/{*}price.amount") is not None
    ]
    steps: dict[tuple[object, ...], int] = {}
    total = 0
    for series, period in sorted(periods, key=lambda pair: -_step_minutes(pair[1])):
        labels, step = _labels(series), _step_minutes(period)
        start, end = (
            datetime.fromisoformat(_text(period, "timeInterval", tag)).astimezone(UTC)
            for tag in ("start", "end")
        )
        # Before auctions were numbered, the main one was the hourly one.
        if steps.setdefault((start, *labels), step) != step:
            continue
        count = (end - start) // timedelta(minutes=step)
        refuse_above(name, total := total + max(count, 0), MOST_ROWS // 10, "points")
        prices = {
            int(_text(point, "position")): _text(point, "price.amount")
            for point in period.iterfind("{*}Point")
        }
        if min(prices) < 1 or max(prices) > count:
            raise ValueError("a position lies outside its period")
        # Curve A03 leaves out a price that equals the one before.
        carries, price = _text(series, "curveType") == "A03", ""
        for position in range(count):
            if price := prices.get(position + 1, price if carries else ""):
                stamp = start + timedelta(minutes=step * position)
                yield stamp.isoformat(), str(step), price, *labels


def _labels(series: Element) -> tuple[str, ...]:
    contract = _text(series, "contract_MarketAgreement.type", default="A01")
    position = "classificationSequence_AttributeInstanceComponent.position"
    return (
        _text(series, "in_Domain.mRID"),
        _CONTRACTS.get(contract, contract),
        f"Sequence {_text(series, position, default='1')}",
        f"{_text(series, 'currency_Unit.name')}/{_text(series, 'price_Measure_Unit.name')}",
    )
