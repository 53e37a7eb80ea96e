"""`pvmix compare`, on a plant whose every hour can be worked by hand."""

import numpy as np
import polars as pl
import pytest
import yaml

from flows.comparison import compare, field_of
from ingest.study import load_cases
from model.errors import InputError
from model.study.series import Reading
from publish.lake.lake import Lake
from tests.making import merged

HOURS = pl.datetime_range(pl.datetime(2023, 1, 1), pl.datetime(2023, 12, 31, 23), "1h", eager=True)
DAY = np.array([0] * 8 + [0.2, 0.4, 0.6, 0.8, 0.8, 0.6, 0.4, 0.2] + [0] * 8)
MODEL = np.tile(DAY, 365)
STUDY = {
    "name": "<b>plant</b>",
    "site": {"latitude": 40, "longitude": 0, "timezone": "UTC"},
    "resource": {"profiles": "profiles.csv"},
    "configurations": {"a": {"structure": "fixed", "tilt_deg": 30}},
    "prices": {"p": {"curve": {"baseload_per_mwh": 50}}},
    "costs": {"capex": {"tranches": [{"per_mw": 1}]}},
    "finance": {"first_year": 2023, "lifetime_years": 5, "discount_rate": 0},
}


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pl.DataFrame({"time": HOURS, "a": MODEL}).write_csv("profiles.csv")


def write(values, title="Output (kWh)", time=HOURS):
    pl.DataFrame({"time": time, title: values}).fill_nan(None).write_csv("meter.csv")


def compared(changes=None, mw=0.5, **options):
    study = load_cases(merged(STUDY, changes or {}), {})[0].study
    return compare(study, {"a": mw}, Reading(file="meter.csv", **options), Lake("lake"))


def test_each_figure_by_hand():
    write(500 * 0.8 * MODEL)
    run = compared()
    assert (
        run.all_days
        == run.normal_days
        == pytest.approx(
            {
                "days": 365,
                "hours": 8 * 365,
                "measured_kwh_per_kwp": 0.8 * 4 * 365,
                "modelled_kwh_per_kwp": 4 * 365,
                "bias": 0.25,
                "rmse": 0.2 * np.sqrt(0.3),
                "scaled_rmse": 0,
                "further_loss": 0.2,
                "system_loss": None,
            }
        )
    )
    assert [row["hour"] for row in run.by_hour] == list(range(8, 16))
    assert [row["rmse"] for row in run.by_hour] == pytest.approx(0.2 * DAY[8:16])
    assert (run.by_month[1]["month"], run.by_month[1]["hours"]) == ("2023-02", 8 * 28)
    assert run.warnings == []


@pytest.mark.parametrize(
    ("title", "factor", "options"),
    [
        ("PV power [W]", 500_000, {}),
        ("kw_per_kwp", 1, {}),
        ("reading", 1, {"unit": "kW/kWp"}),
        ("reading", 0.125, {"unit": "MWh"}),
        ("Solar kW", -500, {}),
    ],
)
def test_quarter_hours_in_any_unit_are_the_same_plant(title, factor, options):
    time = pl.datetime_range(HOURS[0], pl.datetime(2023, 1, 31, 23, 45), "15m", eager=True)
    write(factor * MODEL.repeat(4)[: len(time)], title, time)
    total = compared(**options).all_days
    assert (total["bias"], total["rmse"], total["hours"]) == pytest.approx((0, 0, 8 * 31))


def test_gaps_are_left_out_and_outages_are_told_apart():
    kwh = 500 * MODEL
    kwh[24 * 9 : 24 * 14] = np.nan
    kwh[24 * 31 : 24 * 33] = 0
    write(kwh)
    run = compared()
    assert run.days_left_out == ["2023-02-01", "2023-02-02"]
    assert (run.all_days["days"], run.normal_days["days"]) == (360, 358)
    assert (run.all_days["bias"], run.normal_days["bias"]) == pytest.approx((2 / 358, 0))


def test_age_inverter_and_connection_act_on_the_model():
    changes = {
        "degradation": {"initial": 0.02, "yearly": 0.01},
        "finance": {"first_year": 2021},
        "inverter": {"efficiency": 0.9, "mw_ac": 0.3},
    }
    ac = np.minimum(MODEL * 0.98 * 0.99**2 * 0.9, 0.6)
    write(500 * ac)
    assert compared(changes).all_days["rmse"] == pytest.approx(0, abs=1e-9)
    write(500 * ac.clip(max=0.4))
    limited = changes | {"limits": {"poi_mw": 0.2}}
    assert compared(limited).all_days["rmse"] == pytest.approx(0, abs=1e-9)


