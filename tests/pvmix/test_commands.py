"""The commands and the Python API, as a user meets them."""

import subprocess
import sys

import highspy
import pytest
import yaml

import pvmix
from tests.making import WRITTEN_NPV, write_study


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path)


def test_run_prints_the_contracted_json(cli, study):
    document = cli("run", study, "--json").document
    [case] = document["cases"]
    assert document["study"] == "study"
    assert (case["parameters"], case["status"]) == ({}, "optimal")
    assert case["capacity_mw"] == pytest.approx({"a": 10, "b": 10})
    assert (case["npv"], case["capex"]) == pytest.approx((WRITTEN_NPV, 2e6))
    assert {"gap", "objective", "irr", "battery_mw", "battery_mwh", "solve_seconds"} <= set(case)


def test_run_says_what_to_build_and_keeps_names_as_text(cli, study):
    out = cli("run", study, "--set", "name='[bold]x[/red]'").stdout
    assert "[bold]x[/red]" in out
    assert "10.0 MWp on fixed racks (a)" in out
    assert "gains 460,000 EUR (100.0 %)" in out


def test_building_nothing_is_said_in_words(cli, study):
    assert "Build nothing" in cli("run", study, "--set", "costs.capex_factor=9").stdout


def test_evaluate_takes_several_sizes(cli, study):
    [case] = cli("evaluate", study, "--design", "a=10", "b=20", "--json").document["cases"]
    assert case["npv"] == pytest.approx(WRITTEN_NPV - 1e6)
    assert case["status"] == "evaluated"


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "--set", "limits.poi_mv=3"], "poi_mw"),
        (["run", "--set", "prices.central.file=gone.csv"], "gone.csv"),
        (["run", "--set", "finance.lifetime_years=3"], "repeat"),
        (["run", "--set", "limits.poi_mw=null"], "study.yaml: the study is unbounded"),
        (["check", "--set", "resource.shape_years=[2020]"], "choose from 2023"),
        (["evaluate", "--design", "aa=1"], "did you mean a?"),
        (["evaluate", "--design", "a=nan"], "is no size"),
        (["evaluate", "--design", "a"], "NAME=MW"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, study, tmp_path, arguments, said):
    done = cli(arguments[0], study, *arguments[1:], "--json", code=2)
    assert said in done.stderr
    assert done.stdout == ""
    assert not list(tmp_path.glob("data_lake/results/**/*.parquet"))


def test_check_warns_and_stores_nothing(cli, study, tmp_path):
    plane = "configurations.a={structure: fixed, tilt_deg: 30, azimuth_deg: 0}"
    warnings = cli("check", study, "--set", plane, "--json").document["warnings"]
    assert any("faces the pole" in warning for warning in warnings)
    assert any("1 year of weather" in warning for warning in warnings)
    assert not (tmp_path / "data_lake").exists()


def test_profiles_gives_each_yield(cli, study):
    found = cli("profiles", study, "--json").document["configurations"]
    assert found["a"]["p50_kwh_per_kwp"] == pytest.approx(4 * 365)


def test_init_writes_a_valid_study_that_faces_the_equator(cli, tmp_path):
    place = ["--latitude", "-33.9", "--longitude", "18.4", "--poi-mw", "20"]
    cli("init", *place)
    study = yaml.safe_load((tmp_path / "study.yaml").read_text())
    assert study["configurations"]["midday"]["azimuth_deg"] == 0
    assert cli("check", "study.yaml", "--json").document["warnings"] == []
    assert "exists already" in cli("init", *place, code=2).stderr


def test_in_the_demo_a_mix_wins(cli):
    out = cli("demo").stdout
    assert "Illustrative" in out
    assert "The mix gains" in out


def test_help_is_light():
    code = (
        "import sys; from pvmix._cli import app; app(['--help'], standalone_mode=False);"
        "print({'pyomo', 'pvlib', 'prefect', 'polars', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).strip().endswith(b"set()")


def test_a_plain_run_imports_nothing_that_it_does_not_use(study, tmp_path):
    heavy = {"prefect", "scipy", "numba", "pvlib", "pandas", "matplotlib"}
    code = f"import sys, pvmix; pvmix.run({str(study)!r}); print(set(sys.modules) & {heavy})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).strip() == b"set()"


def test_a_sweep_records_an_infeasible_case_and_goes_on(tmp_path):
    sweep = {"limits.area_ha": [1, 30]}
    study = write_study(tmp_path, configurations={"a": {"min_mw": 2}}, sweep=sweep)
    run = pvmix.run(study, lake=tmp_path / "lake")
    assert run.cases["status"].to_list() == ["infeasible", "optimal"]
    assert run.table("hourly").is_empty()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_exported_model_solves_to_the_same_optimum(tmp_path, suffix):
    path = tmp_path / f"model.{suffix}"
    overrides = {"solver": {"method": "full", "export": str(path)}}
    pvmix.run(write_study(tmp_path), lake=tmp_path / "lake", overrides=overrides)
    highs = highspy.Highs()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(WRITTEN_NPV)
