"""Measures of risk over scenarios, and of yield."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from model.calendar import Floats
from model.study.commercial import Risk

LEVELS = (50, 75, 90, 99)
SPANS_YEARS = (1, 10)


def tail_weights(values: Floats, probability: Floats, share: float) -> Floats:
    """Weights that average the worst `share` of the scenarios: CVaR is `weights @ values`."""
    order = np.argsort(values)
    weights = np.empty(len(values))
    weights[order] = np.diff(np.minimum(np.cumsum(probability[order]), share), prepend=0.0)
    return weights / share


def risk_weights(values: Floats, probability: Floats, risk: Risk | None) -> Floats:
    """How much each scenario counts in the objective, at these values."""
    if risk is None:
        return probability
    tail = tail_weights(values, probability, risk.cvar_share)
    return (1 - risk.weight) * probability + risk.weight * tail


@dataclass(frozen=True)
class YieldLevel:
    level: int
    span_years: int
    uncertainty: float
    mwh_per_year: float


def yield_levels(p50_mwh: Floats, record_mwh: Floats, risk: Risk | None) -> list[YieldLevel]:
    """The yearly energy that is passed with each probability, if yield is normal.

    `p50_mwh` is by year of operation; a span takes the mean of its first years.
    Weather averages out over several years; the stated uncertainties do not.
    """
    risk = risk or Risk()
    variability = risk.yearly_variability
    if variability is None and len(record_mwh) > 1 and record_mwh.any():
        variability = float(record_mwh.std(ddof=1) / record_mwh.mean())
    if p50_mwh[0] <= 0 or (variability is None and not risk.yield_uncertainty):
        return []
    lasting = sum(sigma**2 for sigma in risk.yield_uncertainty.values())
    found = []
    for span in dict.fromkeys(min(span, len(p50_mwh)) for span in SPANS_YEARS):
        sigma = (lasting + (variability or 0.0) ** 2 / span) ** 0.5
        for level in LEVELS:
            share = max(0.0, 1 - sigma * NormalDist().inv_cdf(level / 100))
            found.append(YieldLevel(level, span, sigma, float(p50_mwh[:span].mean()) * share))
    return found
