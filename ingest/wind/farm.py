"""A wind farm's record as yields, and as output in each of the study's weather years."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from ingest import p50
from ingest.sources import Source
from ingest.tables import Table, unpacked
from ingest.text import listing
from ingest.weather.open_meteo import any_table
from ingest.weather.publishers import Stated, opened
from ingest.weather.record import far_warnings
from ingest.wind.profile import profile_part
from ingest.wind.speeds import air_of, read_speeds, refuse_solar_weather
from ingest.wind.turbine import read_curve
from ingest.years import Record, has_no_year, whole_years
from model.calendar import Floats
from model.errors import InputError
from model.resource.records import GIVEN, Output
from model.resource.wind import Air, hub_density_kg_m3, hub_speed_m_s, wind_output
from model.study import Study
from model.study.wind import Wind, WindProfile, WindSpeed

# The further a shear law is carried, the more it errs.
_FURTHEST_RATIO = 1.5
_YEAR_HOURS = 8760

Files = list[tuple[Table, Stated]]


@dataclass(frozen=True)
class Farm:
    # By [weather year, slot].
    kw_per_kw: Floats
    # The gain or loss at each stage. They sum to the P50 yield.
    stages_kwh_per_kw: dict[str, float]
    # For each whole year of the wind record.
    record_kwh_per_kw: dict[int, float]
    turbine_mw: float | None
    warnings: list[str]


@dataclass(frozen=True)
class _Source:
    record: Record
    # The output at each of the record's samples: as it was, or with this year at the long term.
    output: Callable[[int | None], Output]
    turbine_mw: float | None
    warnings: list[str]


def read_farm(
    sources: list[Source],
    curves: list[Source],
    entry: Wind,
    study: Study,
    solar_years: Sequence[int],
    *,
    is_solar_typical: bool = False,
) -> Farm:
    files = []
    for plain in unpacked(sources):
        refuse_solar_weather(plain)
        files.append(opened(any_table(plain)))
    if isinstance(reading := entry.reading, WindSpeed):
        source = _from_speeds(files, curves, reading, entry, study)
    else:
        source = _from_profile(files, reading, entry, study)
    record, alignment = source.record, source.record.alignment
    output = source.output(None)
    yields = {year: _YEAR_HOURS * it for year, it in record.yearly_means(output.kw_per_kwp).items()}
    shared = set() if is_solar_typical or record.is_typical else set(solar_years) & set(yields)
    years = _paired(solar_years, shared, yields)
    power = [
        alignment.apply(source.output(year).kw_per_kwp)[alignment.years.index(year)]
        for year in years
    ]
    warnings = record.warnings + source.warnings
    for table, stated in files:
        warnings += far_warnings(table.name, stated.place, study.site)
    if apart := {
        sun: wind for sun, wind in zip(solar_years, years, strict=True) if sun not in shared
    }:
        warnings.append(_apart_warning(apart, record, is_solar_typical))
    if not record.is_typical and not (entry.speed and entry.speed.long_term_mean_m_s):
        warnings += p50.short_record_warning(len(yields))
    stages = output.changes(float(np.mean(list(yields.values()))))
    return Farm(np.array(power), stages, yields, source.turbine_mw, list(dict.fromkeys(warnings)))


def _paired(solar_years: Sequence[int], shared: set[int], yields: dict[int, float]) -> list[int]:
    """The wind year for each: its own, or else one that is spare, the most ordinary first."""
    mean = np.mean(list(yields.values()))
    spare = cycle(sorted(yields, key=lambda year: (year in shared, abs(yields[year] - mean))))
    return [year if year in shared else next(spare) for year in solar_years]


def _apart_warning(apart: dict[int, int], record: Record, is_solar_typical: bool) -> str:
    sun = "a typical year" if is_solar_typical else listing(map(str, apart))
    wind = listing(map(str, dict.fromkeys(apart.values())))
    if record.is_typical:
        wind = "twelve months that are no calendar year"
    return (
        f"wind and sun are of different years: the sun of {sun} meets the wind of {wind}, so "
        "their seasons and hours of the day match but their weather does not; give both for the "
        "same years, and name those in `resource.shape_years`"
    )


def _from_profile(files: Files, reading: WindProfile, entry: Wind, study: Study) -> _Source:
    zone = study.site.timezone
    parts = [profile_part(*file, reading, zone, entry.existing_mw) for file in files]
    record = whole_years(parts, reading, study, is_typical=has_no_year(*files[0], reading))
    output = Output(record.values[:, 0], {f"wind {GIVEN}": 1.0})
    return _Source(record, lambda _: output, None, [])


def _from_speeds(
    files: Files, curves: list[Source], reading: WindSpeed, entry: Wind, study: Study
) -> _Source:
    hub_m, stated = entry.hub_height_m or 0.0, files[0][1]
    read = [read_speeds(*file, reading, study.site.timezone, hub_m) for file in files]
    if other := next((it for it in read if it.sensors != read[0].sensors), None):
        raise InputError(
            f"{other.part.table.name}: has other heights or quantities than "
            f"{read[0].part.table.name}; give every file the same columns"
        )
    record = whole_years(
        [it.part for it in read],
        reading,
        study,
        is_typical=has_no_year(*files[0], reading),
        are_instants=stated.is_era5 and not reading.stamps,
    )
    elevation_m = stated.elevation_m if reading.elevation_m is None else reading.elevation_m
    air = air_of(read[0].sensors, record.values, elevation_m or 0.0)
    curve, warnings = read_curve(curves)
    warnings += [f"{record.name}: {it}" for it in _doubts(air, reading, hub_m, elevation_m)]
    speed = hub_speed_m_s(air, hub_m, reading.shear_exponent)
    density = hub_density_kg_m3(air, hub_m) if reading.air_density else None
    means = record.yearly_means(speed)
    if not all(means.values()):
        raise InputError(f"{record.name}: has a year without any wind; check `column`")
    mean = float(np.mean(list(means.values())))

    def output(year: int | None) -> Output:
        own = means[year] if year and study.resource.normalise else mean
        factor = (reading.long_term_mean_m_s or mean) / own
        return wind_output(speed, curve, entry.losses_by_name, density, factor)

    return _Source(record, output, curve.turbine_mw, warnings)


def _doubts(air: Air, reading: WindSpeed, hub_m: float, elevation_m: float | None) -> list[str]:
    top_m, doubts = max(air.speed_m_s), []
    if len(air.speed_m_s) == 1 and top_m != hub_m and reading.shear_exponent is None:
        doubts.append(
            f"has speeds at {top_m:g} m alone, so they are carried to the hub with an exponent of "
            "1/7; set the site's own as `shear_exponent`"
        )
    if hub_m > _FURTHEST_RATIO * top_m:
        doubts.append(
            f"its speeds at {top_m:g} m are far below the hub at {hub_m:g} m, so the yield is "
            "uncertain; give higher ones, or `long_term_mean_m_s`"
        )
    if reading.air_density and not air.pressure_pa and elevation_m is None:
        doubts.append("has no air pressure, so the site is taken at sea level; set `elevation_m`")
    return doubts
