"""Whether a file is weather or power, rather than prices or load."""

import re

import polars as pl

from ingest.sources import Source
from ingest.tables import Table, unpacked
from ingest.tables.stamp_columns import stamp_columns
from ingest.text import to_utf8
from ingest.weather.epw import is_epw
from ingest.weather.formats import has_fixed_layout
from ingest.weather.open_meteo import any_table, is_open_meteo
from ingest.weather.pvgis_file import is_json
from ingest.weather.record import MOST_KW_PER_KWP, TRICKLE_KW_PER_KWP
from model.errors import InputError

_OPENING_BYTES = 64_000
_BINARY = (b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PVGIS_KEYS = re.compile(rb'"(tmy_hourly|meteo_data|radiation_db|G\(i\)|Gb\(i\)|G\(h\))"')
_OTHER_KINDS = re.compile(r"(?i)pr[ei]+[cs]|prix|€|eur\b|load|consum|demand|verbrauch|kwh(?!.*kwp)")
_TRADE = re.compile(r"(?i)price|precio|preis|prix|€|eur\b|load|consum|demand|verbrauch|kwh(?!.m)")
_SURE = re.compile(r"(?i)\bghi(?![a-z])|global.horizontal|shortwave.radiation")


def is_weather(sources: list[Source]) -> bool:
    """Judged by the opening of the first file."""
    try:
        source = next(iter(unpacked(sources)), None)
        return source is not None and _is_weather(source)
    except InputError:
        return False


def _is_weather(source: Source) -> bool:
    if not source.data.startswith(_BINARY) and not is_open_meteo(source):
        text = to_utf8(source.data[:_OPENING_BYTES])
        if is_json(source):
            return bool(_PVGIS_KEYS.search(text))
        if is_epw(source):
            return True
        is_cut = len(source.data) > _OPENING_BYTES
        source = Source(source.name, text.rpartition(b"\n")[0] if is_cut else text)
    table = any_table(source)
    return has_fixed_layout(table) or _shows_plain(table) or holds_profiles(table)


def _shows_plain(table: Table) -> bool:
    """Whether it is a plain table of light or of simulated power, and hardly anything else."""
    # Imported late, so that a study with other formats does not wait for them.
    from ingest.weather import columns, plain, publishers

    table, stated = publishers.opened(table, guess=True)
    if (power := plain.power_column(table, stated)) is not None:
        # A load may have the same title, but is not dark at night.
        return not stated.is_guess or _is_dark(table, [power])
    if not columns.has_light(columns.by_quantity(table)):
        return False
    # Tables of load and prices often carry some weather along.
    titles, is_signed = " ".join(table.header), stated.publisher.sign and not stated.is_guess
    return bool(is_signed or _SURE.search(titles) or not _TRADE.search(titles))


def profile_columns(table: Table) -> list[int]:
    """The columns beside the stamps."""
    stamps = stamp_columns(table)
    taken = stamps.used if stamps else []
    return [column for column in range(len(table.header)) if column not in taken]


def holds_profiles(table: Table) -> bool:
    """Whether every column could be kW per kWp: at most about 1, and dark much of the time."""
    columns = profile_columns(table)
    if not 0 < len(columns) < len(table.header) or _OTHER_KINDS.search(" ".join(table.header)):
        return False
    return _is_dark(table, columns, MOST_KW_PER_KWP)


def _is_dark(table: Table, columns: list[int], most: float = float("inf")) -> bool:
    text = pl.concat([table.text(column).head(2000).alias("") for column in columns])
    values = text.str.replace(",", ".").cast(pl.Float64, strict=False).drop_nulls().to_numpy()
    return bool(
        2 * len(values) > len(text)
        and values.min() >= -TRICKLE_KW_PER_KWP
        and 0 < values.max() <= most
        and (values <= 0).mean() > 0.15
    )
