"""Risk, ratios and required results, against the full model and against brute force."""

from itertools import pairwise, product

import numpy as np
import pytest
import pyxirr

import pvmix
from model.analysis.solution import optimise
from model.errors import InfeasibleError
from tests.making import merged, problem, random_case, write_study

FREE = {"configurations": {name: {"min_mw": 0} for name in "abcd"}}


def commercial_case(seed):
    case = random_case(seed)
    case["price"]["high"] = 1.3 * case["price"]["low"][:, ::-1]
    contracts = {
        "p": {"type": "ppa", "share": 0.3, "price_per_mwh": 18_000, "years": 1},
        "c": {"type": "cfd", "share": 0.2, "price_per_mwh": 21_000, "escalation": 0.02},
        "f": {"type": "floor", "share": 0.2, "price_per_mwh": 5_000},
        "b": {"type": "baseload_ppa", "mw": 0.5, "price_per_mwh": 15_000},
    }
    tax = {"rate": 0.3, "depreciation_years": 1 + seed % 3}
    changes = {
        "contracts": contracts,
        "sales": {"fees_per_mwh": 500, "revenue_tax": 0.07},
        "finance": {"tax": tax, "construction": [0.3, 0.7]},
        "costs": {"replacements": [{"year": 1, "per_mw": 4000}], "residual_capex_share": 0.1},
        "risk": {"weight": [0.3, 1][seed % 2], "cvar_share": [0.2, 0.5, 0.9][seed % 3]},
    }
    return merged(case, changes)


def both(case):
    return [optimise(problem(**case, solver={"method": m})) for m in ("decomposition", "full")]


@pytest.mark.parametrize("seed", range(30))
def test_the_two_methods_agree_with_contracts_tax_and_cvar(seed):
    fast, full = both(commercial_case(seed))
    assert fast.status == full.status == "optimal"
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("key", ["max_capex", "min_irr", "min_yearly_mwh"])
def test_the_two_methods_agree_on_a_requirement_that_binds(seed, key):
    case = merged(merged(commercial_case(seed), FREE), {"limits": {"area_ha": None}})
    case["configurations"]["a"]["max_mw"] = None
    case["costs"]["capex_factor"] = 0.5
    free = optimise(problem(**case)).appraisal
    tighter = {
        "max_capex": 0.7 * free.figures["capex"],
        "min_irr": min(0.99, 1.05 * (free.figures["irr"] or 0.1)),
        "min_yearly_mwh": 1.02 * free.deliverable_mwh.min() + 1,
    }
    fast, full = both(merged(case, {"limits": {key: tighter[key]}}))
    assert fast.status == full.status == "optimal"
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6, abs=0.1)
    assert fast.appraisal.objective <= free.objective + 1


def test_requirements_by_hand():
    # The first 10 MW earn 250 each and the next ten 110, at a cost of 100.
    def size(price=220, **limits):
        return optimise(problem([[1, 0.5]], [[140, price]], limits=limits)).design.mw[0]

    assert size() == pytest.approx(20)
    assert size(max_capex=1200) == pytest.approx(12)
    assert size(min_irr=0.9) == pytest.approx(1400 / 80)
    assert size(price=20, min_yearly_mwh=18) == pytest.approx(16)
    with pytest.raises(InfeasibleError, match=r"max_capex \(1,200\) and limits.min_yearly_mwh"):
        size(max_capex=1200, min_yearly_mwh=18)
    with pytest.raises(InfeasibleError, match=r"no design meets limits\.min_yearly_mwh"):
        size(min_yearly_mwh=21)


def test_risk_weight_runs_from_the_mean_to_the_worst_case():
    # Each scenario pays one candidate well. The mean favours a; the worst case evens them out.
    prices = {"dawn": [[600, 100]], "dusk": [[100, 400]]}
    two = {"b": {"structure": "fixed", "area_ha_per_mw": 1}}

    def solved(**risk):
        changes = {"configurations": two, "limits": {"area_ha": 8}, "risk": risk or None}
        return optimise(problem([[1, 0], [0, 1]], prices, **changes))

    found = [solved(weight=weight, cvar_share=0.01) for weight in np.linspace(0, 1, 6)]
    assert found[0].appraisal.objective == solved().appraisal.objective == pytest.approx(2000)
    assert found[-1].design.mw == pytest.approx([3, 5])
    assert found[-1].appraisal.objective == pytest.approx(1500)
    assert all(a.appraisal.objective >= b.appraisal.objective - 1e-6 for a, b in pairwise(found))


