"""Zones that are no whole number of hours from UTC, against sums over the local hours."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pvmix
from tests.making import PLAIN, merged

ZONES = [
    "Asia/Kolkata",
    "Asia/Kathmandu",
    "Australia/Darwin",
    "Australia/Adelaide",
    "America/St_Johns",
    "Pacific/Chatham",
]
SHAPE = [20.0 + 7 * (hour % 5) for hour in range(24)]


def written(folder, zone, clock=None):
    """A study, and its year of random output, prices and load by the hours of `clock`."""
    rng = np.random.default_rng(0)
    time = pd.date_range("2025-01-01", periods=8760, freq="h", tz=clock or zone)
    year = pd.DataFrame({"time": time, "hour": time.hour})
    year["a"] = (rng.random(8760) * year["hour"].between(7, 17)).round(3)
    year["price"], year["kwh"] = rng.integers(1, 100, 8760), rng.integers(1, 10, 8760)
    for name, column in {"profiles": "a", "prices": "price", "load": "kwh"}.items():
        year[["time", column]].to_csv(folder / f"{name}.csv", index=False)
    year[["price"]].rename(columns={"price": "2025"}).to_csv(folder / "matrix.csv", index=False)
    keys = {
        "site": {"timezone": zone},
        "resource": {"profiles": str(folder / "profiles.csv")},
        "prices": {"central": {"file": str(folder / "prices.csv")}},
        "finance": {"first_year": 2025},
    }
    return merged(PLAIN, keys), year


def evaluated(study, folder, mw=1.0, **overrides):
    run = pvmix.evaluate(study, {"a": mw}, lake=folder / "lake", overrides=overrides)
    return run, [it for it in run.table("warnings")["message"] if "mixed with" in it]


def revenue(run):
    return run.table("cash_flows")["revenue"].sum()


@pytest.mark.parametrize("zone", ZONES)
def test_each_hour_is_sold_at_its_own_price(tmp_path, zone):
    study, year = written(tmp_path, zone)
    run, mixed = evaluated(study, tmp_path)
    assert (revenue(run), mixed) == (pytest.approx(year["a"] @ year["price"]), [])

    hourly = run.table("hourly").select("time", "price_per_mwh", "sold_mwh").to_pandas()
    both = hourly.merge(year.assign(time=year["time"].dt.tz_convert("UTC")))
    assert len(both) >= 8760 - 14
    assert both["price_per_mwh"].tolist() == both["price"].tolist()
    assert both["sold_mwh"].tolist() == pytest.approx(both["a"].tolist())

    standard = pd.DatetimeIndex([time.tz_localize(None) - time.dst() for time in year["time"]])
    is_june = standard.month == 6
    expected = year[is_june].groupby(standard.hour[is_june])["price"].mean()
    day = run.table("typical_days").filter(month=6).sort("hour")
    assert day["hour"].to_list() == list(range(24))
    assert day["price_per_mwh"].to_list() == pytest.approx(expected.tolist())


@pytest.mark.parametrize("zone", ["Asia/Kathmandu", "America/St_Johns"])
def test_a_matrix_and_a_curve_keep_their_hours(tmp_path, zone):
    study, year = written(tmp_path, zone)
    run, mixed = evaluated(study, tmp_path, **{"prices.central.file": str(tmp_path / "matrix.csv")})
    assert (revenue(run), mixed) == (pytest.approx(year["a"] @ year["price"]), [])
    price = np.array(SHAPE)[year["hour"]]
    curve = {"curve": {"baseload_per_mwh": float(price.mean()), "shape": [SHAPE]}}
    run, mixed = evaluated(study | {"prices": {"central": curve}}, tmp_path)
    assert (revenue(run), mixed) == (pytest.approx(year["a"] @ price), [])


def site_of(study, folder):
    tariff = {
        "calendar": [{"period": "peak", "hours": [[16, 22]]}, {"period": "rest"}],
        "import": {"price_per_mwh": {"peak": 500, "rest": 100}},
        "export": {"scheme": "none"},
    }
    load = {"file": str(folder / "load.csv"), "unit": "kWh"}
    return study | {"prices": {}, "limits": {}, "load": load, "tariff": tariff}


@pytest.mark.parametrize("zone", ZONES)
def test_each_hour_is_billed_in_its_own_period(tmp_path, zone):
    study, year = written(tmp_path, zone)
    run, mixed = evaluated(site_of(study, tmp_path), tmp_path, 0.01)
    price, case = np.where(year["hour"].between(16, 21), 0.5, 0.1), run.to_dict()["cases"][0]
    assert (case["bill_before"], mixed) == (pytest.approx(year["kwh"] @ price), [])
    assert case["bill_after"] == pytest.approx((year["kwh"] - 10 * year["a"]).clip(0) @ price)


def test_a_farm_follows_the_hours_of_its_prices(tmp_path):
    study, year = written(tmp_path, "Australia/Adelaide", "Australia/Brisbane")
    _, (mixed,) = evaluated(study, tmp_path)
    assert "30 minutes into" in mixed
    run, mixed = evaluated(study, tmp_path, **{"prices.central.timezone": "Australia/Brisbane"})
    assert (revenue(run), mixed) == (pytest.approx(year["a"] @ year["price"]), [])
    day = run.table("typical_days").filter(month=6, hour=11.5)
    noon = year[(year["time"].dt.month == 6) & (year["hour"] == 12)]
    assert day["price_per_mwh"].item() == pytest.approx(noon["price"].mean())


@pytest.mark.parametrize(("zone", "step"), [("Asia/Kolkata", 30), ("Asia/Kathmandu", 15)])
def test_rows_across_the_intervals_are_reported_with_the_step_that_fits(tmp_path, zone, step):
    study, year = written(tmp_path, zone, "UTC")
    for each in (study, site_of(study, tmp_path)):
        _, (mixed,) = evaluated(each, tmp_path)
        assert f"set `step_minutes: {step}`" in mixed
        assert not evaluated(each, tmp_path, step_minutes=step)[1]
    run, _ = evaluated(study, tmp_path, step_minutes=step)
    prices = run.table("hourly").filter(pl.col("time").dt.minute() == 30)["price_per_mwh"]
    assert prices.to_list() == year["price"].tolist()


def test_half_an_hour_of_summer_time_is_reported(tmp_path):
    study, _ = written(tmp_path, "Australia/Lord_Howe", "UTC")
    study["prices"] = {"central": {"curve": {"baseload_per_mwh": 50, "shape": [SHAPE]}}}
    assert "set `step_minutes: 30`" in evaluated(study, tmp_path)[1][0]
    assert not evaluated(study, tmp_path, step_minutes=30)[1]


@pytest.mark.filterwarnings("ignore")
def test_the_samples_give_their_right_values(shared, tmp_path):
    folder = shared / "samples/formats/made"

    def yields(name, **resource):
        overrides = {f"resource.{key}": value for key, value in resource.items()}
        found = pvmix.profiles(folder / f"{name}.yaml", lake=tmp_path, overrides=overrides)
        return found["p50_kwh_per_kwp"].to_list()

    with pytest.raises(pvmix.InputError, match="shift_minutes: 240"):
        yields("zone_zero")
    assert yields("zone_zero", shift_minutes=240)[::2] == pytest.approx([1163, 2206], rel=1e-3)
    assert yields("late_30min") == pytest.approx([953, 1147, 1987], rel=5e-3)
    assert yields("late_30min", shift_minutes=-30) == pytest.approx([1057, 1057, 2006], rel=1e-3)
    assert yields("tmy3_15min") == pytest.approx([1057, 1057, 2006], rel=1e-3)
    assert yields("utc_profile", timezone="UTC") == pytest.approx([1590.4], abs=0.05)
    run = pvmix.evaluate(folder / "india_tariff.yaml", {"f": 0.01}, lake=tmp_path)
    (case,) = run.to_dict()["cases"]
    assert case["bill_before"] - case["bill_after"] == pytest.approx(42_479, abs=1)
    run = pvmix.evaluate(folder / "india.yaml", {"f": 1}, lake=tmp_path)
    assert run.table("hourly")["sold_mwh"].sum() == pytest.approx(780.4, abs=0.05)
    assert revenue(run) == pytest.approx(2_512_246, rel=1e-4)
