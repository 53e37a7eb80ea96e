"""The direct search against brute force."""

from itertools import product

import numpy as np
import pytest

from model.errors import InfeasibleError
from model.optimize.pattern_search import pattern_search


@pytest.mark.parametrize("seed", range(8))
def test_the_top_of_a_sawtooth(seed):
    rng = np.random.default_rng(seed)
    tooth, top, height = rng.uniform(4e-6, 6e-6), rng.uniform(0.002, 0.009), rng.uniform(1, 9)

    def value(x):
        return height * (np.floor(x[0] / tooth) - x[0] / tooth) - 5e7 * (x[0] - top) ** 2

    teeth = np.arange(1, 2500) * tooth + 1e-15
    found = pattern_search(
        value, np.array([0.001]), np.array([0.01]), sizes=1, edges=[], evaluations=12000
    )
    assert found[0] == pytest.approx(teeth[value([teeth]).argmax()], abs=1e-6)


@pytest.mark.parametrize("evaluations", [300, 3000])
@pytest.mark.parametrize("bonus", [(3, 0), (0, 3), (0, 0)])
def test_planes_and_a_battery_with_a_cliff_and_a_limit(bonus, evaluations):
    calls = []

    def value(x):
        calls.append(x)
        total = x[:3].sum()
        smooth = x[:3] @ [3, 2.5, 2] - x[:3] ** 2 @ [1, 0.5, 0.7] - (x[3] - 0.2 * total) ** 2
        return smooth + bonus[int(total > 3)] - 0.7 * total if total <= 4.5 else -np.inf

    lower, upper = np.array([0, 0, 0, 0, 2.0]), np.array([2, 3, 1, 2, 2.0])
    found = pattern_search(value, lower, upper, sizes=3, edges=[3, 4.5], evaluations=evaluations)
    assert len(calls) <= evaluations
    assert all(np.all((lower <= x) & (x <= upper)) for x in calls)
    grid = product(*(np.arange(0, most + 0.01, 0.25) for most in upper[:4]))
    assert value(found) >= max(value(np.array(x)) for x in grid)


def test_ten_planes_fill_in_order_of_merit_up_to_a_limit():
    merit = np.random.default_rng(0).permutation(10) + 1.0

    def value(x):
        return merit @ x if x.sum() <= 0.35 else -np.inf

    found = pattern_search(
        value, np.zeros(10), np.full(10, 0.1), sizes=10, edges=[0.35], evaluations=300
    )
    assert value(found) == pytest.approx(0.1 * (10 + 9 + 8) + 0.05 * 7)


def test_a_box_that_is_one_point():
    assert (
        pattern_search(np.sum, np.ones(2), np.ones(2), sizes=1, edges=[], evaluations=300).sum()
        == 2
    )


def test_nothing_feasible():
    with pytest.raises(InfeasibleError):
        pattern_search(
            lambda _: -np.inf, np.zeros(2), np.ones(2), sizes=1, edges=[], evaluations=300
        )
