"""What is reported about a design behind a meter, beyond what any design has."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.analysis.indicators import energy_shares, footprint_figures
from model.analysis.unit_costs import unit_costs
from model.calendar import Floats
from model.finance.cashflow import CashFlows
from model.offtake.retail.meter import Charges, site_of
from model.plant.costs import wear_cost
from model.problem import Design, Problem


@dataclass(frozen=True)
class Bills:
    """Means over the scenarios, by [year, local month]."""

    # On today's contract, without a plant.
    today: Charges
    # Without a plant, on the best contract if that is a decision.
    before: Charges
    after: Charges


def bills_of(problem: Problem, design: Design) -> Bills:
    site, names = site_of(problem), [scenario.prices for scenario in problem.scenarios]

    def mean(charges: list[Charges]) -> Charges:
        return {
            k: np.tensordot(problem.probability, [c[k] for c in charges], 1) for k in charges[0]
        }

    today = {
        n: bill.charges(site.without_plant, site.tariff.contracted_kw)
        for n, bill in site.bills.items()
    }
    return Bills(
        mean([today[name] for name in names]),
        mean([site.before[name] for name in names]),
        mean([site.run(design, scenario).charges for scenario in problem.scenarios]),
    )


def site_figures(
    problem: Problem,
    design: Design,
    bills: Bills,
    cash: CashFlows,
    yearly: dict[str, Floats],
    useful: Floats,
) -> dict[str, Any]:
    study, size_kw = site_of(problem).study_at(design), 1000 * float(design.mw.sum())
    today, before, after = (
        b["total"].sum(axis=1) for b in (bills.today, bills.before, bills.after)
    )
    load, used, output = (yearly[f"{name}_mwh"] for name in ("load", "self_used", "generated"))
    wear = wear_cost(study, yearly["discharged_mwh"])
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
        | unit_costs(study, cash, useful, wear, load, before, after)
        | footprint_figures(study.footprint, size_kw, useful)
    )
