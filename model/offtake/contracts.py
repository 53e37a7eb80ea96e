"""The streams of a farm's contracts, guarantees of origin, fees and revenue tax.

`year` is the year of operation by [calendar year, step], or by [calendar year, 1].
"""

from collections.abc import Iterator, Mapping

import numpy as np

from model.calendar import Floats, Ints
from model.life import Life
from model.offtake.streams import Stream, used_from
from model.study.commercial import Contract, Sales

MARKET, TAX, GUARANTEES, FEES = "market", "revenue tax", "guarantees of origin", "fees"
CONTRACT = "contract: "
Contracts = Mapping[str, Contract]


def sales_streams(contracts: Contracts, sales: Sales, price: Floats, year: Ints) -> list[Stream]:
    """What a MWh sold brings in, given the market's price by [year, step]."""
    streams = earning_streams(contracts, sales, price, year)
    if sales.revenue_tax:
        streams.append(Stream(TAX, "sold_mwh", -sales.revenue_tax * gross(streams).clip(0)))
    if np.any(sales.fees_per_mwh):
        streams.append(Stream(FEES, "sold_mwh", -_in(year, sales.fees_per_mwh)))
    return streams


def earning_streams(contracts: Contracts, sales: Sales, price: Floats, year: Ints) -> list[Stream]:
    """A PPA takes its share off the market. A CfD or a floor leaves it there, and tops it up."""
    on_market, streams = np.ones((len(price), 1)), []
    for name, contract in contracts.items():
        if not contract.covered_share or contract.is_at_generator:
            continue
        runs, strike = by_year(contract, year)
        share = contract.covered_share * runs
        if contract.type == "ppa":
            on_market, paid = on_market - share, strike
        else:
            paid = _difference(contract, strike, price)
        streams.append(Stream(CONTRACT + name, "sold_mwh", share * paid))
    if np.any(guarantees := sales.guarantees_per_mwh):
        streams.append(Stream(GUARANTEES, "sold_mwh", _in(year, guarantees)))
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
    year: Ints,
) -> list[Stream]:
    """What a generator's own meter earns, beside the price of the exports."""
    flow, streams = used_from(generator), []
    for name, contract in contracts.items():
        if contract.covered_share and contract.is_at_generator and contract.covers(generator):
            runs, strike = by_year(contract, year)
            paid = contract.covered_share * runs * _difference(contract, strike, price)
            streams.append(Stream(CONTRACT + name, flow, paid))
    if np.any(guarantees_per_mwh):
        streams.append(Stream(GUARANTEES, flow, _in(year, guarantees_per_mwh)))
    if streams and sales.revenue_tax:
        # So that a MWh which is sold at once pays the same tax, wherever it is metered.
        sold = gross(earning_streams(contracts, sales, price, year))
        added = (sold + gross(streams)).clip(0) - sold.clip(0)
        streams.append(Stream(TAX, flow, -sales.revenue_tax * added))
    return streams


def tolls(contracts: Contracts, sales: Sales, life: Life) -> Iterator[Stream]:
    for name, contract in contracts.items():
        if contract.tolled_share:
            runs, price = by_year(contract, np.arange(1, life.years + 1))
            paid = life.accrued(contract.tolled_share * runs * price)
            yield Stream(CONTRACT + name, "battery_mw", paid)
            if sales.revenue_tax:
                yield Stream(TAX, "battery_mw", -sales.revenue_tax * paid)


def _difference(contract: Contract, strike: Floats, price: Floats) -> Floats:
    """What it pays on top of the market."""
    if contract.type == "cfd":
        return np.where(price >= 0, strike - price, 0.0)
    return np.maximum(strike - price, 0) if contract.type == "floor" else strike - price


def gross(streams: list[Stream]) -> Floats:
    return np.asarray(sum(stream.rate for stream in streams))


def _in(year: Ints, value: float | tuple[float, ...]) -> Floats:
    """From one value, or one for each year of operation."""
    if isinstance(value, tuple):
        return np.array(value).take(year - 1, mode="clip")
    return np.full((len(year), 1), float(value))


def by_year(contract: Contract, year: Ints) -> tuple[Floats, Floats]:
    """In the shape of `year`: 1 while the contract runs, and its price."""
    every, first = range(int(year.max()) + 1), contract.price_per_mwh or contract.price_per_mw_year
    runs = np.array([float(contract.is_active(y)) for y in every])
    price = (first or 0.0) * (1 + contract.escalation) ** (np.array(every) - contract.start_year)
    return runs[year], price[year]


def merchant_share(contracts: Contracts, year: Ints) -> Floats:
    """Of the exports."""
    metered = [each for each in contracts.values() if not each.is_at_generator]
    covered = [each.covered_share * by_year(each, year)[0] for each in metered]
    return (1 - np.sum(covered, axis=0)).clip(0)
