"""One price scenario over the plant's life."""

import hashlib
from collections.abc import Hashable, Sequence

import numpy as np

from ingest.prices.curve import curve_year
from ingest.prices.describe import describe_prices, is_prices
from ingest.prices.formats import read_sheets
from ingest.prices.matrix import are_undated, matrix_years
from ingest.prices.slots import for_year
from ingest.prices.stamped import stamped_years
from ingest.sources import Source
from model.calendar import Floats
from model.errors import InputError
from model.study import Study
from model.study.series import Prices, Reading

__all__ = ["ParsedFiles", "describe_prices", "is_prices", "life_prices"]


ParsedFiles = dict[Hashable, tuple[dict[int, Floats], list[str]]]
"""The years and warnings of files already read, which the price entries of one study can share."""


def life_prices(
    entry: Prices, sources: list[Source], study: Study, parsed: ParsedFiles | None = None
) -> tuple[Floats, list[str]]:
    """Prices per MWh by [year of life, slot], with factor and escalation applied, and warnings.

    29 February is NaN unless both the year of life and the year that it is taken from have it.
    """
    first_year = study.finance.first_year
    life = range(first_year, first_year + len(study.finance.years))
    warnings: list[str] = []
    if entry.curve:
        zone = entry.timezone or study.site.timezone
        rows = [curve_year(entry.curve, year, zone, study) for year in life]
    else:
        by_year, warnings = _file_years(entry, sources, study, {} if parsed is None else parsed)
        taken = _source_years(sorted(by_year), life, entry.repeat, sources[0].name)
        rows = [
            for_year(by_year[source_year], year, study.step_minutes)
            for year, source_year in zip(life, taken, strict=True)
        ]
    growth = entry.factor * (1 + entry.escalation) ** np.arange(len(life))
    return np.array(rows) * growth[:, None], list(dict.fromkeys(warnings))


def _file_years(
    entry: Prices, sources: list[Source], study: Study, parsed: ParsedFiles
) -> tuple[dict[int, Floats], list[str]]:
    options = entry.model_dump_json(include={*Reading.model_fields, "repeat"})
    key = options, *((source.name, hashlib.sha256(source.data).digest()) for source in sources)
    if key not in parsed:
        sheets, warnings = read_sheets(sources, entry.column)
        read = matrix_years if are_undated(sheets) else stamped_years
        by_year, found = read(sheets, entry, study)
        parsed[key] = by_year, warnings + found
    return parsed[key]


def _source_years(years: list[int], life: range, repeat: bool, name: str) -> Sequence[int]:
    missing = [year for year in life if year not in years]
    if not missing:
        return life
    if not repeat:
        raise InputError(
            f"{name}: has whole years of prices for {_spans(years)}, but the plant also runs in "
            f"{_spans(missing)}; add those years, or set `repeat: true` to cycle the file's"
        )
    first = years.index(life[0]) if life[0] in years else 0
    return [years[(first + passed) % len(years)] for passed in range(len(life))]


def _spans(years: list[int]) -> str:
    firsts = [year for year in years if year - 1 not in years]
    lasts = [year for year in years if year + 1 not in years]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
