"""The mean and spread of a site's NPV against its size, in closed form (Iborra, 2016).

Load, yield and prices are normal within each month and hour of the day, and independent of each
other and from hour to hour.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from model.calendar import Floats
from model.finance.returns import payback_years, ratio
from model.plant.clock import Clock
from model.study.uncertainty import Uncertainty

# Each attitude maximises the mean NPV plus this many standard deviations.
ATTITUDES = {"very cautious": -2, "cautious": -1, "expected": 0, "bold": 1, "very bold": 2}
MOST_STEPS = 1000
CURVE_ROWS = 101


class Normal(NamedTuple):
    mean: Floats
    deviation: Floats


@dataclass(frozen=True)
class Cells:
    """One hour's values, by [month, local hour of the day]."""

    # How many of the year's hours fall in the cell.
    hours: Floats
    load_kwh: Normal
    yield_kwh_per_kw: Normal
    self_used_per_kwh: Normal
    surplus_per_kwh: Normal


class Moments(NamedTuple):
    """Expectations for one hour of each cell."""

    surplus_kwh: Floats
    surplus_squared: Floats
    saving: Floats
    saving_variance: Floats


class Costs(NamedTuple):
    capex: float
    yearly_opex: float
    # At time 0 and each year's end: replacements and the end of life, less grants and the loan.
    other: Floats | float = 0.0


@dataclass(frozen=True)
class Sizing:
    curve: list[dict[str, Any]]
    choices: list[dict[str, Any]]


def cells_of(
    clock: Clock,
    load_mwh: Floats,
    output_mwh_per_mw: Floats,
    import_price: Floats,
    export_price: Floats,
) -> Cells:
    """The statistics of one year of steps, whose prices are per MWh."""
    if clock.local_time is None:
        raise ValueError("uncertainty needs the load by the hour; give a meter file or remove it")
    # Elapsed time, unlike the wall clock, keeps apart the hour that autumn repeats.
    elapsed_hours = np.floor(np.cumsum(clock.hours) - clock.hours / 2)
    starts = np.unique(elapsed_hours, return_index=True)[1]
    hour_of_day = clock.local_time[starts].astype("datetime64[h]").astype(np.int64) % 24
    cell = clock.month[starts] * 24 + hour_of_day

    def totals(by_hour: Floats) -> Floats:
        return np.bincount(cell, by_hour, 12 * 24).astype(float).reshape(12, 24)

    hours = totals(np.ones(len(cell)))

    def normal(by_step: Floats) -> Normal:
        by_hour = np.add.reduceat(by_step, starts)
        mean = totals(by_hour) / hours
        return Normal(mean, np.sqrt(totals((by_hour - mean.ravel()[cell]) ** 2) / hours))

    prices = (normal(price * clock.hours / 1000) for price in (import_price, export_price))
    return Cells(hours, normal(load_mwh * 1000), normal(output_mwh_per_mw), *prices)


def moments(cells: Cells, size_kw: float) -> Moments:
    """An hour saves `output · worth − surplus · (worth − sale)`, with a censored normal surplus."""
    output, output_deviation = (size_kw * each for each in cells.yield_kwh_per_kw)
    worth, worth_deviation = cells.self_used_per_kwh
    sale, sale_deviation = cells.surplus_per_kwh
    gap = output - cells.load_kwh.mean
    deviation = np.hypot(output_deviation, cells.load_kwh.deviation)
    # With no spread, a surplus is either certain or impossible.
    z = np.divide(gap, deviation, out=np.copysign(np.inf, gap), where=deviation > 0)
    chance, density = _normal_cdf(z), np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
    surplus = gap * chance + deviation * density
    surplus_squared = (gap**2 + deviation**2) * chance + gap * deviation * density
    output_by_surplus = output * surplus + output_deviation**2 * chance
    saving = output * worth - surplus * (worth - sale)
    worth_squared = worth**2 + worth_deviation**2
    saving_squared = (
        (output**2 + output_deviation**2) * worth_squared
        - 2 * output_by_surplus * (worth_squared - worth * sale)
        + surplus_squared * ((worth - sale) ** 2 + worth_deviation**2 + sale_deviation**2)
    )
    # Rounding can take a variance of zero just below it.
    return Moments(surplus, surplus_squared, saving, np.maximum(saving_squared - saving**2, 0))


