"""P50: from raw weather or power to each candidate's profile in the lake."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl
from pydantic import BaseModel

from flows.provenance import fingerprint
from flows.steps.raw import RawFile, RawResource, sources_of
from ingest import p50
from ingest.alignment import Alignment
from ingest.weather import read_power, read_profile_table, read_weather
from model import calendar, progress
from model.resource.candidates import Candidate, candidates_of
from model.resource.capture import standard_plane
from model.resource.records import TYPICAL_YEAR, Output, Power, Timeline
from model.study import Study
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.tables import curated

GIVEN = "power as given in files"
MOST_THREADS = 8


class Profiles(BaseModel):
    dataset: str
    files: list[RawFile]
    shape_years: tuple[int, ...]
    # Only then is there a `reference_profile`.
    has_weather: bool
    warnings: list[str]


@dataclass(frozen=True)
class _Record:
    """A candidate's whole record, computed on demand: all of them at once would not fit."""

    timeline: Timeline
    output: Callable[[], Output]


def _given(power: Power) -> _Record:
    return _Record(power.timeline, partial(Output, power.kw_per_kwp, {GIVEN: 1.0}))


def depends_on(study: Study) -> tuple[object, ...]:
    """All of a study that its profiles depend on."""
    layouts = [
        (c.name, c.layout, entry.profile_files, entry.profile_peak_kw, entry.profile_shift_minutes)
        for c in candidates_of(study)
        for entry in [study.configurations[c.configuration]]
    ]
    paired = sorted({entry.weather_year for entry in study.prices.values() if entry.weather_year})
    return study.site, study.resource, layouts, paired, study.step_minutes, study.phase_minutes


def build_profiles(study: Study, raw: RawResource, lake_root: str) -> Profiles:
    lake, dataset = Lake(lake_root), fingerprint(depends_on(study), raw)
    if not lake.has_curated("yields", dataset):
        _compute(study, raw, lake, dataset)
    _, notes = lake.read_curated("yields", dataset)
    return Profiles(dataset=dataset, files=raw.files, has_weather=bool(raw.weather), **notes)


def _compute(study: Study, raw: RawResource, lake: Lake, dataset: str) -> None:
    candidates = candidates_of(study)
    plane = (standard_plane(study.site.latitude),) if raw.weather else ()
    records, warnings = _records(study, candidates + plane, raw, lake, dataset)
    timelines = {id(record.timeline): record.timeline for record in records}
    aligned = {
        key: Alignment(line, study.step_minutes, study.phase_minutes)
        for key, line in timelines.items()
    }
    dated = [aligned[key] for key, line in timelines.items() if not line.is_typical]
    complete = set.intersection(*(set(it.years) for it in dated or aligned.values()))
    source = (raw.files[0].name if raw.files else "the monthly yields") + (
        " and the other files" if len(raw.files) > 1 else ""
    )
    shape_years, years = p50.pick_years(study, complete, source)
    lengths = [len(alignment.years) for alignment in dated]
    warnings += p50.short_record_warning(min(lengths, default=p50.ADVISED_YEARS))
    if 0 < len(dated) < len(timelines):
        warnings.append(
            "some configurations have a typical year and others real years, so their yields "
            "differ by weather as well as by layout; the typical year stands for every shape year"
        )

    slots = calendar.DAYS * calendar.slots_per_day(study.step_minutes)
    power = np.empty((len(records), len(years), slots), dtype=np.float32)

    def fill(j: int) -> tuple[p50.Statistics, dict[str, float]]:
        output, alignment = records[j].output(), aligned[id(records[j].timeline)]
        scale = study.resource.normalise
        own = [TYPICAL_YEAR] * len(years) if records[j].timeline.is_typical else years
        power[j], statistics = p50.normalise(output.kw_per_kwp, alignment, own, scale=scale)
        if j < len(candidates):
            name = f"{_origin(study, candidates[j])}: {candidates[j].name}"
            p50.check_possible(name, statistics, power[j], study.site.latitude)
        return statistics, output.changes(statistics.p50_kwh_per_kwp)

    # NumPy works outside the interpreter's lock, so threads use every core.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        filled = pool.map(fill, range(len(records)))
        results = list(progress.counted(filled, "Profiles", len(records)))
    names = [candidate.name for candidate in candidates]
    about = {
        "years": years,
        "step_minutes": study.step_minutes,
        "phase_minutes": study.phase_minutes,
    }
    curated.write_profiles(lake, dataset, names, power[: len(names)], about)
    if plane:
        curated.write_profiles(
            lake, dataset, [plane[0].name], power[-1:], about, "reference_profile"
        )
    tables = _tables(dict(zip(names, results[: len(names)], strict=True)), years)
    notes = {"shape_years": shape_years, "warnings": list(dict.fromkeys(warnings))}
    for name, rows in tables.items():
        columns = TABLES[name].schema.names()[1:]
        lake.write_curated(name, dataset, pl.DataFrame(rows, columns, orient="row"), notes)


