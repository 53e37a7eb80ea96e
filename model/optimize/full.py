"""The model written out interval by interval: its readable statement, and the check on speed."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from model.errors import SolverError
from model.finance.cashflow import spending
from model.optimize.design import DesignModel, dot
from model.optimize.goal import Deadline, Goal, Optimum
from model.optimize.highs import Session
from model.problem import Scenario


def add_operation(design: DesignModel, goal: Goal) -> None:
    """Complete the design model with every scenario's operation and the objective, in money."""
    m, problem = design.model, design.problem
    m.scenario = pyo.Block(range(len(problem.scenarios)))
    value = 0.0
    for block, scenario in zip(m.scenario.values(), problem.scenarios, strict=True):
        revenue = add_delivery(block, design, scenario)
        value += scenario.probability * weighted_cash(design, goal, revenue)
    m.objective = pyo.Objective(expr=value, sense=pyo.maximize)


def add_delivery(block: Any, design: DesignModel, scenario: Scenario) -> list[Any]:
    """Deliver at most what is generated and what the connection takes. Returns yearly revenue."""
    problem = design.problem
    price, profile = problem.prices[scenario.prices], problem.profiles[scenario.weather_year]
    intervals = [(y, h) for y, h in np.argwhere(~np.isnan(price)).tolist()]
    kept = problem.degradation * problem.inverter_efficiency
    block.delivered_mw = pyo.Var(intervals, bounds=(0, problem.study.limits.poi_mw))

    def within_generation(block: Any, y: int, h: int) -> Any:
        return block.delivered_mw[y, h] <= dot(kept[y] * profile[:, h], design.mw)

    def within_inverter(block: Any, y: int, h: int) -> Any:
        return block.delivered_mw[y, h] <= design.model.account["inverter_mw_ac"]

    block.within_generation = pyo.Constraint(intervals, rule=within_generation)
    if problem.study.inverter:
        block.within_inverter = pyo.Constraint(intervals, rule=within_inverter)
    revenue = []
    for y, row in enumerate(price):
        slots = np.flatnonzero(~np.isnan(row))
        delivered = [block.delivered_mw[y, h] for h in slots.tolist()]
        revenue.append(dot(row[slots] * problem.step_hours, delivered))
    return revenue


def weighted_cash(design: DesignModel, goal: Goal, revenue: list[Any]) -> Any:
    earned = sum(float(w) * r for w, r in zip(goal.weights[1:], revenue, strict=True))
    spent = sum(
        float(goal.weights @ by_year) * design.money_unit * design.model.account[name]
        for name, by_year in spending(design.problem.study.finance).items()
    )
    return earned - spent


def solve(design: DesignModel, goal: Goal, deadline: Deadline) -> Optimum:
    add_operation(design, goal)
    session = Session()
    gap = design.problem.study.solver.gap
    session.load(design.model, mip_rel_gap=gap / 10, mip_feasibility_tolerance=1e-8)
    columns = session.columns_of(design.point)
    try:
        answer = session.run(deadline.seconds_left)
    except TimeoutError:
        raise SolverError("no design was found within solver.time_limit_seconds") from None
    point = answer.columns[columns] * design.units
    return Optimum(design.design_at(point), answer.objective, answer.bound)
