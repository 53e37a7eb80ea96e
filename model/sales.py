"""What a MWh sold brings in, after contracts, fees and the revenue tax."""

import numpy as np

from model.calendar import Floats
from model.study import Study
from model.study.base import spread
from model.study.commercial import Contract


def _terms(study: Study, contract: Contract) -> tuple[Floats, Floats]:
    """By year: 1 while the contract runs, and its price."""
    year = np.arange(1, study.finance.lifetime_years + 1)
    runs = np.array([float(contract.is_active(y)) for y in year.tolist()])
    return runs, contract.price_per_mwh * (1 + contract.escalation) ** (year - contract.start_year)


def effective_price(study: Study, market: Floats) -> Floats:
    """By [year, slot]. The plant curtails when this is negative."""
    gross = market
    for contract in study.contracts.values():
        if not contract.covered_share:
            continue
        runs, price = _terms(study, contract)
        difference = price[:, None] - market
        if contract.type == "cfd":
            difference *= market >= 0
        elif contract.type == "floor":
            difference = np.maximum(difference, 0)
        gross = gross + contract.covered_share * runs[:, None] * difference
    return after_charges(study, gross)


def after_charges(study: Study, gross: Floats) -> Floats:
    sales, years = study.sales, study.finance.lifetime_years
    if sales == type(sales)():
        return gross
    gross = gross + spread(sales.guarantees_per_mwh, years)[:, None]
    tax = sales.revenue_tax * np.maximum(gross, 0)
    return gross - tax - spread(sales.fees_per_mwh, years)[:, None]


def baseload_settlement(study: Study, market: Floats) -> Floats:
    """What baseload PPAs add in each [year, slot], if the plant is built.

    Delivering a fixed MW and buying the shortfall at spot equals selling all output at spot and
    swapping that MW's spot price for the contract's.
    """
    total = np.zeros(market.shape)
    for contract in study.contracts.values():
        if contract.mw:
            runs, price = _terms(study, contract)
            mwh = contract.mw * runs * study.step_minutes / 60
            total += np.nan_to_num(mwh[:, None] * (price[:, None] - market))
    return total * (1 - study.sales.revenue_tax)
