"""A study held in memory gives what a fresh run gives, and touches no file."""

import os
import tempfile

import numpy as np
import polars as pl
import pytest
import yaml
from polars.testing import assert_frame_equal
from pytest import approx

import pvmix
from model import calendar
from publish.schema.registry import RESULTS
from tests.making import SITE, WRITTEN_NPV, merged, write_study

BATTERY = {"capex_per_mw": 5000, "capex_per_mwh": 9000, "round_trip_efficiency": 0.9, "hours": 2}
AT_A_SITE = merged(
    SITE,
    {
        "tariff": {"export": {"scheme": "sell", "price_per_mwh": 20}},
        "limits": {"max_kw": 12},
    },
)
STUDIES = {"farm": {"limits": {"area_ha": 60}}, "site": AT_A_SITE}
# They differ from one run to the next.
OF_THE_RUN = ("run_id", "solve_seconds", "started_at", "finished_at")


def write_series(folder, seed):
    """Files of random profiles and prices, named after the seed."""
    rng, hour = np.random.default_rng(seed), np.arange(8760) % 24
    sun = {
        name: np.sin(np.pi * (hour - rise) / 12).clip(0) * np.repeat(rng.uniform(0.3, 1, 365), 24)
        for name, rise in (("a", 4.5), ("b", 7.5))
    }
    time = [f"{stamp}Z" for stamp in calendar.interval_starts(2023, 60)]
    pl.DataFrame({"time": time} | sun).write_csv(folder / f"profiles-{seed}.csv", float_precision=4)
    prices = {year: rng.normal(60, 25, 8760) for year in ("2026", "2027")}
    pl.DataFrame({"hour": np.arange(1, 8761)} | prices).write_csv(
        folder / f"prices-{seed}.csv", float_precision=2
    )


def random_override(rng, kind, topic, folder):
    def one_of(*options):
        return options[rng.integers(len(options))]

    def file(name):
        return str(folder / f"{name}-{rng.integers(2)}.csv")

    u, is_site = rng.uniform, kind == "site"
    options = {
        "prices": [
            {"tariff.import.price_per_mwh": u(120, 300)},
            {"tariff.export.price_per_mwh": u(0, 40)},
            {"load.yearly_kwh": u(1e4, 3e4)},
        ]
        if is_site
        else [
            {"prices.central.factor": u(0.7, 1.6)},
            {"prices.central.file": file("prices")},
            {"sales.fees_per_mwh": u(0, 9)},
            {"contracts": {"c": {"type": "ppa", "share": u(0.1, 0.9), "price_per_mwh": u(30, 90)}}},
        ],
        "profiles": [{"resource.profiles": file("profiles")}, {"degradation.yearly": u(0, 0.2)}],
        "costs": [
            {"costs.capex_factor": u(0.5, 1.3)},
            {"costs.opex": {"tranches": [{"per_mw": u(0, 9000)}]}},
            {"inverter": one_of(None, {"capex_per_mw_ac": u(1e3, 2e4), "efficiency": u(0.9, 1)})},
        ],
        "limits": [
            {"limits.poi_mw": u(0.001, 0.006) if is_site else u(5, 20)},
            {"limits.max_kw": u(3, 12) if is_site else u(5e3, 4e4)},
            {"limits.max_configurations": one_of(None, 1)},
        ],
        "finance": [
            {"finance.discount_rate": u(0, 0.12)},
            {"finance.tax": one_of(None, {"rate": u(0.1, 0.4), "depreciation_years": 2})},
            {"finance.inflation": u(0, 0.1)},
        ],
        "battery": [
            {"battery": None},
            {"battery": BATTERY | {"round_trip_efficiency": u(0.7, 1)}},
            {"battery": BATTERY | {"capex_per_mwh": u(2e3, 2e4), "wear_per_mwh": u(0, 9)}},
        ],
    }
    return one_of(*options[topic])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", STUDIES)
