"""The investment problem, which both methods share: the design, its limits and its costs."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from model import modelling as pyo
from model.calendar import Floats
from model.modelling import dot
from model.plant import costs
from model.plant.generator import KINDS, Kind, most_inverter_mw
from model.plant.limits import linear_limits
from model.plant.sizes import CONTRACTS, LINKING, Design, split
from model.problem import Problem
from model.tolerances import money_unit


@dataclass(frozen=True)
class Bounds:
    candidate_mw: Floats
    group_mw: dict[str, float]
    battery_mw: float


class Investment:
    """A Pyomo model with no objective yet. Its money is counted in `money_unit`.

    Rows are given as values. Pyomo keeps a rule function, and that would keep the problem's hourly
    arrays in the model's reference cycles long after the case has ended.
    """

    def __init__(self, problem: Problem, bounds: Bounds, must_build: bool) -> None:
        self.problem, self.plant, self.bounds = problem, problem.plant, bounds
        self.most_mw = most_mw = bounds.candidate_mw
        self.money_unit = money_unit(problem.study)
        self.model = m = pyo.ConcreteModel("pvmix")
        m.mw = pyo.Var(range(len(most_mw)), bounds=lambda _, j: (0, float(most_mw[j])))
        m.size = pyo.Var(list(LINKING))
        m.size["intercept"].bounds = (1, 1)
        self.mw = list(m.mw.values())
        self.point = [*self.mw, *m.size.values()]
        self.units = np.array(
            [1.0] * len(self.mw) + [self.money_unit if a in KINDS else 1.0 for a in LINKING]
        )
        m.connection = pyo.Constraint(expr=m.size["poi_mw"] == (problem.study.limits.poi_mw or 0))
        self.add_limits()
        self.add_parcels()
        self.add_tranches()
        self.add_turbines()
        self.add_built(must_build)
        self.add_inverter()
        self.add_battery()
        self.add_contract()
        self.add_costs()
        self.add_choice()

    def add_limits(self) -> None:
        rows = {}
        for limit in linear_limits(self.plant):
            used = dot(limit.per_mw, self.mw)
            rows[limit.key] = used >= limit.value if limit.is_floor else used <= limit.value
        self.model.limit = pyo.Constraint(list(rows), rule=rows)

    def add_parcels(self) -> None:
        """With several parcels, the hectares of each kind of candidate are shared out among them.

        Candidates are of one kind if the parcels suit them alike. `placed_ha` is in the hectares
        that they would take on their best parcel.
        """
        m, land = self.model, self.plant.land
        self.further_ha: Any = 0.0
        if len(land.parcels) < 2:
            return
        wind = np.where(land.allows_wind, 1.0, np.inf)
        stretch, kind = np.unique(
            np.column_stack([land.stretch, wind]), axis=1, return_inverse=True
        )
        pairs = [(int(p), int(k)) for p, k in np.argwhere(np.isfinite(stretch))]
        m.placed_ha = pyo.Var(pairs, within=pyo.NonNegativeReals)
        by_parcel, by_kind = defaultdict(list), defaultdict(list)
        for (p, k), placed in m.placed_ha.items():
            by_parcel[p].append(float(stretch[p, k]) * placed)
            by_kind[k].append(placed)
        rooms = {p: sum(taken) <= float(land.area_ha[p]) for p, taken in by_parcel.items()}
        m.parcel = pyo.Constraint(list(rooms), rule=rooms)
        m.placed = pyo.ConstraintList()
        for k, placed in by_kind.items():
            needed = sum(
                float(land.least_ha_per_mw[j]) * self.mw[j] for j in np.flatnonzero(kind[:-1] == k)
            )
            m.placed.add(sum(placed) == needed + land.existing_ha * float(kind[-1] == k))
        self.further_ha = sum(float(stretch[at] - 1) * m.placed_ha[at] for at in pairs)

    def add_tranches(self) -> None:
        """Each group fills its tranches in order; `reached` says that one is in use."""
        m, groups = self.model, self.plant.groups
        self.tranches: dict[tuple[str, int], tuple[float, float]] = {}
        for name, group in groups.items():
            top_mw = self.bounds.group_mw[name]
            edges = [0.0, *(mw for mw in costs.breaks_mw(group) if mw < top_mw), top_mw]
            self.tranches |= {(name, k): span for k, span in enumerate(pairwise(edges))}
        m.filled_mw = pyo.Var(list(self.tranches), within=pyo.NonNegativeReals)
        m.reached = pyo.Var(list(self.tranches), within=pyo.Binary)
        m.tranche = pyo.ConstraintList()
        for (name, k), (start_mw, end_mw) in self.tranches.items():
            width_mw = float(end_mw - start_mw)
            m.tranche.add(m.filled_mw[name, k] <= width_mw * m.reached[name, k])
            if (name, k + 1) in self.tranches:
                m.tranche.add(m.filled_mw[name, k] >= width_mw * m.reached[name, k + 1])
        for name, group in groups.items():
            filled = sum(m.filled_mw[key] for key in self.tranches if key[0] == name)
            m.tranche.add(dot(1.0 * group.members, self.mw) == filled)

    def add_turbines(self) -> None:
        m, unit_mw = self.model, self.plant.unit_mw
        most = {j: int(self.most_mw[j] / unit_mw[j]) for j in np.flatnonzero(unit_mw).tolist()}
        m.turbines = pyo.Var(list(most), within=pyo.NonNegativeIntegers)
        m.whole = pyo.ConstraintList()
        for j, count in m.turbines.items():
            count.setub(most[j])
            m.whole.add(m.mw[j] == float(unit_mw[j]) * count)

    def add_built(self, must_build: bool) -> None:
        m = self.model
        m.built = pyo.Var(within=pyo.Binary)
        m.is_built = pyo.ConstraintList()
        m.is_built.add(m.size["built"] == m.built)
        m.is_built.add(m.size["total_mw"] == dot(1.0 * self.plant.is_solar, self.mw))
        m.is_built.add(sum(self.mw) >= self.plant.smallest_mw * m.built)
        if must_build:
            smallest_mw = self.plant.smallest_mw
            m.is_built.add(smallest_mw * m.built + m.size["battery_mw"] >= smallest_mw)
        for name in self.bounds.group_mw:
            m.is_built.add(m.reached[name, 0] <= m.built)

    def add_inverter(self) -> None:
        m, inverter = self.model, self.problem.study.inverter
        ac = m.size["inverter_mw_ac"]
        m.inverter = pyo.ConstraintList()
        battery = self.problem.study.battery
        is_shared = battery is not None and battery.coupling == "dc"
        behind = self.plant.is_behind_inverter
        if inverter is None or (inverter.mw_ac is not None and behind.all() and not is_shared):
            m.inverter.add(ac == (inverter.mw_ac if inverter else 0) * m.built)
            return
        if inverter.mw_ac is not None:
            # A field always has it. Without one, a battery behind it may still want it.
            m.has_inverter = pyo.Var(within=pyo.Binary)
            m.inverter.add(ac == inverter.mw_ac * m.has_inverter)
            for name, group in self.plant.groups.items():
                if behind[group.members].any():
                    m.inverter.add(m.has_inverter >= m.reached[name, 0])
            return
        # More than the field's peak, or than grid, battery and load take, would never be used.
        ac.bounds = (0, most_inverter_mw(self.plant.study))
        if is_shared:
            m.inverter.add(ac <= m.size["poi_mw"] + m.size["import_mw"])
            return
        m.inverter.add(ac <= dot(self.plant.bus.peak_mw_per_mw, self.mw))
        if (bus := self.plant.bus).has_export_limit:
            m.inverter.add(ac <= m.size["poi_mw"] + m.size["battery_mw"] + bus.peak_load_mw)

    def add_battery(self) -> None:
        m, battery = self.model, self.problem.study.battery
        power, energy = m.size["battery_mw"], m.size["battery_mwh"]
        least_hours, most_hours = battery.hours if battery else (0, 0)
        power.bounds = (0, self.bounds.battery_mw)
        m.battery = pyo.ConstraintList()
        m.battery.add(m.size["import_mw"] == (battery.import_mw if battery else 0))
        m.battery.add(energy >= least_hours * power)
        m.battery.add(energy <= most_hours * power)
        if battery and battery.max_mw is not None:
            m.battery.add(power <= battery.max_mw)
        for size, given in ((power, battery and battery.mw), (energy, battery and battery.mwh)):
            if given is not None:
                m.battery.add(size == given)

    def add_contract(self) -> None:
        """The contracted power by period, where that is a decision."""
        m, offtake = self.model, self.problem.offtake
        sizes, periods = [m.size[name] for name in CONTRACTS], len(offtake.contract_kw)
        for at, size in enumerate(sizes):
            size.bounds = (0, self.plant.bus.peak_load_mw if at < periods else 0)
        m.contract = pyo.ConstraintList()
        for lower, higher in pairwise(sizes[:periods]) if offtake.is_contract_ordered else ():
            m.contract.add(lower <= higher)

    def add_costs(self) -> None:
        m, plant, study = self.model, self.plant, self.plant.study

        def row(kind: Kind) -> Any:
            scale = costs.factor_of(study, kind) / self.money_unit
            cost = dot(scale * costs.surcharge_per_mw(plant, kind), self.mw)
            if plant.land.is_uneven and (per_ha := costs.price_per_ha(study, kind)):
                cost += scale * per_ha * self.further_ha
            for (name, k), (start_mw, _) in self.tranches.items():
                curve = plant.groups[name].curves[kind]
                cost += scale * costs.price_above(curve, start_mw) * m.filled_mw[name, k]
                if k == 0:
                    cost += scale * curve.base * m.reached[name, k]
            for size, price in costs.equipment_prices(study, kind).items():
                cost += scale * price * m.size[size]
            return m.size[kind] == cost

        m.cost = pyo.Constraint(KINDS, rule={kind: row(kind) for kind in KINDS})
        if (budget := costs.budget_before_vat(study)) is not None:
            m.budget = pyo.Constraint(expr=m.size["capex"] <= budget / self.money_unit)

    def add_choice(self) -> None:
        """A binary for each layout, where their number is capped or their size has a floor."""
        m, limits = self.model, self.problem.study.limits
        if not (limits.max_configurations or limits.min_block_mw):
            return
        m.chosen = pyo.Var(np.flatnonzero(self.plant.is_solar).tolist(), within=pyo.Binary)
        m.choice = pyo.ConstraintList()
        for j, chosen in m.chosen.items():
            m.choice.add(m.mw[j] <= float(self.most_mw[j]) * chosen)
            if limits.min_block_mw:
                m.choice.add(m.mw[j] >= limits.min_block_mw * chosen)
        if limits.max_configurations:
            m.choice.add(sum(m.chosen.values()) <= limits.max_configurations)

    def of_sizes(self, per_unit: Floats) -> Any:
        """A sum over the linking variables, from its coefficients in plain money and MW."""
        first = len(self.mw)
        return dot(per_unit * self.units[first:], self.point[first:])

    def design_at(self, point: Floats) -> Design:
        return self.plant.design_at(*split(point), len(self.problem.offtake.contract_kw))
