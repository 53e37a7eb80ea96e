"""A parametric forecast: a baseload for each year times a month-by-hour shape."""

import numpy as np

from ingest.prices.slots import on_slots, utc_minutes
from ingest.tables.zones import offsets_at
from model.calendar import Floats, Ints
from model.errors import InputError
from model.study import Study
from model.study.inputs import Site
from model.study.series import PriceCurve

# Every zone's offset is a multiple of this.
_FINE_MINUTES = 15
# The sundial's lead over mean solar time in the middle of each month.
_EQUATION_OF_TIME_MINUTES = np.array([-9, -14, -9, 0, 4, 0, -6, -4, 5, 14, 15, 5])


def curve_year(curve: PriceCurve, year: int, zone: str | None, study: Study) -> Floats:
    """The year's slots, whose mean is its baseload."""
    minutes = utc_minutes(year, _FINE_MINUTES)
    if curve.shape is None:
        shape = _default_shape(minutes, study.site, curve.midday_dip)
    else:
        shape = _given_shape(minutes, np.array(curve.shape), zone)
    if shape.mean() <= 0:
        raise InputError("prices: a curve's `shape` must have a mean above 0")
    values = _baseload_per_mwh(curve, year) * shape / shape.mean()
    return on_slots(values, _FINE_MINUTES, study)


def _baseload_per_mwh(curve: PriceCurve, year: int) -> float:
    given = curve.baseload_per_mwh
    if not isinstance(given, dict):
        return given
    if not given:
        raise InputError("prices: a curve's `baseload_per_mwh` is empty; give it a year and price")
    years, prices = zip(*sorted(given.items()), strict=True)
    return float(np.interp(year, years, prices))


def _month(minutes: Ints) -> Ints:
    return minutes.astype("datetime64[m]").astype("datetime64[M]").astype(np.int64) % 12


def _given_shape(minutes: Ints, shape: Floats, zone: str | None) -> Floats:
    if len(shape) not in (1, 12):
        raise InputError(f"prices: a curve's `shape` has {len(shape)} rows; give it 1 or 12")
    if zone is None:
        raise InputError("prices: a curve's `shape` is by local hour, so set `site.timezone`")
    local = minutes + offsets_at(minutes, zone)
    return shape[_month(local) % len(shape), local % 1440 // 60]


def _default_shape(minutes: Ints, site: Site, midday_dip: float) -> Floats:
    """Illustrative: a morning peak, a higher evening one, and a dip where the sun is highest."""
    month = _month(minutes)
    solar_minutes = minutes + _FINE_MINUTES / 2 + 4 * site.longitude
    solar_hour = (solar_minutes + _EQUATION_OF_TIME_MINUTES[month]) / 60

    def bump(hour: float, width_hours: float) -> Floats:
        return np.exp(-0.5 * (((solar_hour - hour + 12) % 24 - 12) / width_hours) ** 2)

    # Mid-spring has much sun and little demand; mid-autumn dips half as far.
    spring_month = 3 if site.latitude >= 0 else 9
    season = 0.75 + 0.25 * np.cos(2 * np.pi * (month - spring_month) / 12)
    peaks = 1 + 0.2 * bump(6.5, 1.3) + 0.35 * bump(19, 1.6)
    return peaks * (1 - midday_dip * season * bump(12, 2.6))
