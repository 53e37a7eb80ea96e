"""Prices: from files or a curve to one curated series per entry, over the plant's life."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from flows.provenance import fingerprint
from flows.steps import market_prices
from flows.steps.profiles import Profiles
from flows.steps.raw import RawFile, Series, archive_files, sources_of
from ingest.prices import ParsedFiles
from ingest.prices.forecast import nominal_prices
from model import progress
from model.calendar import Floats
from model.errors import InputError, OverlapError
from model.memo import Memo
from model.problem import Problem
from model.resource.capture import Reference, reference_of
from model.study import Study
from model.study.series import Prices
from publish.lake.lake import Lake
from publish.tables import curated, price_years
from publish.tables.market import read_curves


def _inputs(study: Study, entry: Prices, profiles: Profiles | None) -> tuple[object, ...]:
    """What a series depends on. `factor` is applied later, so a sweep of it shares one series."""
    finance = study.finance
    return (
        (study.site, study.currency, finance.years, study.step_minutes, study.phase_minutes),
        entry.model_dump(exclude={"factor", "weight", "weather_year"}),
        entry.money_year and finance.inflation,
        _needs_solar(entry) and profiles and (profiles.dataset, entry.weather_year),
    )


def depends_on(study: Study, profiles: Profiles | None) -> dict[str, object]:
    return {name: _inputs(study, entry, profiles) for name, entry in study.prices.items()}


def build_prices(study: Study, profiles: Profiles | None, lake_root: str) -> dict[str, Series]:
    lake, built = Lake(lake_root), {}
    parsed: ParsedFiles = {}
    curves = cache(partial(market_prices.curate_year, lake))
    for name in progress.track(list(study.prices), "Prices"):
        entry = study.prices[name]
        try:
            if market := entry.market:
                timezone = entry.timezone or study.site.timezone
                year = curves(market.curves, market.prices, market.zone, timezone)
                built[name] = _from_curves(study, entry, profiles, year, lake)
            else:
                built[name] = _build(study, entry, profiles, lake, parsed)
        except InputError as error:
            raise InputError(f"prices.{name}: {error}") from None
    return built


def _build(
    study: Study, entry: Prices, profiles: Profiles | None, lake: Lake, parsed: ParsedFiles
) -> Series:
    files = archive_files(lake, entry.patterns) if entry.patterns else []
    try:
        return _series(study, entry, profiles, files, lake, parsed)
    except OverlapError as error:
        overlap = error
    # Files that clash as one series are successive forecasts, if any of them will do alone.
    *older, last = sorted(files, key=lambda file: Path(file.name).stat().st_mtime)
    try:
        newest = _series(study, entry, profiles, [last], lake, parsed)
    except InputError as error:
        for file in reversed(older):
            try:
                _series(study, entry, profiles, [file], lake, parsed)
            except InputError:
                continue
            raise InputError(
                f"the files overlap, and the newest will not do alone: {error}"
            ) from None
        raise overlap from None
    note = f"{len(files)} price files overlap, so only the newest is used: {last.name}"
    return newest.model_copy(update={"warnings": [*newest.warnings, note]})


def _series(
    study: Study,
    entry: Prices,
    profiles: Profiles | None,
    files: list[RawFile],
    lake: Lake,
    parsed: ParsedFiles,
) -> Series:
    def make(unscaled: Prices, solar: Floats | None) -> tuple[Floats, list[str]]:
        return nominal_prices(unscaled, sources_of(lake, files), study, solar, parsed)

    return _curated(study, entry, profiles, files, lake, make)


def _from_curves(
    study: Study, entry: Prices, profiles: Profiles | None, year: Series, lake: Lake
) -> Series:
    def make(unscaled: Prices, solar: Floats | None) -> tuple[Floats, list[str]]:
        forecast = market_prices.Forecast(read_curves(lake, year.dataset), study, unscaled, solar)
        return forecast.prices(), year.warnings + forecast.warnings

    series = _curated(study, entry, profiles, year.files, lake, make)
    return series.model_copy(update={"curves": year.dataset})


def price_falls(
    lake: Lake, study: Study, series: Mapping[str, Series], profiles: Profiles, memo: Memo
) -> dict[str, Callable[[Floats], Floats]]:
    """For each entry that comes from a market's curves; see `Problem`."""
    return {
        name: market_prices.Forecast(
            memo.get(read_curves, lake, curves), study, entry, _solar(study, entry, profiles, lake)
        ).fall
        for name, entry in study.prices.items()
        if (curves := series[name].curves)
    }


