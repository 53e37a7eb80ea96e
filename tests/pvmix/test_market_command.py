"""`pvmix market`, as a user runs it."""

import pytest

from pvmix import InputError
from pvmix._market import market
from tests.market_files import UNITS, marginal, omie, saved


def test_the_document_the_terminal_and_the_page(cli, tmp_path):
    for name, data in (("day", omie()), ("prices", marginal()), ("units", UNITS)):
        saved(tmp_path, name, data)
    files = ("day", "--prices", "prices", "--units", "units")
    found = cli("market", *files, "--add-mw", 600, "--at-price", 45, "--json").document
    expected = {"start": "2024-01-31T23:00:00Z", "zone": "MI", "price_per_mwh": 60}
    expected |= {"volume_mwh": 1000, "new_price_per_mwh": 45, "new_volume_mwh": 1000}
    assert {key: found["periods"][0][key] for key in expected} == expected
    assert [len(found[key]) for key in ("periods", "months", "years")] == [24, 1, 1]
    assert found["total"]["added_mwh"] == 24 * 600

    said = cli("market", *files, "--remove", "coal", "--co2", "coal=1", "--period", "2024-02-01T13")
    [page] = (path.read_text("utf-8") for path in tmp_path.glob("data_lake/reports/*.html"))
    for words in ("rises from 60.00 to 80.00 EUR/MWh", "7,200 t", "demand are held fixed"):
        assert words in said.stdout and words in page
    assert "The curves at 13:00 on 01 February 2024" in page
    assert page.count("<svg") == 2
    assert cli("runs", "--json").document == {"runs": []}


def test_a_cut_file_gives_one_error_and_no_price(cli, tmp_path):
    saved(tmp_path, "day", omie()[:5000])
    said = cli("market", "day", "--json", code=2)
    assert not said.stdout and "day" in said.stderr and "cut short" in said.stderr
    assert not (tmp_path / "data_lake" / "market").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"add_mw": -5}, "--add-mw -5"),
        ({"add_mw": float("nan")}, "--add-mw nan"),
        ({"add_mw": 1, "at_price": float("inf")}, "--at-price inf"),
        ({"at_price": 5}, "give --add-mw too"),
        ({"profile_column": "a"}, "a column of --profile"),
        ({"co2": ["coal=950"]}, "such as coal=0.95"),
        ({"timezone": "Madrid"}, "is no time zone"),
        ({"period": "noon"}, "--period noon"),
        ({}, "no such file"),
    ],
)
def test_a_bad_option_is_named(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        market([str(tmp_path / "day")], lake=str(tmp_path / "lake"), **options)
