"""The model written out interval by interval: its readable statement, and the check on speed."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from model.errors import SolverError
from model.offtake.market import firm_delivery
from model.offtake.retail.rows import add_site
from model.optimize.benders.cuts import Ledger
from model.optimize.benders.subproblem import selling_prices
from model.optimize.highs import Session
from model.optimize.investment import DesignModel, dot, yearly_sums
from model.optimize.objective import Deadline, Goal, Optimum, requirements
from model.problem import Scenario
from model.study.commercial import Risk


def add_operation(design: DesignModel, goal: Goal) -> None:
    """Complete the design model with the objective, in money, and with what is required."""
    m, goals = design.model, [goal, *requirements(design.problem.study)]
    m.goal = pyo.Block(range(len(goals)))
    values = [goal_value(m.goal[index], design, each) for index, each in enumerate(goals)]
    m.objective = pyo.Objective(expr=values[0], sense=pyo.maximize)
    m.required = pyo.Constraint(range(1, len(goals)), rule=lambda _, i: values[i] >= goals[i].floor)


def goal_value(block: Any, design: DesignModel, goal: Goal) -> Any:
    problem, ledger = design.problem, Ledger(design.problem.study, goal)
    block.scenario = pyo.Block(range(len(problem.scenarios)))
    values = []
    for inner, scenario in zip(block.scenario.values(), problem.scenarios, strict=True):
        if problem.demand:
            revenue = add_site(inner, design, scenario)
        else:
            revenue = add_delivery(inner, design, scenario, by_energy=bool(goal.energy_price))
        values.append(weighted_cash(inner, design, ledger, revenue))
    mean = sum(float(p) * value for p, value in zip(problem.probability, values, strict=True))
    if not goal.risk:
        return mean
    return (1 - goal.risk.weight) * mean + goal.risk.weight * add_cvar(
        block, design, goal.risk, values
    )


def add_delivery(block: Any, design: DesignModel, scenario: Scenario, by_energy: bool) -> list[Any]:
    """Deliver at most what is generated and what the connection takes. Returns yearly revenue."""
    problem, account = design.problem, design.model.account
    price, fixed = selling_prices(problem, scenario.prices, by_energy)
    profile = problem.profiles[scenario.weather_year]
    intervals = [(y, h) for y, h in np.argwhere(~np.isnan(price)).tolist()]
    kept = problem.degradation * problem.inverter_efficiency
    block.delivered_mw = pyo.Var(intervals, bounds=(0, problem.study.limits.poi_mw))

    def within_generation(block: Any, y: int, h: int) -> Any:
        return block.delivered_mw[y, h] <= dot(kept[y] * profile[:, h], design.mw)

    def within_inverter(block: Any, y: int, h: int) -> Any:
        return block.delivered_mw[y, h] <= account["inverter_mw_ac"]

    sold = yearly_sums(block.delivered_mw, price * problem.step_hours)
    revenue = [
        total + float(due) * account["built"] for total, due in zip(sold, fixed, strict=True)
    ]
    if not by_energy and (firm := firm_delivery(problem.study, problem.prices[scenario.prices])):
        block.firm_mw = pyo.Var(intervals, within=pyo.NonNegativeReals)
        block.firm = pyo.ConstraintList()
        for y, h in intervals:
            block.firm.add(block.firm_mw[y, h] <= block.delivered_mw[y, h])
            block.firm.add(block.firm_mw[y, h] <= float(firm.mw[y]) * account["built"])
        premiums = yearly_sums(block.firm_mw, firm.premium * problem.step_hours)
        revenue = [sales + premium for sales, premium in zip(revenue, premiums, strict=True)]
    if problem.study.battery:
        from model.optimize.full_battery import add_battery

        other = add_battery(block, design, scenario, problem.study.battery)
        return [sales + income for sales, income in zip(revenue, other, strict=True)]
    block.within_generation = pyo.Constraint(intervals, rule=within_generation)
    if problem.study.inverter:
        block.within_inverter = pyo.Constraint(intervals, rule=within_inverter)
    return revenue


def weighted_cash(block: Any, design: DesignModel, ledger: Ledger, revenue: list[Any]) -> Any:
    weights = ledger.revenue_scale * ledger.year_weights
    earned = sum(float(w) * r for w, r in zip(weights, revenue, strict=True))
    return earned - design.of_accounts(ledger.cost) - add_tax(block, design, ledger, revenue)


def add_tax(block: Any, design: DesignModel, ledger: Ledger, revenue: list[Any]) -> Any:
    """Weighted tax. `taxed` is the highest that the running total of income has been."""
    if ledger.tax is None:
        return 0.0
    years = range(len(revenue))
    block.running_income = pyo.Var(years)
    block.taxed = pyo.Var(years, within=pyo.NonNegativeReals)
    block.tax = pyo.ConstraintList()
    total, running, taxed = 0.0, 0.0, 0.0
    for y in years:
        income = revenue[y] - design.of_accounts(ledger.deductions[:, y])
        block.tax.add(block.running_income[y] == running + income)
        block.tax.add(block.taxed[y] >= block.running_income[y])
        block.tax.add(block.taxed[y] >= taxed)
        total += ledger.tax.rate * float(ledger.year_weights[y]) * (block.taxed[y] - taxed)
        running, taxed = block.running_income[y], block.taxed[y]
    return total


def add_cvar(block: Any, design: DesignModel, risk: Risk, values: list[Any]) -> Any:
    """Rockafellar and Uryasev: a threshold, less the mean shortfall below it over the share."""
    block.threshold = pyo.Var()
    block.shortfall = pyo.Var(range(len(values)), within=pyo.NonNegativeReals)
    block.below = pyo.Constraint(
        range(len(values)), rule=lambda block, s: block.shortfall[s] >= block.threshold - values[s]
    )
    shares = design.problem.probability / risk.cvar_share
    return block.threshold - dot(shares, list(block.shortfall.values()))


def solve(design: DesignModel, goal: Goal, deadline: Deadline) -> Optimum:
    add_operation(design, goal)
    session = Session()
    gap = design.problem.study.solver.gap / 10
    tolerances = {"mip_abs_gap": gap * goal.scale, "mip_feasibility_tolerance": 1e-7}
    session.load(design.model, mip_rel_gap=gap, **tolerances)
    columns = session.columns_of(design.point)
    try:
        answer = session.run(deadline.seconds_left)
    except TimeoutError:
        raise SolverError("no design was found within solver.time_limit_seconds") from None
    point = answer.columns[columns] * design.units
    return Optimum(design.design_at(point), answer.objective, answer.bound)