def _curated(
    study: Study,
    entry: Prices,
    profiles: Profiles | None,
    files: list[RawFile],
    lake: Lake,
    make: Callable[[Prices, Floats | None], tuple[Floats, list[str]]],
) -> Series:
    dataset = fingerprint(_inputs(study, entry, profiles), files)
    if lake.has_curated("prices", dataset):
        warnings = lake.read_curated("prices", dataset, ["dataset"])[1]["warnings"]
    else:
        unscaled = entry.model_copy(update={"factor": 1.0})
        price, warnings = make(unscaled, _solar(study, entry, profiles, lake))
        notes = {"years": study.finance.years, "step_minutes": study.step_minutes}
        warnings += _stand_in_warning(study, entry, profiles)
        more = {"phase_minutes": study.phase_minutes, "warnings": warnings}
        curated.write_prices(lake, dataset, price, notes | more)
    return Series(dataset=dataset, files=files, warnings=warnings)


def _needs_solar(entry: Prices) -> bool:
    return bool(entry.market or (entry.targets and entry.targets.capture_rate is not None))


def _named(entry: Prices) -> str | None:
    section = entry.market or entry.targets
    return section.reference if section else None


def _solar(study: Study, entry: Prices, profiles: Profiles | None, lake: Lake) -> Floats | None:
    reference = reference_of(study, _named(entry), has_weather=not profiles or profiles.has_weather)
    if profiles is None or not _needs_solar(entry):
        return None
    table = "reference_profile" if reference.position is None else "profiles"
    by_year = curated.read_profiles(lake, profiles.dataset, table)
    return _mean_output(by_year, reference, entry, profiles)


def _mean_output(
    by_year: Mapping[int, Floats], reference: Reference, entry: Prices, profiles: Profiles
) -> Floats:
    """Over the weather years that the entry meets."""
    years = (entry.weather_year,) if entry.weather_year else profiles.shape_years
    return np.mean([by_year[year][reference.position or 0] for year in years], axis=0)


def _stand_in_warning(study: Study, entry: Prices, profiles: Profiles | None) -> list[str]:
    if not profiles or profiles.has_weather or not _needs_solar(entry) or _named(entry):
        return []
    if sum(c.candidate_count for c in study.configurations.values()) < 2:
        return []
    name = reference_of(study, None, has_weather=False).name
    key = "market" if entry.market else "targets"
    use = "added_solar_mw follows" if entry.market else "capture_rate is met for"
    return [
        f"{key}.{use} the output of {name}, the candidate most like a fixed "
        f"plane that faces the equator; set {key}.reference, so that adding or removing a "
        "candidate cannot move the prices"
    ]


class YearlyFigures:
    """Makes a case's rows of `price_years`, keeping the plane that the next case will need."""

    def __init__(self, lake: Lake) -> None:
        self._plane = lru_cache(1)(partial(curated.read_profiles, lake, table="reference_profile"))

    def rows(self, problem: Problem, profiles: Profiles) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = []
        find = cache(partial(reference_of, problem.study, has_weather=profiles.has_weather))
        for name, entry in problem.study.prices.items():
            reference = find(_named(entry))
            is_plane = reference.position is None
            by_year = self._plane(profiles.dataset) if is_plane else problem.profiles
            solar = _mean_output(by_year, reference, entry, profiles)
            rows += price_years.rows(problem, name, reference.name, solar)
        return rows
