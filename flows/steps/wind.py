"""Wind: from a profile, or from speeds and a power curve, to each farm's curated output."""

from typing import TYPE_CHECKING

import polars as pl

from flows.provenance import fingerprint
from flows.steps.profiles import Profiles
from flows.steps.raw import Series, archive_files, sources_of
from ingest.p50 import DEFAULT_SHAPE_YEARS
from model import progress
from model.errors import InputError
from model.study import Study
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.tables import curated

if TYPE_CHECKING:
    from ingest.wind import Farm


def _solar_years(study: Study, profiles: Profiles | None) -> tuple[list[int], bool]:
    """The weather years in use, and whether they are a typical one. A check has no download."""
    shape = profiles.shape_years if profiles else study.resource.shape_years
    if not shape and (pvgis := study.resource.pvgis):
        shape = tuple(range(pvgis.first_year, pvgis.last_year + 1))[-DEFAULT_SHAPE_YEARS:]
    # An entry with a year of its own meets no shape year.
    met = [(it.weather_year,) if it.weather_year else shape for it in study.prices.values()]
    years = {year for each in met or [shape] for year in each or ()}
    return sorted(years), bool(profiles and profiles.is_typical)


def _inputs(study: Study, name: str, profiles: Profiles | None) -> tuple[object, ...]:
    """What a farm's output depends on. Its costs and its size to build are no part of that."""
    entry = study.wind[name]
    return (
        (name, entry.profile, entry.speed, entry.turbine, entry.hub_height_m, entry.losses),
        entry.profile and entry.existing_mw,
        (study.site, study.resource.normalise, study.step_minutes, study.phase_minutes),
        _solar_years(study, profiles),
    )


def depends_on(study: Study, profiles: Profiles | None) -> list[object]:
    return [_inputs(study, name, profiles) for name in study.wind]


def build_wind(study: Study, profiles: Profiles | None, lake_root: str) -> dict[str, Series]:
    lake, built = Lake(lake_root), {}
    for name in progress.track(list(study.wind), "Wind"):
        try:
            built[name] = _build(study, name, profiles, lake)
        except InputError as error:
            raise InputError(f"wind.{name}: {error}") from None
    return built


def _build(study: Study, name: str, profiles: Profiles | None, lake: Lake) -> Series:
    from ingest.wind import curve_path, read_farm

    entry = study.wind[name]
    files = archive_files(lake, entry.reading.patterns)
    curves = archive_files(lake, [curve_path(entry.turbine)]) if entry.turbine else []
    dataset = fingerprint(_inputs(study, name, profiles), files, curves)
    if not lake.has_curated("wind_yields", dataset):
        years, is_typical = _solar_years(study, profiles)
        sources = sources_of(lake, files), sources_of(lake, curves)
        farm = read_farm(*sources, entry, study, years, is_solar_typical=is_typical)
        about = {
            "years": years,
            "step_minutes": study.step_minutes,
            "phase_minutes": study.phase_minutes,
        }
        curated.write_profiles(lake, dataset, [name], farm.kw_per_kw[None], about, "wind_profiles")
        _store_yields(lake, dataset, name, farm)
    warnings = lake.read_curated("wind_yields", dataset)[1]["warnings"]
    named = [f"wind.{name}: {warning}" for warning in warnings]
    return Series(dataset=dataset, files=files + curves, warnings=named)


def _store_yields(lake: Lake, dataset: str, name: str, farm: "Farm") -> None:
    p50 = sum(farm.stages_kwh_per_kw.values())
    notes = {"turbine_mw": farm.turbine_mw, "warnings": farm.warnings}
    for table, rows in (
        ("wind_yield_stages", [(name, *stage) for stage in farm.stages_kwh_per_kw.items()]),
        # Written last: its presence says that the dataset is whole.
        ("wind_yields", [(name, *year, p50) for year in farm.record_kwh_per_kw.items()]),
    ):
        frame = pl.DataFrame(rows, TABLES[table].schema.names()[1:], orient="row")
        lake.write_curated(table, dataset, frame, notes)


def with_wind_yields(solar: pl.DataFrame, lake: Lake, farms: dict[str, Series]) -> pl.DataFrame:
    """A row of name and P50 yield for each farm, below those of the candidates."""
    rows = [(name, curated.read_wind(lake, it.dataset).yields.p50[0]) for name, it in farms.items()]
    return solar.vstack(pl.DataFrame(rows, solar.schema, orient="row"))
