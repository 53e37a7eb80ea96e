"""The model written out interval by interval: its readable statement, and the check on Benders."""

from typing import Any

import numpy as np

from model import modelling as pyo
from model.calendar import Bools
from model.deadline import Deadline
from model.errors import SolverError
from model.modelling import dot
from model.offtake.offtake import Offtake
from model.offtake.streams import CAPACITY, PRICED_FLOWS, Prices, used_from
from model.optimize.highs import PersistentHighs
from model.optimize.investment import Investment
from model.optimize.objective import CashFlowCoefficients, Objective, requirements
from model.optimize.optimum import Optimum
from model.plant.bus import Bus
from model.plant.storage import Store
from model.problem import Scenario
from model.study.commercial import Risk

Step = tuple[int, int]


def add_operation(investment: Investment, objective: Objective) -> None:
    """Complete the investment model with the objective, in money, and with what is required."""
    m, required = investment.model, requirements(investment.plant.study)
    m.value_of = pyo.Block(range(1 + len(required)))
    m.objective = pyo.Objective(
        expr=add_value(m.value_of[0], investment, objective), sense=pyo.maximize
    )
    m.required = pyo.ConstraintList()
    for at, each in enumerate(required, 1):
        m.required.add(add_value(m.value_of[at], investment, each) >= each.floor)


def add_value(block: Any, investment: Investment, objective: Objective) -> Any:
    problem = investment.problem
    terms, offtake = CashFlowCoefficients.of(problem.study, objective), objective.offtake(problem)
    block.scenario = pyo.Block(range(len(problem.scenarios)))
    values = []
    for inner, scenario in zip(block.scenario.values(), problem.scenarios, strict=True):
        revenue = add_dispatch(inner, investment, offtake, scenario)
        values.append(weighted_cash(inner, investment, terms, revenue))
    mean = sum(float(p) * value for p, value in zip(problem.probability, values, strict=True))
    if not (risk := objective.risk):
        return mean
    return (1 - risk.weight) * mean + risk.weight * add_cvar(block, investment, risk, values)


def add_dispatch(
    block: Any, investment: Investment, offtake: Offtake, scenario: Scenario
) -> list[Any]:
    """The flows at the bus, in MWh by [year, step]. Returns each year's revenue."""
    bus, prices = offtake.bus, offtake.prices(scenario.prices)
    exists = np.ones(offtake.shape, dtype=bool) if prices.exists is None else prices.exists
    size = dict(investment.model.size.items())
    export_mw = investment.plant.poi_mw if prices.may_export else 0.0
    share = np.ones(offtake.shape) if bus.export_share is None else bus.export_share
    most_mwh = (export_mw * bus.hours * share).tolist()
    load_mwh = bus.load_mwh.tolist()
    block.sold_mwh = pyo.Var(_steps(exists), bounds=lambda _, y, t: (0, most_mwh[y][t]))
    block.self_used_mwh = pyo.Var(
        _steps(exists & (bus.load_mwh > 0)), bounds=lambda _, y, t: (0, load_mwh[t])
    )
    flows: dict[str, Any] = dict.fromkeys(PRICED_FLOWS, ())
    flows |= {"sold_mwh": block.sold_mwh, "self_used_mwh": block.self_used_mwh}
    supplies = add_supply(block, investment, scenario.weather_year)
    taken = {step: block.sold_mwh[step] for step in block.sold_mwh}
    for step in block.self_used_mwh:
        taken[step] = taken[step] + block.self_used_mwh[step]
    if bus.store:
        taken = add_store(block, investment, bus.store, taken)
        flows |= {"imported_mwh": block.imported_mwh, "discharged_mwh": block.discharged_mwh}
    flows |= add_balance(block, bus, prices, supplies, taken)
    if prices.firm_mw is not None:
        flows["firm_mwh"] = add_firm_delivery(block, investment, prices)
    size[CAPACITY] = block.capacity_mw if bus.store else 0.0
    revenue = offtake.add_revenue(block, scenario.prices, flows, size)
    if not bus.has_existing:
        return revenue
    alone = investment.problem.alone(scenario, offtake).revenue.tolist()
    return [whole - before for whole, before in zip(revenue, alone, strict=True)]


