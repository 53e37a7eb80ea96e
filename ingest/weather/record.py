"""What the readers of weather and power share."""

from collections.abc import Sequence
from math import asin, cos, radians, sin, sqrt

import numpy as np

from ingest.tables.series import Part, Series
from ingest.tables.zones import spelled
from ingest.weather.file import WeatherFile
from model.calendar import Floats, Ints, Times
from model.errors import InputError
from model.resource.records import Timeline
from model.study.inputs import Site

# Cold modules under bright clouds pass their rating, but not by this much.
MOST_KW_PER_KWP = 1.5
# Inverters draw about this much at night, at most; no plant's best hour is as weak.
TRICKLE_KW_PER_KWP = 0.02
LIGHT_RANGE = "an irradiance in W/m2", -50, 1600
_FAR_KM = 25
# Stamps are whole minutes, in which the sun moves this far.
_FIT_ERROR_KM = 30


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


def held_minutes(series: Series, file: WeatherFile) -> Floats:
    """When each value holds: at its instant, or in the middle of its interval."""
    return series.start + file.has_means * (series.end - series.start) / 2


def sampled_timeline(series: Series, files: Sequence[WeatherFile], shift_minutes: int) -> Timeline:
    file, step_minutes = files[0], step_minutes_of(series)
    if any(other.is_typical != file.is_typical for other in files):
        name = next(other.name for other in files if other.is_typical)
        raise InputError(f"{name}: is a typical year; name it alone")
    if other := next((it for it in files if it.has_means != file.has_means), None):
        raise InputError(f"{other.name}: is {other.format}, unlike {file.name}; keep one kind")
    if file.is_typical and (hours := len(series.start) * step_minutes // 60) != 8760:
        raise InputError(f"{file.name}: has {hours:,} hours, and a typical year needs 8,760")
    offset_minutes = int(file.stamps.offset_minutes[0])
    if file.is_plain:
        offset_minutes = series.year_offset_minutes([])
    time = times(held_minutes(series, file))
    return Timeline(time, step_minutes, offset_minutes, file.is_typical).shifted(shift_minutes)


def check_range(part: Part, column: int, quantity: str, lowest: float, highest: float) -> None:
    values = part.values[:, column]
    if (is_out := (values < lowest) | (values > highest)).any():
        row = is_out.argmax()
        raise InputError(
            f"{part.table.name}, line {part.table.lines[row]}: {values[row]:g} cannot be "
            f"{quantity}; correct it, or check the unit"
        )


def distance_warnings(file: WeatherFile, site: Site) -> list[str]:
    return far_warnings(file.name, file.place, site, is_fitted=file.is_place_fitted)


def far_warnings(
    name: str, place: tuple[float, float] | None, site: Site, *, is_fitted: bool = False
) -> list[str]:
    if place is None:
        return []
    latitude, longitude = place
    north, east = radians(latitude - site.latitude), radians(longitude - site.longitude)
    across = cos(radians(latitude)) * cos(radians(site.latitude))
    distance_km = (
        2 * 6371 * asin(min(1, sqrt(abs(sin(north / 2) ** 2 + across * sin(east / 2) ** 2))))
    )
    if distance_km < _FAR_KM + _FIT_ERROR_KM * is_fitted:
        return []
    verb = "has the sun of" if is_fitted else "is for"
    return [
        f"{name}: {verb} {latitude:g}, {longitude:g}, which is {distance_km:.0f} km from the site"
    ]
