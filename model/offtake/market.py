"""What a MWh sold brings in, after contracts, fees and the revenue tax."""

from dataclasses import dataclass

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


def _gross_price(study: Study, market: Floats) -> Floats:
    """What a MWh brings in before the revenue tax and fees."""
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
    if np.any(guarantees := study.sales.guarantees_per_mwh):
        gross = gross + spread(guarantees, len(market))[:, None]
    return gross


def effective_price(study: Study, market: Floats) -> Floats:
    """By [year, slot]. The plant curtails when this is negative."""
    sales, gross = study.sales, _gross_price(study, market)
    if not (sales.revenue_tax or np.any(sales.fees_per_mwh)):
        return gross
    tax = sales.revenue_tax * np.maximum(gross, 0)
    return gross - tax - spread(sales.fees_per_mwh, len(market))[:, None]


def baseload_settlement(study: Study, market: Floats) -> Floats:
    """What baseload PPAs add in each [year, slot], if the plant is built.

    Delivering a fixed MW and buying the shortfall at spot equals selling all output at spot and
    swapping that MW's spot price for the contract's. The contract's whole price is taxed.
    """
    total = np.zeros(market.shape)
    for contract in study.contracts.values():
        if contract.mw:
            runs, price = _terms(study, contract)
            price = price - study.sales.revenue_tax * np.maximum(price, 0)
            mwh = contract.mw * runs * study.step_minutes / 60
            total += np.nan_to_num(mwh[:, None] * (price[:, None] - market))
    return total


@dataclass(frozen=True)
class FirmDelivery:
    """The first MW of each interval's export, which earn more than the rest."""

    # By year, for a plant that is built.
    mw: Floats
    # Added to the effective price, by [year, slot].
    premium: Floats


def firm_delivery(study: Study, market: Floats) -> FirmDelivery | None:
    """Output that fills a baseload PPA is not sold at spot, so it is not taxed at spot as well."""
    contracts = study.contracts.values()
    if not (study.sales.revenue_tax and any(contract.mw for contract in contracts)):
        return None
    baseload_mw = sum((c.mw or 0.0) * _terms(study, c)[0] for c in contracts)
    merchant = 1 - np.sum([c.covered_share * _terms(study, c)[0] for c in contracts], axis=0)
    gross = _gross_price(study, market)
    relieved = np.clip(merchant[:, None] * np.maximum(market, 0), 0, np.maximum(gross, 0))
    mw = np.divide(baseload_mw, merchant, out=np.zeros(len(market)), where=merchant > 1e-9)
    return FirmDelivery(mw, study.sales.revenue_tax * relieved)
