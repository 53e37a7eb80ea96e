"""Royal Decree 244/2019 and Circular 3/2020, and the general keys that state them."""

from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pytest
from pytest import approx

import pvmix
from ingest.study import load_cases
from model import calendar
from model.advice import case_warnings
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.errors import InputError
from model.offtake.retail.periods import periods
from model.plant.clock import Clock
from model.plant.load import Demand
from model.problem import Problem, scenarios_of
from model.study import Study
from model.study.tariff import period_names
from tests.making import PLAIN, SITE, design, merged, write_study

PLACES = {
    "mainland": (40.42, -3.70),
    "balearics": (39.57, 2.65),
    "canaries": (28.12, -15.43),
    "ceuta": (35.89, -5.32),
    "melilla": (35.29, -2.94),
}
OWN = {
    "import": {"price_per_mwh": 100},
    "export": {"scheme": "capped", "price_per_mwh": 50},
    "power": {"contracted_kw": 10, "price_per_kw_year": 20},
}


def spanish_case(preset, place=PLACES["mainland"], **keys):
    site = dict(zip(("latitude", "longitude"), place, strict=True))
    changes = {"site": site, "tariff": OWN | {"preset": preset} | keys}
    [case] = load_cases(merged(PLAIN | SITE, changes))
    return case


def periods_at(tariff, times, rules=None):
    """The periods' numbers, as one text."""
    times, rules = np.array(times, "M8[m]"), rules or tariff.calendar
    found = periods(rules, tariff.holidays, Clock(np.zeros(len(times)), np.ones(len(times)), times))
    return "".join(period_names(rules)[at][1] for at in found)


@pytest.mark.parametrize(("preset", "period"), [("es-2019-2.0td", "1"), ("es-2019-3.0td", "4")])
def test_good_friday_is_a_working_day(preset, period):
    assert periods_at(spanish_case(preset).study.tariff, ["2026-04-03T11"]) == period


@pytest.mark.parametrize("year", range(2021, 2036))
def test_the_holidays_are_the_nine_fixed_ones(year):
    fixed = [(1, 1), (1, 6), (5, 1), (8, 15), (10, 12), (11, 1), (12, 6), (12, 8), (12, 25)]
    found = spanish_case("es-2019-3.0td").study.tariff.holidays.in_years([year])
    expected = [date(year, *day) for day in fixed]
    assert {d for d in found if d.weekday() < 6} == {d for d in expected if d.weekday() < 6}


# From the tables of article 7: the period of each month's high and low hours, the high hours,
# and the 2.0TD's day.
ARTICLE_7 = {
    "mainland": ("112443133421", "223554244532", "-#####----####--", "2211112222111122"),
    "balearics": ("334421111243", "445532222354", "--#####---####--", "2211112222111122"),
    "canaries": ("222444111122", "444555333333", "--#####---####--", "2211112222111122"),
    "ceuta": ("112333211222", "444555344344", "--#####----####-", "2221111222211112"),
    "melilla": ("124443111332", "235554222443", "--#####----####-", "2221111222211112"),
}


@pytest.mark.parametrize("region", PLACES)
def test_each_territory_has_its_own_seasons_and_hours(region):
    high, low, from_eight, home_day = ARTICLE_7[region]
    six, three = (spanish_case(f"es-2019-{n}td", PLACES[region]).study.tariff for n in (6.1, 2.0))
    assert six.region == three.region == region
    for month in range(12):
        wednesday = np.busday_offset(f"2026-{month + 1:02}-09", 0, "forward", "Wed")
        day = wednesday + np.arange(24).astype("m8[h]")
        expected = "6" * 8 + from_eight.replace("#", high[month]).replace("-", low[month])
        assert periods_at(six, day) == periods_at(six, day, six.power.calendar) == expected
        assert periods_at(three, day) == "3" * 8 + home_day


@pytest.mark.parametrize(
    ("place", "region"),
    [
        ((36.01, -5.60), "mainland"),  # Tarifa
        ((38.73, 0.23), "mainland"),  # Cabo de la Nao
        ((41.38, 2.17), "mainland"),  # Barcelona
        ((38.70, 1.45), "balearics"),  # Formentera
        ((39.89, 4.27), "balearics"),  # Maó
        ((27.64, -17.98), "canaries"),  # El Hierro
        ((29.23, -13.50), "canaries"),  # La Graciosa
    ],
)
def test_the_edges_of_the_territories(place, region):
    assert spanish_case("es-2019-3.0td", place).study.tariff.region == region


