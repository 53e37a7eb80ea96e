import json

import numpy as np
import polars as pl
import pytest
from pytest import approx
from typer.testing import CliRunner

from model.errors import InputError
from pvmix._cli import app


def fit(*arguments):
    done = CliRunner().invoke(
        app, ["regulation", *map(str, arguments), "--json"], catch_exceptions=False
    )
    return json.loads(done.stdout)


def column(found, key="estimate"):
    return [each[key] for each in found["coefficients"].values()]


def test_grunfeld(shared, cli):
    named = "--entity", "firm", "--time", "year", "--response", "invest"
    path = shared / "samples/panel/grunfeld.csv"
    found = cli("regulation", path, *named, "--term", "value", "capital", "--json").document
    assert column(found) == approx([0.1101238, 0.3100653], abs=1e-7)
    assert column(found, "std_error") == approx([0.0118567, 0.0173545], abs=1e-7)
    assert found["constant"]["estimate"] == approx(-58.7439, abs=1e-4)
    assert list(found["r_squared"].values()) == approx([0.7668, 0.8194, 0.8060, 0.9408], abs=1e-4)
    tests = found["tests"]
    assert [each["statistic"] for each in tests.values()] == approx([309.01, 49.18, 2.3304], 1e-4)
    assert [each["degrees"] for each in tests.values()] == [[2, 188], [9, 188], [2]]
    assert tests["hausman"]["p_value"] == approx(0.3119, abs=1e-4)
    assert found["ranking"][0] == {
        "entity": "General Electric",
        "intercept": approx(-235.572, 1e-5),
    }
    assert found["ranking"][-1] == {"entity": "US Steel", "intercept": approx(101.906, 1e-5)}


def employment(shared, *more):
    named = "--entity", "id", "--time", "year", "--response", "n", "--lag", "n=1,2"
    return fit(shared / "samples/panel/abdata.csv", *named, *more)


def test_arellano_and_bonds_table_4(shared):
    terms = "--lag", "w=0,1", "--lag", "k=0,1,2", "--lag", "ys=0,1,2", "--time-dummies"
    one, two = employment(shared, *terms), employment(shared, *terms, "--two-step")
    assert (one["rows"], one["instruments"], len(one["coefficients"])) == (611, 41, 16)
    published = np.array(
        [
            (0.6862261, 0.1445943, 0.6287089, 0.1934138),
            (-0.0853582, 0.0560155, -0.0651882, 0.0450501),
            (-0.6078208, 0.1782055, -0.5257597, 0.1546107),
            (0.3926237, 0.1679931, 0.3112899, 0.2030006),
            (0.3568456, 0.0590203, 0.2783619, 0.0728019),
            (-0.0580012, 0.0731797, 0.0140994, 0.0924575),
            (-0.0199475, 0.0327126, -0.0402484, 0.0432745),
            (0.6085073, 0.1725313, 0.5919243, 0.1730916),
            (-0.7111651, 0.2317163, -0.5659863, 0.2611008),
            (0.1057969, 0.1412021, 0.1005433, 0.1610987),
        ]
    )
    found = [column(each, key)[:10] for each in (one, two) for key in ("estimate", "std_error")]
    assert np.transpose(found) == approx(published, abs=1e-6)
    statistics = [[test["statistic"] for test in each["tests"].values()] for each in (one, two)]
    assert statistics[0] == approx([65.81806, 31.3814, -3.5996, -0.5160], abs=1e-4)
    assert statistics[1][2:] == approx([-2.1255, -0.3517], abs=1e-4)


def test_xtabond2s_example(shared):
    instruments = "--instrument", "n=2,4", "--instrument", "w=1,3"
    found = employment(shared, "--term", "w", "k", *instruments, "--two-step")
    assert column(found) == approx([-0.9510582, 0.4637223, 0.1700616, -0.0113381], abs=1e-6)
    assert column(found, "std_error") == approx(
        [0.1277298, 0.0718328, 0.1046652, 0.0377205], abs=1e-6
    )
    assert found["tests"]["hansen"]["statistic"] == approx(47.85967, abs=1e-4)
    assert found["tests"]["hansen"]["degrees"] == [32]


def made(path, model, countries=9, years=5, noise=1e-6, **columns):
    """Its log outages are `model` of its columns, plus an intercept that rises by country."""
    rng = np.random.default_rng(3)
    shape, country = (countries, years), np.arange(countries)[:, None]
    data = {
        "base_pay": rng.uniform(80, 120, shape),
        "incentive": rng.normal(0, 3, shape),
        "investment": rng.uniform(20, 60, shape),
        "extreme_weather": 1.0 * (rng.random(shape) < 0.2),
        "regime": np.array(["Revenue-cap", "price_cap", "yardstick"])[country % 3],
        "customers": 30e6,
    } | columns
    effect = 7 + 3 * country / countries
    data["saidi_minutes"] = np.exp(effect + model(data) + rng.normal(0, noise, shape))
    data |= {"country": np.char.add("C", country.astype(str)), "year": 2004 + np.arange(years)}
    table = pl.DataFrame({name: np.broadcast_to(v, shape).ravel() for name, v in data.items()})
    table.sample(fraction=1, shuffle=True, seed=1).write_csv(path)
    return path


