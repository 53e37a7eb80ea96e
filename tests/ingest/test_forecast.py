"""Forecasts from targets, real money, and quarter-hour studies, through whole runs."""

import numpy as np
import polars as pl
import pytest

import pvmix
from ingest.prices.forecast import price_index
from model import calendar
from model.study.money import Finance
from tests.making import write_study

MONTHLY = list(range(40, 52))


def hours(tmp_path, entry, price=None, **changes):
    """The hourly table of 1 MW of `a`, on one year of prices."""
    step = 60 if price is None else 525_600 // len(price)
    price = np.random.default_rng(0).normal(80, 40, 8760) if price is None else price
    time = [f"{stamp}Z" for stamp in calendar.interval_starts(2023, step)]
    pl.DataFrame({"time": time, "price": price}).write_csv(tmp_path / "shape.csv")
    study = write_study(tmp_path, prices={"central": {"file": "shape.csv"} | entry}, **changes)
    return pvmix.evaluate(study, {"a": 1}, lake=tmp_path / "lake").table("hourly"), price


def levels(table, *periods):
    price, solar = pl.col("price_per_mwh"), pl.col("generated_mwh")
    keys = [getattr(pl.col("time").dt, period)().alias(period) for period in periods]
    rate = (price * solar).sum() / solar.sum() / price.mean()
    return table.group_by(keys, maintain_order=True).agg(baseload=price.mean(), rate=rate)


def test_yearly_targets_are_met_and_the_shape_is_kept(tmp_path):
    targets = {"baseload_per_mwh": {2026: 60, 2028: 40}, "capture_rate": {2026: 0.7, 2027: 0.5}}
    table, shape = hours(tmp_path, {"targets": targets})
    found = levels(table, "year")
    assert found["baseload"].to_list() == pytest.approx([60, 50])
    assert found["rate"].to_list() == pytest.approx([0.7, 0.5])
    night = table["price_per_mwh"].to_numpy()[:8760:24]
    is_positive = shape[::24] > 0
    assert np.ptp(night[is_positive] / shape[::24][is_positive]) < 1e-9


def test_monthly_baseloads_hold_under_a_yearly_capture_rate(tmp_path):
    table, _ = hours(tmp_path, {"targets": {"baseload_per_mwh": MONTHLY, "capture_rate": 0.6}})
    assert levels(table, "year", "month")["baseload"].to_list() == pytest.approx(2 * MONTHLY)
    assert levels(table, "year")["rate"].to_list() == pytest.approx([0.6, 0.6])


def test_monthly_capture_rates_hold_under_a_yearly_baseload(tmp_path):
    rates = [value / 100 for value in MONTHLY]
    table, _ = hours(tmp_path, {"targets": {"baseload_per_mwh": 55, "capture_rate": rates}})
    assert levels(table, "year", "month")["rate"].to_list() == pytest.approx(2 * rates)
    assert levels(table, "year")["baseload"].to_list() == pytest.approx([55, 55])


def test_real_money_is_indexed_to_nominal(tmp_path):
    entry = {"targets": {"baseload_per_mwh": 50}, "money_year": 2024}
    table, _ = hours(tmp_path, entry, finance={"inflation": [0.1, 0.2]})
    assert levels(table, "year")["baseload"].to_list() == pytest.approx([60.5, 72.6])


def test_money_of_a_year_within_the_life():
    finance = Finance(
        first_year=2026, lifetime_years=3, discount_rate=0, inflation=(0.1, 0.25, 0.5)
    )
    assert price_index(finance, 2027) == pytest.approx([0.8, 1, 1.5])


@pytest.mark.parametrize(("step", "mean_price"), [(60, 50), (30, 50), (15, 75)])
def test_a_quarter_hour_study_curtails_the_negative_quarter(tmp_path, step, mean_price):
    price = np.tile([100.0, -100, 100, 100], 8760)
    table, _ = hours(tmp_path, {"repeat": True}, price, step_minutes=step)
    assert len(table) == 2 * 525_600 // step
    assert table["generated_mwh"].sum() == pytest.approx(2 * 365 * 4)
    assert table["revenue"].sum() == pytest.approx(2 * 365 * 4 * mean_price, rel=0.02)
