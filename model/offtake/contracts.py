"""The streams of a farm's contracts, guarantees of origin, fees and revenue tax."""

from collections.abc import Iterator, Mapping

import numpy as np

from model.calendar import Floats
from model.offtake.streams import Stream, used_from
from model.study.base import spread
from model.study.commercial import Contract, Sales

MARKET, TAX, GUARANTEES = "market", "revenue tax", "guarantees of origin"
Contracts = Mapping[str, Contract]


def sales_streams(contracts: Contracts, sales: Sales, price: Floats) -> list[Stream]:
    """What a MWh sold brings in, given the market's price by [year, step]."""
    streams = earning_streams(contracts, sales, price)
    if sales.revenue_tax:
        streams.append(Stream(TAX, "sold_mwh", -sales.revenue_tax * gross(streams).clip(0)))
    if np.any(sales.fees_per_mwh):
        streams.append(Stream("fees", "sold_mwh", -spread(sales.fees_per_mwh, len(price))[:, None]))
    return streams


def earning_streams(contracts: Contracts, sales: Sales, price: Floats) -> list[Stream]:
    """A PPA takes its share off the market. A CfD or a floor leaves it there, and tops it up."""
    years, streams = len(price), []
    on_market = np.ones((years, 1))
    for name, contract in contracts.items():
        if not contract.covered_share or contract.is_at_generator:
            continue
        runs, strike = by_year(contract, years)
        share = contract.covered_share * runs
        if contract.type == "ppa":
            on_market, paid = on_market - share, strike
        else:
            paid = _difference(contract, strike, price)
        streams.append(Stream(f"contract: {name}", "sold_mwh", share * paid))
    if np.any(guarantees := sales.guarantees_per_mwh):
        streams.append(Stream(GUARANTEES, "sold_mwh", spread(guarantees, years)[:, None]))
    return [
        Stream(MARKET, "sold_mwh", price if on_market.min() == 1 else on_market * price),
        *streams,
    ]


def at_generator(
    generator: str,
    contracts: Contracts,
    sales: Sales,
    guarantees_per_mwh: float | tuple[float, ...],
    price: Floats,
) -> list[Stream]:
    """What a generator's own meter earns, beside the price of the exports."""
    years, flow, streams = len(price), used_from(generator), []
    for name, contract in contracts.items():
        if contract.covered_share and contract.is_at_generator and contract.covers(generator):
            runs, strike = by_year(contract, years)
            paid = contract.covered_share * runs * _difference(contract, strike, price)
            streams.append(Stream(f"contract: {name}", flow, paid))
    if np.any(guarantees_per_mwh):
        streams.append(Stream(GUARANTEES, flow, spread(guarantees_per_mwh, years)[:, None]))
    if streams and sales.revenue_tax:
        # So that a MWh which is sold at once pays the same tax, wherever it is metered.
        sold = gross(earning_streams(contracts, sales, price))
        added = (sold + gross(streams)).clip(0) - sold.clip(0)
        streams.append(Stream(TAX, flow, -sales.revenue_tax * added))
    return streams


def tolls(contracts: Contracts, sales: Sales, years: int) -> Iterator[Stream]:
    for name, contract in contracts.items():
        if contract.tolled_share:
            runs, price = by_year(contract, years)
            paid = (contract.tolled_share * runs * price)[:, 0]
            yield Stream(f"contract: {name}", "battery_mw", paid)
            if sales.revenue_tax:
                yield Stream(TAX, "battery_mw", -sales.revenue_tax * paid)


def _difference(contract: Contract, strike: Floats, price: Floats) -> Floats:
    """What it pays on top of the market."""
    if contract.type == "cfd":
        return np.where(price >= 0, strike - price, 0.0)
    return np.maximum(strike - price, 0) if contract.type == "floor" else strike - price


def gross(streams: list[Stream]) -> Floats:
    return np.asarray(sum(stream.rate for stream in streams))


def by_year(contract: Contract, years: int) -> tuple[Floats, Floats]:
    """By [year, 1]: 1 while the contract runs, and its price."""
    year, first = np.arange(1, years + 1), contract.price_per_mwh or contract.price_per_mw_year
    runs = np.array([float(contract.is_active(y)) for y in year.tolist()])
    price = (first or 0.0) * (1 + contract.escalation) ** (year - contract.start_year)
    return runs[:, None], price[:, None]


def merchant_share(contracts: Contracts, years: int) -> Floats:
    """Of the exports."""
    metered = [each for each in contracts.values() if not each.is_at_generator]
    covered = [each.covered_share * by_year(each, years)[0] for each in metered]
    return (1 - np.sum(covered, axis=0)).clip(0)
