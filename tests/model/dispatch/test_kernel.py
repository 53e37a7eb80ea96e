"""The dispatch kernel against the same LP in HiGHS."""

import numpy as np
import pytest

from benchmarks.dispatch_lp import cut_at, solve_lp
from model.dispatch import kernel
from model.dispatch.merit_order import Offer, shared_out
from model.dispatch.year import Year


def random_plant(rng, steps):
    def size(most):
        return float(
            rng.choice([0, round(rng.uniform(0, most)), rng.uniform(0, most)], p=[0.1, 0.3, 0.6])
        )

    eta, wear = rng.choice([1, 0.95, 0.7]), rng.choice([0.0, 0, 4])
    share = rng.choice([0, 0.6, 1], steps) if rng.integers(2) else np.ones(steps)
    import_mw = size(30) * int(rng.integers(2))
    return kernel.Limits(size(30), size(150), size(40) * share, import_mw, eta, wear)


def random_year(seed, generators=0):
    """Negative and tied prices, no sun, zero sizes and a limit that varies and binds all occur."""
    rng = np.random.default_rng(seed)
    steps = 8760 if seed % 100 == 0 else int(rng.integers(1, 300))
    sun = np.maximum(np.sin(np.arange(steps) * np.pi / 12), 0) * rng.random(steps)
    field = sun * rng.choice([0, 20, 90], p=[0.1, 0.4, 0.5])
    sell = rng.normal(rng.choice([-10, 30, 60]), 40, steps)
    sell = np.round(sell / 20) * 20 if seed % 3 == 0 else sell
    # Behind an inverter, a negative price to buy lies below the price to sell.
    buy = sell / 0.96 if seed % 2 and not generators else sell
    year = Year(field, sell, buy + rng.choice([0, 0, 7]), random_plant(rng, steps), None)
    if not generators:
        return year
    # A premium for a PPA's difference, a running cost, or both.
    cost = [rng.choice([0, 0.7]) * (sell - 40) + rng.choice([0, 2, 20]) for _ in range(generators)]
    return year._replace(priced=(rng.uniform(-10, 30, (generators, steps)).clip(0), np.array(cost)))


def earned(year, stored):
    """The revenue of a dispatch, after checking that it obeys every limit and balance."""
    field, sell, buy, plant, load, priced = year
    table = np.tile(stored, (len(kernel.FLOWS), 1))
    kernel.settle(*year, True, table)
    flows = dict(zip(kernel.FLOWS, table, strict=True))
    charged, discharged = flows["charged"], flows["discharged"]
    exported = flows["exported"] - flows["imported"]
    used = exported + flows["served"] + charged - discharged
    offers = [Offer(field, np.zeros(len(field))), *map(Offer, *priced)]
    for flow, least, most in (
        (stored, 0, plant.energy),
        (charged, 0, plant.power),
        (discharged, 0, plant.power),
        (exported, -plant.import_limit, plant.export_limit),
        (used, 0, sum(offer.mwh for offer in offers)),
    ):
        assert np.all(flow >= least - 1e-8)
        assert np.all(flow <= most + 1e-8)
    assert not np.any(charged * discharged)
    assert stored == pytest.approx(
        np.cumsum(charged * plant.efficiency - discharged / plant.efficiency), abs=1e-7
    )
    spent = sum(o.cost @ part for o, part in zip(offers, shared_out(offers, used), strict=True))
    spent += plant.wear * discharged.sum() - (flows["served"] @ load[1] if load else 0)
    return exported @ np.where(exported > 0, sell, buy) - spent


def check_duals(year, seed):
    """The cut touches the LP's optimum here, and lies above it at other sizes."""
    best, duals = solve_lp(*year)[0], kernel.duals(*year)
    slack = 1e-9 * max(abs(best), 100)
    assert cut_at(duals, year) == pytest.approx(best, abs=slack)
    rng, plant, steps = np.random.default_rng(1000 + seed), year.limits, len(year.field)
    other = year._replace(
        limits=random_plant(rng, steps)._replace(efficiency=plant.efficiency, wear=plant.wear),
        field=year.field * rng.uniform(0, 2) + rng.random(steps),
        priced=(year.priced[0] * rng.uniform(0, 2), year.priced[1]),
    )
    assert cut_at(duals, other) >= solve_lp(*other)[0] - slack
    return best, slack


@pytest.mark.parametrize("generators", [0, 1, 3])
@pytest.mark.parametrize("seed", range(150))
def test_a_random_year(seed, generators):
    year = random_year(seed + 150 * generators, generators)
    best, slack = check_duals(year, seed)
    reported, plant = earned(year, kernel.dispatch(*year, 0.0)), year.limits
    assert reported <= best + slack
    paid = -min(year.priced[1].min(initial=0), year.buy.min() if plant.import_limit else 0)
    # Only waste can earn more, and only if its premium is above its wear.
    kept = plant.efficiency**2
    if not paid or (generators and paid * (1 - kept) <= plant.wear * kept):
        assert reported == pytest.approx(best, abs=slack)
    assert earned(year, kernel.day_ahead_dispatch(*year, (24, 5))) <= best + slack


@pytest.mark.parametrize("seed", range(1, 200))
def test_a_random_year_with_a_load(seed):
    year, rng = (
        random_year(seed, generators=2 * (seed % 4 == 0)),
        np.random.default_rng(2000 + seed),
    )
    load = rng.uniform(-5, rng.choice([5, 50]), len(year.field)).clip(0)
    check_duals(
        year._replace(load=(load, year.buy - rng.choice([0, 5]) * rng.random(len(load)))), seed
    )


def plain_year(field, price, power, export_limit, efficiency):
    limits = kernel.Limits(power, power, np.full(len(field), export_limit), 0.0, efficiency, 0.0)
    return Year(field, price, price, limits, None)


def test_planning_a_day_ahead_cannot_see_the_spike_of_the_day_after():
    year = plain_year(np.array([1.0, 0, 0, 0]), np.array([10.0, 20, 15, 500]), 1.0, 1.0, 1.0)
    assert earned(year, kernel.dispatch(*year, 0.0)) == 500
    assert earned(year, kernel.day_ahead_dispatch(*year, (2, 2))) == 20


def test_planning_a_day_ahead_is_perfect_when_every_day_is_alike():
    # The evening's sun is best sold the next morning, so the store must cross midnight.
    year = plain_year(np.tile([0.0, 0, 3], 20), np.tile([90.0, 30, 10], 20), 2.0, 5.0, 0.9)
    perfect = earned(year, kernel.dispatch(*year, 0.0))
    assert earned(year, kernel.day_ahead_dispatch(*year, (3, 3))) == pytest.approx(perfect)
