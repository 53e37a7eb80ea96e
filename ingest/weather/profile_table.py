"""A table of kW per kWp, with one column for each configuration."""

from collections.abc import Sequence

import numpy as np

from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from ingest.tables.series import Part, joined, to_year_edges
from ingest.weather.clock import sunlit_stamps
from ingest.weather.file import Given
from ingest.weather.noon import WEATHER_KEY, noon_warnings
from ingest.weather.record import (
    MOST_KW_PER_KWP,
    TRICKLE_KW_PER_KWP,
    check_range,
    step_minutes_of,
    times,
)
from model.errors import InputError
from model.resource.records import Power, Timeline
from model.study import Study


def read_profile_table(
    sources: list[Source], study: Study, names: Sequence[str]
) -> tuple[dict[str, Power], list[str]]:
    """The named columns on one shared timeline, and warnings."""
    if not names:
        return {}, []
    parts = [_part(table, study, names) for table in read_tables(sources)]
    max_gap_hours, shift_minutes = study.resource.max_gap_hours, study.resource.shift_minutes
    zones = [study.resource.timezone, study.site.timezone]
    series = to_year_edges(joined(parts, max_gap_hours), zones, max_gap_hours)
    step_minutes = step_minutes_of(series)
    middle = times(series.start + step_minutes / 2)
    timeline = Timeline(middle, step_minutes, series.year_offset_minutes(zones))
    timeline = timeline.shifted(shift_minutes)
    powers, warnings = {}, list(series.warnings)
    for name, values in zip(names, series.values.T, strict=True):
        if 0 < values.max() < TRICKLE_KW_PER_KWP:
            raise InputError(
                f"{series.name}: {name!r} peaks at {values.max():g}, which cannot be kW per kWp; "
                "check the unit"
            )
        if values.max() <= 0:
            warnings.append(f"{series.name}: {name!r} never produces")
        elif values.min() < 0:
            warnings.append(f"{series.name}: {name!r} has values just below 0, which count as 0")
        powers[name] = Power(timeline, values.clip(0))
    # The columns share their stamps, so one check serves them all.
    brightest = series.values.max(axis=1)
    return powers, warnings + noon_warnings(
        series.name, timeline.minutes, brightest, study.site.longitude, WEATHER_KEY, shift_minutes
    )


def _part(table: Table, study: Study, names: Sequence[str]) -> Part:
    values = np.column_stack([numbers(table, table.require(name)) for name in names])
    site = study.site
    given = Given(study.resource.timezone or site.timezone, (site.latitude, site.longitude))
    try:
        stamps = sunlit_stamps(table, values.max(axis=1), given)
    except InputError as error:
        raise InputError(str(error).replace("`timezone`", "`resource.timezone`")) from None
    part = Part(table, stamps, values)
    for column, name in enumerate(names):
        check_range(part, column, f"kW per kWp of {name!r}", -TRICKLE_KW_PER_KWP, MOST_KW_PER_KWP)
    return part
