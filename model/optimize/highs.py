"""Pyomo's persistent HiGHS interface, cut down for many quick solves of one model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from pyomo.contrib.solver.solvers.highs import Highs

from model.calendar import Floats
from model.errors import InfeasibleError, SolverError
from model.modelling import Var

Status = highspy.HighsModelStatus
FEASIBLE = 2
VERDICTS = (Status.kOptimal, Status.kTimeLimit, Status.kInfeasible, Status.kUnboundedOrInfeasible)
# Costs that span many magnitudes give bounds so wide that the usual tolerances cannot be met.
FALLBACKS: tuple[dict[str, Any], ...] = (
    {"presolve": "on"},
    {"presolve": "on", "simplex_strategy": 4, "primal_feasibility_tolerance": 1e-7},
    {"presolve": "on", "solver": "ipm", "primal_feasibility_tolerance": 1e-6},
)


@dataclass(frozen=True)
class HighsResult:
    objective: float
    # No solution is better than this.
    bound: float
    columns: Floats


class PersistentHighs(Highs):
    """Pyomo translates the model; this runs it.

    Pyomo's own `solve` spends 3 ms a call on looking for changes and capturing the console, ten
    times what HiGHS needs for a warm master; and that capture is not safe across threads.
    """

    def load(self, model: Any, **options: Any) -> None:
        self._model, self._solver_model = model, highspy.Highs()
        self.set_options(output_flag=False, **options)
        # All at once, or Pyomo would add them one row's worth at a time.
        self.add_variables(list(model.component_data_objects(Var)))
        self.add_block(model)
        integers = [v for v, *_ in self._vars.values() if v.is_integer()]
        self._integers, self._most = (
            self.columns_of(integers),
            np.array([v.ub for v in integers], float),
        )
        self._is_mip = bool(self._integers.size)

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            self._solver_model.setOptionValue(name, value)

    def columns_of(self, variables: Sequence[Any]) -> np.ndarray:
        return np.array([self._pyomo_var_to_solver_var_map[id(v)] for v in variables], np.int32)

    def duals(self, constraints: Sequence[Any]) -> Floats:
        """What relaxing each row by one unit would add, after an LP."""
        return self.row_duals([self._pyomo_con_to_solver_con_map[each] for each in constraints])

    def row_duals(self, rows: list[int]) -> Floats:
        return np.abs(np.array(self._solver_model.getSolution().row_dual)[rows])

    def add_row(self, columns: np.ndarray, values: Floats, lower: float, upper: float) -> int:
        """Straight into HiGHS, as Pyomo takes a millisecond for a dense row. Returns its index."""
        used, highs = np.abs(values) > 1e-11, self._solver_model
        highs.addRow(lower, upper, int(used.sum()), columns[used], values[used])
        return highs.getNumRow() - 1

    def hold_integers(self, result: HighsResult) -> None:
        """Fix the integers where the result has them, which leaves an LP."""
        held = result.columns[self._integers].round()
        self._set_integers(held, held, is_integer=False)

    def free_integers(self) -> None:
        self._set_integers(np.zeros(self._most.size), self._most, is_integer=True)

    def _set_integers(self, lower: Floats, upper: Floats, *, is_integer: bool) -> None:
        highs, columns = self._solver_model, self._integers
        highs.changeColsBounds(columns.size, columns, lower, upper)
        highs.changeColsIntegrality(columns.size, columns, np.full(columns.size, is_integer, "u1"))
        self._is_mip = is_integer and bool(columns.size)

    def run(self, seconds: float = np.inf) -> HighsResult:
        """Solve. At the time limit the result is the best so far, and its bound says so."""
        highs = self._solver_model
        # An LP's limit counts from this model's first solve; a MIP's from this one.
        self.set_options(time_limit=seconds + (0 if self._is_mip else highs.getRunTime()))
        _run_apart(highs)
        if highs.getModelStatus() not in (Status.kOptimal, Status.kTimeLimit):
            # Nearly parallel cuts can defeat a warm start.
            highs.clearSolver()
            _run_apart(highs)
        for options in FALLBACKS:
            if highs.getModelStatus() not in VERDICTS:
                self._run_afresh(options)
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            raise InfeasibleError("no design meets every limit")
        if status == Status.kTimeLimit:
            if not self._is_mip or info.primal_solution_status != FEASIBLE:
                raise TimeoutError
        elif status != Status.kOptimal:
            raise SolverError(f"HiGHS stopped with status {highs.modelStatusToString(status)}")
        objective = info.objective_function_value
        bound = info.mip_dual_bound if self._is_mip else objective
        return HighsResult(objective, bound, np.array(highs.getSolution().col_value))

    def _run_afresh(self, options: dict[str, Any]) -> None:
        highs = self._solver_model
        usual = {name: highs.getOptionValue(name)[1] for name in options}
        self.set_options(**options)
        highs.clearSolver()
        _run_apart(highs)
        self.set_options(**usual)


def _run_apart(highs: highspy.Highs) -> None:
    """HiGHS keeps one pool for each calling thread, and refuses a model that asks for another size.

    So neither take over the pool of the user's own models, nor leave ours to them.
    """
    highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highs.resetGlobalScheduler(True)
