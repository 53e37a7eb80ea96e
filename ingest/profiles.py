"""From weather, or from power as given, to each candidate's P50 profile."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from ingest import p50
from ingest.alignment import Alignment
from ingest.horizon import read_skyline
from ingest.sources import Source
from ingest.weather import read_power, read_profile_table, read_weather
from model import calendar
from model.calendar import Floats
from model.resource.candidates import Candidate, candidates_of
from model.resource.capture import standard_plane
from model.resource.horizon import behind
from model.resource.pv import output_of
from model.resource.records import GIVEN, TYPICAL_YEAR, Output, Power, Timeline, Weather
from model.resource.sky import sky_of
from model.study import Study

MOST_THREADS = 8


@dataclass(frozen=True)
class ResourceSources:
    """The files of a study's weather or power."""

    # What messages call them all.
    name: str
    weather: list[Source]
    table: list[Source]
    # For each candidate with power of its own: the files of each of its faces. They are gone
    # through once, so they may be fetched only then.
    power: Mapping[str, Iterable[list[Source]]]
    horizon: list[Source]


@dataclass(frozen=True)
class Yield:
    """One candidate's long-term figures."""

    statistics: p50.Statistics
    # The gain or loss at each stage from sunlight to net power. They sum to the P50 yield.
    stages_kwh_per_kwp: dict[str, float]


@dataclass(frozen=True)
class P50Profiles:
    # The shape years, and any other weather year that a price entry is paired with.
    years: list[int]
    shape_years: list[int]
    # No candidate has real years.
    is_typical: bool
    # By [candidate, year, slot].
    kw_per_kwp: Floats
    yields: dict[str, Yield]
    # The weather, and its output by [year, slot] on the standard plane. None if power is given.
    weather: Weather | None
    reference_kw_per_kwp: Floats | None
    warnings: list[str]


@dataclass(frozen=True)
class Record:
    """A candidate's whole record, computed on demand: all of them at once would not fit."""

    timeline: Timeline
    output: Callable[[], Output]


def p50_profiles(
    study: Study,
    sources: ResourceSources,
    counted: Callable[[Iterator[Yield], int], Iterable[Yield]] = lambda items, _: items,
) -> P50Profiles:
    """Every candidate's profile. `counted` is given the results as they come, and their number."""
    candidates = candidates_of(study)
    plane = (standard_plane(study.site.latitude),) if sources.weather else ()
    records, weather, warnings = records_of(study, candidates + plane, sources)
    timelines = {id(record.timeline): record.timeline for record in records}
    aligned = {
        key: Alignment(line, study.step_minutes, study.phase_minutes)
        for key, line in timelines.items()
    }
    dated = [aligned[key] for key, line in timelines.items() if not line.is_typical]
    complete = set.intersection(*(set(it.years) for it in dated or aligned.values()))
    shape_years, years = p50.pick_years(study, complete, sources.name)
    lengths = [len(alignment.years) for alignment in dated]
    warnings += p50.short_record_warning(min(lengths, default=p50.ADVISED_YEARS))
    if 0 < len(dated) < len(timelines):
        warnings.append(
            "some configurations have a typical year and others real years, so their yields "
            "differ by weather as well as by layout; the typical year stands for every shape year"
        )

    slots = calendar.DAYS * calendar.slots_per_day(study.step_minutes)
    power = np.empty((len(records), len(years), slots), dtype=np.float32)

    def fill(j: int) -> Yield:
        output, alignment = records[j].output(), aligned[id(records[j].timeline)]
        scale = study.resource.normalise
        own = [TYPICAL_YEAR] * len(years) if records[j].timeline.is_typical else years
        power[j], statistics = p50.normalise(output.kw_per_kwp, alignment, own, scale=scale)
        if j < len(candidates):
            name = f"{_origin(study, candidates[j])}: {candidates[j].name}"
            p50.check_possible(name, statistics, power[j], study.site.latitude)
        return Yield(statistics, output.changes(statistics.p50_kwh_per_kwp))

    # NumPy works outside the interpreter's lock, so threads use every core.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool:
        yields = list(counted(pool.map(fill, range(len(records))), len(records)))
    return P50Profiles(
        years=years,
        shape_years=shape_years,
        is_typical=not dated,
        kw_per_kwp=power[: len(candidates)],
        yields={candidate.name: yields[j] for j, candidate in enumerate(candidates)},
        weather=weather,
        reference_kw_per_kwp=power[-1] if plane else None,
        warnings=list(dict.fromkeys(warnings)),
    )


def _origin(study: Study, candidate: Candidate) -> str:
    """The key that names a candidate's power."""
    if study.configurations[candidate.configuration].profile_files:
        return f"configurations.{candidate.configuration}.profile_files"
    return f"resource.{study.resource.sources[0]}"


def _given(power: Power) -> Record:
    return Record(power.timeline, partial(Output, power.kw_per_kwp, {GIVEN: 1.0}))


def _even_months(kwh_per_kwp: tuple[float, ...], phase_minutes: int) -> Power:
    """Only each month's total counts, so it is spread over the month's hours."""
    hours = 24 * calendar.DAYS_IN_MONTH
    middles = calendar.interval_starts(TYPICAL_YEAR, 60, phase_minutes) + np.timedelta64(30, "m")
    return Power(
        Timeline(middles, 60, -phase_minutes, is_typical=True),
        np.repeat(np.array(kwh_per_kwp) / hours, hours),
    )


def records_of(
    study: Study, candidates: tuple[Candidate, ...], sources: ResourceSources
) -> tuple[list[Record], Weather | None, list[str]]:
    records: dict[str, Record] = {}
    warnings: list[str] = []
    weather = None
    others = [candidate for candidate in candidates if candidate.name not in sources.power]
    if sources.table:
        names = [candidate.name for candidate in others]
        table, warnings = read_profile_table(sources.table, study, names)
        records = {name: _given(power) for name, power in table.items()}
    elif monthly := study.resource.monthly_kwh_per_kwp:
        even = _given(_even_months(monthly, study.phase_minutes))
        records = dict.fromkeys((c.name for c in others), even)
    elif sources.weather:
        weather, warnings = read_weather(sources.weather, study)
        sky = sky_of(weather, study.site)
        if study.horizon:
            skyline, doubts = read_skyline(study.horizon, sources.horizon, study.site)
            sky, warnings = behind(skyline, sky, weather, study.site), warnings + doubts
        output = partial(output_of, sky=sky, resource=study.resource, kind=study.module)
        records = {c.name: Record(weather.timeline, partial(output, c.layout)) for c in others}
    for candidate in candidates:
        if faces := sources.power.get(candidate.name):
            read = [read_power(files, study, candidate.configuration) for files in faces]
            mean = np.mean([power.kw_per_kwp for power, _ in read], axis=0)
            records[candidate.name] = _given(Power(read[0][0].timeline, mean))
            warnings += [warning for _, own in read for warning in own]
    return [records[candidate.name] for candidate in candidates], weather, warnings
