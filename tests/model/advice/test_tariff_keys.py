"""A key of the tariff changes something or is warned of, and the order of keys changes nothing."""

import random

import numpy as np
import pytest

import pvmix
from ingest.study import load_cases
from model.advice import case_warnings
from tests.making import PLAIN, SITE, design, merged, random_site, write_study

DAY = [{"period": "day", "hours": [[8, 20]]}, {"period": "night"}]
WEEK = [{"period": "day", "days": ["weekday"]}, {"period": "night"}]
TIMED = {"import": {"price_per_mwh": {"day": 200, "night": 90}}, "calendar": DAY}
SELLS = {"export": {"scheme": "sell", "price_per_mwh": 40}}
CAPPED = {"export": {"scheme": "capped", "price_per_mwh": 170}}
TOLLED = merged(CAPPED, {"import": {"price_per_mwh": 10, "toll_per_mwh": 170}})
NET = {"export": {"scheme": "net"}}
POWER = {"power": {"contracted_kw": 100, "price_per_kw_year": 30}}
UNPRICED = {"power": {"contracted_kw": 100, "price_per_kw_year": 0}}
EXCESS = {"power": {"excess": {"method": "maximum", "price_per_kw": 2}}}
FREE = merged(POWER, {"power": {"excess": {"method": "maximum", "price_per_kw": 0}}})
GROWS = {"import": {"growth": 0.1}}
ONE_BLOCK = {"import": {"blocks": [{"price_per_mwh": 20}]}}
BLOCKS = {"import": {"blocks": [{"up_to_kwh": 99, "price_per_mwh": 0}, {"price_per_mwh": 20}]}}
WEEKLY = TIMED | {"calendar": WEEK}


def warnings(tariff, **changes):
    [case] = load_cases(merged(PLAIN | SITE, {"tariff": tariff} | changes))
    return case_warnings(case, case)


def bills(tariff):
    case = random_site(0, tariff=tariff)
    case.demand.mwh[:4000] *= 0.3
    return case.operate(design(0.3, 0.3), case.likeliest).charges["total"]


# A key, the tariff in which it is idle, and one in which it counts.
@pytest.mark.parametrize(
    ("key", "value", "idle", "active"),
    [
        ("export.price_per_mwh", 60, {}, SELLS),
        ("export.price_per_mwh", -5, {"export": {"scheme": "sell", "price_per_mwh": 0}}, None),
        ("export.growth", 0.1, NET, SELLS),
        ("export.netting", "year", SELLS, NET),
        ("export.bank_months", 6, CAPPED, NET),
        ("export.cap_includes_tolls", False, SELLS, TOLLED),
        ("export.cap_includes_tolls", False, CAPPED, TOLLED),
        ("import.growth", 0.1, {"import": {"growth_from_year": 3}}, {}),
        ("import.growth_from_year", 1, {}, GROWS),
        ("import.whole_volume", True, ONE_BLOCK, BLOCKS),
        ("hourly_netting", True, SELLS, None),
        ("calendar", DAY, {}, WEEKLY),
        ("holidays", {"country": "ES"}, TIMED, WEEKLY),
        ("holidays.fixed_only", True, WEEKLY, WEEKLY | {"holidays": {"country": "ES"}}),
        ("power.growth", 0.1, UNPRICED, merged(UNPRICED, EXCESS)),
        ("power.ordered", True, POWER, None),
        ("power.excess.tolerance", 0.05, FREE, merged(POWER, EXCESS)),
        ("plant_limit_on", "inverter", SELLS, SELLS | {"plant_limit_kw": 100}),
        ("region", "canaries", {}, None),
        ("taxes.t.rate", 0.2, {"taxes": {"t": {"rate": 0, "base": ["power"]}}}, None),
        (
            "taxes.t.rate",
            0.2,
            {"taxes": {"t": {"rate": 0, "recoverable": True}}},
            {"taxes": {"t": {"rate": 0, "recoverable": True}, "u": {"rate": 0.1, "base": ["t"]}}},
        ),
    ],
)
def test_a_key_is_warned_of_just_where_it_changes_no_bill(key, value, idle, active):
    for part in reversed(key.split(".")):
        value = {part: value}
    for tariff, is_idle in ((idle, True), (active, False)):
        if tariff is not None:
            changed = merged(tariff, value)
            said = warnings(changed, finance={"lifetime_years": 2})
            assert any(f"tariff.{key} changes nothing" in one for one in said) == is_idle
            assert np.allclose(bills(tariff), bills(changed)) == is_idle


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ({"hours": [[9, 12]]}, "calendar.1 changes nothing"),
        ({"months": [1], "dates": ["06-01", "06-30"]}, "calendar.1 changes nothing"),
        ({"summer_time": True}, "calendar.1 changes nothing"),
        ({"days": ["sunday", "holiday"]}, "tariff.holidays names no day"),
    ],
)
def test_a_rule_that_never_applies(rule, said):
    [warning] = warnings(TIMED | {"calendar": [DAY[0], {"period": "day"} | rule, DAY[1]]})
    assert said in warning


