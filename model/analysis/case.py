"""A case's solution with its side questions. Each is worked out when it is first asked for."""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from model import progress
from model.analysis import (
    alternatives,
    battery,
    bid,
    drivers,
    entry,
    market_value,
    part_load,
    price_effect,
    risk_frontier,
    size_curve,
)
from model.analysis.alternatives import Alternative
from model.analysis.closed_form import sizing
from model.analysis.evaluate import evaluate
from model.analysis.solution import Solution, optimise
from model.analysis.uncertainty import Sizing
from model.analysis.yields import MeteredYield, metered_yield
from model.calendar import Floats
from model.deadline import Deadline
from model.finance.debt import loan_warnings
from model.heap import keep_freed_memory
from model.plant.sizes import Design
from model.problem import Problem
from model.study import RATIOS

if TYPE_CHECKING:
    from model.analysis.plan import Plan

T = TypeVar("T")
NO_ROOM = (
    "limits.parcels: no table fits on the land that is left; check setback_m, the exclusions, "
    "max_slope and the tables' size"
)
LEFT_OUT = "solver.time_limit_seconds, {:g}, ran out, so these are left out: {}"


class Analysis:
    """Optimises the problem, or values `design`. Most questions need `in_depth`."""

    def __init__(self, problem: Problem, design: Design | None = None, *, in_depth: bool) -> None:
        keep_freed_memory()
        deadline = Deadline(problem.study.solver.time_limit_seconds)
        self.problem, self.in_depth = problem, in_depth
        self.solution: Solution = (
            evaluate(problem, design) if design else optimise(problem, deadline)
        )
        self.design = self.solution.design
        self._is_optimum_in_depth = in_depth and design is None
        self._seconds_left, self._left_out = deadline.seconds_left, list[str]()
        self._asks = True

    def at_a_glance(self, *, draws: bool) -> "Analysis":
        """The same, with every side question that has no answer yet left out."""
        glance = copy(self)
        glance._asks, glance.figures = False, self.figures
        glance.plan = self.plan if draws else None
        return glance

    def _ask(self, title: str, applies: object, answer: Callable[[Deadline], T], otherwise: T) -> T:
        """The questions share what the solve left of the time limit."""
        if not (applies and self._asks):
            return otherwise
        progress.stage(f"Working out {title}")
        deadline = Deadline(self._seconds_left)
        found = otherwise if deadline.is_past else answer(deadline)
        self._seconds_left = deadline.seconds_left
        if self._seconds_left:
            return found
        # A solve that was cut short would give a figure that is not what its label says.
        self._left_out.append(title)
        return otherwise

    @property
    def warnings(self) -> list[str]:
        """They name the questions asked so far that did not fit in the time limit."""
        study, appraisal, found = (
            self.problem.study,
            self.solution.appraisal,
            list(self.solution.warnings),
        )
        if self._left_out:
            found.append(
                LEFT_OUT.format(study.solver.time_limit_seconds, ", ".join(self._left_out))
            )
        if (terms := study.finance.debt) and (financing := appraisal.financing):
            found += loan_warnings(study.finance, terms, financing.sized_on, financing.loan)
        plant = self.problem.plant
        if self.problem.grounds and not plant.land.has_room[plant.is_solar].any():
            found.append(NO_ROOM)
        found += self.plan.warnings if self.plan else []
        return found + bid.warnings(study.finance, self.figures)

    @cached_property
    def figures(self) -> dict[str, Any]:
        """The key figures, which need no further solve."""
        appraisal, withheld = (
            self.solution.appraisal,
            {"withheld_mwh": self.metered_yield.withheld_mwh},
        )
        return (
            appraisal.figures
            | withheld
            | market_value.figures(self.problem, self.design, appraisal)
            | bid.figures(self.problem, self.design, appraisal)
            | part_load.figures(self.problem, self.design, appraisal)
            | price_effect.figures(self.problem, self.design, appraisal)
        )

    @cached_property
    def drivers(self) -> list[dict[str, Any]]:
        asked = self.problem, self.design, self.solution.appraisal
        return drivers.drivers(*asked) if self.in_depth else []

    @cached_property
    def plan(self) -> "Plan | None":
        if not (self.in_depth and self.problem.grounds):
            return None
        from model.analysis.plan import plan_of

        progress.stage("Drawing the plan")
        return plan_of(self.problem, self.design)

    @cached_property
    def metered_yield(self) -> MeteredYield:
        return metered_yield(self.problem, self.design, self.solution.appraisal)

    @cached_property
    def battery(self) -> dict[str, float]:
        if self.design.battery_mw:
            return self._ask(
                "what the battery adds",
                True,
                lambda deadline: battery.battery_figures(self.problem, self.solution, deadline),
                {},
            )
        return self._ask(
            "the battery's break-even",
            self._is_optimum_in_depth and self.problem.study.battery,
            lambda _: battery.battery_break_even(self.problem, self.design),
            {},
        )

    @cached_property
    def export_limit(self) -> dict[str, float]:
        return self._ask(
            "what the export limit costs",
            self._is_optimum_in_depth
            and self.problem.export_share is not None
            and self.problem.study.finance.objective not in RATIOS,
            lambda deadline: alternatives.with_a_firm_connection(
                self.problem, self.solution, deadline
            ),
            {},
        )

    @cached_property
    def best_single(self) -> Alternative | None:
        return self._ask(
            "the best single configuration",
            self._is_optimum_in_depth,
            lambda deadline: alternatives.best_single(self.problem, self.solution, deadline),
            None,
        )

    @cached_property
    def single_configuration_optima(self) -> dict[str, Alternative]:
        asked = self.problem, self.solution, self.best_single
        return self._ask(
            "the alternatives",
            self._is_optimum_in_depth,
            lambda deadline: alternatives.single_configuration_optima(*asked, deadline),
            {},
        )

    @cached_property
    def entry_gap_per_mw(self) -> Floats:
        """By candidate; NaN where there is none."""
        return self._ask(
            "some entry gaps",
            self._is_optimum_in_depth and self.solution.shadow_prices,
            lambda deadline: entry.solved_gaps(self.problem, self.solution, deadline),
            entry.marginal_gaps(self.problem, self.solution),
        )

    @cached_property
    def size_sensitivity(self) -> list[dict[str, Any]]:
        return self._ask(
            "the size curve",
            self.in_depth if self.problem.demand else self._is_optimum_in_depth,
            lambda _: size_curve.size_sensitivity(self.problem, self.design),
            [],
        )

    @cached_property
    def size_map(self) -> list[dict[str, Any]]:
        return self._ask(
            "the map of sizes",
            self.in_depth and self.problem.demand,
            lambda _: size_curve.size_map(self.problem, self.design),
            [],
        )

    @cached_property
    def sizing(self) -> Sizing | None:
        return self._ask(
            "the closed form",
            self.in_depth and self.problem.study.uncertainty,
            lambda _: sizing(self.problem, self.design),
            None,
        )

    @cached_property
    def risk_frontier(self) -> dict[float, Alternative]:
        return self._ask(
            "the frontier",
            self._is_optimum_in_depth and self.problem.study.risk,
            lambda deadline: risk_frontier.risk_frontier(self.problem, deadline),
            {},
        )

    @cached_property
    def wait_and_see(self) -> list[Alternative | None]:
        return self._ask(
            "regret",
            self._is_optimum_in_depth and self.problem.study.risk,
            lambda deadline: risk_frontier.wait_and_see(self.problem, deadline),
            [],
        )
