"""The starters and the examples need no correction, and rows without shade are pointed out."""

import re
from importlib.resources import files

import numpy as np
import pvlib
import pytest
import yaml

import pvmix
from ingest.study import load_cases
from model.advice import study_warnings
from model.resource.candidates import candidates_of
from model.study import Study
from pvmix._starter import write_starter
from tests.making import PLAIN, write_study

WEATHER = {"resource.pvgis": None, "resource.weather_files": ["pvlib:723170TYA.CSV"]}
SIZES = [{"poi_mw": 50.0, "area_ha": 90.0}, {"poi_mw": 0.5}]
SIZES += [{"yearly_kwh": kwh} for kwh in (4e3, 8e4, 96e4)]


def starter(folder, **options):
    place = {"latitude": 36.1, "longitude": -79.95, "timezone": "America/New_York"}
    unset = dict.fromkeys(("poi_mw", "area_ha", "yearly_kwh", "area_m2"))
    write_starter(folder / "study.yaml", place | unset | options)
    return folder / "study.yaml"


def study_of(path):
    return load_cases(path, {})[0].study


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("latitude", [-33.9, 0.0, 52.0, 69.0])
def test_a_starter_causes_no_warning_even_with_its_options_uncommented(tmp_path, latitude, size):
    path = starter(tmp_path, latitude=latitude, **size)
    assert study_warnings(study_of(path)) == []
    text, count = re.subn(r"# (battery:|tax:|sweep:|  costs\.)", r"\1", path.read_text("utf-8"))
    path.write_text(text, "utf-8")
    assert count
    assert pvmix.check(path) == []


def test_the_farms_rows_shade_and_its_losses_are_counted_once(tmp_path):
    path = starter(tmp_path, poi_mw=50.0, area_ha=90.0)
    for candidate in candidates_of(study_of(path)):
        layout = candidate.layout
        assert candidate.area_ha_per_mw == pytest.approx(1.15 * 0.1 / 0.21 / layout.gcr)
        if layout.structure == "single_axis":
            assert (layout.backtracking, layout.max_angle_deg) == (True, 55)
    run = pvmix.run(path, lake=tmp_path, overrides=WEATHER | {"output.hourly": False})
    case, lost = (
        run.cases.row(0, named=True),
        dict(run.table("losses")["stage", "change_mwh"].rows()),
    )
    assert (case["status"], run.warnings) == ("optimal", [])
    assert 1.1 < case["dc_ac_ratio"] < 1.8
    assert max(lost["row shading"], lost["inverter efficiency"]) < 0
    assert "system loss" not in lost


@pytest.mark.parametrize(("name", "capex", "opex"), [("midday", 476, 10.5), ("tracker", 556, 11.3)])
def test_the_farms_costs_add_up_to_the_catalogues(tmp_path, name, capex, opex):
    """The Danish Energy Agency's totals a kWp, at its DC/AC ratio of 1.25 and its land."""
    path = starter(tmp_path, poi_mw=80.0)
    overrides = WEATHER | {
        "inverter.mw_ac": 80,
        "finance.inflation": 0,
        "finance.lifetime_years": 1,
        "configurations.midday.tilt_deg": 25,
        "configurations.midday.gcr": 0.52,
        "configurations.tracker.gcr": 0.4,
    }
    run = pvmix.evaluate(path, {name: 100}, lake=tmp_path, overrides=overrides)
    assert run.cases["capex"].item() / 1e5 == pytest.approx(capex, rel=0.005)
    assert abs(run.cash_flows["opex"].sum()) / 1e5 == pytest.approx(opex, rel=0.03)


@pytest.mark.parametrize("latitude", [30.0, 40.0, -48.0])
def test_the_middle_spacing_is_about_clear_of_shade_at_midwinter_noon(tmp_path, latitude):
    rows = study_of(starter(tmp_path, latitude=latitude, poi_mw=5.0)).configurations["midday"]
    shaded = pvlib.shading.shaded_fraction1d(
        abs(latitude) + 23.4, 180, 90, rows.tilt_deg[-1], collector_width=1, pitch=1 / rows.gcr[1]
    )
    assert shaded < 0.06