def add_balance(
    block: Any, bus: Bus, prices: Prices, supplies: list[dict[Step, Any]], taken: dict[Step, Any]
) -> dict[str, Any]:
    """The generators give what is taken. Returns the flow from each that has a cost or premium."""
    block.balance = rows = pyo.ConstraintList()
    if not prices.generator_costs:
        for step, mwh in taken.items():
            rows.add(mwh <= sum(supply[step] for supply in supplies))
        return {}
    # A DC-coupled field's meter counts what it gives as the inverter would.
    flows, to_grid = {}, bus.store.to_grid if bus.store else 1.0
    for inner, source, supply in zip(block.source.values(), bus.sources, supplies, strict=True):
        flows[used_from(source.name)] = inner.used_mwh = pyo.Var(list(taken), bounds=(0, None))
        for step, used in inner.used_mwh.items():
            rows.add(used <= to_grid * supply[step])
    for step, mwh in taken.items():
        rows.add(to_grid * mwh == sum(flow[step] for flow in flows.values()))
    return flows


def _steps(mask: Bools) -> list[Step]:
    return [(y, t) for y, t in np.argwhere(mask).tolist()]


def add_supply(block: Any, investment: Investment, weather_year: int) -> list[dict[Step, Any]]:
    """The most that each generator can bring to the bus in each step."""
    bus, size, steps = investment.plant.bus, investment.model.size, list(block.sold_mwh)
    supplies = []
    first, block.source = 0, pyo.Block(range(len(bus.sources)))
    for inner, source, profiles in zip(
        block.source.values(), bus.sources, bus.output.profiles, strict=True
    ):
        inverter = None if bus.store and bus.store.is_dc else source.inverter
        per_mw = (profiles[weather_year] * bus.hours * (inverter.efficiency if inverter else 1.0)).T
        mw, first = (
            investment.mw[first : first + source.candidate_count],
            first + source.candidate_count,
        )
        if source.existing_mw:
            per_mw, mw = per_mw * source.existing_mw, [size["intercept"]]
        own = {(y, t): dot(source.ageing[y] * per_mw[t], mw) for y, t in steps}
        if inverter:
            inner.supplied_mwh = pyo.Var(steps, within=pyo.NonNegativeReals)
            inner.inverter = rows = pyo.ConstraintList()
            for (y, t), supplied in inner.supplied_mwh.items():
                rows.add(supplied <= own[y, t])
                rows.add(
                    supplied <= float(inverter.mw_per_unit * bus.hours[t]) * size[inverter.size]
                )
            own = dict(inner.supplied_mwh.items())
        supplies.append(own)
    return supplies


def add_store(
    block: Any, investment: Investment, store: Store, delivered: dict[Step, Any]
) -> dict[Step, Any]:
    """Returns what the generators must give, for load, grid and battery together."""
    size, hours, eta = investment.model.size, investment.problem.step_hours, store.efficiency
    for name in ("charged_mwh", "discharged_mwh", "stored_mwh", "imported_mwh"):
        block.add_component(name, pyo.Var(list(delivered), within=pyo.NonNegativeReals))
    block.battery = rows = pyo.ConstraintList()
    before: dict[int, Any] = {}
    taken = {}
    for (y, t), out in delivered.items():
        charged, discharged = block.charged_mwh[y, t], block.discharged_mwh[y, t]
        stored, imported = block.stored_mwh[y, t], block.imported_mwh[y, t]
        taken[y, t] = out / store.to_grid + charged - discharged - imported * store.to_grid
        # The generators can be curtailed, but cannot take energy in.
        rows.add(taken[y, t] >= 0)
        own = float(store.own_share[y])
        rows.add(charged <= own * hours * size["battery_mw"])
        rows.add(discharged <= own * hours * size["battery_mw"])
        rows.add(imported <= hours * size["import_mw"])
        rows.add(stored == before.get(y, 0.0) + eta * charged - discharged / eta)
        rows.add(stored <= own * float(store.usable[y]) * size["battery_mwh"])
        before[y] = stored
        for flow in (out, imported) if store.is_dc else ():
            rows.add(flow <= hours * size["inverter_mw_ac"])
    block.capacity_mw = pyo.Var(within=pyo.NonNegativeReals)
    for limit in store.capacity_limits:
        rows.add(block.capacity_mw <= sum(times * size[name] for name, times in limit.items()))
    return taken


