"""A battery sized with the field: by hand, and against the full model."""

import numpy as np
import polars as pl
import pytest
from pydantic import ValidationError

import pvmix
from docs.generate import ROOT
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from tests.making import design, merged, problem, random_case

BATTERY = {"capex_per_mw": 10, "capex_per_mwh": 20, "round_trip_efficiency": 0.81}


def test_a_battery_moves_the_noon_surplus_to_the_evening():
    # 10 MWh in the evening take 10 / 0.81 at noon, and 10 / 0.9 in store.
    found = optimise(problem([[1, 0]], [[150, 400]], battery=BATTERY)).design
    assert found.mw == pytest.approx([10 + 10 / 0.81])
    assert (found.battery_mw, found.battery_mwh) == pytest.approx((10 / 0.81, 10 / 0.9))


def test_a_dear_battery_is_not_built():
    found = optimise(problem([[1, 0]], [[150, 400]], battery=BATTERY | {"capex_per_mw": 900}))
    assert (found.status, found.design.battery_mw) == ("optimal", 0)


def valued(prices, battery, mw=10, **changes):
    battery = BATTERY | {"round_trip_efficiency": 1, "mw": 4, "mwh": 4} | battery
    return evaluate(problem([[1, 0]], prices, battery=battery, **changes), design(mw)).appraisal


def test_depth_fade_replacement_wear_and_the_capacity_payment():
    battery = {"usable_depth": 0.5, "fade": 0.25, "wear_per_mwh": 10, "capacity_payment_per_mw": 7}
    found = valued([[0, 100]] * 4, battery | {"replacement_years": [2], "replacement_per_mwh": 5})
    assert found.cash.revenue[1:] == pytest.approx([90 * mwh + 28 for mwh in (2, 1.5, 2, 1.5)])
    assert found.cash.replacements == pytest.approx([0, 0, 20, 0, 0])


@pytest.mark.parametrize(("coupling", "sold", "clipped"), [("ac", 6, 3), ("dc", 9, 0)])
def test_dc_coupling_recovers_what_the_inverter_would_clip(coupling, sold, clipped):
    inverter = {"mw_ac": 6, "efficiency": 0.9}
    found = valued([[100, 90]], {"coupling": coupling}, inverter=inverter).figures
    assert (found["sold_mwh"], found["clipped_mwh"]) == pytest.approx((sold, clipped))
    assert found["inverter_loss_mwh"] == pytest.approx(1)


def test_grid_charging_keeps_to_its_limit_and_pays_its_fee():
    found = valued([[20, 100]], {"import_mw": 3, "import_fee_per_mwh": 5}, mw=0).figures
    assert (found["imported_mwh"], found["revenue"]) == pytest.approx((3, 3 * 75))


def test_what_only_waste_could_earn_is_reported_as_a_gap():
    # Full after one hour, the LP goes on drawing 0.19 MW by cycling, for 190 more.
    battery = BATTERY | {"import_mw": 1, "mw": 1, "mwh": 0.9}
    found = optimise(problem([[0, 0]], [[-1000, -1000]], battery=battery))
    assert found.appraisal.figures["revenue"] == pytest.approx(1000)
    assert found.status == "best_found"
    assert "worth 190 less" in found.warnings[0]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"battery": {"coupling": "dc"}}, "needs an `inverter`"),
        ({"limits": {"poi_mw": None}}, "poi_mw"),
        ({"finance": {"objective": "lcoe"}}, "lcoe"),
        (
            {"battery": {"import_mw": 1}, "contracts": {"p": {"type": "ppa", "price_per_mwh": 1}}},
            "contracts.p",
        ),
    ],
)
def test_a_combination_that_cannot_be_proven_is_refused_by_name(changes, said):
    with pytest.raises(ValidationError, match=said):
        problem([[1]], [[1]], **merged({"battery": BATTERY}, changes))


