"""A year of load from the shapes of a weekday and of a weekend day."""

from calendar import isleap

import numpy as np

from ingest.load import LoadSeries
from ingest.tables.zones import new_year_minute, offsets_at
from model.study.series import Load

_STEP_MINUTES = 15


def shaped_load(entry: Load, zone: str, year: int) -> LoadSeries:
    """Laid on a common year, since a site's year has no 29 February."""
    year -= isleap(year)
    new_year = new_year_minute(year)
    first = new_year - int(offsets_at(np.array([new_year]), zone)[0])
    start = first + np.arange(0, 365 * 1440, _STEP_MINUTES)
    offset = offsets_at(start, zone)
    day, minute = np.divmod(start + offset, 1440)
    shapes = np.array([entry.weekday_shape, entry.weekend_shape or entry.weekday_shape])
    shape = shapes[1 - np.is_busday(day.astype("datetime64[D]")), minute // 60]
    kwh = shape * (entry.yearly_kwh or 0.0) / shape.sum()
    return LoadSeries("load", start, start + _STEP_MINUTES, kwh, kwh < 0, offset, [])
