"""The optima of an independent solver, and real input."""

import json

import polars as pl
import pytest

import pvmix

NAMES = ["base", "battery", "capex", "fixed-only", "plant-scale", "two-forecasts", "unlimited-area"]


@pytest.mark.parametrize("name", NAMES)
def test_the_reference_optimum_is_reached(shared, tmp_path, name):
    expected = json.loads((shared / "cases" / "expected.json").read_text())[name]
    cases = pvmix.run(shared / "cases" / f"{name}.yaml", lake=tmp_path).to_dict()["cases"]
    for got, wanted in zip(cases, expected, strict=True):
        assert (got["status"], got["parameters"]) == ("optimal", wanted.pop("parameters"))
        assert got["objective"] == pytest.approx(wanted.pop("objective"), rel=1e-5, abs=1)
        assert got["capacity_mw"] == pytest.approx(wanted.pop("capacity_mw"), abs=1)
        for key, value in wanted.items():
            assert got[key] == (None if value is None else pytest.approx(value, rel=5e-3))


def test_real_weather_and_prices_give_a_proven_design(shared, tmp_path):
    run = pvmix.run(shared / "cases" / "real-inputs.yaml", lake=tmp_path)
    case = run.cases.row(0, named=True)
    assert case["status"] == "optimal"
    assert case["total_mw"] > 40
    # The derived profiles come from the same download through a plain pvlib chain.
    derived = pl.read_csv(shared / "data" / "derived" / "guadix_2023_profiles.csv")
    p50 = dict(run.capacity.select("candidate", "p50_kwh_per_kwp").rows())
    for name in ("Fx30Az0", "Fx35Az-30", "Fx35Az30", "Twoaxis"):
        assert p50[name] == pytest.approx(derived[name].sum(), rel=0.01)
    hourly = run.table("hourly")
    noon = hourly.filter(pl.col("time") == pl.datetime(2027, 7, 1, 10, time_zone="UTC"))
    prices = pl.read_csv(shared / "data" / "prices" / "spain" / "es_2023.csv")
    source = prices.filter(pl.col("datetime") == "2023-07-01T12:00:00+02:00")[0, 1]
    assert noon["price_per_mwh"].item() == pytest.approx(source * 0.65 * 1.015)
