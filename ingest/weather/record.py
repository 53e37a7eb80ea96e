"""What the readers of weather and power share."""

from math import asin, cos, radians, sin, sqrt

import numpy as np

from ingest.tables.series import Part, Series
from ingest.tables.zones import spelled
from model.calendar import Floats, Ints, Times
from model.errors import InputError
from model.records import Timeline
from model.study.inputs import Site

# Cold modules under bright clouds pass their rating, but not by this much.
MOST_KW_PER_KWP = 1.5
_FAR_KM = 25


def times(minutes: Ints | Floats) -> Times:
    return (minutes * 60).astype(np.int64).astype("datetime64[s]")


def step_minutes_of(series: Series) -> int:
    lengths = series.end - series.start
    if (differs := lengths != lengths[0]).any():
        raise InputError(
            f"{series.name}: the step changes at {spelled(series.start[differs.argmax()])} UTC; "
            "give every file the same one"
        )
    if 60 % lengths[0]:
        raise InputError(
            f"{series.name}: has a row every {lengths[0]} minutes; give one for every hour, or for "
            "every equal part of an hour"
        )
    return int(lengths[0])


def sampled_timeline(series: Series) -> Timeline:
    """The timeline of values that hold at their stamps, as PVGIS's do."""
    return Timeline(times(series.start), step_minutes_of(series))


def check_range(part: Part, column: int, quantity: str, lowest: float, highest: float) -> None:
    values = part.values[:, column]
    if (is_out := (values < lowest) | (values > highest)).any():
        row = is_out.argmax()
        raise InputError(
            f"{part.table.name}, line {part.table.lines[row]}: {values[row]:g} cannot be "
            f"{quantity}; correct it, or check the unit"
        )


def distance_warnings(
    name: str, latitude: float | None, longitude: float | None, site: Site
) -> list[str]:
    if latitude is None or longitude is None:
        return []
    north, east = radians(latitude - site.latitude), radians(longitude - site.longitude)
    across = cos(radians(latitude)) * cos(radians(site.latitude))
    distance_km = (
        2 * 6371 * asin(min(1, sqrt(abs(sin(north / 2) ** 2 + across * sin(east / 2) ** 2))))
    )
    if distance_km < _FAR_KM:
        return []
    return [
        f"{name}: is for {latitude:g}, {longitude:g}, which is {distance_km:.0f} km from the site"
    ]