@pytest.mark.parametrize("method", ["decomposition", "full"])
@pytest.mark.parametrize("objective", ["irr", "lcoe"])
def test_best_ratios_match_brute_force(objective, method):
    profile = np.array([[1, 0.7, 0.2, 0.05], [0.1, 0.3, 0.8, 0.9]])
    price = np.array([30, 40, 50, -10]) * 1e3
    changes = {
        "configurations": {"b": {"structure": "fixed", "area_ha_per_mw": 1}},
        "costs": {"capex": {"base": 4e5, "tranches": [{"per_mw": 8e4}]}, "opex": {"base": 2e4}},
        "finance": {"objective": objective, "discount_rate": 0.05},
        "solver": {"method": method},
    }
    found = optimise(problem(profile, [price] * 3, **changes))
    ratios = []
    for a, b in product(np.arange(0.1, 20, 0.1), repeat=2):
        delivered, capex = np.minimum(np.array([a, b]) @ profile, 10), 4e5 + 8e4 * (a + b)
        annuity = (1 - 1.05**-3) / 0.05
        if objective == "irr":
            ratios.append(
                pyxirr.irr([-capex] + [delivered @ price.clip(0) - 2e4] * 3, silent=True) or -1
            )
        else:
            ratios.append(-(capex + 2e4 * annuity) / (delivered.sum() * annuity))
    ours = found.appraisal.objective * (1 if objective == "irr" else -1)
    assert found.status == "optimal"
    assert max(ratios) - 1e-9 <= ours <= max(ratios) + 5e-3 * abs(ours)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("objective", ["irr", "lcoe"])
def test_the_two_methods_agree_on_ratios(seed, objective):
    case = merged(commercial_case(seed), {"risk": None, "finance": {"objective": objective}})
    case["costs"]["capex"]["base"] = 100_000
    fast, full = both(case)
    assert fast.status == full.status
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-5)


def test_no_best_irr_is_claimed_when_nothing_pays():
    found = optimise(problem([[1]], [[50]], finance={"objective": "irr"}))
    assert (found.status, found.design.is_empty) == ("best_found", True)
    assert "no design has a positive IRR" in found.warnings[0]


def test_a_run_reports_the_frontier_regret_and_what_was_only_evaluated(tmp_path, cli):
    changes = {
        "prices": {"low": {"file": "prices.csv", "factor": 0.6}},
        "risk": {"frontier_points": 2, "cvar_share": 0.5, "yearly_variability": 0.05},
        "finance": {"debt": {"dscr": 1.3, "interest": 0.05, "years": 2}},
    }
    study = write_study(tmp_path, **changes)
    run = pvmix.run(study, lake=tmp_path / "lake")
    # Each of 20 MW makes 46,000 at full prices, and loses 12,400 at low ones.
    frontier = run.table("frontier")
    assert frontier["mean"].to_list() == pytest.approx([20 * 16_800, 0])
    assert frontier["cvar"].to_list() == pytest.approx([20 * -12_400, 0])
    assert run.table("scenarios")["regret"].to_list() == pytest.approx([0, 20 * 12_400], abs=1e-3)
    assert run.table("yield_levels")["mwh_per_year"].max() == pytest.approx(20 * 365 * 4)
    assert "equity_irr" in run.to_dict()["cases"][0]["evaluated_only"]
    assert "not optimised" in cli("run", study).stdout


def test_a_minimum_irr_is_met_by_a_plant_too_large_to_break_even():
    changes = {"costs": {"capex": {"base": 180}}, "finance": {"discount_rate": 0.9}}
    forced = {"configurations": {"a": {"min_mw": 1}}, "limits": {"min_irr": 0}}
    assert optimise(problem([[1]], [[120]], **changes, **forced)).design.mw == pytest.approx([9])
