"""A start in July, from the study file to every table."""

from datetime import UTC, datetime

import pytest

import pvmix
from tests.pvmix.rich import BATTERY, FARM, write_inputs


def test_the_tables_begin_in_july_and_end_in_june(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path)
    study = FARM | {"battery": BATTERY | {"mw": 2, "mwh": 4}, "output": {"hourly": True}}
    study["inverter"] = {"mw_ac": 7}
    session = pvmix.Session(study)
    run, january = (session.evaluate({"a": 9}, {"finance.first_month": month}) for month in (7, 1))
    time, years = run.table("hourly")["time"], run.table("years")
    assert time.min() == datetime(2027, 7, 1, tzinfo=UTC)
    assert time.max() == datetime(2029, 6, 30, 23, tzinfo=UTC)
    assert years.select("year", "share_of_year").rows() == [(2027, 0.5), (2028, 1), (2029, 0.5)]
    assert run.table("cash_flows")["year"].to_list() == [2027, 2027, 2028, 2029]
    assert years["sold_mwh"].sum() == pytest.approx(run.table("losses")["remaining_mwh"][-1])
    for name in ("opex", "depreciation"):
        whole = january.table("cash_flows")[name].sum()
        assert run.table("cash_flows")[name].sum() == pytest.approx(whole)
    forecast = run.table("price_years").filter(prices="high")["baseload_per_mwh"]
    assert forecast.to_list() == pytest.approx([90, 100, 100])
