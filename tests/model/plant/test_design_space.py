"""Grids of candidates, the inverter, parcels, simplicity, and what more would be worth."""

from itertools import combinations

import numpy as np
import pytest
from pydantic import ValidationError

import pvmix
from docs.generate import ROOT
from model.advice import study_warnings
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.errors import InfeasibleError
from model.resource.candidates import candidates_of
from model.study import Study
from tests.making import PLAIN, design, merged, problem, random_case

TWO = {"b": {"structure": "single_axis", "area_ha_per_mw": 2}}
FROM_WEATHER = {"profiles": None, "weather_files": "weather.csv"}


def study_with(configuration, **changes):
    return Study.model_validate(merged(PLAIN, changes) | {"configurations": {"s": configuration}})


def test_lists_and_ranges_expand_and_land_follows_gcr():
    azimuth = {"from": 340, "to": 20, "step": 20}
    grid = {"structure": "fixed", "tilt_deg": 20, "azimuth_deg": azimuth, "gcr": [0.4, 0.5]}
    found = candidates_of(
        study_with(grid | {"module_efficiency": 0.2}, site={"land_overhead": 0.2})
    )
    assert [c.name for c in found] == [f"s_a{a}_g{g}" for a in (340, 0, 20) for g in (0.4, 0.5)]
    # 5,000 m² of modules a MW, over the cover ratio, plus a fifth.
    assert [c.area_ha_per_mw for c in found[:2]] == pytest.approx([1.5, 1.2])


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"tilt_deg": {"from": 10, "to": 95, "step": 5}}, "end at 90"),
        ({"tilt_deg": []}, "empty list"),
        ({"backtracking": True}, "does not apply"),
        ({"structure": "single_axis", "backtracking": True}, "add gcr"),
        ({k: {"from": 0, "to": 90, "step": 0.1} for k in ("tilt_deg", "azimuth_deg")}, "20,000"),
    ],
)
def test_a_grid_that_cannot_be_meant_is_refused(keys, said):
    with pytest.raises(ValidationError, match=said):
        study_with({"structure": "fixed"} | keys)


def test_an_inverter_loss_counted_twice_gives_a_warning():
    plane, inverter = {"structure": "fixed", "tilt_deg": 30}, {"efficiency": 0.98}
    [warning] = study_warnings(study_with(plane, resource=FROM_WEATHER, inverter=inverter))
    assert "twice" in warning
    itemised = FROM_WEATHER | {"losses": {"wiring": 0.02}}
    assert study_warnings(study_with(plane, resource=itemised, inverter=inverter)) == []


def test_the_inverter_is_sized_for_the_hours_that_pay_for_it():
    # 10 MW give 9 and 4.5 MW AC. The top 4.5 MW would earn 50 each and cost 60 × 2.
    changes = {
        "inverter": {"capex_per_mw_ac": 60, "efficiency": 0.9},
        "limits": {"area_ha": 10},
        "costs": {"capex_factor": 2},
    }
    case = problem([[1, 0.5]], [[50, 1000]], **changes)
    found = optimise(case).appraisal.figures
    expected = {"inverter_mw_ac": 4.5, "dc_ac_ratio": 10 / 4.5, "capex": 2 * (1000 + 270)}
    expected |= {"clipped_mwh": 4.5, "inverter_loss_mwh": 1.5, "curtailed_connection_mwh": 0}
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert evaluate(case, design(10)).design.inverter_mw_ac == pytest.approx(4.5, abs=1e-4)


def test_a_given_inverter_is_paid_for_only_if_the_plant_is_built():
    found = optimise(problem([[1]], [[150]], inverter={"capex_per_mw_ac": 99, "mw_ac": 8}))
    assert (found.appraisal.objective, found.design.inverter_mw_ac) == (0, 0)


def test_parcels_confine_structures_and_rent_is_paid_on_land_in_use():
    parcels = {"flat": {"area_ha": 8}, "hill": {"area_ha": 50, "structures": ["fixed"]}}
    changes = {"configurations": TWO, "limits": {"parcels": parcels}, "costs": {"rent_per_ha": 10}}
    case = problem([[1, 0], [0, 1]], [[300, 400]], **changes)
    found = optimise(case)
    assert found.design.mw == pytest.approx([10, 4])
    assert found.appraisal.objective == pytest.approx(10 * 200 + 4 * 300 - 18 * 10)
    assert found.shadow_prices.per_ha == pytest.approx({"flat": 140, "hill": 0})
    assert case.plant.land.placed(found.design.mw).land_ha.ravel() == pytest.approx([0, 8, 10, 0])


def test_a_structure_that_no_parcel_allows_conflicts_with_its_minimum():
    parcels = {"hill": {"area_ha": 50, "structures": ["dual_axis"]}}
    case = problem([[1]], [[300]], limits={"parcels": parcels}, configurations={"a": {"min_mw": 1}})
    with pytest.raises(InfeasibleError, match=r"limits\.parcels and configurations\.a\.min_mw"):
        optimise(case)


