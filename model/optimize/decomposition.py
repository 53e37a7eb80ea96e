"""Benders decomposition: a small master MIP, bounded ever more tightly by planes."""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.calendar import Floats
from model.errors import InfeasibleError
from model.optimize.design import DesignModel, dot
from model.optimize.goal import Deadline, Optimum
from model.optimize.highs import Answer, Session
from model.optimize.margins import margins_at
from model.optimize.planes import Plane, Valuer

OPTIONS = {
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "primal_feasibility_tolerance": 1e-9,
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
# Differences below this many money units are the solver's rounding.
RESOLUTION = 1e-8


@dataclass(frozen=True)
class Incumbent:
    point: Floats
    value: float
    answer: Answer


class Master:
    def __init__(self, design: DesignModel, valuer: Valuer, deadline: Deadline) -> None:
        self.design, self.valuer, self.deadline = design, valuer, deadline
        self.gap = design.problem.study.solver.gap
        m = design.model
        m.worth = pyo.Var()
        m.planes = pyo.ConstraintList()
        m.objective = pyo.Objective(expr=m.worth, sense=pyo.maximize)
        self.session = Session()
        self.session.load(m, mip_rel_gap=self.gap / 10, **OPTIONS)
        self.columns = self.session.columns_of(design.point)
        self.planes: list[Plane] = []
        self.best: Incumbent | None = None
        for plane in valuer.known or [valuer.first_plane()]:
            self.add_plane(plane)

    def add_plane(self, plane: Plane) -> None:
        design, unit = self.design, self.design.money_unit
        height = dot(plane.slope * design.units / unit, design.point) + plane.constant / unit
        self.session.add_constraints([design.model.planes.add(design.model.worth <= height)])
        self.planes.append(plane)

    def solve(self) -> Optimum:
        """Let the MIP pick the binaries, refine that choice with LPs, and repeat until it holds."""
        bound = np.inf
        try:
            while True:
                self.session.free_binaries()
                answer = self.session.run(self.deadline.seconds_left if self.best else np.inf)
                bound = min(bound, answer.bound * self.design.money_unit)
                if self._is_beaten(bound, self.gap / 2):
                    break
                self.session.hold_binaries(answer)
                if not self._refine():
                    break
        except TimeoutError:
            pass
        if self.best is None:
            raise InfeasibleError("no design meets every limit")
        design = self.design.design_at(self.best.point)
        self.session.hold_binaries(self.best.answer)
        self.session.run()
        shares = self.session.duals(list(self.design.model.planes.values()))
        slope = shares @ np.array([plane.slope for plane in self.planes])
        margins = margins_at(design, self.design, self.session, slope)
        self.valuer.known = self.planes
        return Optimum(design, self.best.value, max(bound, self.best.value), margins)

    def _refine(self) -> bool:
        """Add planes until the held binaries can do no better. False if none was needed."""
        count = len(self.planes)
        while True:
            if self.best and not self.deadline.seconds_left:
                raise TimeoutError
            try:
                answer = self.session.run()
            except InfeasibleError:
                break
            promised = answer.objective * self.design.money_unit
            if self._is_beaten(promised, self.gap / 10):
                break
            point = answer.columns[self.columns] * self.design.units
            plane = self.valuer.plane(point)
            if self.best is None or plane.at(point) > self.best.value:
                self.best = Incumbent(point, plane.at(point), answer)
            self.add_plane(plane)
        return len(self.planes) > count

    def _is_beaten(self, bound: float, gap: float) -> bool:
        if self.best is None:
            return False
        slack = max(gap * abs(self.best.value), RESOLUTION * self.design.money_unit)
        return bound <= self.best.value + slack