def size_under_uncertainty(
    cells: Cells,
    section: Uncertainty,
    *,
    most_kw: float,
    costs: Callable[[float], Costs],
    years: int,
    discount_rate: float,
    growth: float,
) -> Sizing:
    """Tries sizes from nothing to `most_kw`. Savings and OPEX grow from the second year on."""
    index = (1 + growth) ** np.arange(years)
    discount = (1 + discount_rate / 12) ** -np.arange(12 * years + 1.0)
    weights = discount[1:].reshape(years, 12) * index[:, None]
    variance_weights = (weights**2).sum(axis=0)
    load_kwh = (cells.hours * cells.load_kwh.mean).sum()
    yield_kwh_per_kw = (cells.hours * cells.yield_kwh_per_kw.mean).sum()

    def outcome(size_kw: float) -> _Outcome:
        hourly, cost = moments(cells, size_kw), costs(size_kw)
        by_month = (cells.hours * hourly.saving).sum(axis=1) - cost.yearly_opex / 12
        variance = variance_weights @ (cells.hours * hourly.saving_variance).sum(axis=1)
        net = np.concatenate([[-cost.capex], np.outer(index, by_month).ravel()])
        net[::12] -= cost.other
        surplus_kwh = float((cells.hours * hourly.surplus_kwh).sum())
        npv, deviation = float(discount @ net), math.sqrt(variance)
        return _Outcome(size_kw, cost.capex, net, npv, deviation, surplus_kwh)

    def row(found: _Outcome) -> dict[str, Any]:
        cost, generated_kwh = found.capex, float(yield_kwh_per_kw * found.size_kw)
        profitability = ratio(found.npv + cost, cost)
        payback_months = payback_years(discount * found.net)
        return {
            "size_kw": found.size_kw,
            "mean_npv": found.npv,
            "npv_deviation": found.deviation,
            "loss_chance": found.loss_chance,
            "capex": cost,
            "generated_kwh": generated_kwh,
            "self_sufficiency": ratio(max(generated_kwh - found.surplus_kwh, 0), load_kwh),
            "profitability_index": profitability,
            "payback_years": None if payback_months is None else payback_months / 12,
            "approximate_payback_years": ratio(years, profitability or 0),
            "monthly_irr": _monthly_irr(found.net),
        }

    tried = [_NOTHING, *(outcome(size_kw) for size_kw in _sizes_kw(most_kw, section.step_kw))]
    chosen = {name: _best(tried, deviations) for name, deviations in ATTITUDES.items()}
    if paying := [found for found in tried if found.npv > 0]:
        chosen |= {"smallest that pays": paying[0], "largest that pays": paying[-1]}
    if section.compare_kw:
        chosen["yours"] = outcome(section.compare_kw)
    best = chosen["expected"]
    choices = [
        {"choice": name}
        | row(found)
        | {
            "size_change": ratio(found.size_kw - best.size_kw, best.size_kw),
            "npv_change": ratio(found.npv - best.npv, best.npv),
        }
        for name, found in chosen.items()
    ]
    shown = np.unique(np.linspace(0, len(tried) - 1, CURVE_ROWS).round().astype(int))
    return Sizing([row(tried[place]) for place in shown], choices)


class _Outcome(NamedTuple):
    size_kw: float
    capex: float
    # The investment, then the mean flow of each month of the life.
    net: Floats
    npv: float
    deviation: float
    surplus_kwh: float

    @property
    def loss_chance(self) -> float:
        if not self.deviation:
            return float(self.npv < 0)
        return float(_normal_cdf(np.array(-self.npv / self.deviation)))


# Building nothing has no fixed costs either.
_NOTHING = _Outcome(0.0, 0.0, np.zeros(1), 0.0, 0.0, 0.0)


def _best(tried: list[_Outcome], deviations: int) -> _Outcome:
    return max(tried, key=lambda found: found.npv + deviations * found.deviation)


def _sizes_kw(most_kw: float, step_kw: float) -> list[float]:
    if most_kw <= 0:
        return []
    step_kw *= math.ceil(most_kw / step_kw / MOST_STEPS)
    steps = math.ceil(most_kw / step_kw - 1e-9)
    return [round(step * step_kw, 9) for step in range(1, steps)] + [float(most_kw)]


def _normal_cdf(z: Floats) -> Floats:
    from scipy.special import ndtr

    return ndtr(z)


def _monthly_irr(net: Floats) -> float | None:
    """The largest rate, by bracketing: all roots of hundreds of flows would take too long."""
    from scipy.optimize import brentq

    months = np.arange(len(net), dtype=float)

    def npv(rate: float) -> float:
        return float((1 + rate) ** -months @ net)

    high = 10.0
    if npv(high) > 0:
        return None
    # Step down, as a last winter that loses money makes the NPV negative at low rates too.
    for low in (0.0, -0.001, -0.003, -0.01, -0.03, -0.1):
        if npv(low) > 0:
            break
    else:
        return None
    return float(brentq(npv, low, high, xtol=1e-12))
