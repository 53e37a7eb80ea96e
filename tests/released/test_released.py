"""What was released keeps working: its answers, its flags and functions, and its lake."""

import inspect
import json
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

# tests/model/resource/test_physics.py holds the yields from the file's DNI against pvlib's.
OWN_DNI = "the beam was worked out from GHI less DHI and cut at low sun; the file states its own"

# Recorded answers that were wrong, as (study, case, field): (the right value, why).
# For a run's `warnings` the case is None.
CORRECTED = {
    ("battery", 0, "objective"): (5125361.4, OWN_DNI),
    ("battery", 0, "simplicity_cost"): (26779.387, OWN_DNI),
    ("battery", 0, "clipped_mwh"): (23543.5, OWN_DNI),
    ("best-irr", 0, "objective"): (0.09274079, OWN_DNI),
    ("best-irr", 0, "clipped_mwh"): (2438.212, OWN_DNI),
    ("factory", 0, "objective"): (256186.99, OWN_DNI),
    ("farm", 0, "objective"): (3332771.7, OWN_DNI),
    ("farm", 0, "cvar"): (79121.685, OWN_DNI),
    ("farm", 0, "clipped_mwh"): (2279.2806, OWN_DNI),
    ("home", 0, "objective"): (11082.919, OWN_DNI),
    ("home", 0, "bill_after"): (298.59194, OWN_DNI),
    ("sweep", 0, "objective"): (4519359.4, OWN_DNI),
    ("sweep", 0, "value_per_extra_poi_mw"): (165514.02, OWN_DNI),
    ("sweep", 0, "value_per_extra_ha"): (31650.024, OWN_DNI),
    ("sweep", 0, "clipped_mwh"): (17712.023, OWN_DNI),
    ("sweep", 1, "objective"): (7090377.6, OWN_DNI),
    ("sweep", 1, "value_per_extra_poi_mw"): (170611.18, OWN_DNI),
    ("sweep", 1, "value_per_extra_ha"): (72371.895, OWN_DNI),
    ("sweep", 1, "clipped_mwh"): (17712.023, OWN_DNI),
    ("sweep", 2, "objective"): (1950392.1, OWN_DNI),
    ("sweep", 3, "objective"): (5552952.3, OWN_DNI),
    ("sweep", 3, "value_per_extra_poi_mw"): (15731.44, OWN_DNI),
    ("sweep", 3, "simplicity_cost"): (1040.9394, OWN_DNI),
    ("sweep", 3, "clipped_mwh"): (6971.7501, OWN_DNI),
    ("sweep", 4, "objective"): (9837613.3, OWN_DNI),
    ("sweep", 4, "value_per_extra_poi_mw"): (20828.599, OWN_DNI),
    ("sweep", 4, "simplicity_cost"): (1040.8482, OWN_DNI),
    ("sweep", 4, "clipped_mwh"): (6971.7501, OWN_DNI),
    ("sweep", 5, "objective"): (2141546.4, OWN_DNI),
    ("sweep", 5, "clipped_mwh"): (2438.1847, OWN_DNI),
}

# They differ from one run to the next.
NOT_ANSWERS = ("run_id", "cases", "solve_seconds", "gap")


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
        in_polars, in_duckdb = pl.read_parquet(files), duckdb.connect().sql(f"from '{files}'")
        assert in_duckdb.columns == in_polars.columns
        rows = sum(len(run.table(folder.name)) for run in runs)
        assert len(in_polars) == len(in_duckdb.fetchall()) == rows
    as_released = unpacked(tmp_path)
    for path in as_released.rglob("*.parquet"):
        assert (lake / path.relative_to(as_released)).read_bytes() == path.read_bytes()