def first_model(d):
    return -np.log(d["base_pay"]) + 0.4 * d["extreme_weather"] - 0.003 * d["incentive"] ** 2


def test_model_1_its_ranking_and_the_thesiss_worked_example(tmp_path):
    rng = np.random.default_rng(0)
    pay, incentive = rng.uniform(80, 120, (9, 5)), rng.normal(0, 3, (9, 5))
    pay[:, -1], incentive[:, -1] = 100, 3
    found = fit(made(tmp_path / "p.csv", first_model, base_pay=pay, incentive=incentive))
    assert list(found["models"]) == ["1", "2", "3", "4", "dynamic"]
    assert column(found) == approx([-1, 0.4, 0, -0.003], abs=1e-5)
    first, dynamic = found["models"]["1"], found["models"]["dynamic"]
    assert [each["entity"] for each in first["ranking"]] == [f"C{at}" for at in range(9)]
    # 30 million customers and 3,000 million of base pay: 0.033 and 0.060 points for a million.
    bought = {"period": 2008, "base_pay": -1 / 3000, "incentive": -0.018 / 30}
    assert first["outage_change_per_million"]["C4"] == approx(bought, rel=1e-3)
    assert (dynamic["rows"], dynamic["instruments"]) == (18, 9)
    assert "too many for the Hansen test" in dynamic["warnings"][0]


@pytest.mark.parametrize(
    ("model", "truth", "expected"),
    [
        (
            "2",
            # Only the first three countries have a mean under 75 minutes.
            lambda d: (
                (np.log(d["base_pay"]) * -0.1 - 0.08 * abs(d["incentive"]))
                + (np.arange(9) < 3)[:, None] * (0.09 * abs(d["incentive"]) - np.log(d["base_pay"]))
            ),
            [-0.1, 0, -0.08, -1, 0.09],
        ),
        (
            "3",
            lambda d: first_model(d) + 1.6 * (d["regime"] == "price_cap") * np.log(d["base_pay"]),
            [-1, 0.4, 0, -0.003, 1.6, 0],
        ),
        (
            "4",
            lambda d: (0.12 * (d["regime"] == "Revenue-cap") - 0.08) * abs(d["incentive"]),
            [0, 0, -0.08, 0, 0.12],
        ),
    ],
)
def test_effects_within_groups_are_recovered(tmp_path, model, truth, expected):
    found = fit(made(tmp_path / "p.csv", truth))["models"][model]
    assert column(found) == approx(expected, abs=1e-4)


def test_the_dynamic_model_is_recovered(tmp_path):
    def truth(d):
        total = -np.log(d["base_pay"]) - 0.002 * d["incentive"] ** 2
        total[:, 2:] -= 0.5 * np.log(d["investment"][:, :-2])
        for year in range(1, total.shape[1]):
            total[:, year] -= 0.2 * total[:, year - 1]
        return total

    found = fit(made(tmp_path / "p.csv", truth, countries=60, years=7))["models"]["dynamic"]
    assert column(found) == approx([-0.2, -1, -0.5, 0, -0.002], abs=1e-4)
    assert not found["warnings"]


def test_names_stay_text_and_a_constant_term_is_named(tmp_path, cli):
    odd = "__import__('os').getcwd() ~ [bold]x"
    path = made(
        tmp_path / "p.csv", first_model, noise=0.1, **{odd: np.arange(45.0).reshape(9, 5) ** 2}
    )
    done = cli("regulation", path, "--term", odd, "--term", "customers")
    assert odd in done.stdout
    assert "'customers' is left out" in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,2005,", "A,2004,", "line 3, column 'year': '2004' comes twice for 'A'"),
        (",2005,61.5,", ",2005,0,", "line 3, column 'saidi_minutes': '0' must be above 0"),
        (",2005,61.5,", ",2005,many,", "line 3, column 'saidi_minutes': 'many' is not a number"),
        ("A,2005,", "A,2004.5,", "line 3, column 'year': '2004.5' is no whole number"),
        ("A,2004,60.5,90,1\nA,2005", "A B,2004,60.5,90,1\nA\xa0B,2004", "comes twice for 'A B'"),
        ("base_pay", "pay", "has no column 'base_pay'"),
        ("", "", "3 complete rows of 2 entities are too few"),
    ],
)
def test_bad_panels(tmp_path, old, new, message):
    text = "country,year,saidi_minutes,base_pay,incentive\n"
    text += "A,2004,60.5,90,1\nA,2005,61.5,95,2\nB,2004,80.5,70,0\n"
    (path := tmp_path / "p.csv").write_text(text.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        fit(path)
