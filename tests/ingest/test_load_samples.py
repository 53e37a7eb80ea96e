"""Real load files against the figures in their list of sources."""

import pytest

from ingest.load import describe_load, is_load, read_load
from ingest.sources import read_sources
from model.errors import InputError
from model.study.series import Load

INITIAL = "ree/perfiles_iniciales_2021.xlsx"
JUNE, JULY = "ree/PERFF_202106.gz", "ree/PERFF_202107.gz"
HOMES = {"column": "2.0TD"}
STEEL = "years/Steel_industry_data.csv"


@pytest.fixture
def files(shared):
    return lambda name: read_sources([str(shared / "data" / "load" / name)])


@pytest.mark.parametrize(
    ("name", "options", "rows", "mean", "first", "last"),
    [
        ("meter/cnmc_format_2020-02.csv", {}, 720, 0.657, "2020-02-17 23:00", "2020-03-18 22:00"),
        ("meter/i-DE_2024-07.csv", {}, 744, 0.1012, "2024-06-30 22:00", "2024-07-31 21:00"),
        (STEEL, {"timezone": "Asia/Seoul"}, 35040, 27.39, "2017-12-31 15:00", "2018-12-31 14:45"),
        (JUNE, HOMES, 720, 0.0724 / 720, "2021-05-31 22:00", "2021-06-30 21:00"),
        (JULY, HOMES, 744, 0.0818 / 744, "2021-06-30 22:00", "2021-07-31 21:00"),
        (INITIAL, {"column": "3.0TD"}, 8760, 1 / 8760, "2020-12-31 23:00", "2021-12-31 22:00"),
        (INITIAL, {"column": "Pa"}, 8760, 1 / 8760, "2020-12-31 23:00", "2021-12-31 22:00"),
    ],
)  # fmt: skip
def test_dated_files(files, name, options, rows, mean, first, last):
    summary = describe_load(files(name), Load(**options))
    assert (summary.rows, summary.mean) == (rows, pytest.approx(mean, rel=1e-3))
    assert (str(summary.start)[:16], str(summary.end)[:16]) == (first, last)
    assert is_load(files(name))


@pytest.mark.parametrize(
    ("name", "column", "rows"),
    [("g25", None, 96), ("h25", None, 96), ("l25", None, 96), ("selp_series", "h0", 2016)],
)
def test_typical_days(files, name, column, rows):
    sources = files(f"bdew/{name}.csv")
    assert is_load(sources)
    assert describe_load(sources, Load(column=column)).rows == rows
    load = read_load(sources, Load(column=column, yearly_kwh=4000, year=2024), None)
    assert (len(load.kwh), load.kwh.sum()) == (35136, pytest.approx(4000))


def test_a_profile_in_its_own_units(files):
    summary = describe_load(files("bdew/selp_series.csv"), Load(column="g0"))
    assert summary.mean == pytest.approx(0.116, abs=5e-4)
    assert "`yearly_kwh`" in summary.warnings[-1]


def test_months_of_a_profile_keep_their_share_of_the_year(files):
    load = read_load(files("ree/PERFF_*"), Load(column="2.0TD", yearly_kwh=10_000), None)
    assert load.kwh.sum() == pytest.approx(724 + 818, abs=1)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (STEEL, "`timezone`"),
        (INITIAL, "`column`.*Pa.*P2.0TD"),
        ("ree/PERFF_202106.gz", "`column`.*P2.0TD"),
        ("bdew/selp_series.csv", "`column`.*h0"),
    ],
)
def test_doubts(files, name, message):
    with pytest.raises(InputError, match=message):
        describe_load(files(name), Load())


def test_tariffs_are_not_load(files):
    assert not any(is_load([source]) for source in files("tariffs"))
