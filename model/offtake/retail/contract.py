"""The cheapest contracted power for given imports."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from model.calendar import Floats
from model.offtake.retail.bill import Bill

# Powers of two, so that levels reached by different moves compare equal.
STEPS_KW = [2.0**power for power in range(20, -15, -1)]


def best_contract(bill: Bill, imported_mwh: Floats, weights_by_year: Floats) -> tuple[float, ...]:
    """The kW for each power period that minimise the weighted bills, to a tenth of a watt.

    Cost is a sum of convex terms, one for each period. So, even with the ordering rule, a contract
    is the best on a grid once no set of periods gains by moving a step; the grid is then halved.
    """
    if not bill.penalties:
        return bill.tariff.contracted_kw
    demand_kw = {at: one.demand_kw(imported_mwh) for at, one in bill.penalties.items()}
    peak_kw = max(demand.max() for demand in demand_kw.values())
    # The years repeat for each scenario.
    weights_by_year = weights_by_year * np.resize(bill.power_growth, len(weights_by_year))
    per_kw = bill.with_tax["power"] * bill.price_per_kw_year * np.sum(weights_by_year)

    @cache
    def cost(at: int, kw: float) -> float:
        excess = 0.0
        if at in demand_kw:
            excess = bill.penalties[at].cost(demand_kw[at], kw).sum(axis=1) @ weights_by_year
        return float(per_kw[at] * kw + bill.with_tax["excess"] * excess)

    lowest, contract = np.inf, (0.0,) * len(per_kw)
    for step in (step for step in STEPS_KW if step <= peak_kw):
        while True:
            options = [
                {level: cost(at, level) for level in (kw, max(kw - step, 0.0), kw + step)}
                for at, kw in enumerate(contract)
            ]
            total, moved = cheapest_levels(options, bill.tariff.is_power_ordered)
            if total >= lowest:
                break
            lowest, contract = total, moved
    return contract


def cheapest_levels(
    options: Sequence[Mapping[float, float]], is_ordered: bool
) -> tuple[float, tuple[float, ...]]:
    """The least total cost and its kW, given the cost of each kW on offer in each period."""
    paths: list[tuple[float, tuple[float, ...]]] = [(0.0, ())]
    for costs in options:
        longer = []
        for kw, cost in costs.items():
            allowed = [path for path in paths if not is_ordered or max(path[1], default=0) <= kw]
            if allowed:
                total, levels = min(allowed)
                longer.append((total + cost, (*levels, kw)))
        paths = longer
    return min(paths)