def test_a_region_can_be_named_and_own_keys_win():
    named = spanish_case("es-2019-3.0td", region="ceuta").study.tariff
    assert named == spanish_case("es-2019-3.0td", PLACES["ceuta"]).study.tariff
    own = spanish_case("es-2019-2.0td", PLACES["ceuta"], calendar=[{"period": "P9"}])
    assert periods_at(own.study.tariff, ["2026-01-14T12"]) == "9"
    with pytest.raises(InputError, match=r"tariff\.region: .* choose from .*canaries"):
        spanish_case("es-2019-3.0td", region="canarias")


def test_what_is_still_the_mainlands_is_said():
    def said(preset, region, **keys):
        case = spanish_case(preset, PLACES[region], **keys)
        return " ".join(case_warnings(case, case))

    for region in list(PLACES)[1:]:
        assert "only the mainland's hours" in said("es-2019-3.0a", region)
    assert said("es-2019-2.0td", "mainland") == said("es-2019-2.0td", "balearics") == ""
    assert "IGIC" in said("es-2019-2.0td", "canaries")
    assert said("es-2019-2.0td", "canaries", taxes={"vat": {"rate": 0.03}}, warning=None) == ""


# Ordóñez (2022) differs from the law: for its reading, set `tolerance: 0.05` below 50 kW.
def test_excess_counts_from_the_whole_contract():
    assert spanish_case("es-2019-3.0td").study.tariff.power.excess.tolerance == 0


def run(tmp_path, **changes):
    found = pvmix.run(write_study(tmp_path, **merged(SITE, changes)), lake=tmp_path / "lake")
    return found, found.to_dict()["cases"][0]


# Ordóñez (2022) differs from the law: for its reading, set `cap_includes_tolls: true`.
@pytest.mark.parametrize(("has_tolls", "kw", "saved_a_day"), [(True, 20, 8.64), (False, 12, 5.76)])
def test_the_cap_with_and_without_tolls(tmp_path, has_tolls, kw, saved_a_day):
    # Each day 16 kWh are used on site, and 32 are bought at 90 plus a toll of 90.
    tariff = {
        "import": {"price_per_mwh": 90, "toll_per_mwh": 90},
        "export": {"scheme": "capped", "price_per_mwh": 90, "cap_includes_tolls": has_tolls},
    }
    _, case = run(tmp_path, tariff=tariff)
    assert (case["status"], case["total_kw"]) == ("optimal", approx(kw))
    assert case["npv"] == approx(730 * saved_a_day - 100 * kw)


def test_the_spanish_home(shared, tmp_path):
    def case(call, **arguments):
        study = shared / "samples" / "faults" / "home-spain.yaml"
        return call(study, lake=tmp_path, **arguments).to_dict()["cases"][0]

    law = case(pvmix.run)
    assert (law["status"], law["total_kw"]) == ("optimal", approx(2.71, abs=0.02))
    thesis = case(pvmix.run, overrides={"tariff.export.cap_includes_tolls": True})
    assert (thesis["total_kw"], thesis["npv"]) == approx((3.27, 4885), rel=0.01)
    oversized = case(pvmix.evaluate, design={"roof": thesis["total_mw"]})
    assert law["npv"] > oversized["npv"] == approx(4021, rel=0.01)


LIMITED = {
    "export": {"scheme": "sell", "price_per_mwh": 90},
    "plant_limit_kw": 3,
    "plant_limit_on": "inverter",
}


@pytest.mark.parametrize("inverter", [None, {"capex_per_mw_ac": 0}, {"mw_ac": 0.003}])
def test_the_limit_is_on_the_inverter(tmp_path, inverter):
    # The planes shine at different hours, so each can fill the inverter.
    found, case = run(tmp_path, tariff=LIMITED, inverter=inverter)
    assert (case["status"], case["total_kw"]) == ("optimal", approx(6))
    assert case["npv"] == approx(730 * 8 * (2 * 0.18 + 0.09) - 600)
    assert case["inverter_mw_ac"] == (inverter and approx(0.003))
    study = tmp_path / "study.yaml"
    larger = pvmix.evaluate(study, design={"a": 0.004, "b": 0.004}, lake=tmp_path / "lake")
    [larger] = larger.to_dict()["cases"]
    assert (larger["npv"], larger["clipped_mwh"]) == approx((case["npv"] - 200, 730 * 8 / 1000))
    assert not any("limit" in warning for warning in found.warnings)


def test_an_inverter_above_the_limit_is_refused(tmp_path):
    with pytest.raises(pvmix.InputError, match=r"inverter\.mw_ac: .* lower it to 0\.003"):
        run(tmp_path, tariff=LIMITED, inverter={"mw_ac": 0.004})
    lifted = LIMITED | {"plant_limit_kw": None}
    _, case = run(tmp_path, tariff=lifted, inverter={"mw_ac": 0.004}, limits={"max_kw": 20})
    assert case["total_kw"] == approx(8)