def add_firm_delivery(block: Any, investment: Investment, prices: Prices) -> Any:
    assert prices.firm_mw is not None
    built, hours = investment.model.size["built"], investment.plant.bus.hours
    block.firm_mwh = pyo.Var(list(block.sold_mwh), within=pyo.NonNegativeReals)
    block.firm = rows = pyo.ConstraintList()
    for (y, t), firm in block.firm_mwh.items():
        rows.add(firm <= block.sold_mwh[y, t])
        rows.add(firm <= float(prices.firm_mw[y] * hours[t]) * built)
    return block.firm_mwh


def weighted_cash(
    block: Any, investment: Investment, terms: CashFlowCoefficients, revenue: list[Any]
) -> Any:
    weights = terms.revenue_scale * terms.year_weights
    earned = sum(float(w) * r for w, r in zip(weights, revenue, strict=True))
    return earned - investment.of_sizes(terms.cost) - add_tax(block, investment, terms, revenue)


def add_tax(
    block: Any, investment: Investment, terms: CashFlowCoefficients, revenue: list[Any]
) -> Any:
    """Weighted tax. `taxed` is the highest that the running total of income has been."""
    if not terms.tax_rate:
        return 0.0
    years = range(len(revenue))
    block.running_income = pyo.Var(years)
    block.taxed = pyo.Var(years, within=pyo.NonNegativeReals)
    block.tax = pyo.ConstraintList()
    total, running, taxed = 0.0, 0.0, 0.0
    for y in years:
        income = revenue[y] - investment.of_sizes(terms.deductions[:, y])
        block.tax.add(block.running_income[y] == running + income)
        block.tax.add(block.taxed[y] >= block.running_income[y])
        block.tax.add(block.taxed[y] >= taxed)
        total += terms.tax_rate * float(terms.year_weights[y]) * (block.taxed[y] - taxed)
        running, taxed = block.running_income[y], block.taxed[y]
    return total


def add_cvar(block: Any, investment: Investment, risk: Risk, values: list[Any]) -> Any:
    """Rockafellar and Uryasev: a threshold, less the mean shortfall below it over the share."""
    block.threshold = pyo.Var()
    block.shortfall = pyo.Var(range(len(values)), within=pyo.NonNegativeReals)
    block.below = pyo.Constraint(
        range(len(values)), rule=lambda block, s: block.shortfall[s] >= block.threshold - values[s]
    )
    shares = investment.problem.probability / risk.cvar_share
    return block.threshold - dot(shares, list(block.shortfall.values()))


def solve(investment: Investment, objective: Objective, deadline: Deadline) -> Optimum:
    add_operation(investment, objective)
    highs = PersistentHighs()
    gap = investment.problem.study.solver.gap / 10
    tolerances = {"mip_abs_gap": gap * objective.scale, "mip_feasibility_tolerance": 1e-7}
    highs.load(investment.model, mip_rel_gap=gap, **tolerances)
    columns = highs.columns_of(investment.point)
    try:
        result = highs.run(deadline.seconds_left)
    except TimeoutError:
        raise SolverError("no design was found within solver.time_limit_seconds") from None
    point = result.columns[columns] * investment.units
    return Optimum(investment.design_at(point), objective, result.objective, result.bound)
