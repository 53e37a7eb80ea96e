"""How a file is read, for those who want to see before they rely on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from ingest.land.files import is_land
from ingest.load import describe_load, is_load
from ingest.load.columns import names_load, names_price
from ingest.prices import describe_prices, is_prices
from ingest.sources import Source, find_paths, read_sources
from ingest.summary import Summary
from ingest.tables import unpacked
from ingest.weather import describe_weather, is_weather
from ingest.wind import describe_wind, is_wind
from model.errors import InputError
from model.study.base import Positive
from model.study.series import Load

if TYPE_CHECKING:
    from ingest.land.describe import LandSummary

KINDS = {"wind": is_wind, "weather": is_weather, "prices": is_prices, "load": is_load}


class _Options(Load):
    profile_peak_kw: Positive | None = None
    capacity_mw: Positive | None = None


def inspect(
    patterns: Sequence[str], kind: str | None, options: Mapping[str, Any]
) -> "Summary | LandSummary":
    """`options` are the study's keys for reading a file."""
    if kind == "land" or (kind is None and any(map(is_land, find_paths(patterns)))):
        from ingest.land.describe import describe_land

        return describe_land(find_paths(patterns))
    try:
        reading = _Options(files=tuple(patterns), **options)
    except ValidationError as error:
        first = error.errors()[0]
        flag = str(first["loc"][0]).replace("_", "-")
        raise InputError(f"--{flag}: {first['msg'].removeprefix('Value error, ')}") from None
    if kind is not None and kind not in KINDS:
        raise InputError(f"--kind: should be one of {', '.join(KINDS)}, land, not {kind!r}")
    sources = read_sources(patterns)
    found = kind or _kind_of(sources)
    if found is None and (reading.unit or "").lower().removesuffix("h") in ("w", "kw", "mw"):
        found = "load"
    # One table may hold a site's weather, its prices and its load.
    if not kind and found in ("wind", "weather") and names_price(reading.column or ""):
        found = "prices"
    elif not kind and names_load(reading.column or ""):
        found = "load"
    if found == "wind":
        return describe_wind(sources, reading, reading.capacity_mw)
    if found == "weather":
        return describe_weather(sources, reading, reading.profile_peak_kw)
    if found == "load":
        return describe_load(sources, reading)
    summary = describe_prices(sources, reading)
    doubt = "nothing in the file says what it holds, so it is read as prices; --kind settles it"
    return summary if found else replace(summary, warnings=[*summary.warnings, doubt])


def _kind_of(sources: list[Source]) -> str | None:
    """The one kind that the files show. They are read as one series, so two kinds are an error."""
    examples: dict[str, str] = {}
    for source in unpacked(sources):
        if kind := next((name for name, shows in KINDS.items() if shows([source])), None):
            examples.setdefault(kind, source.name)
        if len(examples) > 1:
            mix = " and ".join(f"{name} holds {kind}" for kind, name in examples.items())
            raise InputError(
                f"{mix}, but files named together are read as one series; inspect each kind on "
                "its own, or give --kind if they are of one kind"
            )
    return next(iter(examples), None)