@pytest.mark.parametrize(
    ("inverter", "dispatch"), [(None, "optimal"), ({}, "optimal"), ({}, "load_first")]
)
def test_the_limit_holds_with_a_battery(tmp_path, inverter, dispatch):
    battery = {"capex_per_mwh": 2e4, "round_trip_efficiency": 1, "hours": 8, "dispatch": dispatch}
    _, case = run(tmp_path, tariff=LIMITED, battery=battery, inverter=inverter)
    # The 8 kWh a day that the load leaves are stored for the evening.
    assert case["status"] == ("optimal" if dispatch == "optimal" else "best_found")
    assert case["npv"] == approx(730 * 24 * 0.18 - 600 - 160, rel=2e-3)


def twelve_days(load_kw, output, market=0.0, **changes):
    """Two years of one day a month, in quarter hours. Arrays are repeated to fill them."""
    days = np.arange("2026-01", "2027-01", dtype="M8[M]") + np.timedelta64(14, "D")
    times = (days[:, None] + np.arange(0, 1440, 15).astype("m8[m]")).ravel()
    demand = Demand.metered(times, np.zeros(1152, int), np.resize(load_kw, 1152) / 4000, 15)
    keys = {
        "step_minutes": 15,
        "configurations": {name: {"structure": "fixed"} for name in "ab"[: len(output)]},
        "costs": {"capex": {"tranches": [{"per_mw": 6000}]}},
        "finance": {"lifetime_years": 2},
    }
    study = Study.model_validate(
        merged(merged(PLAIN | SITE | {"prices": PLAIN["prices"], "limits": {}}, keys), changes)
    )
    profile, price = np.zeros((len(output), calendar.DAYS * 96)), np.zeros((2, calendar.DAYS * 96))
    profile[:, demand.slots] = [np.resize(one, 1152) for one in output]
    price[:, demand.slots] = np.resize(market, 1152)
    return Problem(study, {2023: profile}, {"central": price}, scenarios_of(study, (2023,)), demand)


SELLS = {"scheme": "sell", "price_per_mwh": 50}


# Ordóñez (2022) differs from the law: for its reading, set `hourly_netting: false`.
@pytest.mark.parametrize(
    ("tariff", "poi_mw", "used_kwh", "sold_kwh", "saved"),
    [
        ({"hourly_netting": False}, None, 0.75, 2.25, 0.75 * 180 + 2.25 * 50),
        ({}, None, 2, 1, 2 * 180 + 50),
        # Only what the connection takes can be netted.
        ({}, 0.001, 1.5, 0, 1.5 * 180),
        ({"export": {"scheme": "none"}}, None, 0.75, 0, 0.75 * 180),
        # The hour's mean is -10, so surplus is exported only to cancel the import.
        ({"export": {"price_per_mwh": -60, "market_factor": 1}}, None, 2, 0, 2 * 180),
        ({"export": {"price_per_mwh": -5, "market_factor": 1}}, None, 2, 1, 2 * 180 + 45),
    ],
)
def test_an_hour_netted_by_hand(tariff, poi_mw, used_kwh, sold_kwh, saved):
    # In each hour the load takes 2 kWh and the field gives 3, but not at the same times.
    tariff = merged({"export": SELLS, "hourly_netting": True}, tariff)
    keys = {"tariff": tariff, "limits": {"poi_mw": poi_mw}}
    case = twelve_days([5, 1, 1, 1], [[0, 1, 1, 1]], [200, 0, 0, 0], **keys)
    found = case.operate(design(0.004), case.likeliest)
    by_hour = {name: 1000 * flow.sum() / (2 * 288) for name, flow in found.flows.items()}
    assert (by_hour["self_used_mwh"], by_hour["sold_mwh"]) == approx((used_kwh, sold_kwh))
    assert by_hour["curtailed_connection_mwh"] == approx(3 - used_kwh - sold_kwh)
    assert found.revenue == approx([288 * saved / 1000] * 2)


def test_netting_hides_no_peak_and_power_charges_grow():
    power = {"contracted_kw": 3, "price_per_kw_year": 10, "growth": 0.5}
    power["excess"] = {"method": "maximum", "price_per_kw": 7}
    tariff = {"export": SELLS, "hourly_netting": True, "power": power}
    case = twelve_days([5, 1, 1, 1], [[0, 1, 1, 1]], tariff=tariff)
    charges = case.operate(design(0.004), case.likeliest).charges
    assert charges["energy"].sum() == approx(0)
    assert charges["excess"].sum(axis=1) == approx([12 * 2 * 7, 1.5 * 12 * 2 * 7])
    assert charges["power"].sum(axis=1) == approx([30, 45])


