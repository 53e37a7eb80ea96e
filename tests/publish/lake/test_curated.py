"""Arrays come back from the curated tables as they went in, whichever writer stored them."""

import duckdb
import numpy as np
import polars as pl
import pytest

from model import calendar
from publish.lake import parquet
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.tables import curated

YEARS = [2023, 2024]


@pytest.mark.parametrize("many_rows", [1, 10**9])
def test_profiles(tmp_path, monkeypatch, many_rows):
    monkeypatch.setattr(parquet, "MANY_ROWS", many_rows)
    monkeypatch.setattr(parquet, "ROW_GROUP_ROWS", 10_000)
    lake, power = Lake(str(tmp_path)), np.random.default_rng(0).random((2, 2, 8784), np.float32)
    notes = {"years": YEARS, "step_minutes": 60, "phase_minutes": 0}
    curated.write_profiles(lake, "d", ["west", "east"], power, notes)

    read, common = curated.read_profiles(lake, "d"), power[:, 0].copy()
    common[:, 59 * 24 : 60 * 24] = common[:, 58 * 24 : 59 * 24]
    np.testing.assert_array_equal([read[2023], read[2024]], [common, power[:, 1]])
    path = tmp_path / "curated/profiles/d.parquet"
    assert pl.read_parquet(path).schema == TABLES["profiles"].schema
    where = "candidate = 'east' and time = timestamptz '2023-03-01 05:00:00Z'"
    found = duckdb.connect().sql(f"select kw_per_kwp from '{path}' where {where}").fetchall()
    assert found == [(power[1, 0, 60 * 24 + 5],)]


@pytest.mark.parametrize(("step_minutes", "phase_minutes"), [(60, 0), (60, 30), (15, 0)])
@pytest.mark.parametrize("without_leap_day", [[0], [0, 1]])
def test_prices(tmp_path, step_minutes, phase_minutes, without_leap_day):
    lake = Lake(str(tmp_path))
    price = np.random.default_rng(0).random((2, 366 * 1440 // step_minutes))
    price[without_leap_day, calendar.leap_slots(step_minutes)] = np.nan
    notes = {"years": YEARS, "step_minutes": step_minutes, "phase_minutes": phase_minutes}
    curated.write_prices(lake, "d", price, notes)
    np.testing.assert_array_equal(curated.read_prices(lake, "d"), price)