@pytest.mark.parametrize("seed", range(24))
def test_the_two_methods_agree(seed):
    case, imports = random_case(seed), seed % 4 == 3
    years = len(case["price"]["low"])
    battery = {
        "capex_per_mw": 6000 * years,
        "capex_per_mwh": 12_000 * years,
        "opex_per_mw": 500,
        "round_trip_efficiency": 0.85,
        "hours": [0.5, 3],
        "usable_depth": 0.9,
        "wear_per_mwh": 800,
        "fade": 0.05,
        "replacement_years": [1] * (years > 2),
        "capacity_payment_per_mw": 2000,
        "coupling": ["ac", "dc", "ac"][seed % 3],
        "import_mw": 4 * imports,
        "import_fee_per_mwh": 300,
    }
    contract = {"type": "cfd", "share": 0.3 * (not imports), "price_per_mwh": 20_000}
    changes = {
        "battery": battery,
        "inverter": {"capex_per_mw_ac": 9000, "efficiency": 0.96} if seed % 3 < 2 else None,
        "contracts": {"c": contract},
        "finance": {"tax": {"rate": 0.25, "depreciation_years": 2}},
        "risk": {"weight": 0.4, "cvar_share": 0.3},
        "limits": {"max_configurations": 4},
    }
    case = merged(case, changes)
    fast, full = (
        optimise(problem(**case, solver={"method": m})) for m in ("decomposition", "full")
    )
    assert fast.design.battery_mw > 0
    assert fast.optimum.bound == pytest.approx(full.optimum.bound, rel=1e-6)
    if not imports:
        assert fast.status == full.status == "optimal"
        assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6)


def test_a_quarter_hour_run_on_a_grid_of_candidates_balances_in_the_lake(tmp_path, cli):
    overrides = {
        "step_minutes": 15,
        "finance.lifetime_years": 2,
        "costs.capex_factor": 0.15,
        "configurations.grid": {"structure": "fixed", "tilt_deg": [15, 30], "gcr": [0.5, 0.7]},
        "battery": {"capex_per_mw": 70e3, "capex_per_mwh": 110e3, "round_trip_efficiency": 0.88},
    }
    demo, lake = ROOT / "configs" / "demo.yaml", tmp_path / "lake"
    run = pvmix.run(demo, lake=lake, overrides=overrides)
    [case], rows = run.to_dict()["cases"], run.table("hourly")
    assert case["status"] == "optimal"
    assert rows["charged_mwh"].max() == pytest.approx(case["battery_mw"] / 4)
    assert rows["stored_mwh"].max() == pytest.approx(case["battery_mwh"])
    year = rows.filter(pl.col("time").dt.year() == 2027)
    change = year["charged_mwh"] * 0.88**0.5 - year["discharged_mwh"] / 0.88**0.5
    assert np.allclose(year["stored_mwh"], change.cum_sum(), atol=1e-6)
    assert run.table("losses")["change_mwh"].sum() == pytest.approx(case["sold_mwh"], rel=1e-6)
    assert 0.8 * case["npv"] < case["day_ahead_npv"] < case["npv"]
    without = pvmix.run(demo, lake=lake, overrides=overrides | {"battery": None}).cases["npv"][0]
    assert case["battery_added_npv"] == pytest.approx(case["npv"] - without)

    sizes = ["--battery-mw", case["battery_mw"], "--battery-mwh", case["battery_mwh"]]
    built = [f"--design={name}={mw}" for name, mw in case["capacity_mw"].items()]
    sets = [f"--set={key}={value}" for key, value in overrides.items()]
    again = cli("evaluate", demo, *built, *sizes, *sets, "--json").document["cases"][0]
    assert again["npv"] == pytest.approx(case["npv"])


ARBITRAGE = {"capex_per_mw": 40, "round_trip_efficiency": 1, "import_mw": 10, "hours": 1}


def test_a_battery_alone_can_have_the_best_irr():
    changes = {"costs": {"capex": {"base": 5000}}, "finance": {"objective": "irr"}}
    found = optimise(
        problem([[0, 1]], [[0, 1000]], battery=ARBITRAGE | {"import_fee_per_mwh": 900}, **changes)
    )
    assert (found.design.is_empty, found.appraisal.objective) == (True, pytest.approx(1.5))


@pytest.mark.parametrize(("coupling", "npv"), [("ac", 600), ("dc", 590)])
def test_without_a_field_only_a_dc_battery_pays_for_a_given_inverter(coupling, npv):
    battery = ARBITRAGE | {"coupling": coupling, "mw": 10, "mwh": 10}
    changes = {"inverter": {"mw_ac": 10, "capex_per_mw_ac": 1}, "costs": {"capex": {"base": 5000}}}
    case = problem([[0, 0]], [[0, 100]], battery=battery, **changes)
    assert optimise(case).appraisal.objective == pytest.approx(npv)
    assert evaluate(case, design(0)).appraisal.objective == pytest.approx(npv)
