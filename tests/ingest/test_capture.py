"""Capture targets: whose output weights them, what they do to prices, and what a run shows."""

import re

import numpy as np
import polars as pl
import pytest
import yaml

import pvmix
from ingest.prices.targets import meet_targets
from model import calendar
from model.study import Study
from model.study.series import Targets
from tests.making import PLAIN, SLOTS, merged, problem, write_study

STUDY = Study.model_validate(PLAIN | {"finance": PLAIN["finance"] | {"first_year": 2028}})
HOUR, MONTH = np.arange(SLOTS) % 24, calendar.month_of_slot(60)
PLANE = "a fixed plane facing south at 31°"
LAYOUTS = {
    "tracker": {"structure": "single_axis", "gcr": 0.35, "backtracking": True},
    "west": {"structure": "fixed", "tilt_deg": 30, "azimuth_deg": 250, "gcr": 0.4},
}
FARM = merged(PLAIN, {"limits": {"area_ha": 20}, "finance": {"lifetime_years": 2}}) | {
    "site": {"latitude": 36.1, "longitude": -79.95},
    "resource": {"weather_files": ["pvlib:723170TYA.CSV"]},
    "prices": {
        "central": {
            "curve": {"baseload_per_mwh": 1, "midday_dip": 1.1},
            "targets": {"baseload_per_mwh": {2026: 60, 2027: 50}, "capture_rate": 0.3},
        }
    },
    "configurations": LAYOUTS,
}


def random_year(seed):
    rng = np.random.default_rng(seed)
    sun = np.maximum(np.sin(np.pi * (HOUR - 6) / 12), 0) * np.repeat(rng.random(366), 24)
    return (rng.normal(70, 35, SLOTS) - 40 * sun).round(-1), sun


def met(price, sun, **targets):
    return meet_targets(price[None], Targets(**{"baseload_per_mwh": 60} | targets), STUDY, sun)[0]


def rate(price, sun):
    return np.average(price, weights=sun) / price.mean()


@pytest.mark.parametrize("seed", range(12))
def test_targets_are_met_exactly_and_no_price_changes_sign(seed):
    (shape, sun), rng = random_year(seed), np.random.default_rng(seed)
    baseloads = rng.uniform(20, 120, 12 if seed % 2 else 1)
    rates = rng.uniform(0.2, 1.4, 12 if seed % 4 < 2 else 1)
    price = met(
        shape,
        sun,
        baseload_per_mwh=baseloads.squeeze().tolist(),
        capture_rate=rates.squeeze().tolist(),
    )
    assert (np.sign(price) == np.sign(shape)).all()
    for at, baseload in enumerate(baseloads):
        assert price[MONTH % len(baseloads) == at].mean() == pytest.approx(baseload, rel=1e-9)
    for at, wanted in enumerate(rates):
        slots = MONTH % len(rates) == at
        assert rate(price[slots], sun[slots]) == pytest.approx(wanted, rel=1e-9)


def test_a_day_of_two_prices_by_hand():
    # Six sunny hours at half of 60 leave (24 · 60 − 6 · 30) / 18 for the others.
    sun = 1.0 * (HOUR < 6)
    price = met(np.full(SLOTS, 10.0), sun, capture_rate=0.5)
    assert price == pytest.approx(np.where(sun, 30, 70))


@pytest.mark.parametrize("wanted", [-0.5, 55])
def test_a_rate_out_of_reach_is_refused_with_a_range_that_works(wanted):
    shape, sun = random_year(0)
    with pytest.raises(pvmix.InputError, match="cannot be met in 2028") as error:
        met(shape, sun, capture_rate=wanted)
    low, high = map(float, re.search(r"from (\S+) to ([\d.]+)", str(error.value)).groups())
    for end, beyond in ((low, low - 0.001), (high, high + 0.001)):
        assert rate(met(shape, sun, capture_rate=end), sun) == pytest.approx(end, abs=1e-9)
        with pytest.raises(pvmix.InputError):
            met(shape, sun, capture_rate=beyond)


def test_negative_prices_are_added_when_asked_for():
    shape, sun = random_year(0)
    price = met(shape, sun, capture_rate=-0.5, add_negative_prices=True)
    assert (price.mean(), rate(price, sun)) == pytest.approx((60, -0.5))
    assert (price < 0).sum() > 2 * (shape < 0).sum()


@pytest.mark.parametrize("adds", [False, True])
def test_output_that_never_varies_has_one_capture_rate(adds):
    with pytest.raises(pvmix.InputError, match="allow only 1;"):
        met(random_year(0)[0], np.ones(SLOTS), capture_rate=0.5, add_negative_prices=adds)


def test_a_negative_baseload_is_refused():
    with pytest.raises(pvmix.InputError, match="-5 in 2028 would turn the sign"):
        met(*random_year(0), baseload_per_mwh=-5)


def test_check_tries_the_target_and_names_an_idle_key():
    key = "prices.central.targets"
    with pytest.raises(pvmix.InputError, match=r"prices\.central: targets\.capture_rate: 55"):
        pvmix.check(FARM, overrides={f"{key}.capture_rate": 55})
    idle = {f"{key}.capture_rate": None, f"{key}.add_negative_prices": True}
    warnings = pvmix.check(FARM, overrides=idle)
    assert any("changes nothing without a capture_rate" in warning for warning in warnings)


def hourly_prices(run):
    return run.table("hourly")["price_per_mwh"].to_list()


