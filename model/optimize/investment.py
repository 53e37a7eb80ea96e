"""The part of the MIP that both methods share: the design, its limits and its costs."""

from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression

from model.calendar import Floats
from model.optimize.benders.cuts import split
from model.optimize.bounds import Bounds, smallest_plant_mw
from model.plant import costs
from model.plant.costs import ACCOUNTS
from model.plant.limits import linear_limits
from model.problem import CONTRACTS, Design, Problem
from model.tolerances import money_unit

# Under these sizes, a farm's and a site's variable is the solver's rounding.
NOISE_MW, SITE_NOISE_MW = 1e-6, 1e-8


class DesignModel:
    """A Pyomo model with no objective yet. Its money is counted in `money_unit`.

    Rows are given as values. Pyomo keeps a rule function, and that would keep the problem's hourly
    arrays in the model's reference cycles long after the case has ended.
    """

    def __init__(self, problem: Problem, bounds: Bounds, must_build: bool) -> None:
        self.problem, self.bounds = problem, bounds
        self.most_mw = most_mw = bounds.candidate_mw
        self.money_unit = money_unit(problem.study)
        self.model = m = pyo.ConcreteModel("pvmix")
        m.mw = pyo.Var(range(len(most_mw)), bounds=lambda _, j: (0, float(most_mw[j])))
        m.account = pyo.Var(ACCOUNTS)
        self.mw = list(m.mw.values())
        self.point = [*self.mw, *m.account.values()]
        self.units = np.array(
            [1.0] * len(self.mw) + [self.money_unit if a in costs.KINDS else 1.0 for a in ACCOUNTS]
        )
        m.connection = pyo.Constraint(
            expr=m.account["poi_mw"] == (problem.study.limits.poi_mw or 0)
        )
        self.add_limits()
        self.add_tranches()
        self.add_built(must_build)
        self.add_inverter()
        self.add_battery()
        self.add_contract()
        self.add_costs()
        self.add_choice()

    def add_limits(self) -> None:
        rows = {}
        for limit in linear_limits(self.problem):
            used = dot(limit.per_mw, self.mw)
            rows[limit.key] = used >= limit.value if limit.is_floor else used <= limit.value
        self.model.limit = pyo.Constraint(list(rows), rule=rows)

    def add_tranches(self) -> None:
        """Each group fills its tranches in order; `reached` says that one is in use."""
        m, groups = self.model, costs.groups(self.problem)
        self.tranches: dict[tuple[str, int], tuple[float, float]] = {}
        for name in groups:
            top_mw = self.bounds.group_mw[name]
            edges = [0.0, *(mw for mw in costs.breaks_mw(self.problem) if mw < top_mw), top_mw]
            self.tranches |= {(name, k): span for k, span in enumerate(pairwise(edges))}
        m.filled_mw = pyo.Var(list(self.tranches), within=pyo.NonNegativeReals)
        m.reached = pyo.Var(list(self.tranches), within=pyo.Binary)
        m.tranche = pyo.ConstraintList()
        for (name, k), (start_mw, end_mw) in self.tranches.items():
            width_mw = float(end_mw - start_mw)
            m.tranche.add(m.filled_mw[name, k] <= width_mw * m.reached[name, k])
            if (name, k + 1) in self.tranches:
                m.tranche.add(m.filled_mw[name, k] >= width_mw * m.reached[name, k + 1])
        for name, members in groups.items():
            filled = sum(m.filled_mw[key] for key in self.tranches if key[0] == name)
            m.tranche.add(dot(1.0 * members, self.mw) == filled)

    def add_built(self, must_build: bool) -> None:
        m = self.model
        m.built = pyo.Var(within=pyo.Binary)
        m.is_built = pyo.ConstraintList()
        m.is_built.add(m.account["built"] == m.built)
        m.is_built.add(m.account["total_mw"] == sum(self.mw))
        m.is_built.add(m.account["total_mw"] >= smallest_plant_mw(self.problem) * m.built)
        if must_build:
            smallest_mw = smallest_plant_mw(self.problem)
            m.is_built.add(smallest_mw * m.built + m.account["battery_mw"] >= smallest_mw)
        for name in self.bounds.group_mw:
            m.is_built.add(m.reached[name, 0] <= m.built)

    def add_inverter(self) -> None:
        m, inverter = self.model, self.problem.study.inverter
        size = m.account["inverter_mw_ac"]
        m.inverter = pyo.ConstraintList()
        battery = self.problem.study.battery
        is_shared = battery is not None and battery.coupling == "dc"
        if inverter is None or inverter.mw_ac is not None:
            # A field always has it. Without one, a battery behind it may still want it.
            m.has_inverter = (
                pyo.Var(within=pyo.Binary) if is_shared else pyo.Expression(expr=m.built)
            )
            m.inverter.add(size == (inverter.mw_ac if inverter else 0) * m.has_inverter)
            if is_shared:
                m.inverter.add(m.has_inverter >= m.built)
            return
        # More than the field's peak, or than the grid and the battery take, would never be used.
        size.bounds = (0, self.problem.most_inverter_mw)
        if is_shared:
            m.inverter.add(size <= m.account["poi_mw"] + m.account["import_mw"])
            return
        m.inverter.add(size <= dot(self.problem.peak_mw_per_mw, self.mw))
        if np.isfinite(self.problem.poi_mw) and not self.problem.demand:
            m.inverter.add(size <= m.account["poi_mw"] + m.account["battery_mw"])

    def add_battery(self) -> None:
        m, battery = self.model, self.problem.study.battery
        power, energy = m.account["battery_mw"], m.account["battery_mwh"]
        least_hours, most_hours = battery.hours if battery else (0, 0)
        power.bounds = (0, self.bounds.battery_mw)
        m.battery = pyo.ConstraintList()
        m.battery.add(m.account["import_mw"] == (battery.import_mw if battery else 0))
        m.battery.add(energy >= least_hours * power)
        m.battery.add(energy <= most_hours * power)
        if battery and battery.max_mw is not None:
            m.battery.add(power <= battery.max_mw)
        for size, given in ((power, battery and battery.mw), (energy, battery and battery.mwh)):
            if given is not None:
                m.battery.add(size == given)

    def add_contract(self) -> None:
        """A site's contracted power by period, where that is a decision."""
        m, tariff, demand = self.model, self.problem.study.tariff, self.problem.demand
        m.account["one"].bounds = (1, 1)
        sizes = [m.account[name] for name in CONTRACTS]
        for size in sizes:
            size.bounds = (0, 0)
        if not (tariff and demand and tariff.optimises_power):
            return
        sizes = sizes[: len(tariff.contracted_kw)]
        for size in sizes:
            size.setub(float((demand.mwh / demand.clock.hours).max()))
        m.contract = pyo.ConstraintList()
        for lower, higher in pairwise(sizes) if tariff.is_power_ordered else ():
            m.contract.add(lower <= higher)

    def add_costs(self) -> None:
        m, problem = self.model, self.problem

        def row(kind: costs.Kind) -> Any:
            curve = costs.curve_of(problem, kind)
            scale = costs.factor_of(problem, kind) / self.money_unit
            cost = dot(scale * costs.surcharge_per_mw(problem, kind), self.mw)
            for (name, k), (start_mw, _) in self.tranches.items():
                cost += scale * costs.price_above(curve, start_mw) * m.filled_mw[name, k]
                if k == 0:
                    cost += scale * curve.base * m.reached[name, k]
            for size, price in costs.equipment_prices(problem, kind).items():
                cost += scale * price * m.account[size]
            return m.account[kind] == cost

        m.cost = pyo.Constraint(costs.KINDS, rule={kind: row(kind) for kind in costs.KINDS})
        if (budget := costs.budget_before_vat(problem)) is not None:
            m.budget = pyo.Constraint(expr=m.account["capex"] <= budget / self.money_unit)

    def add_choice(self) -> None:
        """A binary for each candidate, where their number is capped or their size has a floor."""
        m, limits = self.model, self.problem.study.limits
        if not (limits.max_configurations or limits.min_block_mw):
            return
        m.chosen = pyo.Var(m.mw.index_set(), within=pyo.Binary)
        m.choice = pyo.ConstraintList()
        for j, chosen in m.chosen.items():
            m.choice.add(m.mw[j] <= float(self.most_mw[j]) * chosen)
            if limits.min_block_mw:
                m.choice.add(m.mw[j] >= limits.min_block_mw * chosen)
        if limits.max_configurations:
            m.choice.add(sum(m.chosen.values()) <= limits.max_configurations)

    def of_accounts(self, per_unit: Floats) -> Any:
        """A linear expression of the accounts, from its coefficients in plain money and MW."""
        first = len(self.mw)
        return dot(per_unit * self.units[first:], self.point[first:])

    def design_at(self, point: Floats) -> Design:
        mw, account = split(point)
        noise_mw = SITE_NOISE_MW if self.problem.demand else NOISE_MW
        if account["battery_mw"] <= noise_mw:
            account |= {"battery_mw": 0.0, "battery_mwh": 0.0}
        return Design.at(self.problem.study, np.where(mw > noise_mw, mw, 0.0), account)


def dot(coefficients: Floats, variables: list[Any]) -> Any:
    used = np.flatnonzero(np.abs(coefficients) > 1e-11)
    return LinearExpression(
        constant=0.0,
        linear_coefs=coefficients[used].tolist(),
        linear_vars=[variables[i] for i in used],
    )


def yearly_sums(flow: Any, worth: Floats) -> list[Any]:
    """For each year, the sum of a flow over its intervals, each at its worth."""
    sums = []
    for y, row in enumerate(worth):
        slots = np.flatnonzero(~np.isnan(row))
        sums.append(dot(row[slots], [flow[y, h] for h in slots.tolist()]))
    return sums
