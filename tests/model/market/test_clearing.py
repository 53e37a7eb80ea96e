"""Clearing, against linear programmes and against its own definition."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from model.market.book import Steps, combined_book
from model.market.clearing import Curves, Ladder
from model.market.counterfactual import Counterfactual, restoring_mw

PERIODS = 12


def steps_of(period, is_offer, price, mw, matched=None):
    none = np.zeros(len(mw), bool)
    matched = np.full(len(mw), np.nan) if matched is None else np.array(matched, float)
    columns = (
        np.array(period),
        np.array(is_offer, bool),
        np.array(price, float),
        np.array(mw, float),
    )
    return Steps(*columns, matched, none, none, np.arange(len(mw)))


def random_steps(rng):
    """Few prices and round sizes, so that steps tie and curves meet exactly."""
    period = rng.permutation(
        np.r_[np.arange(PERIODS), np.arange(PERIODS), rng.integers(0, PERIODS, 150)]
    )
    is_offer = rng.random(len(period)) < 0.5
    for at in range(PERIODS):
        is_offer[np.flatnonzero(period == at)[:2]] = True, False
    price = rng.choice([-500, -20.5, -0.01, 0, 10, 10.01, 35, 80, 1500], len(period))
    return steps_of(period, is_offer, price, rng.choice([0.1, 0.2, 0.3, 10, 20, 30], len(period)))


@pytest.mark.parametrize("seed", range(20))
def test_welfare_is_that_of_the_lp_and_the_price_clears(seed):
    rng = np.random.default_rng(seed)
    steps, base = random_steps(rng).with_base(rng.choice([-600, 5, 2000], PERIODS).astype(float))
    is_removed = steps.is_offer & (rng.random(len(steps.price)) < rng.choice([0, 0.3, 1]))
    added, at_price = rng.choice([0, 0.3, 10, 500], PERIODS), float(rng.choice([-700, 0, 10, 22]))
    case = Counterfactual(steps, base, is_removed, 0 * steps.price, added, at_price)
    new = case.new
    accepted = case.after.accepted_mw(new, added, at_price)
    for at in range(PERIODS):
        own = (steps.period == at) & ~is_removed
        sign = np.r_[np.where(steps.is_offer[own], 1, -1), 1]
        price, mw = np.r_[steps.price[own], at_price], np.r_[steps.offered_mw[own], added[at]]
        lp = linprog(sign * price, A_eq=[sign], b_eq=[0], bounds=np.c_[0 * mw, mw], method="highs")
        assert new.buyer_surplus[at] + new.seller_surplus[at] == approx(-lp.fun, abs=1e-6)

        margin, sells = sign * (new.price[at] - price), sign > 0
        assert mw[sells & (margin > 0)].sum() <= mw[~sells & (margin >= 0)].sum() + 1e-9
        assert mw[~sells & (margin > 0)].sum() <= mw[sells & (margin >= 0)].sum() + 1e-9
        assert new.buyer_surplus[at] == approx((mw * margin.clip(0))[~sells].sum(), abs=1e-6)
        assert new.volume_mw[at] >= lp.x[sells].sum() - 1e-6
        bought = (case.after.book.period == at) & ~case.after.book.is_offer
        assert accepted[bought].sum() == approx(new.volume_mw[at])


@pytest.mark.parametrize(("published", "price"), [(None, 20), (5, 20), (27, 27), (90, 30)])
def test_where_the_curves_meet_exactly_the_price_is_the_nearest_to_the_published(published, price):
    # 0.1 + 0.2 is not 0.3 in floating point.
    steps = steps_of([0] * 4, [1, 1, 1, 0], [10, 20, 30, 50], [0.1, 0.2, 5, 0.3])
    assert steps.with_base(published and np.array([published], float))[1] == [price]


def test_tied_offers_share_pro_rata():
    steps = steps_of([0] * 4, [1, 1, 1, 0], [0, 20, 20, 50], [10, 30, 10, 30])
    assert steps.with_base(None)[0].matched_mw.tolist() == [10, 15, 5, 30]


def test_an_offer_and_a_bid_both_left_at_the_price_do_not_raise_the_volume():
    steps = steps_of([0] * 4, [1, 1, 0, 0], [0, 20, 50, 20], [10, 8, 12, 4], [10, 2, 12, 0])
    steps, base = steps.with_base(None)
    assert Curves(combined_book(steps, base), 1).clear(base).volume_mw == [12]


def test_the_restoring_supply_is_the_least_that_does_it():
    # Two hours at 50 that were at 20. Each falls to 20 past 30 MW, and to 0 past 100 MW.
    steps = steps_of([0, 0, 0, 1, 1, 1], [1, 1, 0] * 2, [20, 50, 900] * 2, [70, 99, 100] * 2)
    ladder = Ladder.joined([Curves(steps.book(steps.offered_mw), 2).ladder])

    def needed(base, *shape):
        return restoring_mw(ladder, np.full(2, float(base)), np.ones(2), np.array(shape), 0.0)

    assert needed(20, 1, 1) == approx(30, abs=0.02)
    assert needed(20, 0.5, 0.25) == approx(120, abs=0.02)
    assert needed(30, 1, 0) == approx(100, abs=0.02)
    assert needed(20, 1, 0) is None
    assert needed(50, 1, 1) == 0
