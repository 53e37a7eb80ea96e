"""Optima small enough to work out by hand, and the two methods against each other."""

from dataclasses import replace

import numpy as np
import pytest

from model.analysis.case import Analysis
from model.analysis.solution import optimise
from model.errors import InfeasibleError, SolverError, UnboundedError
from model.optimize.benders.master import BendersSolver
from tests.making import merged, problem, random_case

TWO = {"b": {"structure": "single_axis", "area_ha_per_mw": 2}}


@pytest.fixture(params=["decomposition", "full"])
def best(request):
    return lambda *data, **changes: optimise(
        problem(*data, solver={"method": request.param}, **changes)
    )


def test_the_field_outgrows_its_connection_while_the_weak_hour_pays(best):
    # Past 10 MW only the half-lit hour earns: 150 a MW against a cost of 100, up to 20 MW.
    found = best([[1, 0.5]], [[100, 300]])
    assert found.design.mw == pytest.approx([20])
    assert found.appraisal.objective == pytest.approx(10 * 100 + 10 * 300 - 20 * 100)
    assert found.status == "optimal"


def test_land_goes_to_the_best_profit_per_hectare(best):
    # a makes 200 a hectare and b 150; a fills its hour with 10 ha, and b gets the other 6.
    found = best([[1, 0], [0, 1]], [[300, 400]], configurations=TWO, limits={"area_ha": 16})
    assert found.design.mw == pytest.approx([10, 3])


def test_a_dear_first_tranche_is_climbed_to_reach_the_cheap_one(best):
    tranches = [{"up_to_mw": 4, "per_mw": 200}, {"per_mw": 50}]
    found = best([[1]], [[150]], costs={"capex": {"base": 30, "tranches": tranches}})
    assert found.appraisal.objective == pytest.approx(1500 - 30 - 4 * 200 - 6 * 50)


def test_a_structure_that_is_not_built_pays_no_base_cost(best):
    costs = {"capex": {"base": 600}}
    found = best([[1, 0], [0, 1]], [[300, 150]], configurations=TWO, costs=costs)
    assert found.design.mw == pytest.approx([10, 0])
    assert found.appraisal.figures["capex"] == pytest.approx(1600)


def test_nothing_is_built_when_nothing_pays(best):
    found = best([[1, 1]], [[60, -500]])
    assert found.design.is_empty
    assert (found.appraisal.objective, found.appraisal.figures["irr"]) == (0, None)


def test_a_forced_loss_is_solved_beyond_the_size_that_could_break_even(best):
    found = best([[1]], [[1]], configurations={"a": {"min_mw": 500}})
    assert found.appraisal.objective == pytest.approx(10 - 500 * 100)


def test_without_a_connection_limit_a_rising_tranche_ends_the_plant(best):
    tranches = [{"up_to_mw": 7, "per_mw": 10}, {"per_mw": 101}]
    found = best([[1]], [[100]], limits={"poi_mw": None}, costs={"capex": {"tranches": tranches}})
    assert found.design.mw == pytest.approx([7])


def test_an_unbounded_study_says_why(best):
    with pytest.raises(UnboundedError, match=r"MW of a earns more than it costs.*limits\.poi_mw"):
        best([[1]], [[101]], limits={"poi_mw": None})


def test_an_infeasible_study_names_only_the_limits_that_conflict(best):
    configurations = merged(TWO, {"a": {"max_mw": 3}, "b": {"min_mw": 6}})
    with pytest.raises(InfeasibleError) as caught:
        best([[1], [1]], [[500]], configurations=configurations, limits={"area_ha": 11})
    assert "limits.area_ha (11) and configurations.b.min_mw (6) conflict" in str(caught.value)
    assert "max_mw" not in str(caught.value)


def test_the_best_single_candidate_is_sized_on_its_own():
    case = problem([[1, 0], [0, 1]], [[300, 400]], configurations=TWO)
    single = Analysis(case, in_depth=True).best_single
    assert single.design.mw == pytest.approx([0, 10])


def test_a_solver_that_disagrees_with_the_recomputation_fails_loudly(monkeypatch):
    honest = BendersSolver.solve

    def boastful(*arguments):
        optimum = honest(*arguments)
        return replace(optimum, value=optimum.value + 5, bound=optimum.bound + 5)

    monkeypatch.setattr(BendersSolver, "solve", boastful)
    with pytest.raises(SolverError, match="recomputation"):
        optimise(problem([[1]], [[300]]))


def test_a_solve_that_is_cut_short_is_not_called_optimal():
    found = optimise(problem(**random_case(1), solver={"time_limit_seconds": 1e-9}))
    assert found.status == "best_found"
    assert found.gap > 1e-6


@pytest.mark.parametrize("seed", range(60))
def test_the_two_methods_agree(seed):
    case = random_case(seed)
    fast = optimise(problem(**case))
    full = optimise(problem(**case, solver={"method": "full"}))
    assert fast.status == full.status == "optimal"
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6, abs=1e-3)


def test_the_random_cases_are_not_trivial():
    counts = [np.count_nonzero(optimise(problem(**random_case(s))).design.mw) for s in range(20)]
    assert sum(count > 1 for count in counts) >= 10