def test_a_warm_session_equals_a_fresh_one(tmp_path, kind, seed):
    study, rng = write_study(tmp_path, **STUDIES[kind]), np.random.default_rng(seed)
    for each in range(2):
        write_series(tmp_path, each)
    warm, history, values = pvmix.Session(study), [{}], set()
    topics = ["prices", "profiles", "costs", "limits", "finance", "battery"] * 2
    for topic in rng.permutation(topics):
        history.append(history[-1] | random_override(rng, kind, topic, tmp_path))
    # Going back to earlier cases is where something kept could be stale.
    for overrides in [*history, history[5], history[0]]:
        found, fresh = (
            session.solve(overrides).table("cash_flows")["discounted_net"].sum()
            for session in (warm, pvmix.Session(study))
        )
        assert found == approx(fresh, rel=2e-6, abs=1), overrides
        values.add(round(fresh))
    assert len(values) >= 8


def without_the_run(frame):
    return frame.drop(OF_THE_RUN, strict=False)


def assert_same_tables(found, expected):
    for name in RESULTS:
        first, second = (without_the_run(each.table(name)) for each in (found, expected))
        assert_frame_equal(first, second)


def leaves(node, *path):
    if isinstance(node, dict | list) and node:
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            if key not in OF_THE_RUN:
                yield from leaves(child, *path, key)
    else:
        yield path, node


