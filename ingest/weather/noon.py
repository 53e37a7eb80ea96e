"""Whether a record's days are centred where the longitude puts noon."""

import numpy as np

from ingest.weather.sun import minutes_after_noon
from model.calendar import Floats, Ints

# Hourly samples alone can put the middle of a tropical day half an hour off.
_FURTHEST_MINUTES = 35
_FEWEST_DAYS = 20
_LONGEST_DAY_MINUTES = 21 * 60
_DARK_SHARE = 0.001


def noon_warnings(name: str, minute: Ints | Floats, values: Floats, longitude: float) -> list[str]:
    shifts = noon_shifts_minutes(minute, values, longitude)
    off = {season: shift for season, shift in shifts.items() if abs(shift) > _FURTHEST_MINUTES}
    if not off:
        return []
    season = max(off, key=lambda season: abs(off[season]))
    when = f" from {season}" if len(off) < len(shifts) else ""
    return [
        f"{name}: solar noon{when} comes {abs(off[season]):.0f} minutes "
        f"{'later' if off[season] > 0 else 'earlier'} than at longitude {longitude:g}; check the "
        "time zone, summer time, which end of an interval the stamps mark, and the longitude's sign"
    ]


def noon_shifts_minutes(
    minute: Ints | Floats, values: Floats, longitude: float
) -> dict[str, float]:
    """How late the middle of the day is, in each season of the clocks that has enough days.

    The middle lies between first and last light. The sky lights every plane then, whereas the
    centre of the day's energy moves by hours with the way a plane faces.
    """
    is_lit = values > _DARK_SHARE * max(values.max(), 0)
    if not is_lit.any():
        return {}
    minute = minute[is_lit]
    solar = minutes_after_noon(minute, longitude)
    # Days are cut in the record's own night, which a wrong zone moves.
    centre = np.angle(np.exp(2j * np.pi * solar / 1440).sum()) * 720 / np.pi
    solar = (solar - centre + 720) % 1440 - 720 + centre
    first = np.flatnonzero(np.diff(minute - solar, prepend=-np.inf) > 720)
    dawn, dusk = np.minimum.reduceat(solar, first), np.maximum.reduceat(solar, first)
    month = minute[first].astype(np.int64).astype("datetime64[m]").astype("datetime64[M]")
    is_summer = np.isin(month.astype(np.int64) % 12, range(3, 10))
    has_night = dusk - dawn < _LONGEST_DAY_MINUTES
    seasons = {"April to October": is_summer, "November to March": ~is_summer}
    return {
        season: float((dawn + dusk)[days & has_night].mean() / 2)
        for season, days in seasons.items()
        if (days & has_night).sum() >= _FEWEST_DAYS
    }
