"""Benders decomposition: a small master MIP, bounded ever more tightly by planes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.calendar import Floats
from model.errors import InfeasibleError
from model.optimize.benders.cuts import Valuer
from model.optimize.benders.duals import margins_at
from model.optimize.highs import Answer, Session
from model.optimize.investment import DesignModel, dot
from model.optimize.objective import Deadline, Optimum
from model.tolerances import ENERGY_UNIT_MWH, RESOLUTION

OPTIONS = {
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "primal_feasibility_tolerance": 1e-9,
    # Idle HiGHS threads spin, and take the cores from the cases that run beside this one.
    "threads": 1,
    # The master has few rows, and dense ones. Searching it is ten times quicker than preparing to.
    "presolve": "off",
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# The next solve starts from the planes that bind, and this many of the latest.
RECENT_PLANES = 30


@dataclass(frozen=True)
class Incumbent:
    point: Floats
    value: float
    answer: Answer


class Master:
    """Maximises one valuer, while each of the `required` stays at or above its goal's floor."""

    def __init__(
        self, design: DesignModel, valuer: Valuer, required: Sequence[Valuer], deadline: Deadline
    ) -> None:
        self.design, self.valuer, self.required, self.deadline = design, valuer, required, deadline
        self.gap = design.problem.study.solver.gap
        m = design.model
        m.worth = pyo.Var()
        m.planes = pyo.ConstraintList()
        m.objective = pyo.Objective(expr=m.worth, sense=pyo.maximize)
        self.session = Session()
        self.session.load(m, mip_rel_gap=self.gap / 10, **OPTIONS)
        self.columns = self.session.columns_of(design.point)
        self.planes: list[tuple[Valuer, Floats]] = []
        self.best: Incumbent | None = None
        for each in (valuer, *required):
            for plane in each.known or [each.first_plane()]:
                self.add_plane(each, plane)

    def add_plane(self, valuer: Valuer, plane: Floats) -> None:
        design, unit = self.design, self._unit(valuer)
        height = dot(plane * design.units / unit, design.point)
        if valuer is self.valuer:
            row = design.model.worth <= height
        else:
            # Naming every row's `worth` keeps it a row, even for a plane that is all zeros.
            row = height + 0 * design.model.worth >= valuer.goal.floor / unit
        self.session.add_constraints([design.model.planes.add(row)])
        self.planes.append((valuer, plane))

    def solve(self) -> Optimum:
        """Let the MIP pick the binaries, refine that choice with LPs, and repeat until it holds."""
        bound = np.inf
        with suppress(TimeoutError):
            while True:
                self.session.free_binaries()
                answer = self.session.run(self.deadline.seconds_left if self.best else np.inf)
                bound = min(bound, answer.bound * self.design.money_unit)
                if self._is_beaten(bound, self.gap / 2):
                    break
                self.session.hold_binaries(answer)
                if not self._refine():
                    break
        if self.best is None:
            raise InfeasibleError("no design meets every limit")
        design = self.design.design_at(self.best.point)
        self.session.hold_binaries(self.best.answer)
        self.session.run()
        duals = self.session.duals(list(self.design.model.planes.values()))
        gradient = duals @ np.array([plane / self._unit(owner) for owner, plane in self.planes])
        gradient *= self.design.money_unit
        margins = margins_at(design, self.design, self.session, gradient)
        for each in (self.valuer, *self.required):
            own = [at for at, (owner, _) in enumerate(self.planes) if owner is each]
            kept = [at for at in own[:-RECENT_PLANES] if duals[at] > 0] + own[-RECENT_PLANES:]
            each.known = [self.planes[at][1] for at in kept]
        return Optimum(design, self.best.value, max(bound, self.best.value), margins, gradient)

    def _refine(self) -> bool:
        """Add planes until the held binaries can do no better. False if none was needed."""
        count, point = len(self.planes), None
        while True:
            if self.best and not self.deadline.seconds_left:
                raise TimeoutError
            try:
                answer = self.session.run()
            except InfeasibleError:
                break
            point, before = answer.columns[self.columns] * self.design.units, point
            if self._is_beaten(answer.objective * self.design.money_unit, self.gap / 10):
                break
            if before is not None and np.array_equal(point, before):
                # The last planes cut less than the solver can see, so more would not help.
                return False
            self._visit(point, answer)
        return len(self.planes) > count

    def _visit(self, point: Floats, answer: Answer) -> None:
        is_allowed = True
        for each in self.required:
            plane = each.plane(point)
            if plane @ point < each.goal.floor - RESOLUTION * self._unit(each):
                is_allowed = False
                self.add_plane(each, plane)
        plane = self.valuer.plane(point)
        value = float(plane @ point)
        if is_allowed and (self.best is None or value > self.best.value):
            self.best = Incumbent(point, value, answer)
        self.add_plane(self.valuer, plane)

    def _unit(self, valuer: Valuer) -> float:
        return self.design.money_unit if valuer.goal.counts_costs else ENERGY_UNIT_MWH

    def _is_beaten(self, bound: float, gap: float) -> bool:
        if self.best is None:
            return False
        scale = max(abs(self.best.value), self.valuer.goal.scale)
        return bound <= self.best.value + max(gap * scale, RESOLUTION * self.design.money_unit)