def _origin(study: Study, candidate: Candidate) -> str:
    """The key that names a candidate's power."""
    if study.configurations[candidate.configuration].profile_files:
        return f"configurations.{candidate.configuration}.profile_files"
    return f"resource.{study.resource.sources[0]}"


def _tables(
    results: dict[str, tuple[p50.Statistics, dict[str, float]]], years: list[int]
) -> dict[str, list[tuple[object, ...]]]:
    stages = list(dict.fromkeys(stage for _, changes in results.values() for stage in changes))
    stages.sort(key=lambda stage: stage != GIVEN)
    return {
        "p50_coefficients": [
            (name, years[row], month + 1, value)
            for name, (statistics, _) in results.items()
            for (row, month), value in np.ndenumerate(statistics.coefficient)
        ],
        "yield_stages": [
            (name, stage, changes.get(stage, 0.0))
            for name, (_, changes) in results.items()
            for stage in stages
        ],
        # Written last: its presence says that the dataset is whole.
        "yields": [
            (name, year, kwh_per_kwp, statistics.p50_kwh_per_kwp)
            for name, (statistics, _) in results.items()
            for year, kwh_per_kwp in statistics.record_kwh_per_kwp.items()
        ],
    }


def _even_months(kwh_per_kwp: tuple[float, ...], phase_minutes: int) -> Power:
    """Only each month's total counts, so it is spread over the month's hours."""
    hours = 24 * calendar.DAYS_IN_MONTH
    middles = calendar.interval_starts(TYPICAL_YEAR, 60, phase_minutes) + np.timedelta64(30, "m")
    return Power(
        Timeline(middles, 60, -phase_minutes, is_typical=True),
        np.repeat(np.array(kwh_per_kwp) / hours, hours),
    )


def _records(
    study: Study, candidates: tuple[Candidate, ...], raw: RawResource, lake: Lake, dataset: str
) -> tuple[list[_Record], list[str]]:
    records: dict[str, _Record] = {}
    warnings: list[str] = []
    others = [candidate for candidate in candidates if candidate.name not in raw.power]
    if raw.table:
        names = [candidate.name for candidate in others]
        table, warnings = read_profile_table(sources_of(lake, raw.table), study, names)
        records = {name: _given(power) for name, power in table.items()}
    elif monthly := study.resource.monthly_kwh_per_kwp:
        even = _given(_even_months(monthly, study.phase_minutes))
        records = dict.fromkeys((c.name for c in others), even)
    elif raw.weather:
        from model.resource.pv import output_of
        from model.resource.sky import sky_of

        weather, warnings = read_weather(sources_of(lake, raw.weather), study)
        curated.write_weather(lake, dataset, weather)
        sky = sky_of(weather, study.site)
        records = {
            c.name: _Record(weather.timeline, partial(output_of, c.layout, sky, study.resource))
            for c in others
        }
    for candidate in candidates:
        if faces := raw.power.get(candidate.name):
            read = [read_power(sources_of(lake, f), study, candidate.configuration) for f in faces]
            mean = np.mean([power.kw_per_kwp for power, _ in read], axis=0)
            records[candidate.name] = _given(Power(read[0][0].timeline, mean))
            warnings += [warning for _, said in read for warning in said]
    return [records[candidate.name] for candidate in candidates], warnings


def p50_yields(lake: Lake, dataset: str) -> pl.DataFrame:
    frame, _ = lake.read_curated("yields", dataset, ["candidate", "p50_kwh_per_kwp"])
    return frame.cast({"candidate": pl.String}).unique(maintain_order=True)
