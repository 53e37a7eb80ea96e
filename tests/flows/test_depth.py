"""A later case's report has all that it would have had as a run's first case."""

import shutil

import pytest
from polars.testing import assert_frame_equal

import pvmix
from flows.depth import in_depth
from publish.lake.lake import Lake
from tests.pvmix.rich import FARM, SITE, write_inputs

SIDE_TABLES = ("typical_days", "alternatives", "drivers", "size_curve", "frontier", "scenarios")


@pytest.fixture(autouse=True)
def _in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    write_inputs(tmp_path)


@pytest.mark.parametrize(("study", "design"), [(FARM, None), (SITE, {"a": 0.03})])
def test_the_lake_alone_gives_a_later_case_its_side_questions(tmp_path, study, design):
    def solved(study, **keys):
        return pvmix.evaluate(study, design, **keys) if design else pvmix.run(study, **keys)

    swept = solved(study | {"sweep": {"costs.capex_factor": [1, 0.9]}})
    alone = solved(study, overrides={"costs.capex_factor": 0.9})
    (tmp_path / "profiles.csv").unlink()
    lake = Lake(swept.lake)
    deep = in_depth(lake, lake, swept.run_id, 1)
    assert swept.table("drivers").filter(case_id=1).is_empty()
    for name in SIDE_TABLES:
        found = deep.results(name, swept.run_id)
        assert_frame_equal(found.filter(case_id=0), swept.table(name).filter(case_id=0))
        later, first = found.filter(case_id=1), alone.table(name)
        assert_frame_equal(
            *(it.drop("run_id", "case_id") for it in (later, first)), rel_tol=1e-3, abs_tol=1
        )
    cases = deep.results("cases", swept.run_id)
    assert cases["best_single"][1] == alone.cases["best_single"][0]
    assert_frame_equal(cases.select("label", "npv"), swept.cases.select("label", "npv"))


def test_without_its_curated_data_the_report_says_so_and_goes_on(tmp_path, cli):
    swept = pvmix.run(FARM | {"sweep": {"costs.capex_factor": [1, 0.9]}})
    shutil.rmtree(tmp_path / "data_lake" / "curated")
    done = cli("report", swept.run_id, "--case", 1)
    assert "Case 1 lacks the side questions" in done.stderr
    assert "Wrote" in done.stdout
