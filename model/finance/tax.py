"""Income tax, with depreciation and with losses carried forward for ever."""

import numpy as np

from model.calendar import Floats
from model.study.money import Tax


def write_off_shares(tax: Tax) -> Floats:
    """The share of an asset's cost written off in each year after it is bought."""
    years = tax.depreciation_years
    if tax.depreciation == "straight_line":
        return np.full(years, 1 / years)
    rate, left, shares = tax.declining_rate or min(2 / years, 1), 1.0, []
    for years_left in range(years, 0, -1):
        shares.append(left * max(rate, 1 / years_left))
        left -= shares[-1]
    return np.array(shares)


def depreciation(tax: Tax, bought: Floats) -> Floats:
    """By year of operation, for what is bought at time 0 and at each year's end.

    Whatever is left at the end of the life is written off then.
    """
    years = len(bought) - 1
    by_year = np.convolve(bought, write_off_shares(tax))
    by_year[years - 1] += by_year[years:].sum()
    return by_year[:years]


def income_tax(tax: Tax | None, taxable: Floats) -> Floats:
    """Tax falls on each new high of the running total of taxable income."""
    return (tax.rate if tax else 0.0) * _taxed(taxable)


def _taxed(taxable: Floats) -> Floats:
    highest = np.maximum.accumulate(np.maximum(taxable.cumsum(), 0))
    highest[1:] -= highest[:-1].copy()
    return highest


def tax_weights(rate: float, taxable: Floats, weights: Floats) -> Floats:
    """What one more unit of each year's taxable income costs in weighted tax.

    It is taxed in the next year that pays any. Weighted tax is exactly these times the income,
    and at least that for any other income, provided that the weights do not rise.
    """
    if not rate:
        return np.zeros(len(taxable))
    paying = np.flatnonzero(_taxed(taxable) > 0)
    next_paying = np.searchsorted(paying, np.arange(len(taxable)))
    return rate * np.append(weights[paying], 0.0)[next_paying]
