"""The Benders master: a small MIP over the design, whose value is bounded by ever more cuts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from model import modelling as pyo
from model import progress
from model.calendar import Floats
from model.deadline import Deadline
from model.errors import InfeasibleError
from model.optimize.benders.cuts import CutGenerator, joined
from model.optimize.benders.duals import shadow_prices
from model.optimize.highs import HighsResult, PersistentHighs
from model.optimize.investment import Investment
from model.optimize.optimum import Optimum
from model.plant.limits import broken_sizes
from model.plant.sizes import LINKING, Design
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
# The next solve starts from the cuts that bind, and from the latest: as many as have about this
# many coefficients in all, since dense rows slow the master.
KEPT_COEFFICIENTS, FEWEST_KEPT = 2000, 20
# A part of a design under this share of it is dropped, if the proof holds without it.
SLIVER = 1e-4
# Where a cut costs more than the MIP, it is asked again once the held integers can win only this
# share of the open gap. Otherwise each count of turbines that it tries is refined in full.
ASK_AGAIN = 0.2


class Cut(NamedTuple):
    generator: CutGenerator
    parts: Floats
    row: int


class Incumbent(NamedTuple):
    point: Floats
    value: float
    result: HighsResult


class BendersSolver:
    """Maximises one objective, while each of the `required` stays at or above its floor."""

    def __init__(
        self,
        investment: Investment,
        maximised: CutGenerator,
        required: Sequence[CutGenerator],
        deadline: Deadline,
    ) -> None:
        self.investment, self.maximised, self.required = investment, maximised, required
        self.deadline, self.gap = deadline, investment.plant.study.solver.gap
        m = investment.model
        m.theta = pyo.Var()
        m.objective = pyo.Objective(expr=m.theta, sense=pyo.maximize)
        self.highs = PersistentHighs()
        self.highs.load(m, mip_rel_gap=self.gap / 10, **OPTIONS)
        self.columns = self.highs.columns_of(investment.point)
        self._with_theta = self.highs.columns_of([*investment.point, m.theta])
        # A candidate that cannot be built need not lengthen the rows.
        can_vary = np.append(investment.bounds.candidate_mw > 0, np.ones(len(LINKING)))
        self._row_units = investment.units * can_vary
        self.cuts: list[Cut] = []
        self.best: Incumbent | None = None
        self.bound = np.inf
        plant = investment.plant
        self._ask_again = ASK_AGAIN if plant.bus.store or plant.unit_mw.any() else 0.0
        for generator in (maximised, *required):
            for parts in generator.pool or [generator.parts(generator.nothing)]:
                self.add_cut(generator, parts)

    def add_cut(self, generator: CutGenerator, parts: Floats) -> None:
        """`theta ≤ cut @ point` for the objective, and `cut @ point ≥ floor` for a requirement."""
        unit = self._unit(generator)
        slopes = generator.weighted(parts) * self._row_units / unit
        if generator is self.maximised:
            row = self.highs.add_row(self._with_theta, np.append(slopes, -1.0), 0.0, np.inf)
        else:
            row = self.highs.add_row(self.columns, slopes, generator.objective.floor / unit, np.inf)
        self.cuts.append(Cut(generator, parts, row))

    def solve(self) -> Optimum:
        """Let the MIP pick the integers, refine that choice with LPs, and repeat until it holds."""
        with suppress(TimeoutError):
            while True:
                self.highs.free_integers()
                result = self.highs.run(self.deadline.seconds_left if self.best else np.inf)
                self.bound = min(self.bound, result.bound * self.investment.money_unit)
                progress.solving(self.best.value if self.best else None, self.bound)
                if self._is_beaten(self.bound, self.gap / 2):
                    break
                self.highs.hold_integers(result)
                if not self._refine():
                    break
        if self.best is None:
            raise InfeasibleError("no design meets every limit")
        design, value = self._without_slivers(self.best)
        self.highs.hold_integers(self.best.result)
        self.highs.run()
        duals = self.highs.row_duals([cut.row for cut in self.cuts])
        slopes = [
            cut.generator.weighted(cut.parts) / self._unit(cut.generator) for cut in self.cuts
        ]
        gradient = duals @ np.array(slopes) * self.investment.money_unit
        latest = max(FEWEST_KEPT, KEPT_COEFFICIENTS // len(self.columns))
        for generator in (self.maximised, *self.required):
            own = [at for at, cut in enumerate(self.cuts) if cut.generator is generator]
            kept = [at for at in own[:-latest] if duals[at] > 0] + own[-latest:]
            generator.pool[:] = [self.cuts[at].parts for at in kept]
        prices = shadow_prices(design, self.investment, self.highs, gradient)
        objective, bound = self.maximised.objective, max(self.bound, value)
        return Optimum(design, objective, value, bound, prices, gradient)

    def _refine(self) -> bool:
        """Add cuts until the held integers can do no better. False if none was needed."""
        count, point = len(self.cuts), None
        while True:
            if self.best and self.deadline.is_past:
                raise TimeoutError
            try:
                result = self.highs.run()
            except InfeasibleError:
                break
            point, before = result.columns[self.columns] * self.investment.units, point
            top = result.objective * self.investment.money_unit
            if self._is_beaten(top, self.gap / 10):
                break
            if (
                self.best
                and len(self.cuts) > count
                and top - self.best.value < self._ask_again * (self.bound - self.best.value)
            ):
                break
            if before is not None and np.array_equal(point, before):
                # The last cuts took off less than the solver can see, so more would not help.
                return False
            self._visit(point, result)
        return len(self.cuts) > count

    def _visit(self, point: Floats, result: HighsResult) -> None:
        violated = self._violated(point)
        for generator, parts in violated:
            self.add_cut(generator, parts)
        parts = self.maximised.parts(point)
        value = float(self.maximised.weighted(parts) @ point)
        if not violated and (self.best is None or value > self.best.value):
            self.best = Incumbent(point, value, result)
            progress.solving(value, self.bound)
        self.add_cut(self.maximised, parts)

    def _violated(self, point: Floats) -> list[tuple[CutGenerator, Floats]]:
        """The requirements that a point fails, each with the cut that shows it."""
        cuts = ((generator, generator.parts(point)) for generator in self.required)
        return [
            (generator, parts)
            for generator, parts in cuts
            if generator.weighted(parts) @ point
            < generator.objective.floor - RESOLUTION * self._unit(generator)
        ]

    def _without_slivers(self, best: Incumbent) -> tuple[Design, float]:
        """On a flat optimum the cuts can leave a battery of a few watts, which nobody builds."""
        problem, design = self.investment.problem, self.investment.design_at(best.point)
        sliver_mw = SLIVER * design.mw.sum()
        plain = replace(design, mw=design.mw * (design.mw >= sliver_mw))
        battery = problem.study.battery
        if battery and design.battery_mw < sliver_mw and not (battery.mw or battery.mwh):
            plain = replace(plain, battery_mw=0.0, battery_mwh=0.0)
        if plain.battery_mw == design.battery_mw and np.array_equal(plain.mw, design.mw):
            return design, best.value
        point = joined(plain.mw, problem.sizes_of(plain))
        value = float(self.maximised.cut(point) @ point)
        is_proven = self.bound - value <= self.gap * abs(value)
        if is_proven and not (broken_sizes(problem.plant, plain) or self._violated(point)):
            return plain, value
        return design, best.value

    def _unit(self, generator: CutGenerator) -> float:
        return self.investment.money_unit if generator.objective.counts_costs else ENERGY_UNIT_MWH

    def _is_beaten(self, bound: float, gap: float) -> bool:
        if self.best is None:
            return False
        scale = max(abs(self.best.value), self.maximised.objective.scale)
        return bound <= self.best.value + max(gap * scale, RESOLUTION * self.investment.money_unit)