def random_days(seed, tariff, **changes):
    rng, hour = np.random.default_rng(seed), np.arange(1152) % 96 / 4
    sun = np.array([np.maximum(np.sin(np.pi * (hour - rise) / 12), 0) for rise in (5, 7)])
    # Around noon the market's price is often below zero.
    market = rng.normal(70, 10, 1152) - 75 * sun.mean(axis=0)
    law = {
        "import": {"price_per_mwh": 0, "market_factor": 1, "toll_per_mwh": 90, "growth": 0.05},
        "export": {"scheme": "capped", "market_factor": 1, "price_per_mwh": -3},
        "taxes": {"vat": {"rate": 0.21, "base": ["energy", "power", "excess", "credit"]}},
        "hourly_netting": True,
    }
    law["export"]["cap_includes_tolls"] = False
    keys = {
        "tariff": merged(law, tariff),
        "degradation": {"yearly": 0.1},
        "costs": {"capex": {"tranches": [{"per_mw": 2500}]}},
    }
    output = sun * rng.uniform(0.3, 1, 1152)
    return twelve_days(rng.gamma(2, 15, 1152), output, market, **keys, **changes)


PEAKS = {
    "calendar": [{"period": "P1", "hours": [[9, 17]]}, {"period": "P2"}],
    "contracted_kw": 70,
    "price_per_kw_year": {"P1": 4, "P2": 2},
    "growth": 0.4,
    "excess": {"method": "maximum", "price_per_kw": 0.8, "tolerance": 0.05},
}
ON_INVERTER = {"plant_limit_kw": 45, "plant_limit_on": "inverter"}
DEAR = {"import": {"price_per_mwh": 20}, "export": {"price_per_mwh": 60}}


@pytest.mark.parametrize(
    ("seed", "tariff", "changes"),
    [
        (0, {}, {}),
        (1, DEAR, {}),
        (2, merged(DEAR, {"export": {"cap_includes_tolls": True}}), {}),
        (3, DEAR | {"hourly_netting": False}, {}),
        (4, DEAR, {"limits": {"poi_mw": 0.02}}),
        (5, ON_INVERTER, {}),
        (6, ON_INVERTER | DEAR, {"inverter": {"capex_per_mw_ac": 300, "efficiency": 0.97}}),
        (7, ON_INVERTER | {"export": {"scheme": "sell"}}, {}),
        (8, DEAR | {"power": PEAKS}, {}),
        (9, ON_INVERTER | {"power": PEAKS | {"optimise": True}}, {"limits": {"poi_mw": 0.02}}),
    ],
)
def test_simulation_cuts_and_full_model_agree(seed, tariff, changes):
    case = random_days(seed, tariff, **changes)
    fast = optimise(case)
    full = optimise(replace(case, study=case.study.changed("solver", "method", to="full")))
    best = fast.appraisal.objective
    assert (fast.status, full.status, best > 200) == ("optimal", "optimal", True)
    # Each method stops within 1 in money.
    assert best == approx(full.appraisal.objective, abs=1)
    assert full.optimum.value == approx(full.appraisal.objective, rel=1e-6)
    assert evaluate(case, design(*full.design.mw)).appraisal.objective == approx(best, abs=1)
    for mw in product((0.0, 0.05, 0.15), repeat=2):
        assert evaluate(case, replace(full.design, mw=np.array(mw))).appraisal.objective < best + 1


def test_a_cap_that_negative_prices_can_wipe_out_has_no_proof():
    tariff = {
        "import": {"price_per_mwh": 0, "market_factor": 1, "toll_per_mwh": 200},
        "export": {"scheme": "capped", "price_per_mwh": 20, "cap_includes_tolls": False},
    }
    case = twelve_days([2], [[0, 0, 1, 1]], [50, 50, -80, -80], tariff=tariff)
    # The credit starts only once the field has replaced 3/8 of the imports that are paid for.
    found = optimise(case)
    assert found.status == "best_found"
    assert "can cost less than nothing" in found.warnings[0]
    with pytest.raises(InputError, match="less than nothing"):
        optimise(replace(case, study=case.study.changed("solver", "method", to="full")))


def test_a_battery_under_hourly_netting_has_no_proof():
    battery = {"capex_per_mwh": 1e6, "round_trip_efficiency": 0.9, "hours": 2}
    keys = {"tariff": {"export": SELLS, "hourly_netting": True}, "limits": {"max_kw": 4}}
    found = optimise(twelve_days([5, 1, 1, 1], [[0, 1, 1, 1]], battery=battery, **keys))
    assert found.status == "best_found"
    assert "nets by the hour" in found.warnings[0]
    assert found.appraisal.objective == approx(576 * (2 * 0.18 + 0.05) - 24, rel=1e-4)
