"""P50: from raw weather or power to each candidate's profile in the lake."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl
from pydantic import BaseModel

from flows import progress
from flows.provenance import fingerprint
from flows.steps.raw import RawFile, RawResource, sources_of
from ingest import p50
from ingest.alignment import Alignment
from ingest.weather import read_power, read_profile_table, read_weather
from model import calendar
from model.calendar import Floats
from model.candidates import Candidate, candidates_of
from model.records import Timeline
from model.study import Study
from publish import curated
from publish.lake import Lake


class Profiles(BaseModel):
    dataset: str
    files: list[RawFile]
    shape_years: tuple[int, ...]
    warnings: list[str]


@dataclass(frozen=True)
class _Record:
    """A candidate's whole record, computed on demand: all of them at once would not fit."""

    timeline: Timeline
    kw_per_kwp: Callable[[], Floats]


def depends_on(study: Study) -> tuple[object, ...]:
    """All of a study that its profiles depend on."""
    layouts = [
        (c.name, c.layout, study.configurations[c.configuration].profile_files)
        for c in candidates_of(study)
    ]
    paired = sorted({entry.weather_year for entry in study.prices.values() if entry.weather_year})
    return study.site, study.resource, layouts, paired, study.step_minutes


def build_profiles(study: Study, raw: RawResource, lake_root: str) -> Profiles:
    lake, dataset = Lake(lake_root), fingerprint(depends_on(study), raw)
    if not lake.has_curated("yields", dataset):
        _compute(study, raw, lake, dataset)
    _, notes = lake.read_curated("yields", dataset)
    return Profiles(dataset=dataset, files=raw.files, **notes)


def _compute(study: Study, raw: RawResource, lake: Lake, dataset: str) -> None:
    candidates = candidates_of(study)
    records, warnings = _records(study, candidates, raw, lake, dataset)
    timelines = {id(record.timeline): record.timeline for record in records}
    aligned = {key: Alignment(line, study.step_minutes) for key, line in timelines.items()}
    complete = set.intersection(*(set(alignment.years) for alignment in aligned.values()))
    source = raw.files[0].name + (" and the other files" if len(raw.files) > 1 else "")
    shape_years, years = p50.pick_years(study, complete, source)
    lengths = [len(aligned[key].years) for key, line in timelines.items() if not line.is_typical]
    warnings += p50.short_record_warning(min(lengths, default=p50.ADVISED_YEARS))

    slots = calendar.DAYS * calendar.slots_per_day(study.step_minutes)
    power = np.empty((len(candidates), len(years), slots), dtype=np.float32)
    coefficients, yields = [], []
    for j, record in enumerate(progress.track(records, "Profiles")):
        alignment, name = aligned[id(record.timeline)], candidates[j].name
        result = p50.normalise(
            record.kw_per_kwp(), alignment, years, scale=study.resource.normalise
        )
        power[j] = result.kw_per_kwp
        coefficients += [
            (name, years[row], month + 1, value)
            for (row, month), value in np.ndenumerate(result.coefficient)
        ]
        yields += [
            (name, *row, result.p50_kwh_per_kwp) for row in result.record_kwh_per_kwp.items()
        ]

    names = [candidate.name for candidate in candidates]
    curated.write_profiles(
        lake, dataset, names, power, {"years": years, "step_minutes": study.step_minutes}
    )
    lake.write_curated("p50_coefficients", dataset, _frame(coefficients, "month", "coefficient"))
    # Written last: its presence says that the dataset is whole.
    notes = {"shape_years": shape_years, "warnings": list(dict.fromkeys(warnings))}
    lake.write_curated("yields", dataset, _frame(yields, "kwh_per_kwp", "p50_kwh_per_kwp"), notes)


def _frame(rows: Sequence[tuple[object, ...]], *columns: str) -> pl.DataFrame:
    return pl.DataFrame(rows, schema=["candidate", "weather_year", *columns], orient="row")


def _records(
    study: Study, candidates: tuple[Candidate, ...], raw: RawResource, lake: Lake, dataset: str
) -> tuple[list[_Record], list[str]]:
    records: dict[str, _Record] = {}
    warnings: list[str] = []
    others = [candidate for candidate in candidates if candidate.name not in raw.power]
    if raw.table:
        names = [candidate.name for candidate in others]
        table, warnings = read_profile_table(sources_of(lake, raw.table), study, names)
        records = {name: _Record(p.timeline, p.kw_per_kwp.copy) for name, p in table.items()}
    elif raw.weather:
        from model.physics.power import kw_per_kwp
        from model.physics.sky import sky_of

        weather, warnings = read_weather(sources_of(lake, raw.weather), study)
        curated.write_weather(lake, dataset, weather)
        sky, loss = (
            sky_of(weather, study.site.latitude, study.site.longitude),
            study.resource.system_loss,
        )
        records = {
            c.name: _Record(weather.timeline, partial(kw_per_kwp, c.layout, sky, loss))
            for c in others
        }
    for candidate in candidates:
        if faces := raw.power.get(candidate.name):
            read = [read_power(sources_of(lake, f), study, candidate.configuration) for f in faces]
            mean = np.mean([power.kw_per_kwp for power, _ in read], axis=0)
            records[candidate.name] = _Record(read[0][0].timeline, mean.copy)
            warnings += [warning for _, said in read for warning in said]
    return [records[candidate.name] for candidate in candidates], warnings


def p50_yields(lake: Lake, dataset: str) -> pl.DataFrame:
    frame, _ = lake.read_curated("yields", dataset, ["candidate", "p50_kwh_per_kwp"])
    return frame.cast({"candidate": pl.String}).unique(maintain_order=True)
