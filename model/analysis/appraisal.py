"""Everything reported about a design, recomputed from its flows and apart from any solver."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.analysis.financing import Financing, financed
from model.analysis.generation import Generation
from model.analysis.site_figures import Bills, bills_of, site_figures
from model.analysis.spreads import sizing_yield
from model.analysis.takings import StreamSums
from model.calendar import Floats
from model.dispatch.flows import REPORTED, deliverable
from model.finance import debt
from model.finance.cashflow import CashFlows, by_date, discount_weights, payback_in_operation
from model.finance.returns import irr_note, ratio
from model.finance.valuation import Valuation
from model.offtake.market import RUNNING
from model.offtake.retail.retail import Billed
from model.offtake.streams import Flows, Settlement
from model.plant.costs import wear_per_mwh
from model.plant.sizes import Design
from model.problem import Problem


@dataclass(frozen=True)
class Appraisal:
    valuation: Valuation
    # Each reported flow by [scenario, year, month].
    monthly: dict[str, Floats]
    # The rest are means over the scenarios. Each flow by year, and its sum over the life by slot.
    yearly: dict[str, Floats]
    by_slot: dict[str, Floats]
    streams: StreamSums
    financing: Financing | None
    figures: dict[str, Any]
    bills: Bills | None
    # Where there are several generators.
    generation: Generation | None = None

    @property
    def objective(self) -> Any:
        return self.figures["objective"]

    @property
    def cash(self) -> CashFlows:
        return self.valuation.cash

    @property
    def by_stream(self) -> dict[str, Floats]:
        return self.streams.by_stream

    @property
    def loan(self) -> debt.Loan | None:
        return self.financing.loan if self.financing else None

    @property
    def equity(self) -> Floats:
        return self.financing.equity if self.financing else self.cash.net

    @property
    def deliverable_mwh(self) -> Floats:
        return deliverable(self.yearly)


def reported_flows(problem: Problem, settlement: Settlement) -> Flows:
    """By [year, step]. A bill is not settled by the step, so its years are spread evenly."""
    bus, flows = problem.plant.bus, settlement.flows
    if not bus.load:
        return flows
    share = bus.hours / bus.hours.sum()
    return flows | {
        "load_mwh": np.broadcast_to(bus.load.mwh, (bus.years, len(share))),
        "revenue": np.outer(settlement.revenue, share),
        "untaxed_revenue": np.outer(settlement.untaxed, share),
    }


def appraise(problem: Problem, design: Design) -> Appraisal:
    problem, bus, chance = problem.at(design), problem.plant.bus, problem.probability
    monthly: dict[str, Floats] = {name: np.zeros((len(chance), bus.years, 12)) for name in REPORTED}
    by_step: dict[str, Any] = defaultdict(float)
    revenue, untaxed, charges, streams = [], [], [], StreamSums(problem)
    generation = Generation(problem, design) if len(bus.sources) > 1 else None
    # One scenario at a time, so that memory does not grow with their number.
    for at, scenario in enumerate(problem.scenarios):
        settled = problem.operate(design, scenario)
        for name, flow in reported_flows(problem, settled).items():
            if name in monthly:
                monthly[name][at] = bus.by_month(flow)
                by_step[name] += chance[at] * flow.sum(axis=0, keepdims=True)
        streams.add(scenario, settled)
        if generation:
            generation.add(scenario, settled)
        revenue.append(settled.revenue)
        untaxed.append(settled.untaxed)
        charges += [settled.charges] if isinstance(settled, Billed) else []
    yearly = {name: chance @ flow.sum(axis=2) for name, flow in monthly.items()}
    by_slot = {
        n: bus.by_slot(by_step[n])[0] if n in by_step else np.zeros(bus.slot_count)
        for n in REPORTED
    }
    wear = wear_per_mwh(problem.study) * yearly["discharged_mwh"]
    wear -= streams.by_stream.get(RUNNING, 0.0)
    size, added_mwh = problem.sizes_of(design), deliverable(yearly)
    if generation:
        added_mwh, wear = added_mwh - generation.alone_mwh, wear - generation.alone_running_cost
    possible_mwh = added_mwh
    if design.battery_mw and problem.study.limits.min_yearly_mwh:
        possible_mwh = _possible_mwh(problem, design)
    valuation = Valuation(
        problem.study, chance, size, revenue, untaxed, added_mwh, wear, possible_mwh
    )

    figures = _size_figures(problem, design) | _returns(valuation)
    figures |= {name: float(flow.sum()) for name, flow in yearly.items()}
    if bus.store and design.battery_mwh:
        usable_mwh = design.battery_mwh * bus.store.usable[0]
        life_years = problem.study.finance.lifetime_years
        taken_out_mwh = figures["discharged_mwh"] / bus.store.efficiency
        figures["battery_cycles_per_year"] = taken_out_mwh / usable_mwh / life_years
    if bills := bills_of(problem, charges):
        figures |= site_figures(problem.study, design, bills, valuation, yearly)
    else:
        figures["levelised_revenue_per_mwh"] = valuation.levelised_revenue
        figures["captured_price_per_mwh"] = ratio(figures["revenue"], added_mwh.sum())
    if generation:
        figures |= generation.figures(yearly)
    financing = financed(
        valuation,
        streams.takings,
        problem.scenarios,
        sizing_yield(problem, design),
        monthly["revenue"],
    )
    return Appraisal(
        valuation,
        monthly,
        yearly,
        by_slot,
        streams,
        financing,
        figures | (financing.figures if financing else {}),
        bills,
        generation,
    )


def _possible_mwh(problem: Problem, design: Design) -> Floats:
    """By year, with the battery run for energy alone."""
    counted = [problem.operate(design, each, problem.energy_counter) for each in problem.scenarios]
    return problem.probability @ np.array([each.revenue for each in counted])


def _size_figures(problem: Problem, design: Design) -> dict[str, Any]:
    total_mw = problem.plant.solar_mw(design)
    dc_mw = float(design.mw[problem.plant.is_behind_inverter].sum())
    return {
        "total_mw": total_mw,
        "inverter_mw_ac": design.inverter_mw_ac,
        "dc_ac_ratio": ratio(dc_mw, design.inverter_mw_ac or 0.0),
        "battery_mw": design.battery_mw,
        "battery_mwh": design.battery_mwh,
        "mw_per_poi_mw": ratio(total_mw, problem.study.limits.poi_mw or 0.0),
        "land_ha": float(problem.plant.land.taken_ha(design.mw).sum()),
    }


def _returns(valuation: Valuation) -> dict[str, Any]:
    finance, net = valuation.study.finance, valuation.cash.net
    return {
        "objective": valuation.objective,
        "npv": valuation.npv,
        "npv_per_capex": valuation.npv_per_capex,
        "irr": valuation.irr,
        "irr_note": irr_note(*by_date(finance, net)),
        "cvar": valuation.cvar,
        "capex": valuation.capex,
        "lcoe_per_mwh": valuation.lcoe,
        "payback_years": payback_in_operation(finance, net),
        "discounted_payback_years": payback_in_operation(finance, net * discount_weights(finance)),
    }
