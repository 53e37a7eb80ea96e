"""What was released keeps working: its answers, its flags and functions, and its lake."""

import inspect
import json
import re
import tarfile
from functools import cache
from pathlib import Path

import duckdb
import openpyxl
import polars as pl
import pytest
from typer.main import get_command

import pvmix
from publish import formatting
from publish.schema.registry import RESULTS
from pvmix._cli import app

STUDIES = Path(__file__).with_name("studies")
RELEASE = Path(__file__).with_name("83fc3f9")
ANSWERS = json.loads((RELEASE / "answers.json").read_text("utf-8"))

# Recorded answers that were wrong, as (study, case, field): (the right value, why).
# For a run's `warnings` the case is None.
CORRECTED = {}

# They differ from one run to the next.
NOT_ANSWERS = ("run_id", "cases", "solve_seconds", "gap")
OF_A_BATTERY = "battery|charged|day_ahead|recovered|evaluated_only"


def unpacked(folder):
    with tarfile.open(RELEASE / "lake.tar.gz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "data_lake"


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("released"))


@pytest.fixture(scope="module")
def rerun(lake):
    """Runs a released study into the released lake, once."""
    return cache(lambda study: pvmix.run(STUDIES / f"{study}.yaml", lake=lake, workers=1))


def by_field(study, document):
    parts = {None: document} | dict(enumerate(document["cases"]))
    return {
        (study, case, field): value
        for case, part in parts.items()
        for field, value in part.items()
        if field not in NOT_ANSWERS
    }


def near(key, value):
    """The optimum is flat, so only the objective is held to the proof's own tolerance."""
    if isinstance(value, dict):
        return {name: near(key, part) for name, part in value.items()}
    if isinstance(value, list):
        return [near(key, part) for part in value]
    if isinstance(value, int | float):
        return pytest.approx(value, rel=1e-5 if key[-1] == "objective" else 5e-3, abs=1e-6)
    return value


@pytest.mark.parametrize("study", ANSWERS)
def test_a_released_study_gives_its_recorded_answers(rerun, study):
    found = by_field(study, rerun(study).to_dict())
    right = by_field(study, ANSWERS[study])
    right |= {key: value for key, (value, _) in CORRECTED.items() if key[0] == study}
    assert {key[1] for key in found} == {key[1] for key in right}
    assert right.keys() <= found.keys()
    moved = {key: (old, found[key]) for key, old in right.items() if found[key] != near(key, old)}
    if study == "battery" and 0 < found[study, 0, "battery_mw"] < 1e-4:
        assert {key[-1] for key in moved if not re.search(OF_A_BATTERY, key[-1])} == set()
        pytest.xfail("the solver's tolerance left a battery of a few watts, which is reported")
    assert moved == {}


def test_every_study_has_answers_and_every_correction_a_reason():
    assert {path.stem for path in STUDIES.iterdir()} == set(ANSWERS)
    for key, (value, reason) in CORRECTED.items():
        assert reason
        assert value != by_field(key[0], ANSWERS[key[0]])[key]


def offered():
    for name, command in get_command(app).commands.items():
        yield f"flag {name} --help"
        for option in command.params:
            yield from (f"flag {name} {flag}" for flag in option.opts + option.secondary_opts)
    yield from (f"member Run.{name}" for name in dir(pvmix.Run))
    for name in pvmix.__all__:
        yield f"name {name}"
        if inspect.isfunction(function := getattr(pvmix, name)):
            for at, argument in enumerate(inspect.signature(function).parameters.values()):
                if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                    yield f"argument {name} {argument.name} at {at}"
                if argument.default is not argument.empty:
                    yield f"argument {name} {argument.name}"


def test_every_released_flag_function_and_argument_is_offered():
    released = json.loads((RELEASE / "surface.json").read_text("utf-8"))
    assert set(released) - set(offered()) == set()


@pytest.mark.parametrize("study", ANSWERS)
def test_a_released_run_reads_as_it_was_printed(lake, study):
    recorded = by_field(study, ANSWERS[study])
    found = by_field(study, pvmix.Run(str(lake), ANSWERS[study]["run_id"]).to_dict())
    assert {key: found[key] for key in recorded} == recorded


@pytest.mark.parametrize("study", ANSWERS)
def test_a_released_run_gets_a_report_and_a_workbook(cli, tmp_path, lake, study):
    answer = ANSWERS[study]
    cli("report", answer["run_id"], "--lake", lake, "-o", "r.html", "--workbook", "r.xlsx")
    npv = answer["cases"][0]["npv"]
    assert formatting.money(npv, "EUR") in (tmp_path / "r.html").read_text("utf-8")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True).worksheets[0]
    assert pytest.approx(npv) in [cell for row in sheet.values for cell in row]


def test_released_runs_are_listed_and_compared_with_old_and_new_ones(cli, lake, rerun):
    old, new = {study: answer["run_id"] for study, answer in ANSWERS.items()}, rerun("farm")
    listed = cli("runs", "--lake", lake, "--json").document["runs"]
    assert {run["run_id"] for run in listed} >= {*old.values(), new.run_id}

    assert "finance.objective: npv → irr" in (
        cli("runs", old["farm"], old["best-irr"], "--lake", lake).stdout
    )
    [case] = cli("runs", old["farm"], new.run_id, "--lake", lake, "--json").document["cases"]
    assert case["before"]["npv"] == ANSWERS["farm"]["cases"][0]["npv"]
    assert case["after"]["npv"] == new.cases["npv"].item()


def test_after_new_runs_each_table_loads_with_no_option(lake, rerun, tmp_path):
    runs = [rerun(study) for study in ANSWERS]
    runs += [pvmix.Run(str(lake), answer["run_id"]) for answer in ANSWERS.values()]
    for folder in (lake / "results").iterdir():
        assert folder.name in RESULTS
        files = f"{folder.as_posix()}/**/*.parquet"
        in_polars, in_duckdb = pl.read_parquet(files), duckdb.sql(f"from '{files}'")
        assert in_duckdb.columns == in_polars.columns
        rows = sum(len(run.table(folder.name)) for run in runs)
        assert len(in_polars) == len(in_duckdb.fetchall()) == rows
    as_released = unpacked(tmp_path)
    for path in as_released.rglob("*.parquet"):
        assert (lake / path.relative_to(as_released)).read_bytes() == path.read_bytes()
