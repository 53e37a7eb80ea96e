"""What a solve may hold of the machine: threads while it runs, and memory after."""

import gc
import weakref
from pathlib import Path

import highspy
import pytest

from model.analysis.solution import optimise
from tests.making import problem, random_case, random_site

THREADS = Path("/proc/self/task")


@pytest.mark.skipif(not THREADS.is_dir(), reason="threads are counted through Linux's /proc")
def test_the_master_starts_no_thread_to_compete_with_other_cases(monkeypatch):
    run, started = highspy.Highs.run, []

    def counted(highs):
        before = set(THREADS.iterdir())
        status = run(highs)
        started.append(len(set(THREADS.iterdir()) - before))
        return status

    monkeypatch.setattr(highspy.Highs, "run", counted)
    optimise(problem(**random_case(1)))
    assert set(started) == {0}


@pytest.mark.parametrize("method", ["decomposition", "full"])
def test_a_users_own_highs_models_keep_their_choice_of_threads(method):
    def own_optimum():
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 3)
        highs.maximize(highs.addVariable(0, 7))
        return highs.getObjectiveValue()

    assert own_optimum() == 7
    found = optimise(problem([[1, 0.5]], [[100, 300]], solver={"method": method}))
    assert found.design.mw == pytest.approx([20])
    assert own_optimum() == 7


BATTERY = {"capex_per_mw": 1e3, "capex_per_mwh": 1e4, "max_mw": 0.1, "round_trip_efficiency": 0.9}


@pytest.mark.parametrize(
    "make",
    [
        lambda: problem(**random_case(1)),
        lambda: problem(**random_case(1), battery=BATTERY),
        lambda: random_site(1),
        lambda: random_site(1, battery=BATTERY),
    ],
    ids=["farm", "farm with battery", "site", "site with battery"],
)
def test_a_solved_case_frees_its_arrays_without_the_garbage_collector(make):
    # A first solve may compile the battery's kernel, which keeps its caller's frames.
    optimise(make())
    case = make()
    prices = weakref.ref(next(iter(case.prices.values())))
    gc.disable()
    try:
        optimise(case)
        del case
        assert prices() is None
    finally:
        gc.enable()
