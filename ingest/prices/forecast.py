"""A forecast from targets: real hours give the shape, the user gives the levels."""

import numpy as np

from ingest.prices import ParsedFiles, life_prices
from ingest.prices.targets import meet_targets
from ingest.sources import Source
from model.calendar import Floats
from model.study import Study
from model.study.base import spread
from model.study.money import Finance
from model.study.series import Prices


def nominal_prices(
    entry: Prices,
    sources: list[Source],
    study: Study,
    solar: Floats | None,
    parsed: ParsedFiles | None = None,
) -> tuple[Floats, list[str]]:
    """An entry's prices by [year, slot], with its targets met and real money indexed.

    `solar` is the output by slot that weights a capture rate; without it only baseloads are met.
    """
    shape = entry.model_copy(update={"repeat": True, "escalation": 0.0, "factor": 1.0})
    price, warnings = life_prices(shape if entry.targets else entry, sources, study, parsed)
    if entry.targets:
        growth = entry.factor * (1 + entry.escalation) ** np.arange(len(price))
        price = meet_targets(price, entry.targets, study, solar) * growth[:, None]
        if entry.targets.add_negative_prices and entry.targets.capture_rate is None:
            warnings.append("targets.add_negative_prices changes nothing without a capture_rate")
    price, more = indexed(price, entry, study.finance)
    return price, warnings + more


def indexed(price: Floats, entry: Prices, finance: Finance) -> tuple[Floats, list[str]]:
    """From the entry's real money, if it is in any, to nominal."""
    if not entry.money_year:
        return price, []
    warning = "prices are in real money, but finance.inflation is 0; set it"
    index = price_index(finance, entry.money_year)[:, None]
    return price * index, [] if np.any(finance.inflation) else [warning]


def price_index(finance: Finance, money_year: int) -> Floats:
    """Nominal over real in each year of the life. Beyond the life, its nearest rate holds."""
    rates = spread(finance.inflation, finance.lifetime_years)
    first, last = min(money_year, finance.first_year), max(money_year, finance.years[-1])
    years = np.arange(first, last + 1)
    level = np.cumprod(1 + rates[np.clip(years - finance.first_year, 0, len(rates) - 1)])
    return level[np.array(finance.years) - first] / level[money_year - first]
