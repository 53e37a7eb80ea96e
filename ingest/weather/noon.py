"""Whether a record's days are centred where the longitude puts noon, and what would centre them."""

import numpy as np

from ingest.weather.sun import minutes_after_noon
from model.calendar import Floats, Ints

WEATHER_KEY, POWER_KEY = "resource.shift_minutes", "profile_shift_minutes"
# Between a true clock, which real files meet within a few minutes, and one half an hour off.
_FURTHEST_MINUTES = 18
# First and last light can hide this much of half an hour.
_LEAST_SIGN_MINUTES = 12
_SUMMER_TIME_MINUTES = 40
_FEWEST_DAYS = 20
_MOST_OF_A_YEAR_DAYS = 300
_LONGEST_DAY_MINUTES = 21 * 60
_DARK_SHARE = 0.001
# Above what a sensor reads at night.
_LIT_SHARE = 0.01
_CLEAR_QUANTILE = 0.9


def noon_warnings(
    name: str,
    minute: Floats,
    values: Floats,
    longitude: float,
    key: str,
    shifted_minutes: int = 0,
    *,
    level: bool = False,
) -> list[str]:
    """`key` has moved the record by `shifted_minutes` already. `level` is for the horizontal."""
    middle, month = _middles(minute, values, longitude)
    if len(middle) < _FEWEST_DAYS:
        return []
    is_summer = np.isin(month, range(3, 10))
    if min(is_summer.sum(), (~is_summer).sum()) >= _FEWEST_DAYS:
        summer, winter = middle[is_summer].mean(), middle[~is_summer].mean()
        if abs(summer - winter) > _SUMMER_TIME_MINUTES:
            return [
                f"{name}: solar noon from April to October comes {_apart(summer - winter)} than "
                "in the other months, so the stamps and their zone disagree on summer time; set "
                "`resource.timezone` for a table whose stamps have no offset, or "
                "write the file in standard time"
            ]
    clear = _clear_noon(minute, values, longitude) if level else None
    if not (late := _lateness(middle, clear, float(np.median(np.diff(minute))))):
        return []
    return [
        f"{name}: solar noon comes {_apart(late)} than at longitude {longitude:g}, as with a wrong "
        "time zone or stamps that mark another part of their interval; if the longitude is right, "
        f"set `{key}: {(shifted_minutes - late + 720) % 1440 - 720}`"
    ]


def lit_centre_minutes(minute: Ints | Floats, values: Floats, longitude: float) -> float | None:
    """How long after noon the lit rows are centred, or None if there are no days and nights."""
    is_lit = values > _LIT_SHARE * np.nan_to_num(values).max(initial=0)
    if not is_lit.any() or len(np.unique(minute[is_lit] % 1440 // 60)) == 24:
        return None
    return _centre(minutes_after_noon(minute[is_lit], longitude), np.ones(is_lit.sum()))


def _apart(minutes: float) -> str:
    return f"{abs(minutes):.0f} minutes {'later' if minutes > 0 else 'earlier'}"


def _lateness(middle: Floats, clear: float | None, step_minutes: float) -> int:
    """In minutes, rounded as finely as it is known; 0 if the stamps may be right."""
    late = float(middle.mean())
    # Samples place one day's middle within half a step; the sun's drift over a year halves that.
    doubt = step_minutes / (4 if len(middle) >= _MOST_OF_A_YEAR_DAYS else 2) + 7
    # A hill to one side moves the clear sky's noon but not first light, so the two must agree.
    if clear is not None and abs((clear - late + 720) % 1440 - 720) <= doubt:
        if abs(clear) < _FURTHEST_MINUTES or abs(late) < _LEAST_SIGN_MINUTES:
            return 0
        grain = 15 if abs(clear - 15 * round(clear / 15)) < 4 else 5
        return grain * round(clear / grain)
    grain = 30 if step_minutes > 30 else 15
    return grain * round(late / grain) if abs(late) > max(doubt, _FURTHEST_MINUTES) else 0


def _middles(minute: Floats, values: Floats, longitude: float) -> tuple[Floats, Ints]:
    """Each day's middle between first and last light, in minutes after noon; and its month.

    The sky lights every plane then, whereas the centre of the day's energy moves by hours with the
    way a plane faces.
    """
    minute = minute[values > _DARK_SHARE * max(values.max(), 0)]
    if not len(minute):
        return np.zeros(0), np.zeros(0, dtype=np.int64)
    solar = minutes_after_noon(minute, longitude)
    # Days are cut in the record's own night, which a wrong zone moves.
    centre = _centre(solar, np.ones(len(solar)))
    solar = (solar - centre + 720) % 1440 - 720 + centre
    first = np.flatnonzero(np.diff(minute - solar, prepend=-np.inf) > 720)
    dawn, dusk = np.minimum.reduceat(solar, first), np.maximum.reduceat(solar, first)
    has_night = dusk - dawn < _LONGEST_DAY_MINUTES
    return (dawn + dusk)[has_night] / 2, _month(minute[first])[has_night]


def _clear_noon(minute: Floats, values: Floats, longitude: float) -> float:
    """The centre of each month's brightest values by time of day, which clouds hardly move."""
    solar = minutes_after_noon(minute, longitude)
    cell = 1440 * _month(minute) + minute.astype(np.int64) % 1440
    order = np.lexsort((values, cell))
    _, first, count = np.unique(cell[order], return_index=True, return_counts=True)
    bright = order[first + (_CLEAR_QUANTILE * count).astype(np.int64)]
    return _centre(solar[bright], values[bright] * count)


def _centre(solar: Floats, weight: Floats) -> float:
    return float(np.angle(weight @ np.exp(2j * np.pi * solar / 1440)) * 720 / np.pi)


def _month(minute: Floats) -> Ints:
    """January is 0."""
    time = minute.astype(np.int64).astype("datetime64[m]")
    return time.astype("datetime64[M]").astype(np.int64) % 12
