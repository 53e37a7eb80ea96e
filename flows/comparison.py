"""From a study, a design and a meter file to their comparison."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from flows.steps.profiles import resource_sources
from flows.steps.raw import ingest_resource
from ingest.meter import read_meter
from ingest.profiles import records_of
from ingest.sources import read_sources
from ingest.tables.zones import offsets_at, spelled
from model.advice import study_warnings
from model.advice.keys import is_from_weather
from model.analysis.measured import Comparison, Field, daylight, minutes_late
from model.errors import InputError
from model.resource.candidates import candidates_of, position_of
from model.resource.records import Metered, Power
from model.study import Study
from model.study.series import Reading
from publish.lake.lake import Lake
from publish.tables.meter import MeterRun

FEWEST_HOURS, FEWEST_MONTHS, LONGEST_GAP_HOURS = 24, 11, 8760.0
# No loss or fault explains a meter this many times above or below the model.
FURTHEST_RATIO = 3


def field_of(study: Study, design_mw: Mapping[str, float], lake: Lake) -> tuple[Field, list[str]]:
    """Its output in the weather as it was, which is not scaled to P50."""
    if study.resource.monthly_kwh_per_kwp:
        raise InputError("resource.monthly_kwh_per_kwp has no hours to compare; give weather")
    if not all(0 < mw < np.inf for mw in design_mw.values()):
        raise InputError("--design: give each candidate that stands a size above 0")
    every = candidates_of(study)
    built = tuple(every[position_of(every, name, "--design")] for name in design_mw)
    sources = resource_sources(ingest_resource(study, lake.root), lake)
    # Weather that fills a gap is left out, so a gap of any length does no harm.
    lenient = study.changed("resource", "max_gap_hours", to=LONGEST_GAP_HOURS)
    records, weather, warnings = records_of(lenient if sources.weather else study, built, sources)
    powers = []
    for record in records:
        kw_per_kwp = record.output().kw_per_kwp
        if weather and weather.is_filled is not None and record.timeline is weather.timeline:
            kw_per_kwp = np.where(weather.is_filled, np.nan, kw_per_kwp)
        powers.append(Power(record.timeline, kw_per_kwp))
    warnings = [warning for warning in warnings if " filled " not in warning or not weather]
    return Field(study, list(zip(powers, design_mw.values(), strict=True))), warnings


def compare(
    study: Study,
    design_mw: Mapping[str, float],
    reading: Reading,
    lake: Lake,
    columns: Sequence[str] = (),
) -> MeterRun:
    sources = read_sources(reading.patterns)
    field, warnings = field_of(study, design_mw, lake)
    meter, doubts = read_meter(sources, reading, columns, study.site.timezone, 1000 * field.mw)
    is_lit = daylight(field, meter.start, meter.kw_per_kwp)
    if is_lit.sum() < FEWEST_HOURS:
        raise _too_few_hours(field, meter)
    start, zone = meter.start[is_lit], study.site.timezone or reading.timezone or "UTC"
    found = Comparison(field, start, start + offsets_at(start, zone), meter.kw_per_kwp[is_lit])
    running_dc = found.dc[found.measured > 0].sum()
    if not running_dc / FURTHEST_RATIO < found.measured.sum() < FURTHEST_RATIO * running_dc:
        raise InputError(
            f"{meter.name}: gives {found.measured.sum():,.4g} kWh/kWp where the model has "
            f"{found.modelled.sum():,.4g}. Check `unit` and `column`, that --design is in MW, and "
            "that each row holds its own interval's output, not a running total"
        )
    configurations = {each.name: each.configuration for each in candidates_of(study)}
    is_computed = all(
        is_from_weather(study, study.configurations[configurations[name]]) for name in design_mw
    )
    own_loss = study.resource.flat_loss if is_computed and not study.resource.losses else None
    warnings = [
        *_doubts(found, meter),
        *_caveats(found),
        *doubts,
        *study_warnings(study),
        *warnings,
    ]
    return MeterRun(meter.name, dict(design_mw), zone, found, own_loss, warnings)


def _too_few_hours(field: Field, meter: Metered) -> InputError:
    weather = field.parts[0][0].timeline.minutes.astype(np.int64)
    first, last = (spelled(weather[at]) for at in (0, -1))
    span = (
        f"runs from {spelled(meter.start[0])} to {spelled(meter.start[-1])} UTC"
        if len(meter.start)
        else "has no whole hour"
    )
    return InputError(
        f"{meter.name}: {span}, and the weather runs from {first} to {last}; they share under "
        f"{FEWEST_HOURS} hours of daylight, so give more of either for the same dates"
    )


def _doubts(found: Comparison, meter: Metered) -> Iterator[str]:
    field = found.field
    if any(power.timeline.is_typical for power, _ in field.parts):
        yield (
            "the weather is laid out as a typical year, so it meets the meter by date and time. "
            "Unless it was measured in the meter's own year, the errors are mostly the weather's"
        )
    if late := minutes_late(field, meter.start, meter.kw_per_kwp):
        fix = "try `--stamps end`, or " if 0 < late <= 60 else ""
        yield (
            f"{meter.name}: fits the model far better {abs(late)} minutes "
            f"{'earlier' if late > 0 else 'later'}; {fix}check `--timezone` and the azimuth"
        )
    if unmatched := np.isnan(field.dc_kw_per_kwp(meter.start[meter.kw_per_kwp > 0])).sum():
        yield f"{meter.name}: {unmatched:,} hours of output have no weather, and are left out"
    absent = np.setdiff1d(np.arange(found.start[0], found.start[-1], 60), meter.start)
    lacking = np.nansum(field.dc_kw_per_kwp(absent))
    if (share := lacking / (lacking + found.dc.sum())) > 0.01:
        yield (
            f"{meter.name}: lacks hours that hold {100 * share:.0f} % of the model's energy. They "
            "are left out, so if the plant was down in them, the losses here are too low"
        )


def _caveats(found: Comparison) -> Iterator[str]:
    study, months = found.field.study, found.local.astype("datetime64[m]").astype("datetime64[M]")
    if (count := len(np.unique(months.astype(np.int64) % 12))) < FEWEST_MONTHS:
        yield (
            f"the comparison has {count} of the 12 months. The bias moves with the season by "
            "several points, so its loss does not hold for a year"
        )
    if np.any(study.degradation.yearly) and months[-1] < np.datetime64(
        str(study.finance.first_year)
    ):
        yield "the meter ends before finance.first_year, so the plant counts as new; set it"
    if study.inverter and study.inverter.mw_ac is None:
        yield "the inverter has no size, so no clipping and no part load; set inverter.mw_ac"
    if others := [key for key in ("battery", "wind", "load") if getattr(study, key)]:
        yield (
            f"only the solar field is compared, without the study's {' and '.join(others)}; the "
            "meter must be the field's own"
        )