def test_a_minimum_block_says_what_it_costs():
    # Free, a takes 10 ha and b 3 MW. With blocks of 4, b displaces 2 MW of a.
    limits = {"area_ha": 16, "min_block_mw": 4}
    found = optimise(problem([[1, 0], [0, 1]], [[300, 400]], configurations=TWO, limits=limits))
    assert found.design.mw == pytest.approx([8, 4])
    assert found.simplicity_cost == pytest.approx(2 * 200 - 300)


def test_shadow_prices_by_hand():
    # b has the last hectare, at 150 each. A MW of connection lets a earn 200 on one of them.
    three = TWO | {"c": {"structure": "fixed", "area_ha_per_mw": 1}}
    profile = [[1, 0], [0, 1], [0, 0.5]]
    found = optimise(problem(profile, [[300, 400]], configurations=three, limits={"area_ha": 16}))
    assert (found.shadow_prices.per_poi_mw, found.shadow_prices.per_ha["site"]) == pytest.approx(
        (50, 150)
    )
    assert found.shadow_prices.entry_gap_per_mw == pytest.approx([0, 0, 100 + 150 - 200], abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_shadow_prices_lie_between_the_slopes_of_solving_again(seed):
    case = merged(random_case(seed), {"limits": {"area_ha": 20}, "solver": {"gap": 1e-9}})
    case["inverter"] = {"capex_per_mw_ac": 5_000} if seed % 2 else None
    found = optimise(problem(**case))
    rates = {
        "poi_mw": found.shadow_prices.per_poi_mw,
        "area_ha": found.shadow_prices.per_ha["site"],
    }
    for key, rate in rates.items():
        more, less = (
            optimise(problem(**merged(case, {"limits": {key: case["limits"][key] + step}})))
            for step in (0.01, -0.01)
        )
        here = found.appraisal.objective
        slopes = 100 * (more.appraisal.objective - here), 100 * (here - less.appraisal.objective)
        assert min(slopes) - 1 <= rate <= max(slopes) + 1


def rich_case(seed):
    rng = np.random.default_rng(seed)
    parcels = {
        "any": {"area_ha": 25},
        "hill": {"area_ha": 15, "structures": ["fixed", "east_west"]},
    }
    limits = {"area_ha": None, "parcels": parcels, "min_block_mw": float(rng.choice([0, 4]))}
    inverter = {"capex_per_mw_ac": 20_000, "efficiency": 0.97, "mw_ac": [None, None, 9][seed % 3]}
    case = merged(random_case(seed), {"limits": limits, "costs": {"rent_per_ha": 900}})
    free = {name: {"min_mw": 0} for name in "bcd"}
    return merged(case, {"inverter": inverter, "configurations": free})


@pytest.mark.parametrize("seed", range(30))
def test_the_two_methods_agree_with_an_inverter_parcels_and_a_cap(seed):
    case = merged(rich_case(seed), {"limits": {"max_configurations": 1 + seed % 2}})
    fast, full = (
        optimise(problem(**case, solver={"method": m})) for m in ("decomposition", "full")
    )
    assert fast.status == full.status == "optimal"
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_a_cap_of_two_equals_the_best_of_every_pair(seed):
    case = merged(rich_case(seed), {"configurations": {"a": {"min_mw": 0}}})
    pairs = [
        optimise(problem(**merged(case, {"configurations": {n: {"max_mw": 0} for n in banned}})))
        for banned in combinations("abcd", 2)
    ]
    capped = optimise(problem(**merged(case, {"limits": {"max_configurations": 2}})))
    best = max(pair.appraisal.objective for pair in pairs)
    assert capped.appraisal.objective == pytest.approx(best, rel=1e-6)


def test_the_loss_table_runs_from_sunlight_to_what_is_sold(tmp_path):
    rows = {"structure": "fixed", "tilt_deg": 30, "gcr": 0.6, "bifaciality": 0.7, "min_mw": 60}
    overrides = {
        "configurations.rows": rows | {"shade_response": "crystalline"},
        "resource.losses": {"soiling": 0.02, "wiring": 0.015},
        "inverter": {"efficiency": 0.98, "mw_ac": 55},
        "output.hourly": False,
    }
    run = pvmix.run(ROOT / "configs" / "demo.yaml", lake=tmp_path, overrides=overrides)
    case, table = run.cases.row(0, named=True), run.table("losses")
    change = dict(table.select("stage", "change_mwh").rows())
    assert sum(change.values()) == pytest.approx(case["sold_mwh"], rel=1e-6)
    # Greensboro's typical year has 1,566 kWh/m² on the horizontal.
    sunlight = 1566.2 * 25 * case["total_mw"]
    assert change["sunlight on the horizontal"] == pytest.approx(sunlight, rel=1e-3)
    assert abs(change["leap days and weather years"]) < 1e-3 * sunlight
    losses = ["row shading", "electrical effect of shade", "soiling", "wiring", "clipping"]
    assert max(change[stage] for stage in losses) < 0 < change["rear side"]