def test_stamps_at_the_end_are_noticed_and_the_advice_works():
    write(500 * MODEL, time=HOURS.dt.offset_by("1h").dt.replace_time_zone("UTC"))
    assert "60 minutes earlier; try `--stamps end`" in compared().warnings[0]
    run = compared(stamps="end")
    assert (run.warnings, run.all_days["rmse"]) == ([], pytest.approx(0))


def test_the_loss_that_is_advised_removes_the_bias_on_weather():
    changes = {
        "site": {"latitude": 36.1, "longitude": -79.95},
        "resource": {"profiles": None, "weather_files": ["pvlib:723170TYA.CSV"]},
        "inverter": {"mw_ac": 0.3, "efficiency": 0.97, "part_load": "pvwatts"},
    }
    truth = merged(merged(STUDY, changes), {"resource": {"system_loss": 0.21}})
    field, _ = field_of(load_cases(truth, {})[0].study, {"a": 0.5}, Lake("lake"))
    start = HOURS.to_numpy().astype("datetime64[m]").astype(np.int64)
    write(500 * field.ac_kw_per_kwp(field.dc_kw_per_kwp(start)))
    run = compared(changes)
    assert run.all_days["system_loss"] == pytest.approx(0.21, abs=1e-5)
    assert "typical year" in run.warnings[0]


@pytest.mark.parametrize(
    ("values", "time", "message"),
    [
        (500_000 * MODEL, HOURS, "Check `unit`"),
        (np.cumsum(500 * MODEL), HOURS, "not a running total"),
        (500 * MODEL, HOURS.dt.offset_by("-2y"), "share under 24 hours of daylight"),
        (np.full(365, 2000), HOURS[::24], "a row every 1,440 minutes"),
    ],
)
def test_a_meter_that_cannot_be_this_plant_is_refused(values, time, message):
    write(values, time=time)
    with pytest.raises(InputError, match=message):
        compared()


def test_the_command_prints_and_draws(cli, tmp_path):
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(STUDY))
    write(500 * 0.8 * MODEL, "x")
    command = ("compare", "plant.yaml", "meter.csv", "--design", "a=0.5")
    assert "set --unit to" in cli(*command, code=2).stderr
    found = cli(*command, "--unit", "kWh", "--json").document
    assert found["all_days"]["bias"] == pytest.approx(0.25)
    said = cli(*command, "--unit", "kWh", "--report", "page.html").stdout
    page = (tmp_path / "page.html").read_text("utf-8")
    for text in (said, page):
        assert "The model is 25.0 % above the meter" in text
        assert "A further loss of 20.0 % matches" in text
    assert page.count("<svg") == 3
    assert "<b>plant</b>" not in page


@pytest.mark.parametrize(("value", "said"), [(-999, "taken as missing"), (6553.5, "13.1 kW/kWp")])
def test_codes_and_impossible_values_are_left_out_and_named(value, said):
    kwh = 500 * MODEL
    kwh[24 * 9 : 24 * 12] = value
    write(kwh)
    run = compared()
    assert (run.all_days["days"], run.all_days["rmse"]) == pytest.approx((362, 0))
    assert said in run.warnings[0]


def test_absent_hours_and_a_part_year_are_warned_of():
    kept = np.r_[: 24 * 10, 24 * 20 : 24 * 40]
    write(500 * MODEL[kept], time=HOURS[kept])
    absent, season = compared().warnings
    assert "25 % of the model's energy" in absent
    assert "has 2 of the 12 months" in season


def test_a_long_outage_is_no_wrong_unit():
    write(500 * MODEL * (np.arange(8760) < 24 * 73))
    assert compared().all_days["further_loss"] == pytest.approx(0.8)


def test_inverters_are_added_up():
    parts = {"one (kWh)": 200 * MODEL, "two (Wh)": 300_000 * MODEL}
    pl.DataFrame({"time": HOURS} | parts).write_csv("meter.csv")
    study, reading = load_cases(STUDY, {})[0].study, Reading(file="meter.csv")
    run = compare(study, {"a": 0.5}, reading, Lake("lake"), list(parts))
    assert run.all_days["rmse"] == pytest.approx(0)


@pytest.mark.parametrize("is_blank", [False, True])
def test_days_without_weather_are_left_out_not_filled(is_blank):
    is_gap = (np.arange(8760) // 24 >= 100) & (np.arange(8760) // 24 < 108)
    light = pl.Series("GHI (W/m2)", np.where(is_gap, np.nan, 450 * MODEL)).fill_nan(None)
    weather = pl.DataFrame({"time": HOURS}).with_columns(light, pl.lit(15).alias("Temperature (C)"))
    (weather if is_blank else weather.drop_nulls()).write_csv("weather.csv")
    write(300 * MODEL)
    run = compared({"resource": {"profiles": None, "weather_files": ["weather.csv"]}})
    assert run.all_days["days"] == 357
    assert any("64 hours of output have no weather" in each for each in run.warnings)
