"""Measures of return on a series of yearly cash flows, the first at time 0."""

import numpy as np

from model.calendar import Bools, Floats


def internal_rates(net: Floats, times: Floats | None = None) -> list[float]:
    """Every rate above -100 % at which the NPV is zero, rising. By default flows are a year apart.

    Late costs can give several, and iterative solvers find only one; so take all real roots.
    """
    if times is not None:
        return _by_bisection(net, times - times[0])
    roots = np.roots(net) if net.any() else np.array([])
    growth = roots[(np.abs(roots.imag) < 1e-9) & (roots.real > 1e-9)].real
    return sorted(float(g - 1) for g in growth)


def _by_bisection(net: Floats, times: Floats) -> list[float]:
    """Between neighbours on a fine grid of continuous rates, from -95 % to 20,000 % a year."""

    def is_positive(rates: Floats) -> Bools:
        return np.exp(-np.outer(rates, times)) @ net > 0

    grid = np.linspace(-3, 5.3, 831)
    sign = is_positive(grid)
    at = np.flatnonzero(sign[:-1] != sign[1:])
    low, step = grid[at], grid[1] - grid[0]
    for _ in range(40):
        step /= 2
        low = low + step * (is_positive(low + step) == sign[at])
    return np.expm1(low).tolist()


def irr(net: Floats, times: Floats | None = None) -> float | None:
    """The largest internal rate, or None where there is none."""
    return max(internal_rates(net, times), default=None)


def irr_note(net: Floats, times: Floats | None = None) -> str | None:
    """Why there is no IRR, or that there are several."""
    rates = internal_rates(net, times)
    if len(rates) > 1:
        return f"the largest of {len(rates)} rates at which the NPV is zero"
    if rates:
        return None
    if not net.any():
        return "nothing is built"
    return "no money is put in" if net.min() >= 0 else "no rate makes the NPV zero"


def payback_years(net: Floats) -> float | None:
    """When the running total turns positive for good, reading each year's flow as even."""
    total = np.cumsum(net)
    owing = np.flatnonzero(total < 0)
    if not owing.size or owing[-1] == len(net) - 1:
        return None
    last = owing[-1]
    return float(last - total[last] / net[last + 1])


def ratio(top: Floats | float, bottom: Floats | float) -> float | None:
    return float(top / bottom) if bottom > 0 else None