@pytest.mark.parametrize(
    ("yearly_kwh", "busiest_hours", "prices", "costs_per_kw"),
    [
        (4e3, range(18, 22), (200, 300), (1200, 1900)),
        (8e4, range(8, 17), (150, 190), (850, 1000)),
        (96e4, range(6, 17), (100, 130), (720, 870)),
    ],
)
def test_a_sites_load_tariff_and_costs_suit_its_size(
    tmp_path, yearly_kwh, busiest_hours, prices, costs_per_kw
):
    path = starter(tmp_path, yearly_kwh=yearly_kwh)
    assert np.argmax(study_of(path).load.weekday_shape) in busiest_hours
    run = pvmix.run(path, lake=tmp_path, overrides=WEATHER | {"output.hourly": False})
    case = run.cases.row(0, named=True)
    assert (case["status"], run.warnings) == ("optimal", [])
    assert prices[0] < 1000 * case["bill_before"] / yearly_kwh < prices[1]
    assert costs_per_kw[0] < case["capex"] / case["total_kw"] < costs_per_kw[1]
    assert 0.3 < case["first_year_kwh"] / yearly_kwh < 1.5


def test_a_given_roof_is_used_and_the_advice_on_east_west_rows_works(tmp_path):
    path = starter(tmp_path, yearly_kwh=96e4, area_m2=1234.0)
    assert study_of(path).configurations["roof"].area_m2 == 1234
    advice = re.search(r"back-to-back rows, set (.*)", path.read_text("utf-8"))[1]
    keys = yaml.safe_load("\n".join(re.findall(r"`(.*?)`", advice)))
    assert pvmix.check(path, overrides={f"configurations.roof.{k}": keys[k] for k in keys}) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"poi_mw": 5.0, "area_m2": 9.0}, "takes --area-ha"),
        ({"poi_mw": 5.0, "latitude": float("nan")}, "--latitude nan"),
        ({"poi_mw": 5.0, "latitude": 123.0}, "latitude"),
        ({"poi_mw": -5.0}, "poi_mw"),
        ({"yearly_kwh": float("inf")}, "--yearly-kwh inf"),
    ],
)
def test_a_bad_option_writes_nothing(tmp_path, options, message):
    with pytest.raises(pvmix.InputError, match=message):
        starter(tmp_path, **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["demo", "ciudad-real", "study-land"])
def test_the_farm_examples_cause_no_warning(name):
    assert study_warnings(study_of(files("configs") / f"{name}.yaml")) == []


def said(resource=None, **entry):
    rows = {"structure": "fixed", "tilt_deg": 30, "area_ha_per_mw": 1.1} | entry
    keys = {"resource": resource or {"weather_files": ["w.csv"]}, "configurations": {"a": rows}}
    return study_warnings(Study.model_validate(PLAIN | keys))


def test_rows_that_take_land_without_shade_are_told_their_gcr():
    # A MW at 21 % is 4,762 m² of modules, here on 11,000 m².
    [warning] = said()
    assert warning.endswith("0.43 for a")
    assert said(gcr=0.43) == []
    tracker = {"structure": "single_axis", "tilt_deg": None}
    assert len(said(**tracker)) == 1
    assert said(**tracker, gcr=0.43, backtracking=True) == []


@pytest.mark.parametrize(
    "keys",
    [
        {"tilt_deg": 0},
        {"area_ha_per_mw": None},
        {"area_ha_per_mw": 9},
        {"area_ha_per_mw": 0.48},
        {"max_mw": 0},
        {"resource": {"profiles": "power.csv"}},
        {"structure": "single_axis"},
    ],
)
def test_no_gcr_is_asked_for_where_it_would_not_help(keys):
    assert said(**keys) == []


def test_the_farm_starter_s_hybrid_stubs_are_valid(tmp_path):
    path = starter(tmp_path, poi_mw=50.0, area_ha=90.0)
    stubs = r"(?m)^( *)# (?=(export|wind|battery|contracts|debt|first_month|capex_items):|  )"
    path.write_text(re.sub(stubs, r"\1", path.read_text("utf-8").split("# Uncomment")[0]), "utf-8")
    study = study_of(path)
    assert study.wind["ridge"].turbine == "IEA_Reference_3.4MW_130"
    assert study.limits.export and len(study.contracts) == 2


def test_an_escalation_left_on_a_forecast_is_said(tmp_path):
    study = write_study(tmp_path, prices={"central": {"escalation": 0.015}})
    said = "escalation comes on top"
    assert said in " ".join(pvmix.check(study))
    assert said not in " ".join(pvmix.check(study, overrides={"prices.central.repeat": True}))
