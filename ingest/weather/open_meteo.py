"""Open-Meteo's downloads as one table: they may hold several steps, in CSV or in JSON."""

import json
import re
from dataclasses import replace

import polars as pl

from ingest.sources import Source
from ingest.tables import Table, is_typed, read_table
from ingest.tables.typed import table_of
from ingest.text import to_utf8
from model.errors import InputError

_OPENING_BYTES = 2000
_TITLES = rb'(?mi)^(?=(?:.*[,;\t])?[ "]*(?:current_weather_)?time(?![a-z_]))'
_SITE = ("latitude", "longitude", "elevation", "utc_offset_seconds")


def is_open_meteo(source: Source) -> bool:
    key, data = b"utc_offset_seconds", source.data
    return not is_typed(source) and (key in data or key in to_utf8(data[:_OPENING_BYTES]))


def any_table(source: Source) -> Table:
    """The table of an unpacked file, whether it is Open-Meteo's or not."""
    if not is_open_meteo(source):
        return read_table(source)
    text = to_utf8(source.data)
    if re.match(rb"\s*[\[{]", text):
        return _of_json(source.name, text)
    head, *blocks = re.split(_TITLES, text)
    if len({block.partition(b"\n")[0] for block in blocks}) < 2:
        return read_table(source)
    kept = max(blocks, key=lambda it: (_is_wanted(it.partition(b"\n")[0].decode()), it.count(b":")))
    # Empty lines stand in for the blocks above it, so that messages give the file's own lines.
    above = b"\n" * b"".join(blocks[: blocks.index(kept)]).count(b"\n")
    return read_table(Source(source.name, head + above + kept))


def _is_wanted(titles: str) -> bool:
    """Whether a block has light by the hour or finer."""
    return bool(re.search("(?i)radiation(?!_sum)|irradiance", titles))


def _of_json(name: str, text: bytes) -> Table:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: is not valid JSON ({error}); download it again") from None
    if isinstance(document, list):
        if len(document) > 1:
            raise InputError(f"{name}: holds {len(document)} places; download the site's alone")
        document = document[0]
    try:
        steps = [key for key in ("hourly", "minutely_15") if key in document]
        step = max(steps, key=lambda key: _is_wanted(" ".join(document[key])))
        units = document.get(f"{step}_units", {}) | {"time": None}
        frame = pl.DataFrame(
            pl.Series(f"{key} ({units[key]})" if units.get(key) else key, values, strict=False)
            for key, values in document[step].items()
        )
        site = tuple(str(document.get(key)) for key in _SITE)
    except (TypeError, AttributeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        raise InputError(
            f"{name}: has no lists of one length under `hourly`; download hourly values"
        ) from None
    return replace(table_of(name, frame), preamble=(_SITE, site))
