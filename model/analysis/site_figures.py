"""What is reported about a design behind a meter, beyond what any design has."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.analysis.indicators import energy_shares, footprint_figures
from model.analysis.unit_costs import unit_costs
from model.calendar import Floats
from model.dispatch.flows import deliverable
from model.finance.valuation import Valuation
from model.offtake.retail.meter import Charges
from model.offtake.retail.retail import Retail
from model.plant.costs import wear_per_mwh
from model.plant.sizes import Design
from model.problem import Problem
from model.study import Study


@dataclass(frozen=True)
class Bills:
    """Means over the scenarios, by [year, local month]."""

    # On today's contract, without a plant.
    today: Charges
    # Without a plant, on the best contract if that is a decision.
    before: Charges
    after: Charges
    # The contract of `before`, by power period.
    contract_kw: tuple[float, ...]


def bills_of(problem: Problem, after: list[Charges]) -> Bills | None:
    """`after` has each scenario's charges with the design. None for a plant that has no bill."""
    if not isinstance(retail := problem.offtake, Retail):
        return None
    meter, entries = retail.meter, [scenario.prices for scenario in problem.scenarios]

    def mean(charges: list[Charges]) -> Charges:
        return {
            k: np.tensordot(problem.probability, [c[k] for c in charges], 1) for k in charges[0]
        }

    today = {
        entry: bill.charges(meter.without_plant, meter.tariff.contracted_kw)
        for entry, bill in meter.bills.items()
    }
    return Bills(
        mean([today[entry] for entry in entries]),
        mean([meter.before[entry] for entry in entries]),
        mean(after),
        meter.contract_kw,
    )


def site_figures(
    study: Study, design: Design, bills: Bills, valuation: Valuation, yearly: dict[str, Floats]
) -> dict[str, Any]:
    size_kw, useful = 1000 * float(design.mw.sum()), deliverable(yearly)
    today, before, after = (
        b["total"].sum(axis=1) for b in (bills.today, bills.before, bills.after)
    )
    load, used, output = (yearly[f"{name}_mwh"] for name in ("load", "self_used", "generated"))
    wear = wear_per_mwh(study) * yearly["discharged_mwh"]
    return (
        {
            "total_kw": size_kw,
            "battery_kw": 1000 * design.battery_mw,
            "battery_kwh": 1000 * design.battery_mwh,
            "yearly_load_kwh": 1000 * float(load[0]),
            "first_year_kwh": 1000 * float(output[0]),
            "bill_before": float(today[0]),
            "bill_after": float(after[0]),
            "contract_saving": float(today[0] - before[0]),
        }
        | energy_shares(
            float(load[0]), float(output[0]), max(float(used[0] - yearly["imported_mwh"][0]), 0.0)
        )
        | unit_costs(study, valuation.cash, useful, wear, load, before, after)
        | footprint_figures(study.footprint, size_kw, useful)
    )
