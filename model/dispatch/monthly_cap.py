"""The best dispatch of a battery whose export credit is capped month by month.

A month earns the lesser of two linear sums, so any blend of the two is an upper bound, and the
kernel solves a blend exactly. The right blend is nearly always all of one or the other. Where it
is not, Dantzig-Wolfe finds it: a small LP mixes the dispatches so far, and its duals are the next
blend.
"""

from typing import NamedTuple

import highspy
import numpy as np

from model.calendar import Floats
from model.dispatch.year import Year, best_store, settle_store
from model.errors import SolverError
from model.offtake.streams import MonthlyCap

# A month at its cap keeps this share of its prices, so that the battery still runs sensibly in it.
LEAST_SHARE = 1e-8
# The bound and the dispatch count as equal within this share of the year's revenue.
TOLERANCE = 1e-7
MOST_ROUNDS = 60


class Column(NamedTuple):
    stored: Floats
    # By month, less wear: at the usual prices, and at those of the cap.
    usual: Floats
    capped: Floats


def under_cap(year: Year, cap: MonthlyCap, y: int, out: Floats) -> tuple[Year, float]:
    """Fill `out` with the best flows. Returns the blend's prices, and what it earns beside them."""
    assert year.load
    load_mwh, worth = year.load
    used, sold, fixed = cap.per_self_used_mwh[y], cap.per_sold_mwh[y], cap.fixed[y]

    def column(stored: Floats) -> Column:
        settle_store(year, stored, out)
        _, _, discharged, served, exported, *_ = out
        wear = year.limits.wear * discharged
        usual = np.bincount(cap.month, worth * served + year.sell * exported - wear, 12)
        capped = np.bincount(cap.month, used * served + sold * exported - wear, 12)
        return Column(stored, usual.astype(float), capped + fixed)

    # The first guess at the months that are capped is those of the field without its battery.
    idle = column(np.zeros(len(year.field)))
    columns, share = list[Column](), 1.0 * (idle.capped < idle.usual)
    for attempt in range(MOST_ROUNDS):
        share = share.clip(0, 1 - LEAST_SHARE)
        by_step = share[cap.month]
        buy, sell = worth + by_step * (used - worth), year.sell + by_step * (sold - year.sell)
        blend = year._replace(sell=sell, buy=buy, load=(load_mwh, buy))
        columns.append(last := column(best_store(blend)))
        bound = float(last.usual.sum() + share @ (last.capped - last.usual))
        allowed = TOLERANCE * float(np.abs(last.usual).sum() + np.abs(fixed).sum())
        if bound - np.minimum(last.usual, last.capped).sum() <= allowed:
            return blend, float(share @ fixed)
        if attempt == 0:
            share = 1.0 * (last.capped < last.usual)
            continue
        weights, better_share, reached = _best_mix(columns)
        if bound - reached <= allowed:
            column(weights @ np.array([each.stored for each in columns]))
            return blend, float(share @ fixed)
        share = better_share
    raise SolverError("the dispatch under the monthly cap did not settle. Please report this")


def _best_mix(columns: list[Column]) -> tuple[Floats, Floats, float]:
    """The weights of the dispatches, each month's share at its cap, and what the mix earns."""
    count, highs = len(columns), highspy.Highs()
    usual = np.array([each.usual for each in columns])
    scale = np.abs(usual).max() or 1.0
    over_cap = (usual - [each.capped for each in columns]) / scale
    highs.silent()
    highs.setOptionValue("presolve", "off")
    # Otherwise each calling thread would start a pool of threads of its own.
    highs.setOptionValue("threads", 1)
    for name in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        highs.setOptionValue(name, 1e-10)
    # The variables are the weights, then what each month loses to its cap.
    variables = np.arange(count + 12, dtype=np.int32)
    highs.addVars(count + 12, np.zeros(count + 12), np.full(count + 12, np.inf))
    highs.changeColsCost(count + 12, variables, np.append(-usual.sum(axis=1) / scale, np.ones(12)))
    for row in np.hstack([-over_cap.T, np.eye(12)]):
        highs.addRow(0.0, np.inf, count + 12, variables, row)
    highs.addRow(1.0, 1.0, count, variables[:count], np.ones(count))
    highs.run()
    solution = highs.getSolution()
    weights, share = np.array(solution.col_value[:count]), np.array(solution.row_dual[:12])
    return weights.clip(0), share, -scale * highs.getObjectiveValue()
