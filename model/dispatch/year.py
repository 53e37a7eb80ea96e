"""One year of a battery: the kernel's arguments, and the flows under each way of running it."""

from typing import NamedTuple

import numpy as np

from model.calendar import Bools, Floats
from model.dispatch import kernel
from model.dispatch.rules import by_rule

# Where buying is cheaper than selling in fewer steps than this, no rule is tried against the LP.
RARE_SHARE = 0.01


class Year(NamedTuple):
    """The kernel's arguments. Prices and limits are moved to the store's side of the inverter."""

    field: Floats
    sell: Floats
    buy: Floats
    limits: kernel.Limits
    # The site's load, or else the firm part of the exports.
    load: kernel.Load
    priced: kernel.Priced = kernel.UNPRICED


def on_the_market(year: Year, days: tuple[int, int] | None, out: Floats) -> None:
    """Fill `out` with the flows of the best dispatch, or with `days` of one planned daily."""
    out[0] = kernel.day_ahead_dispatch(*year, days) if days else kernel.dispatch(*year, 0.0)
    kernel.settle(*year, True, out)


def best_store(year: Year) -> Floats:
    """Behind a meter: the LP's store, as far as it can be followed without exporting at a loss."""
    field, sell, _, limits, load, _ = year
    assert load
    target = kernel.optimal_store(*year, 0.0)
    most_out = load[0] + limits.export_limit * (sell >= 0)
    return kernel.follow(target, field + limits.import_limit, most_out, limits, 0.0)


def settle_store(year: Year, stored: Floats, out: Floats) -> None:
    """Behind a meter: fill `out` with the flows that go with this store."""
    out[0] = stored
    kernel.settle(*year, True, out)
    # Rounding can take a discharge a hair past the load, where nothing may be exported.
    out[kernel.FLOWS.index("exported")] *= year.sell >= 0


def behind_a_meter(year: Year, rule: str, masks: tuple[Bools, Bools], out: Floats) -> None:
    """Fill `out` with the flows under a rule. The masks bind the two rules, and not the optimum."""
    field, sell, buy, limits, load, _ = year
    assert load
    if rule != "optimal":
        out[0] = by_rule(field, load[0], limits, rule == "battery_first", *masks)
        kernel.settle(*year, False, out)
        return
    settle_store(year, best_store(year), out)
    if np.mean(buy < np.maximum(sell, 0)) < RARE_SHARE:
        return

    def worth(flows: Floats) -> float:
        _, _, discharged, served, exported, imported, _ = flows
        return float(buy @ (served - imported) + sell @ exported - limits.wear * discharged.sum())

    # The LP may have bought and sold at once, which one meter cannot, so a rule may beat its plan.
    other = np.empty(out.shape)
    for fallback in ("load_first", "battery_first"):
        behind_a_meter(year, fallback, masks, other)
        if worth(other) > worth(out):
            out[:] = other
