"""The dispatch kernel against the same LP in HiGHS."""

import numpy as np
import pytest

from benchmarks.dispatch_lp import solve_lp
from model.dispatch import kernel


def random_plant(rng):
    def size(most):
        return float(
            rng.choice([0, round(rng.uniform(0, most)), rng.uniform(0, most)], p=[0.1, 0.3, 0.6])
        )

    eta, wear = rng.choice([1, 0.95, 0.7]), rng.choice([0.0, 0, 4])
    return kernel.Limits(size(30), size(150), size(40), size(30) * int(rng.integers(2)), eta, wear)


def random_year(seed):
    """Negative and tied prices, no sun, zero sizes and a binding connection all occur."""
    rng = np.random.default_rng(seed)
    steps = 8760 if seed % 50 == 0 else int(rng.integers(1, 300))
    sun = np.maximum(np.sin(np.arange(steps) * np.pi / 12), 0) * rng.random(steps)
    field = sun * rng.choice([0, 20, 90], p=[0.1, 0.4, 0.5])
    sell = rng.normal(rng.choice([-10, 30, 60]), 40, steps)
    sell = np.round(sell / 20) * 20 if seed % 3 == 0 else sell
    # Behind an inverter, a negative price to buy lies below the price to sell.
    buy = sell / 0.96 + rng.choice([0, 0, 7]) if seed % 2 else sell + rng.choice([0, 7])
    return field, sell, buy, random_plant(rng)


def height(duals, field, plant, load=0):
    return duals[0] @ field + np.dot(duals[1:5], plant[:4]) + np.sum(duals[5] * load)


def earned(field, sell, buy, plant, stored):
    """The revenue of a dispatch, after checking that it obeys every limit and balance."""
    table = np.tile(stored, (len(kernel.FLOWS), 1))
    kernel.settle(field, sell, buy, plant, None, True, table)
    flows = dict(zip(kernel.FLOWS, table, strict=True))
    charged, discharged = flows["charged"], flows["discharged"]
    exported = flows["exported"] - flows["imported"]
    used = exported + charged - discharged
    for flow, least, most in (
        (stored, 0, plant.energy),
        (charged, 0, plant.power),
        (discharged, 0, plant.power),
        (exported, -plant.import_limit, plant.export_limit),
        (used, 0, field),
    ):
        assert np.all(flow >= least - 1e-8)
        assert np.all(flow <= most + 1e-8)
    assert not np.any(charged * discharged)
    assert stored == pytest.approx(
        np.cumsum(charged * plant.efficiency - discharged / plant.efficiency), abs=1e-7
    )
    return exported @ np.where(exported > 0, sell, buy) - plant.wear * discharged.sum()


@pytest.mark.parametrize("seed", range(300))
def test_a_random_year(seed):
    year = field, sell, buy, plant = random_year(seed)
    best, duals = solve_lp(*year)[0], kernel.duals(*year, None)
    slack = 1e-9 * max(abs(best), 100)
    assert height(duals, field, plant) == pytest.approx(best, abs=slack)

    rng = np.random.default_rng(1000 + seed)
    other = random_plant(rng)._replace(efficiency=plant.efficiency, wear=plant.wear)
    other_field = field * rng.uniform(0, 2) + rng.random(len(field))
    assert height(duals, other_field, other) >= solve_lp(other_field, sell, buy, other)[0] - slack

    reported = earned(*year, kernel.dispatch(*year, 0.0, None))
    assert reported <= best + slack
    if not plant.import_limit or buy.min() >= 0:
        assert reported == pytest.approx(best, abs=slack)
    assert earned(*year, kernel.day_ahead_dispatch(*year, None, (24, 5))) <= best + slack


@pytest.mark.parametrize("seed", range(1, 200))
def test_a_random_year_with_a_load(seed):
    year = field, sell, buy, plant = random_year(seed)
    rng = np.random.default_rng(2000 + seed)
    load = rng.uniform(-5, rng.choice([5, 50]), len(field)).clip(0)
    worth = buy - rng.choice([0, 5]) * rng.random(len(field))
    best, duals = solve_lp(*year, (load, worth))[0], kernel.duals(*year, (load, worth))
    slack = 1e-9 * max(abs(best), 100)
    assert height(duals, field, plant, load) == pytest.approx(best, abs=slack)

    other = random_plant(rng)._replace(efficiency=plant.efficiency, wear=plant.wear)
    other_field = field * rng.uniform(0, 2) + rng.random(len(field))
    there = solve_lp(other_field, sell, buy, other, (load, worth))[0]
    assert height(duals, other_field, other, load) >= there - slack


def test_planning_a_day_ahead_cannot_see_the_spike_of_the_day_after():
    field, price = np.array([1.0, 0, 0, 0]), np.array([10.0, 20, 15, 500])
    year = field, price, price, kernel.Limits(1.0, 1.0, 1.0, 0.0, 1.0, 0.0)
    assert earned(*year, kernel.dispatch(*year, 0.0, None)) == 500
    assert earned(*year, kernel.day_ahead_dispatch(*year, None, (2, 2))) == 20


def test_planning_a_day_ahead_is_perfect_when_every_day_is_alike():
    # The evening's sun is best sold the next morning, so the store must cross midnight.
    field, price = np.tile([0.0, 0, 3], 20), np.tile([90.0, 30, 10], 20)
    year = field, price, price, kernel.Limits(2.0, 2.0, 5.0, 0.0, 0.9, 0.0)
    perfect = earned(*year, kernel.dispatch(*year, 0.0, None))
    assert earned(*year, kernel.day_ahead_dispatch(*year, None, (3, 3))) == pytest.approx(perfect)