def test_a_presets_idle_keys_are_not_the_users():
    own = merged(SELLS, POWER) | {"preset": "es-2019-2.0td", "plant_limit_kw": None}
    assert warnings(own) == ()
    assert len(warnings(own | {"plant_limit_on": "inverter"})) == 1


def test_the_regions_of_ones_own_preset(tmp_path):
    def region(regions):
        (tmp_path / "own.yaml").write_text(f"regions: {regions}", "utf-8")
        changes = {"tariff": {"preset": str(tmp_path / "own.yaml")}}
        return load_cases(merged(PLAIN | SITE, changes))[0].study.tariff.region

    assert region("{all: {}, near: {latitude: [41, 39]}, far: {latitude: [0, 1]}}") == "near"
    assert region("{far: {longitude: [5, 6]}}") is None
    for bad in ("[near]", "{near: 3}", "{near: {latitude: 40}}"):
        with pytest.raises(pvmix.InputError, match=r"own\.yaml, line 1: regions"):
            region(bad)


def test_prices_that_no_factor_uses():
    [warning] = warnings({}, prices=PLAIN["prices"])
    assert "set tariff.import.market_factor" in warning
    assert warnings({"import": {"market_factor": 1}}, prices=PLAIN["prices"]) == ()


def test_spot_less_a_fee(tmp_path):
    export = {"scheme": "sell", "market_factor": 1, "price_per_mwh": -5}
    changes = {"tariff": {"export": export}, "prices": PLAIN["prices"], "limits": {"max_kw": 10}}
    found = pvmix.run(write_study(tmp_path, **merged(SITE, changes)), lake=tmp_path / "lake")
    [case] = found.to_dict()["cases"]
    assert case["status"] == "optimal"
    assert case["npv"] == pytest.approx(730 * 4 * (4 * 0.18 + 6 * 0.045) - 1000)


def shuffled(node, rng):
    if isinstance(node, dict):
        return {key: shuffled(node[key], rng) for key in rng.sample(list(node), len(node))}
    return [shuffled(item, rng) for item in node] if isinstance(node, list) else node


def test_the_order_of_a_mapping_changes_nothing():
    def by_period(*values):
        return dict(zip(("P1", "P2", "P3"), values, strict=False))

    tariff = {
        "preset": "es-2019-2.0td",
        "import": {"price_per_mwh": by_period(130, 110, 70), "toll_per_mwh": by_period(92, 28, 3)},
        "export": {"scheme": "capped", "price_per_mwh": by_period(60, 50, 40), "bank_months": 1},
        "self_use_charge_per_mwh": by_period(3, 2, 1),
        "power": {
            "contracted_kw": by_period(80, 120),
            "price_per_kw_year": by_period(27, 1),
            "excess": {"method": "maximum", "price_per_kw": by_period(2, 0.3)},
        },
        "taxes": {
            "town": {"rate": 0.015},
            "fund": {"rate": 0.033, "base": ["town", "vat", "energy"]},
            "idle": {"rate": 0.1, "base": ["fixed"]},
            "also_idle": {"rate": 0.1, "recoverable": True},
        },
    }
    results = set()
    for seed in range(8):
        [case] = load_cases(PLAIN | SITE | {"tariff": shuffled(tariff, random.Random(seed))})
        stored = case.study.tariff.model_dump(by_alias=True, mode="json")
        results.add((str(stored), case_warnings(case, case), bills(stored).tobytes()))
    assert len(results) == 1
