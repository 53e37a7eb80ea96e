"""Green Button's XML (ESPI): an Atom feed of readings, whose types say what they measure."""

from xml.etree.ElementTree import Element, ParseError, fromstring

import polars as pl

from ingest.limits import MOST_DOCUMENT_BYTES, refuse_above
from ingest.sources import Source
from ingest.tables import Table, is_document, is_typed
from ingest.tables.typed import table_of
from ingest.text import to_utf8
from model.errors import InputError

_WATT_HOURS = "72"
_FLOWS = {"1": "delivered", "4": "net", "19": "received"}
_HEADER = ("Flow", "Start time", "Usage (Wh)")


def is_espi(source: Source) -> bool:
    head = b"" if is_typed(source) else to_utf8(source.data[:20_000])
    return is_document(head) and b"naesb.org/espi" in head


def espi_table(source: Source) -> Table:
    """A row for each reading of electric energy."""
    refuse_above(source.name, len(source.data), MOST_DOCUMENT_BYTES, "bytes of JSON or XML")
    text = to_utf8(source.data).decode()
    if "<!DOCTYPE" in text:
        raise InputError(
            f"{source.name}: has a DOCTYPE, which Green Button's files do not; remove it"
        )
    try:
        rows = _rows(fromstring(text.lstrip()))
    except (ParseError, ValueError, OverflowError) as error:
        raise InputError(f"{source.name}: is damaged XML ({error}); download it again") from None
    if not rows:
        raise InputError(
            f"{source.name}: has no readings in Wh; download the electricity's intervals"
        )
    return table_of(source.name, pl.DataFrame(rows, _HEADER, orient="row"))


def _rows(feed: Element) -> list[tuple[str, str, str]]:
    entries = feed.findall("{*}entry")
    types = {
        _link(entry, "self"): found
        for entry in entries
        if (found := entry.find(".//{*}ReadingType")) is not None
    }
    # A meter reading links to its type and to the collection of its blocks.
    type_of_blocks = {
        link: types[own]
        for entry in entries
        if entry.find(".//{*}MeterReading") is not None
        for own in _links(entry, "related")
        if own in types
        for link in _links(entry, "related")
    }
    rows = []
    for entry in entries:
        if not (readings := entry.findall(".//{*}IntervalReading")):
            continue
        collection = _link(entry, "up") or _link(entry, "self").rpartition("/")[0]
        kind = next(iter(types.values())) if len(types) == 1 else type_of_blocks.get(collection)
        if kind is None:
            raise ValueError("some readings have no ReadingType")
        if kind.findtext("{*}uom", "").strip() != _WATT_HOURS:
            continue
        flow = kind.findtext("{*}flowDirection", "1").strip()
        scale = 10.0 ** int(kind.findtext("{*}powerOfTenMultiplier") or 0)
        for reading in readings:
            start, value = (
                float(reading.findtext(path, "")) for path in ("{*}timePeriod/{*}start", "{*}value")
            )
            cells = f"{start:.0f}", f"{value * scale:.6f}"
            rows.append((_FLOWS.get(flow, f"flow {flow}"), *cells))
    return rows


def _links(entry: Element, relation: str) -> list[str]:
    return [it.get("href", "") for it in entry.iterfind("{*}link") if it.get("rel") == relation]


def _link(entry: Element, relation: str) -> str:
    return next(iter(_links(entry, relation)), "")
