"""A forecast from targets: real hours give the shape, the user gives the levels."""

import numpy as np

from ingest.prices import life_prices
from ingest.sources import Source
from model import calendar
from model.calendar import Floats
from model.errors import InputError
from model.study import Study
from model.study.base import spread
from model.study.money import Finance
from model.study.series import Prices, Target, Targets


def nominal_prices(
    entry: Prices, sources: list[Source], study: Study, solar: Floats | None
) -> tuple[Floats, list[str]]:
    """An entry's prices by [year, slot], with its targets met and real money indexed.

    `solar` is the output by slot that weights a capture rate; without it only baseloads are met.
    """
    finance = study.finance
    shape = entry.model_copy(update={"repeat": True, "escalation": 0.0, "factor": 1.0})
    price, warnings = life_prices(shape if entry.targets else entry, sources, study)
    if entry.targets:
        growth = entry.factor * (1 + entry.escalation) ** np.arange(len(price))
        price = meet_targets(price, entry.targets, study, solar) * growth[:, None]
    if entry.money_year:
        price = price * price_index(finance, entry.money_year)[:, None]
        if not np.any(finance.inflation):
            warnings.append("prices are in real money, but finance.inflation is 0; set it")
    return price, warnings


def price_index(finance: Finance, money_year: int) -> Floats:
    """Nominal over real in each year of the life. Beyond the life, its nearest rate holds."""
    rates = spread(finance.inflation, finance.lifetime_years)
    first, last = min(money_year, finance.first_year), max(money_year, finance.years[-1])
    years = np.arange(first, last + 1)
    level = np.cumprod(1 + rates[np.clip(years - finance.first_year, 0, len(rates) - 1)])
    return level[np.array(finance.years) - first] / level[money_year - first]


def meet_targets(shape: Floats, targets: Targets, study: Study, solar: Floats | None) -> Floats:
    """Scale each period to its baseload, then tilt it along solar output to its capture rate."""
    month = calendar.month_of_slot(study.step_minutes)
    price = shape.copy()
    for row, year in zip(price, study.finance.years, strict=True):
        exists = ~np.isnan(row)
        baseloads = _in_year(targets.baseload_per_mwh, year)
        period = month if len(baseloads) == 12 else np.zeros_like(month)
        for index, baseload in enumerate(baseloads):
            slots = exists & (period == index)
            if row[slots].mean() <= 0:
                raise InputError("targets: a period of the file has no mean above 0; use another")
            row[slots] *= baseload / row[slots].mean()
        if targets.capture_rate is not None and solar is not None:
            rates = _in_year(targets.capture_rate, year)
            # Tilting within each period of either target leaves every baseload as it is.
            period = month if len(rates) == 12 else period
            lean = solar - _means(solar, period, exists)[period]
            for index, rate in enumerate(rates):
                slots = exists & (month == index) if len(rates) == 12 else exists
                row[slots] += _tilt(row[slots], solar[slots], lean[slots], rate)
    return price


def _in_year(target: Target, year: int) -> Floats:
    """One value, or twelve."""
    if not isinstance(target, dict):
        return np.atleast_1d(np.array(target, dtype=float))
    years = sorted(target)
    values = np.array(np.broadcast_arrays(*(np.atleast_1d(target[y]) for y in years)))
    return np.array([np.interp(year, years, column) for column in values.T])


def _means(values: Floats, period: np.ndarray, exists: np.ndarray) -> Floats:
    return np.bincount(period, values * exists) / np.bincount(period, exists)


def _tilt(price: Floats, solar: Floats, lean: Floats, rate: float) -> Floats | float:
    if not solar.any():
        return 0.0
    return lean * (rate * price.mean() * solar.sum() - price @ solar) / (lean @ solar)
