"""A price entry from a year of curves, and what the plant's own sales take off it."""

from datetime import datetime

import numpy as np
import polars as pl
import pytest
from pytest import approx

import pvmix
from ingest.market.year import periods_by_slot
from model import calendar
from model.errors import InputError
from model.study import Study
from tests.making import PLAIN, merged, write_study
from tests.market_files import year_of_steps

MARKET = {"curves": "steps.csv", "added_solar_mw": {2025: 0, 2027: 30}, "reference": "a"}
ENTRY = "prices.central"
# `a` shines for four hours, and `b` for the next four. 15 MW more leave the price at 50; 30 MW take
# it to 40.
MWH = 365 * 4 * 10


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")
    (folder / "steps.csv").write_text(year_of_steps())
    return write_study(folder, prices={"central": {"file": None, "market": MARKET}})


@pytest.fixture(scope="module")
def session(study):
    return pvmix.Session(study)


def case(result):
    return result.to_dict()["cases"][0]


def test_each_year_is_cleared_with_its_own_solar(session):
    result = session.evaluate({"a": 1})
    hourly = result.table("hourly").with_columns(
        year=pl.col("time").dt.year(), is_sunny=pl.col("time").dt.hour().is_between(8, 11)
    )
    found = hourly.group_by("year", "is_sunny", "price_per_mwh").len().sort("year", "is_sunny")
    assert found.rows() == [
        (2026, False, 50, 7300),
        (2026, True, 50, 1460),
        (2027, False, 50, 7300),
        (2027, True, 40, 1460),
    ]
    assert any(
        "Bids, flows between zones, storage and demand are held fixed" in it
        for it in result.warnings
    )


def test_the_optimiser_turns_away_from_the_hours_that_others_crowd(session):
    crowded = case(session.solve({f"{ENTRY}.market.added_solar_mw": 45}))
    assert crowded["capacity_mw"] == approx({"b": 10})
    assert crowded["npv"] == approx(2 * MWH * 50 - 1_000_000)


def test_own_sales_lower_the_price(session):
    """Its 10 MW make 25 and 40, so each year's price falls by 10."""
    found = case(session.evaluate({"a": 10}))
    assert found["npv"] == approx(MWH * (50 + 40) - 1_000_000)
    assert found["own_price_fall_per_mwh"] == approx(10)
    assert found["own_price_npv_loss"] == approx(2 * MWH * 10)
    assert {"own_price_fall_per_mwh", "own_price_npv_loss"} <= set(found["evaluated_only"])
    # 5 MW make 20 and 35, which moves the first year alone. The afternoon has room for 10 MW.
    mixed = case(session.evaluate({"a": 5, "b": 10}))
    assert mixed["own_price_fall_per_mwh"] == approx(10 * 5 / (2 * 15))


@pytest.mark.parametrize(
    ("overrides", "fall", "loss"),
    [
        ({"contracts.fixed": {"type": "ppa", "share": 0.7, "price_per_mwh": 45}}, 10, 0.3 * 20),
        ({f"{ENTRY}.factor": 2, f"{ENTRY}.escalation": 0.5}, 25, 20 + 30),
        ({f"{ENTRY}.money_year": 2026, "finance.inflation": 0.1}, 10.5, 21),
        ({"finance.discount_rate": 0.25}, 10, 8 + 6.4),
        ({f"{ENTRY}.market.offer_per_mwh": 38}, 6, 10 + 2),
        ({"prices.flat": {"curve": {"baseload_per_mwh": 50}, "weight": 3}}, 10, 20 / 4),
    ],
    ids=["ppa", "growth", "real money", "discounted", "offer price", "two entries"],
)
def test_the_fall_follows_the_money(session, overrides, fall, loss):
    found = case(session.evaluate({"a": 10}, overrides))
    assert found["own_price_fall_per_mwh"] == approx(fall)
    assert found["own_price_npv_loss"] == approx(MWH * loss)


def test_half_hours_are_cleared_with_their_own_mw(session):
    result = session.evaluate({"a": 10}, {"step_minutes": 30})
    hourly = result.table("hourly")
    sold_mw = 2 * hourly["sold_mwh"].to_numpy()
    others_mw = np.where(hourly["time"].dt.year() == 2026, 1.5, 3) * sold_mw
    before, after = (10 * np.ceil((99 - mw) / 20) for mw in (others_mw, others_mw + sold_mw))
    assert hourly["price_per_mwh"].to_list() == before.tolist()
    fall = np.average(before - after, weights=sold_mw)
    assert case(result)["own_price_fall_per_mwh"] == approx(fall)


def test_other_prices_have_no_such_figure(session):
    flat = {"market": None, "curve": {"baseload_per_mwh": 50}}
    found = case(session.evaluate({"a": 10}, {ENTRY: flat}))
    assert found["own_price_fall_per_mwh"] is None


def test_the_command_and_the_report_show_it(study, cli, tmp_path):
    said = cli("evaluate", study, "--design", "a=10")
    assert "Own sales lower the price by" in said.stdout and "held fixed" in said.stderr
    cli("report", "-o", "page.html")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "That fall would take off the NPV</dt><dd>292,000 EUR" in page


def test_a_missing_day_is_refused(study):
    lines = year_of_steps().splitlines(keepends=True)
    (study.parent / "gap.csv").write_text("".join(it for it in lines if "-05-09" not in it))
    with pytest.raises(InputError, match=r"prices\.central: .*lack 24 hours .* first on 09 May"):
        pvmix.check(study, overrides={f"{ENTRY}.market.curves": str(study.parent / "gap.csv")})


def by_slot(first, last, minutes=60, **changes):
    start = np.arange(np.datetime64(first, "m"), np.datetime64(last, "m"), minutes)
    study = Study.model_validate(merged(PLAIN, changes))
    rows = periods_by_slot(start.astype(int), np.full(len(start), minutes), "Europe/Madrid", study)
    return start, rows


@pytest.mark.parametrize(
    ("first", "last", "is_leap"),
    [
        ("2022-12-31T23", "2023-12-31T23", False),
        ("2023-12-31T23", "2024-12-31T23", True),
        ("2025-09-30T22", "2026-09-30T22", False),
        ("2024-02-29T23", "2025-02-28T23", False),
    ],
)
@pytest.mark.parametrize(("minutes", "step"), [(60, 60), (15, 60), (60, 30)])
def test_any_twelve_months_meet_the_calendar_by_utc_time(first, last, is_leap, minutes, step):
    start, rows = by_slot(first, last, minutes, step_minutes=step)
    assert (rows[calendar.leap_slots(step)] >= 0).all() == is_leap
    assert set(rows[rows >= 0].tolist()) == set(range(len(start)))
    for month in (1, 7, 12):
        slot = calendar.slot_of(np.datetime64(datetime(2024, month, 31, 23)), step)
        stamps = [f"{it:%m-%d %H}" for it in start[rows[slot]].tolist()]
        assert stamps == [f"{month:02}-31 23"] * max(step // minutes, 1)


def test_more_than_twelve_months_are_refused():
    with pytest.raises(InputError, match="give twelve months"):
        by_slot("2022-12-31T23", "2024-01-02T23")