def test_with_weather_the_prices_are_the_same_whatever_the_candidates(tmp_path):
    twin = {"twin": {"structure": "fixed", "tilt_deg": 31, "area_ha_per_mw": 9}}
    first, swapped = (
        pvmix.run(FARM | {"configurations": layouts}, lake=tmp_path)
        for layouts in (LAYOUTS, dict(reversed(LAYOUTS.items())))
    )
    alone = pvmix.evaluate(FARM | {"configurations": twin}, {"twin": 1}, lake=tmp_path)
    assert hourly_prices(first) == hourly_prices(swapped) == hourly_prices(alone)
    assert first.cases["npv"].item() == pytest.approx(swapped.cases["npv"].item())
    assert first.to_dict()["cases"][0]["capture_reference"] == {"central": PLANE}
    hours = alone.table("hourly")
    assert rate(hours["price_per_mwh"].to_numpy(), hours["generated_mwh"]) == pytest.approx(0.3)


def test_a_named_reference_weights_the_rate(tmp_path):
    named = {"prices.central.targets.reference": "west"}
    run = pvmix.evaluate(FARM, {"west": 1}, lake=tmp_path, overrides=named)
    hours = run.table("hourly")
    assert rate(hours["price_per_mwh"].to_numpy(), hours["generated_mwh"]) == pytest.approx(0.3)
    assert set(run.table("price_years")["reference"]) == {"west"}


def test_without_weather_the_likest_candidate_stands_in_and_is_named(tmp_path):
    changes = {
        "configurations": {"a": {"tilt_deg": 30, "azimuth_deg": 100}, "b": {"tilt_deg": 30}},
        "prices": {"central": {"targets": {"baseload_per_mwh": 60, "capture_rate": 0.5}}},
    }
    path = write_study(tmp_path, **changes)
    first = pvmix.run(path, lake=tmp_path / "lake")
    assert hourly_prices(first)[8:16] == pytest.approx([66] * 4 + [30] * 4)
    assert any("met for the output of b" in warning for warning in first.warnings)

    study = yaml.safe_load(path.read_text())
    study["configurations"] = dict(reversed(study["configurations"].items()))
    path.write_text(yaml.safe_dump(study, sort_keys=False))
    assert hourly_prices(pvmix.run(path, lake=tmp_path / "lake")) == hourly_prices(first)
    said = pvmix.check(path, overrides={"prices.central.targets.reference": "b"})
    assert not any("reference" in warning for warning in said)


def test_the_likeliest_of_equal_forecasts_does_not_depend_on_their_order():
    one, other = (problem([[1]], dict.fromkeys(names, ((1,),))) for names in ("xy", "yx"))
    assert one.likeliest == other.likeliest


def test_each_years_figures_by_hand(tmp_path):
    # The quarter at −100 falls in every hour; `a` shines from 08:00 to 12:00, when prices halve.
    quarter = np.arange(35_040)
    price = np.where(quarter % 4 == 1, -100, np.where(quarter % 96 // 16 == 2, 100, 200))
    time = [f"{stamp}Z" for stamp in calendar.interval_starts(2023, 15)]
    pl.DataFrame({"time": time, "price": price}).write_csv(tmp_path / "quarters.csv")
    entry = {"file": "quarters.csv", "repeat": True, "factor": 2, "escalation": 0.1}
    path = write_study(tmp_path, prices={"central": entry}, step_minutes=15)
    run = pvmix.evaluate(path, {"a": 1}, lake=tmp_path / "lake")
    table, sun = run.table("price_years"), run.table("hourly")["generated_mwh"][:35_040]
    mean = (4 * 50 + 20 * 125) / 24
    assert table["year"].to_list() == [2026, 2027]
    assert table["baseload_per_mwh"].to_list() == pytest.approx([2 * mean, 2.2 * mean])
    assert table["negative_hours"].to_list() == [2190, 2190]
    assert table["capture_rate"].to_list() == pytest.approx([rate(price, sun)] * 2)


def test_the_terminal_and_the_report_show_the_figures_and_the_reference(cli, tmp_path):
    prices = FARM["prices"] | {"<b>flat": {"curve": {"baseload_per_mwh": 40}}}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(FARM | {"prices": prices}))
    out = cli("run", "study.yaml").stdout
    assert "Prices central, in 2026 and 2027: baseload 60.0 and 50.0 EUR/MWh" in out
    assert f"capture rate 30.0 % for {PLANE}." in out
    assert "Prices <b>flat, in 2026 and 2027: baseload 40.0 EUR/MWh, 0 negative hours" in out
    cli("report", "-o", "report.html")
    page = (tmp_path / "report.html").read_text("utf-8").split('id="prices"')[1]
    assert f"The capture rate of central is that of {PLANE}." in page
    assert "&lt;b&gt;flat: negative hours" in page
    assert re.search(r">2027<.*>50\.0<.*>30\.0 %<", page.split("</section>")[0], re.DOTALL)


def test_real_prices_keep_their_negative_hours_in_either_order(shared, tmp_path):
    first, second = (
        pvmix.run(shared / "samples" / "faults" / f"{name}.yaml", lake=tmp_path)
        for name in ("capture-target", "capture-target-reordered")
    )
    assert first.cases["npv"].item() == pytest.approx(second.cases["npv"].item())
    in_file = pl.read_csv(shared / "data" / "prices" / "spain" / "es_2024.csv")[:, 1]
    years = first.table("price_years")
    assert set(years["negative_hours"]) == {(in_file < 0).sum()} == {247}
    assert years["baseload_per_mwh"].to_list() == pytest.approx([60] * 25)
    assert years["capture_rate"].to_list() == pytest.approx([0.55] * 25)
    case = first.cases.row(0, named=True)
    assert case["curtailed_price_mwh"] / case["generated_mwh"] == pytest.approx(0.079, abs=0.003)