def assert_same_document(found, expected):
    """To the last digits, in which a solve that starts from earlier cuts can differ."""
    first, second = (dict(leaves(each.to_dict())) for each in (found, expected))
    near = {key: approx(x, rel=1e-9, abs=1e-9) for key, x in second.items() if type(x) is float}
    assert first == second | near


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_it_writes_no_file(tmp_path, monkeypatch):
    study = write_study(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", os.fspath(tmp_path))
    before = files_in(tmp_path)
    session = pvmix.Session(study)
    for result in (session.solve(), session.evaluate({"a": 3})):
        assert result.to_dict()["cases"]
        assert sum(len(result.table(name)) for name in RESULTS) > 2 * 8760
    assert files_in(tmp_path) == before


def npv(result):
    return result.cases["npv"].item()


def test_each_calls_overrides_apply_to_the_study_as_opened(tmp_path):
    session = pvmix.Session(study := write_study(tmp_path))
    assert npv(session.solve({"limits.poi_mw": 5})) == approx(WRITTEN_NPV / 2)
    assert npv(session.solve({"limits.max_kw": 15_000})) == approx(0.75 * WRITTEN_NPV)
    write_study(tmp_path, limits={"poi_mw": 20})
    assert npv(session.solve()) == approx(WRITTEN_NPV)
    assert npv(pvmix.Session(study).solve()) == approx(2 * WRITTEN_NPV)
    study.unlink()
    assert npv(session.solve({"limits.poi_mw": 1})) == approx(WRITTEN_NPV / 10)


def test_a_mapping_is_read_once_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = yaml.safe_load(write_study(tmp_path).read_text("utf-8"))
    session = pvmix.Session(study)
    study["limits"]["poi_mw"] = 20
    assert npv(session.solve()) == approx(WRITTEN_NPV)


def test_the_sessions_own_overrides_hold_unless_a_call_replaces_them(tmp_path):
    session = pvmix.Session(write_study(tmp_path), overrides={"limits.poi_mw": 5})
    assert npv(session.solve({"limits.poi_mw": 20})) == approx(2 * WRITTEN_NPV)
    assert npv(session.solve()) == approx(WRITTEN_NPV / 2)


def test_a_result_keeps_its_own_case_after_later_calls(tmp_path):
    session = pvmix.Session(study := write_study(tmp_path))
    first = session.solve()
    session.solve({"prices.central.factor": 2, "limits.poi_mw": 3}).to_dict()
    assert_same_tables(first, pvmix.Session(study).solve())


EXAMPLES = {
    "farm": STUDIES["farm"] | {"battery": BATTERY},
    "site": AT_A_SITE,
    # The rent keeps `a` and `b` from tying as the best single candidate.
    "sweep": {"sweep": {"limits.poi_mw": [4, 10]}, "costs": {"rent_per_ha": 100}},
}


@pytest.mark.parametrize("kind", EXAMPLES)
def test_a_result_equals_a_run_and_is_saved_as_one(tmp_path, kind):
    study, overrides = write_study(tmp_path, **EXAMPLES[kind]), {"costs.capex_factor": 0.9}
    run = pvmix.run(study, lake=tmp_path / "run", overrides=overrides, workers=1)
    session = pvmix.Session(study)
    # What an earlier call needed must not be saved with this one.
    write_series(tmp_path, 0)
    session.solve({"resource.profiles": str(tmp_path / "profiles-0.csv")})
    result = session.solve(overrides)
    assert_same_document(result, run)
    assert_same_tables(result, run)

    saved = result.save(tmp_path / "saved")
    assert isinstance(saved, pvmix.Run)
    assert_same_tables(saved, run)

    def data(lake):
        found = [path for zone in ("raw", "curated") for path in (lake / zone).rglob("*.*")]
        return {path.relative_to(lake): path.read_bytes() for path in found}

    assert any(path.parts[0] == "curated" for path in data(tmp_path / "saved"))
    assert data(tmp_path / "saved") == data(tmp_path / "run")


@pytest.mark.parametrize("sizes", [{}, {"battery_mw": 2, "battery_mwh": 4}])
def test_evaluate_equals_that_into_a_lake(tmp_path, sizes):
    study, design = write_study(tmp_path, battery=BATTERY), {"a": 14, "b": 3}
    overrides = {"limits.area_ha": 15}
    run = pvmix.evaluate(study, design, lake=tmp_path / "lake", overrides=overrides, **sizes)
    result = pvmix.Session(study).evaluate(design, overrides, **sizes)
    assert any("limits.area_ha" in warning for warning in result.warnings)
    assert_same_document(result, run)
    assert_same_tables(result, run)


@pytest.mark.parametrize(
    ("overrides", "said"),
    [
        ({"limits.poi": 5}, "poi_mw"),
        ({"limits.poi_mw": -1}, "limits.poi_mw"),
        ({"finance.discount_rate": "high"}, "finance.discount_rate"),
        ({"prices.central.file": "nowhere.csv"}, "nowhere.csv"),
        ({"limits.poi_mw": None}, "unbounded"),
        ({"limits.area_ha": 1, "configurations.a.min_mw": 5}, "conflict"),
    ],
)
def test_a_bad_override_is_an_input_error_and_the_session_goes_on(tmp_path, overrides, said):
    session = pvmix.Session(write_study(tmp_path))
    for _ in range(2):
        with pytest.raises(pvmix.InputError, match=said):
            session.solve(overrides)
        assert npv(session.solve()) == approx(WRITTEN_NPV)


def test_a_bad_design_is_an_input_error_and_the_session_goes_on(tmp_path):
    session = pvmix.Session(write_study(tmp_path))
    with pytest.raises(pvmix.InputError, match="no candidate c"):
        session.evaluate({"c": 1})
    with pytest.raises(pvmix.InputError, match="`battery` section"):
        session.evaluate({"a": 1}, battery_mw=1, battery_mwh=1)
    assert npv(session.evaluate({"a": 10})) == approx(WRITTEN_NPV / 2)


def test_a_result_s_report_is_that_of_its_saved_run(tmp_path, cli):
    result = pvmix.Session(write_study(tmp_path)).solve()
    direct = result.report(tmp_path / "pages" / "direct.html").read_text("utf-8")
    result.save(tmp_path / "data_lake")
    cli("report", "--output", "saved.html")
    before_provenance = [
        page.split('id="provenance"')[0]
        for page in (direct, (tmp_path / "saved.html").read_text("utf-8"))
    ]
    assert "Build 10.0 MWp on fixed racks (a) and 10.0 MWp on fixed racks (b)" in direct
    assert before_provenance[0] == before_provenance[1]
