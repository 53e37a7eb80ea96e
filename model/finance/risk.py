"""Measures of risk over scenarios, and of yield."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot
from statistics import NormalDist
from typing import NamedTuple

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


class Spread(NamedTuple):
    """Standard deviations of a generator's yield, as shares."""

    yearly: float
    lasting: float


def spread_of(
    record_mwh: Floats, variability: float | None, lasting: Sequence[float]
) -> Spread | None:
    """From what the study states, or else from the record. None where neither says anything."""
    if variability is None and len(record_mwh) > 1 and record_mwh.any():
        variability = float(record_mwh.std(ddof=1) / record_mwh.mean())
    if variability is None and not lasting:
        return None
    return Spread(variability or 0.0, hypot(*lasting))


def together(parts: Sequence[tuple[float, Spread | None]]) -> Spread | None:
    """Of generators that rise and fall as one, each with its share of the plant's energy."""
    known = [np.multiply(share, spread) for share, spread in parts if spread]
    return Spread(*np.sum(known, axis=0).tolist()) if len(known) == len(parts) else None


def yield_levels(p50_mwh: Floats, spreads: Sequence[Spread | None]) -> list[YieldLevel]:
    """The yearly energy that is passed with each probability, if yield is normal.

    `p50_mwh` is by year of operation; a span takes the mean of its first years. The `spreads` are
    independent. Weather averages out over several years; the stated uncertainties do not.
    """
    known = list(filter(None, spreads))
    if p50_mwh[0] <= 0 or not known or len(known) < len(spreads):
        return []
    found = []
    for span in dict.fromkeys(min(span, len(p50_mwh)) for span in SPANS_YEARS):
        sigma, mwh = sigma_of(known, span), float(p50_mwh[:span].mean())
        found += [YieldLevel(at, span, sigma, mwh * level_share(sigma, at)) for at in LEVELS]
    return found


def sigma_of(spreads: Sequence[Spread], span_years: int) -> float:
    return sum(each.lasting**2 + each.yearly**2 / span_years for each in spreads) ** 0.5


def level_share(sigma: float, level: int) -> float:
    """A P-value over the P50."""
    return max(0.0, 1 - sigma * NormalDist().inv_cdf(level / 100))
