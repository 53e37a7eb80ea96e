"""What a battery does and adds, or at what cost one would be built."""

from dataclasses import replace

import numpy as np

from model.analysis.alternatives import best_alternative
from model.analysis.solution import Solution
from model.deadline import Deadline
from model.dispatch.flows import CURTAILED
from model.finance.valuation import Valuation
from model.optimize.value import value_of
from model.plant.sizes import Design
from model.problem import Problem

# A trial battery is this share of the plant: its first MW are the ones that earn most.
TRIAL_SHARE = 0.002
TRIAL_DURATIONS = 4


def battery_figures(problem: Problem, solution: Solution, deadline: Deadline) -> dict[str, float]:
    design, figures = solution.design, solution.appraisal.figures
    bare, bare_mwh = replace(design, battery_mw=0.0, battery_mwh=0.0), 0.0
    for scenario in problem.scenarios:
        flows = problem.operate(bare, scenario).flows
        bare_mwh += scenario.probability * sum(flows[n].sum() for n in CURTAILED if n in flows)
    found = {
        "curtailment_recovered_mwh": float(bare_mwh) - sum(figures[name] for name in CURTAILED),
    }
    if not problem.demand:
        revenue = [
            problem.operate(design, each, day_ahead=True).revenue for each in problem.scenarios
        ]
        daily = Valuation(problem.study, problem.probability, problem.sizes_of(design), revenue)
        found |= {"day_ahead_npv": daily.npv, "day_ahead_revenue": float(daily.cash.revenue.sum())}
    if without := best_alternative(problem.changed("battery", to=None), deadline):
        found["battery_added_npv"] = figures["npv"] - without.valuation.npv
    return found


def battery_break_even(problem: Problem, design: Design) -> dict[str, float]:
    """The share of its CAPEX at which a small battery would pay here, and that battery's hours."""
    battery = problem.study.battery
    if not battery or 0 in (battery.mw, battery.mwh, battery.max_mw):
        return {}
    supply_mw = sum(mw.sum() for mw in problem.plant.sizes_mw(design))
    outlet_mw = problem.demand.mwh.sum() / 8760 if problem.demand else problem.plant.poi_mw
    if not (power_mw := TRIAL_SHARE * min(outlet_mw, supply_mw + battery.import_mw)):
        return {}
    gift = battery.model_copy(update={"capex_per_mw": 0.0, "capex_per_mwh": 0.0})
    free, before, shares = (
        problem.at(design).changed("battery", to=gift),
        value_of(problem, design).npv,
        {},
    )
    for hours in dict.fromkeys(np.geomspace(*battery.hours, TRIAL_DURATIONS).round(6).tolist()):
        trial = replace(design, battery_mw=power_mw, battery_mwh=hours * power_mw)
        bought = value_of(problem, trial)
        if_free = replace(bought, study=free.study, size=free.sizes_of(trial)).npv
        if (cost := if_free - bought.npv) > 0:
            shares[hours] = max(if_free - before, 0.0) / cost
    if not shares:
        return {}
    best = max(shares, key=shares.__getitem__)
    return {"battery_break_even_share": shares[best], "battery_break_even_hours": best}
