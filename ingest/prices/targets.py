"""Bringing a shape of prices to a baseload and a capture rate."""

import numpy as np

from model import calendar
from model.calendar import Floats, Ints
from model.errors import InputError
from model.resource.capture import capture_rate
from model.study import Study
from model.study.series import Target, Targets

# The sunniest hour's price moves by at most e to this power against the night's.
STEEPEST = 20.0
_NO_MEAN = "targets: the prices that shape {} have no mean above 0; use another file"


def meet_targets(shape: Floats, targets: Targets, study: Study, solar: Floats | None) -> Floats:
    """Scale each period to its baseload, then tilt it along solar output to its capture rate."""
    months = calendar.month_of_slot(study.step_minutes)
    price = shape.copy()
    for row, year in zip(price, study.finance.years, strict=True):
        exists = ~np.isnan(row)
        baseloads = _in_year(targets.baseload_per_mwh, year)
        for when, baseload, slots in _periods(baseloads, year, months, exists):
            row[slots] = _scaled(row[slots], baseload, when)
        if targets.capture_rate is None or solar is None:
            continue
        # Tilting within each period of either target leaves every baseload as it is.
        kept = months if len(baseloads) == 12 else np.zeros_like(months)
        tilt = _shifted if targets.add_negative_prices else _reweighted
        rates = _in_year(targets.capture_rate, year)
        for when, rate, slots in _periods(rates, year, months, exists):
            # A polar night, or a baseload of 0, has no capture rate.
            if not (solar[slots].any() and row[slots].any()):
                continue
            if row[slots].mean() <= 0:
                raise InputError(_NO_MEAN.format(when))
            period = kept[slots] - kept[slots].min()
            row[slots] = tilt(row[slots], solar[slots], period, rate, when)
    return price


def _in_year(target: Target, year: int) -> Floats:
    """One value, or twelve."""
    if not isinstance(target, dict):
        return np.atleast_1d(np.array(target, dtype=float))
    years = sorted(target)
    values = np.array(np.broadcast_arrays(*(np.atleast_1d(target[y]) for y in years)))
    return np.array([np.interp(year, years, column) for column in values.T])


def _periods(
    values: Floats, year: int, months: Ints, exists: calendar.Bools
) -> list[tuple[str, float, calendar.Bools]]:
    """The name, target and slots of the year, or of each of its months."""
    if len(values) == 1:
        return [(str(year), values[0], exists)]
    return [(f"{year}-{at + 1:02}", values[at], exists & (months == at)) for at in range(12)]


def _scaled(price: Floats, baseload: float, when: str) -> Floats:
    if price.mean() <= 0:
        raise InputError(_NO_MEAN.format(when))
    if baseload < 0:
        raise InputError(
            f"targets.baseload_per_mwh: {baseload:g} in {when} would turn the sign of every "
            "price; give 0 or more"
        )
    return price * (baseload / price.mean())


def _reweighted(price: Floats, solar: Floats, period: Ints, rate: float, when: str) -> Floats:
    """Move value between the hours that have a positive price, so that no price changes sign.

    Each is multiplied by exp(slope · output), and each period's sum is restored. The capture rate
    rises with the slope, so one slope meets it.
    """
    from scipy.optimize import brentq

    positive, sun = np.maximum(price, 0), solar / solar.max()
    rest, sums = price - positive, np.bincount(period, positive)

    def tilted(slope: float) -> Floats:
        moved = positive * np.exp(slope * sun)
        restore = sums / np.maximum(np.bincount(period, moved), np.finfo(float).tiny)
        return rest + moved * restore[period]

    def miss(slope: float) -> float:
        return (capture_rate(tilted(slope), solar) or 0.0) - rate

    if abs(miss(0)) < 1e-12:
        return price
    low, high = miss(-STEEPEST), miss(STEEPEST)
    if not low <= 0 <= high:
        raise _out_of_reach(rate, when, rate + low, rate + high)
    return tilted(brentq(miss, -STEEPEST, STEEPEST))


def _shifted(price: Floats, solar: Floats, period: Ints, rate: float, when: str) -> Floats:
    """Add a multiple of the output less its mean, which may take prices below 0."""
    lean = solar - (np.bincount(period, solar) / np.bincount(period))[period]
    if np.allclose(lean, 0):
        return _reweighted(price, solar, period, rate, when)
    return price + lean * (rate * price.mean() * solar.sum() - price @ solar) / (lean @ solar)


def _out_of_reach(rate: float, when: str, low: float, high: float) -> InputError:
    head = f"targets.capture_rate: {rate:g} cannot be met in {when}"
    if high - low < 1e-9:
        return InputError(
            f"{head}, as these prices and this output allow only {low:.6g}; remove it"
        )
    # Rounded inwards, so that either end can be typed in.
    low, high = np.ceil(1000 * low) / 1000, np.floor(1000 * high) / 1000
    other = ", or set targets.add_negative_prices: true" if rate < low else ""
    return InputError(
        f"{head} without new negative prices; give a fraction from {low:zg} to {high:zg}{other}"
    )
