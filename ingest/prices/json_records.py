"""Prices in JSON: whatever lists of dated records a document holds, as one table."""

import json
import re
from collections.abc import Iterator
from typing import Any

import polars as pl

from ingest.limits import MOST_CELLS, MOST_COLUMNS, refuse_above
from ingest.prices.sheet import Sheet
from ingest.tables.cells import Kind, kind_of
from ingest.tables.publishers import Publisher
from ingest.tables.typed import table_of
from model.errors import InputError

Record = dict[str, Any]

_PUBLISHERS = {
    '"indicator"': "ESIOS JSON",
    '"included"': "REE apidatos",
    '"PVPC"': "PVPC archive",
    '"deliveryStart"': "Nord Pool",
    '"unix_seconds"': "energy-charts JSON",
}
_EUROS = "EUR/MWh"
_PVPC = Publisher(
    "PVPC archive",
    zone="Europe/Madrid",
    date_order="day_first",
    price_unit=_EUROS,
    price_column="^(PCB|GEN)$",
)
_SUMMARIES = re.compile(r"(?i)block|aggregat|average")
_TIME_KEY = re.compile(r"(?i)time|unix|epoch|date")


def json_sheet(name: str, text: str) -> Sheet:
    try:
        document = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
        records = list(_records(document, {}))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: is damaged JSON ({error}); download it again") from None
    if not records:
        raise InputError(f"{name}: holds no list of dated prices; check the download")
    keys = dict.fromkeys(key for record in records for key in record)
    refuse_above(name, len(keys), MOST_COLUMNS, "columns")
    refuse_above(name, len(keys) * len(records), MOST_CELLS, "cells")
    frame = pl.DataFrame(
        {_plain(key): [_plain(row[key]) if key in row else None for row in records] for key in keys}
    )
    publisher = next((found for mark, found in _PUBLISHERS.items() if mark in text), None)
    if publisher == "ESIOS JSON" and "datetime" in frame.columns:
        # Its UTC stamps give both of the hours that the clocks repeat the same time.
        frame = frame.drop("datetime_utc", "tz_time", strict=False)
    table = table_of(name, frame)
    if publisher == "PVPC archive":
        return Sheet(table, _PVPC)
    return Sheet(table, Publisher(publisher), unit_text=_EUROS if publisher == "ESIOS JSON" else "")


def _plain(text: str) -> str:
    """JSON can spell half a character, which no table can hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _records(node: Any, context: Record) -> Iterator[Record]:
    """Each record, with the name and unit that the objects around it give."""
    if isinstance(node, list):
        if node and all(isinstance(item, dict) and _is_record(item) for item in node):
            yield from (context | _flat(item) for item in node)
        else:
            for item in node:
                yield from _records(item, context)
    elif isinstance(node, dict):
        context = context | _context(node)
        lists = {key: value for key, value in node.items() if _is_column(value)}
        if any(map(_TIME_KEY.search, lists)) and len(lists) > 1:
            for row in zip(*lists.values(), strict=True):
                yield context | _flat(dict(zip(lists, row, strict=True)))
            return
        for key, value in node.items():
            if not _SUMMARIES.search(key):
                yield from _records(value, context)


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and len(value) > 1 and isinstance(value[0], str | None)


def _is_record(item: Record) -> bool:
    return not any(isinstance(value, list) for value in item.values()) and any(
        isinstance(value, str) and (kind_of(value) is Kind.DATE or _TIME_KEY.search(key))
        for key, value in item.items()
    )


def _flat(record: Record) -> Record:
    flat: Record = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= _flat(value)
        elif isinstance(value, str) and value:
            flat[key] = value
    return flat


def _context(node: Record) -> Record:
    own = {key: value for key, value in node.items() if isinstance(value, str)}
    found: Record = {key: own[key] for key in ("unit", "currency") if key in own}
    if "deliveryArea" in own:
        found["area"] = own["deliveryArea"]
    elif "attributes" in node and "id" in own:
        found["series"] = f"{own.get('type')} {own['id']}"
    return found
