"""Wind, an existing plant, a varying limit, contracts at the generator, and tolling."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import pvmix
from flows.session import BUILDERS
from model.advice import study_warnings
from model.analysis.case import Analysis
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.errors import InfeasibleError, UnboundedError
from model.optimize.value import value_of
from model.resource.records import WindOutput, Yields
from tests.making import SLOTS, design, merged, problem, random_case

METHODS = pytest.mark.parametrize("method", ["decomposition", "full"])
FILE = {"file": "hours.csv"}
# A made-up year lasts a day, so its other months have no typical day.
pytestmark = pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:model.analysis")


def hybrid(profile, price, winds=None, share=None, **changes):
    """`making.problem`, with the hours of each wind farm and of the export limit."""
    farms = {name: {"profile": FILE} for name in winds or {}}
    limits = {} if share is None else {"export": FILE}
    case = problem(profile, price, **merged({"wind": farms, "limits": limits}, changes))
    outputs = {}
    for name, hours in (winds or {}).items():
        total = np.array([[float(np.sum(hours))]])
        padded = np.pad(np.array([hours], float), ((0, 0), (0, SLOTS - len(hours))))
        outputs[name] = WindOutput({2023: padded}, Yields({"wind": total[0]}, total))
    if share is not None:
        share = np.pad(np.array(share, float), ((0, 0), (0, SLOTS - len(share[0]))))
    return replace(case, wind=outputs, export_share=share)


def streams(found):
    return {name: each.sum() for name, each in found.appraisal.by_stream.items() if each.any()}


@METHODS
def test_turbines_are_whole_and_stop_when_the_price_is_under_their_running_cost(method):
    farm = {"turbine_mw": 4, "capex_per_mw": 200, "opex_per_mwh": 30}
    case = hybrid([[0, 0]], [[330, 20]], {"w": [1, 1]}, wind={"w": farm}, solver={"method": method})
    found = optimise(case)
    # Two turbines earn 8 × (300 − 200). A third would sell 2 MWh for 600, and cost 800.
    assert (found.status, found.design.mw) == ("optimal", approx([0, 8]))
    assert streams(found) == approx({"market": 8 * 330, "wind's running cost": -8 * 30})
    assert found.appraisal.figures["lcoe_per_mwh"] == approx((1600 + 240) / 16)
    assert evaluate(case, design(0, 10)).warnings == (
        "the design has 2.5 turbines of w, which are 4 MW each",
    )


def test_wind_with_no_connection_limit_is_unbounded_if_it_pays():
    farm = {"turbine_mw": 4, "capex_per_mw": 90}
    keys = {"wind": {"w": farm}, "limits": {"poi_mw": None}}
    with pytest.raises(UnboundedError, match="each further MW of w earns more"):
        optimise(hybrid([[0]], [[100]], {"w": [1]}, **keys))
    assert optimise(hybrid([[0]], [[80]], {"w": [1]}, **keys)).design.is_empty


def test_limits_that_no_count_of_turbines_meets_are_explained():
    farm = {"turbine_mw": 4, "capex_per_mw": 1, "min_mw": 5, "max_mw": 7}
    with pytest.raises(InfeasibleError, match=r"min_mw .* conflict.* whole turbines of 4 MW"):
        optimise(hybrid([[0]], [[1]], {"w": [1]}, wind={"w": farm}))


def test_naming_one_wind_loss_warns_that_the_other_is_gone():
    farm = {"profile": None, "speed": FILE, "turbine": "x", "hub_height_m": 90, "capex_per_mw": 1}
    case = hybrid([[0]], [[1]], {"w": [1]}, wind={"w": farm | {"losses": {"wakes": 0.1}}})
    assert "`other: 0.13` no longer counts" in " ".join(study_warnings(case.study))


def beside_a_farm(farm=None, **changes):
    """The farm takes 6 MW of the 10 in the first hour, and none in the second."""
    farm = {"existing_mw": 6, "opex_per_mw": 10, "opex_per_mwh": 5} | (farm or {})
    prices = changes.pop("price", [[70, 60]])
    return hybrid([[1, 1]], prices, {"old": [1, 0]}, wind={"old": farm}, **changes)


@METHODS
def test_a_field_beside_an_existing_farm_is_charged_with_the_curtailment_that_it_adds(method):
    # The first 4 MW earn 130 each. The next 6 earn 60, and save the turbines' running cost of 5.
    analysis = Analysis(
        beside_a_farm(costs={"capex": {"tranches": [{"per_mw": 62}]}}, solver={"method": method}),
        in_depth=False,
    )
    figures = analysis.figures
    assert analysis.design.mw == approx([10])
    assert figures["npv"] == figures["objective"] == approx(4 * 130 + 6 * 65 - 620)
    assert figures["existing_npv"] == approx(6 * (70 - 5 - 10))
    assert (figures["added_mwh"], figures["added_curtailment_mwh"]) == approx((14, 6))
    assert figures["lcoe_per_mwh"] == approx((620 - 30) / 14)
    assert figures["break_even_ppa_per_mwh"] == approx((620 - 30) / 14)
    assert figures["captured_price_per_mwh"] == approx(910 / 14)
    rows = BUILDERS["generators"](analysis).select("generator", "used_mwh", "curtailed_mwh").rows()
    assert rows == [("pv", 20, 0), ("old", 0, 6)]


def test_an_existing_farm_takes_its_land_and_ends_in_its_last_year():
    farm = {"last_year": 2026, "area_ha_per_mw": 0.5}
    case = beside_a_farm(farm, price=[[70, 60]] * 2, limits={"area_ha": 7})
    found = optimise(case)
    assert found.design.mw == approx([4])
    assert found.appraisal.yearly["sold_mwh"] == approx([14, 8])
    assert found.appraisal.figures["existing_npv"] == approx(6 * 55)


@METHODS
def test_a_varying_limit_and_what_lifting_it_is_worth(method):
    case = hybrid([[1, 1]], [[90, 60]], share=[[0.4, 1]], solver={"method": method})
    analysis = Analysis(case, in_depth=True)
    assert (*analysis.design.mw, analysis.figures["npv"]) == approx((4, 4 * 50))
    assert analysis.export_limit == approx({"firm_connection_npv": 10 * 50 - 4 * 50})


def test_lifting_the_limit_counts_what_the_existing_farm_gains():
    analysis = Analysis(beside_a_farm(share=[[0.4, 1]]), in_depth=True)
    assert analysis.design.is_empty
    assert analysis.export_limit == approx({"firm_connection_npv": 2 * 65 + 4 * 30})


def with_a_battery(contract, method="decomposition", price=(20, 200), **more):
    battery = {"round_trip_efficiency": 1, "mw": 10, "mwh": 10} | more.pop("battery", {})
    field = {"a": {"min_mw": 5, "max_mw": 5}}
    keys = {"battery": battery, "configurations": field, "contracts": {"c": contract}}
    return hybrid([[1, 0]], [price], solver={"method": method}, **merged(keys, more))


PPA = {"type": "ppa", "share": 0.8, "price_per_mwh": 40, "metered_at": "generator"}


@METHODS
def test_a_ppa_at_the_generator_leaves_the_battery_to_trade(method):
    case = with_a_battery(PPA, method, battery={"import_mw": 10}, sales={"guarantees_per_mwh": 3})
    found = optimise(case)
    assert found.status == "optimal"
    assert streams(found) == approx(
        {
            "market": 10 * 200,
            "grid charging": -5 * 20,
            "contract: c": 5 * 0.8 * (40 - 20),
            "guarantees of origin": 5 * 3,
        }
    )


@METHODS
def test_tolling_pays_for_the_share_that_the_owner_gives_up(method):
    toll = {"type": "tolling", "share": 0.7, "price_per_mw_year": 11}
    found = optimise(with_a_battery(toll, method))
    assert streams(found) == approx({"market": 3 * 200 + 2 * 20, "contract: c": 7 * 11})


def test_a_toll_above_the_batterys_cost_needs_a_largest_battery():
    toll = {"type": "tolling", "price_per_mw_year": 11}
    battery = {"mw": None, "mwh": None, "capex_per_mw": 10}
    with pytest.raises(UnboundedError, match=r"battery\.max_mw"):
        optimise(with_a_battery(toll, battery=battery))
    assert (
        optimise(with_a_battery(toll, battery=battery | {"max_mw": 900})).design.battery_mw == 900
    )


def test_waste_for_a_premium_is_reported_as_a_gap():
    # Nothing may be exported and the store is small, so only waste could earn the premium.
    battery = {"round_trip_efficiency": 0.64, "mwh": 2.5}
    case = with_a_battery(PPA | {"price_per_mwh": 4000}, battery=battery, limits={"poi_mw": 0})
    found = optimise(case)
    assert (found.status, found.gap > 0.01) == ("best_found", True)
    assert 0 < streams(found)["contract: c"] <= 2.5 / 0.8 * 0.8 * 3980
    assert "waste energy" in found.warnings[0]


@METHODS
def test_a_battery_counts_towards_a_least_energy(method):
    # A 10 MW connection and one sunny hour: 14 MWh need 5 MWh more, stored at a loss of a fifth.
    battery = {"round_trip_efficiency": 0.8, "capex_per_mw": 50, "import_mw": 5}
    keys = {"battery": battery, "limits": {"min_yearly_mwh": 14}, "solver": {"method": method}}
    found = optimise(hybrid([[1, 0]], [[10, 10]], **keys))
    assert (found.status, *found.design.mw, found.design.battery_mw) == (
        "optimal",
        approx(15),
        approx(5),
    )


def test_p90_takes_the_sun_as_independent_and_all_wind_as_one():
    farm = {"capex_per_mw": 1, "yearly_variability": 0.08, "yield_uncertainty": 0.06}
    case = hybrid(
        [[1, 0]],
        [[1, 1]],
        dict.fromkeys("vw", (0, 1)),
        wind=dict.fromkeys("vw", farm),
        risk={"yearly_variability": 0.04},
    )
    levels = Analysis(case, design(6, 1.5, 0.5), in_depth=False).metered_yield.levels
    sigma_mwh = np.hypot(6 * 0.04, 2 * 0.10)
    assert levels[2].mwh_per_year == approx(8 - 1.281552 * sigma_mwh)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"contracts": {"c": PPA | {"generators": ["x"]}}}, "no generator x; choose from pv, w"),
        ({"contracts": {"c": PPA, "d": PPA | {"generators": ["w"]}}}, "shares sum to 1.6"),
        ({"contracts": {"c": {"type": "tolling", "price_per_mw_year": 1}}}, "add a `battery`"),
        ({"contracts": {"c": {"type": "tolling", "price_per_mwh": 1}}}, "takes price_per_mw_year"),
        ({"configurations": {"w": {"structure": "fixed"}}}, "taken by the solar field"),
        ({"limits": {"poi_mw": None, "export": FILE}}, "a share of limits.poi_mw"),
    ],
)
def test_what_cannot_be_combined(changes, message):
    with pytest.raises(ValueError, match=message):
        hybrid([[1]], [[1]], {"w": [1]}, **merged({"wind": {"w": {"capex_per_mw": 1}}}, changes))


def random_hybrid(seed, method="decomposition"):
    rng, case = np.random.default_rng(500 + seed), random_case(seed)
    years = len(case["price"]["low"])

    def maybe(keys, chance=0.5):
        return keys if rng.random() < chance else {}

    farms = {
        name: {"opex_per_mw": 4000, "area_ha_per_mw": 0.3, "degradation_yearly": 0.02}
        | maybe({"opex_per_mwh": rng.uniform(500, 6000)})
        | (
            {"existing_mw": rng.uniform(2, 12)}
            if name == "old"
            else {"capex_per_mw": rng.uniform(1e5, 2e5) * years} | maybe({"turbine_mw": 3.4}, 0.8)
        )
        for name in ("old", "ridge", "valley")
        if rng.random() < 0.5
    }
    covered = {"generators": [str(rng.choice(["pv", *farms]))]}
    contracts = {
        name: {"type": str(rng.choice(["ppa", "cfd", "floor"])), "price_per_mwh": 22_000}
        | {"share": 0.45, "years": 2, "metered_at": "generator"}
        | maybe(covered)
        for name in "xy"
        if rng.random() < 0.6
    } | maybe({"firm": {"type": "baseload_ppa", "mw": 3, "price_per_mwh": 21_000}}, 0.3)
    keys = {"wind": farms, "contracts": contracts, "solver": {"method": method}}
    keys["configurations"] = {name: {"min_mw": 0} for name in "abcd"}
    keys["sales"] = maybe({"revenue_tax": 0.07}) | maybe(
        {"guarantees_per_mwh": 900, "fees_per_mwh": 400}
    )
    keys |= maybe({"inverter": {"capex_per_mw_ac": 5000, "efficiency": 0.96}})
    keys |= maybe({"finance": {"tax": {"rate": 0.25, "depreciation_years": 2}}}, 0.3)
    keys |= maybe({"risk": {"weight": 0.5, "cvar_share": 0.4}}, 0.3)
    keys |= maybe({"limits": {"min_yearly_mwh": 90}}, 0.2) or maybe(
        {"limits": {"min_irr": 0.1}}, 0.2
    )
    if seed % 2:
        # Its wear is above what waste could earn.
        battery = {"capex_per_mw": 8000, "capex_per_mwh": 9000, "round_trip_efficiency": 0.96}
        keys["battery"] = battery | {"wear_per_mwh": 4000, "max_mw": 30} | maybe({"import_mw": 5})
        keys["battery"] |= maybe({"coupling": "dc"}, "inverter" in keys and not farms)
        contracts |= maybe(
            {"toll": {"type": "tolling", "share": 0.4, "price_per_mw_year": 9000, "years": 1}}
        )
    share = rng.choice([0, 0.6, 1, 1], (years, 24)) if rng.random() < 0.6 else None
    return hybrid(winds={n: rng.random(24) for n in farms}, share=share, **merged(case, keys))


@pytest.mark.parametrize("seed", range(40))
def test_the_two_methods_agree(seed):
    try:
        cuts = optimise(random_hybrid(seed))
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            optimise(random_hybrid(seed, "full"))
        return
    full = optimise(random_hybrid(seed, "full"))
    assert cuts.status == full.status == "optimal"
    assert cuts.appraisal.objective == approx(full.appraisal.objective, rel=2e-6, abs=1)


@pytest.mark.parametrize("seed", range(60, 72))
def test_every_table_adds_up_and_the_break_even_price_breaks_even(seed):
    case = random_hybrid(seed).changed("limits", "min_yearly_mwh", to=None)
    analysis = Analysis(case, in_depth=True)
    tables, figures = {name: build(analysis) for name, build in BUILDERS.items()}, analysis.figures
    if analysis.design.is_empty:
        assert figures["npv"] == approx(0, abs=1e-6) or analysis.design.battery_mw
        return
    assert tables["losses"]["remaining_mwh"][-1] == approx(figures["sold_mwh"])
    assert tables["revenue_streams"]["revenue"].sum() == approx(figures["revenue"])
    if case.study.wind:
        own = tables["generators"].sum().row(0, named=True)
        stored = figures["charged_mwh"] - figures["discharged_mwh"] - figures["imported_mwh"]
        assert own["used_mwh"] == approx(figures["sold_mwh"] + stored)
        assert own["curtailed_mwh"] == approx(figures["curtailed_share"] * own["generated_mwh"])
        assert tables["capacity"]["capacity_mw"].sum() == approx(own["capacity_mw"])
    tolls = {name: each for name, each in case.study.contracts.items() if each.tolled_share}
    signed = case.changed("contracts", to=tolls)
    if case.study.battery:
        signed = signed.changed("battery", "import_mw", to=0.0)
    flat = {
        name: 0 * price + figures["break_even_ppa_per_mwh"] for name, price in case.prices.items()
    }
    npv = value_of(replace(signed, prices=flat), analysis.design).npv
    assert npv == approx(0, abs=1e-5 * figures["capex"])


@pytest.mark.parametrize("name", ["wind", "existing", "merchant-battery", "everything"])
def test_the_reference_studies(shared, name):
    folder = shared / "samples" / "hybrid"
    expected = json.loads((folder / "expected.json").read_text())[name]
    [case] = pvmix.Session(folder / f"{name}.yaml").solve().to_dict()["cases"]
    assert case["status"] == "optimal"
    assert case["objective"] == approx(expected.pop("objective"), rel=1e-5)
    for key, value in expected.items():
        assert case[key] == approx(value, abs=1, rel=0.005)
    if name == "existing":
        assert case["existing_npv"] == approx(16_177_871.15, abs=1)
