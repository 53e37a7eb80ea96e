"""P50: from raw weather or power to each candidate's profile in the lake."""

import polars as pl
from pydantic import BaseModel

from flows.provenance import fingerprint
from flows.steps.raw import RawFile, RawResource, sources_of
from ingest.profiles import P50Profiles, ResourceSources, p50_profiles
from model import progress
from model.resource.candidates import candidates_of
from model.resource.capture import standard_plane
from model.resource.records import GIVEN
from model.study import Study
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.tables import curated


class Profiles(BaseModel):
    dataset: str
    files: list[RawFile]
    shape_years: tuple[int, ...]
    is_typical: bool
    # Only then is there a `reference_profile`.
    has_weather: bool
    warnings: list[str]


def depends_on(study: Study) -> tuple[object, ...]:
    """All of a study that its profiles depend on."""
    layouts = [
        (c.name, c.layout, entry.profile_files, entry.profile_peak_kw, entry.profile_shift_minutes)
        for c in candidates_of(study)
        for entry in [study.configurations[c.configuration]]
    ]
    paired = sorted({entry.weather_year for entry in study.prices.values() if entry.weather_year})
    response = study.module.model, study.module.temperature_coefficient_per_k
    physics = study.site, study.resource, response, study.horizon
    return *physics, layouts, paired, study.step_minutes, study.phase_minutes


def build_profiles(study: Study, raw: RawResource, lake_root: str) -> Profiles:
    lake, dataset = Lake(lake_root), fingerprint(depends_on(study), raw)
    if not lake.has_curated("yields", dataset):
        _store(lake, dataset, study, compute_profiles(study, raw, lake))
    _, notes = lake.read_curated("yields", dataset)
    return Profiles(dataset=dataset, files=raw.files, has_weather=bool(raw.weather), **notes)


def compute_profiles(study: Study, raw: RawResource, lake: Lake) -> P50Profiles:
    return p50_profiles(
        study,
        resource_sources(raw, lake),
        lambda items, total: progress.counted(items, "Profiles", total),
    )


def resource_sources(raw: RawResource, lake: Lake) -> ResourceSources:
    first = raw.files[0].name if raw.files else "the monthly yields"
    return ResourceSources(
        name=f"{first} and the other files" if len(raw.files) > 1 + len(raw.horizon) else first,
        weather=sources_of(lake, raw.weather),
        table=sources_of(lake, raw.table),
        power={
            name: (sources_of(lake, files) for files in faces) for name, faces in raw.power.items()
        },
        horizon=sources_of(lake, raw.horizon),
    )


def _store(lake: Lake, dataset: str, study: Study, made: P50Profiles) -> None:
    about = {
        "years": made.years,
        "step_minutes": study.step_minutes,
        "phase_minutes": study.phase_minutes,
    }
    curated.write_profiles(lake, dataset, list(made.yields), made.kw_per_kwp, about)
    if made.weather:
        curated.write_weather(lake, dataset, made.weather)
    if (reference := made.reference_kw_per_kwp) is not None:
        names = [standard_plane(study.site.latitude).name]
        curated.write_profiles(lake, dataset, names, reference[None], about, "reference_profile")
    notes = {
        "shape_years": made.shape_years,
        "is_typical": made.is_typical,
        "warnings": made.warnings,
    }
    for name, rows in _tables(made).items():
        columns = TABLES[name].schema.names()[1:]
        lake.write_curated(name, dataset, pl.DataFrame(rows, columns, orient="row"), notes)


def _tables(made: P50Profiles) -> dict[str, list[tuple[object, ...]]]:
    yields = made.yields.items()
    stages = list(dict.fromkeys(stage for _, each in yields for stage in each.stages_kwh_per_kwp))
    stages.sort(key=lambda stage: stage != GIVEN)
    return {
        "p50_coefficients": [
            (name, year, month, value)
            for name, each in yields
            for year, months in zip(made.years, each.statistics.coefficient.tolist(), strict=True)
            for month, value in enumerate(months, 1)
        ],
        "yield_stages": [
            (name, stage, each.stages_kwh_per_kwp.get(stage, 0.0))
            for name, each in yields
            for stage in stages
        ],
        # Written last: its presence says that the dataset is whole.
        "yields": [
            (name, year, kwh_per_kwp, each.statistics.p50_kwh_per_kwp)
            for name, each in yields
            for year, kwh_per_kwp in each.statistics.record_kwh_per_kwp.items()
        ],
    }


def p50_yields(lake: Lake, dataset: str) -> pl.DataFrame:
    frame, _ = lake.read_curated("yields", dataset, ["candidate", "p50_kwh_per_kwp"])
    return frame.cast({"candidate": pl.String}).unique(maintain_order=True)
