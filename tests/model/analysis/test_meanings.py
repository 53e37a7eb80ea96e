"""Each figure against what its label says, on seeded random studies."""

from dataclasses import replace

import numpy as np
import pytest

from model.analysis.case import Analysis
from model.analysis.evaluate import evaluate
from model.analysis.losses import loss_table
from model.analysis.solution import optimise
from model.errors import InfeasibleError, UnboundedError
from model.finance.debt import cfads
from tests.making import design, merged, problem, random_case, random_site

TAX = {"rate": 0.3, "depreciation_years": 2}


def rich_case(seed, *, battery=False):
    """A random farm with a tax, fees, an inverter and, if asked for, a battery that wears."""
    rng, case = np.random.default_rng(seed), random_case(seed)
    extras = {
        "finance": {"tax": TAX if seed % 2 else None},
        "sales": {"fees_per_mwh": rng.uniform(0, 900), "revenue_tax": rng.uniform(0, 0.2)},
        "inverter": {"capex_per_mw_ac": 5000, "efficiency": 0.96},
        "costs": {"opex_capex_share": rng.uniform(0, 0.03)},
    }
    if battery:
        extras["battery"] = {
            "capex_per_mw": 4000,
            "capex_per_mwh": 6000,
            "round_trip_efficiency": 0.85,
            "wear_per_mwh": rng.choice([0, 2000, 30_000]),
            "capacity_payment_per_mw": rng.choice([0, 900]),
            "coupling": str(rng.choice(["ac", "dc"])),
        }
    return merged(case, extras)


def valued(case, **changes):
    """One design of 40 MW, which is more than any connection takes."""
    sizes = {"battery": {"mw": 5, "mwh": 12}} if "battery" in case else {}
    built = problem(**merged(merged(case, sizes), changes))
    return built, evaluate(built, design(10, 10, 10, 10, inverter_mw_ac=15.0))


@pytest.mark.parametrize("seed", range(12))
def test_a_ppa_at_the_break_even_price_gives_an_npv_of_zero(seed):
    case = rich_case(seed, battery=seed % 3 > 0)
    built, found = valued(case)
    price = Analysis(built, found.design, in_depth=False).figures["break_even_ppa_per_mwh"]
    _, signed = valued(case, contracts={"all": {"type": "ppa", "price_per_mwh": price}})
    assert signed.appraisal.figures["npv"] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_levelised_revenue_less_the_lcoe_is_the_npv_before_tax_per_mwh(seed):
    built, found = valued(rich_case(seed, battery=seed % 4 > 0))
    figures, years = found.appraisal.figures, built.study.finance.lifetime_years
    mwh = found.appraisal.deliverable_mwh @ 1.07 ** -np.arange(1, years + 1)
    margin = figures["levelised_revenue_per_mwh"] - figures["lcoe_per_mwh"]
    assert margin * mwh == pytest.approx(figures["npv"])


def test_the_capture_rate_and_the_share_curtailed():
    # Of 24 MWh, 2 pass the connection's 10 MW, and 6 are withheld.
    case = problem([[1, 0.5, 0.5, 0]], [[30, 60, -10, 120]])
    figures = Analysis(case, design(12), in_depth=False).figures
    assert figures["capture_rate"] == pytest.approx((300 + 360) / 22 / 50)
    assert figures["curtailed_share"] == pytest.approx(8 / 24)


@pytest.mark.parametrize("seed", range(16))
def test_a_candidate_enters_once_it_is_cheaper_by_its_gap(seed):
    limits = [{}, {"max_configurations": 2}, {"max_kw": 20_000}, {"min_block_mw": 3}][seed // 4]
    case = problem(**merged(rich_case(seed), {"limits": limits}))
    gaps = Analysis(case, in_depth=True).entry_gap_per_mw
    for j in np.flatnonzero(gaps > 500):
        short, enough = (
            optimise(replace(case, rebate_per_mw=share * gaps[j] * (np.arange(4) == j))).design.mw[
                j
            ]
            for share in (0.95, 1.05)
        )
        assert enough > 0
        # Short of the gap it can only enter by a leap, to a size with another tranche's price.
        assert short == 0 or short > 10


@pytest.mark.parametrize("seed", range(40))
def test_the_cover_holds_in_every_year_of_the_term(seed):
    rng = np.random.default_rng(seed)
    debt = {
        "dscr": rng.uniform(1.1, 2),
        "interest": rng.uniform(0.01, 0.1),
        "years": int(rng.integers(2, 9)),
        "repayment": str(rng.choice(["sculpted", "annuity"])),
        "cover": str(rng.choice(["before_tax", "after_tax"])),
    }
    lumps = [{"year": int(y), "per_mw": rng.uniform(0, 90)} for y in rng.integers(1, 9, 2)]
    costs = {"replacements": lumps, "decommissioning_per_mw": 30, "opex": {"base": 60}}
    prices = rng.uniform(15, 60, (8, 1))
    case = problem([[1]], prices, costs=costs, finance={"debt": debt, "tax": TAX})
    found = Analysis(case, design(3), in_depth=False)
    appraisal, finance = found.solution.appraisal, case.study.finance
    loan = appraisal.loan
    if not loan.amount:
        assert "there is no loan" in found.warnings[0]
        return
    spare = cfads(finance, finance.debt, appraisal.cash, loan) - debt["dscr"] * loan.service
    assert spare[loan.is_in_term].min() > -1e-7
    assert loan.principal.sum() == pytest.approx(loan.amount)
    assert loan.reserved.cumsum().min() > -1e-7
    assert loan.reserved.sum() == pytest.approx(0, abs=1e-7)


def baseload_case(seed):
    rng = np.random.default_rng(seed)
    contracts = {"firm": {"type": "baseload_ppa", "mw": rng.uniform(1, 20), "price_per_mwh": 2e4}}
    case = rich_case(seed, battery=seed % 3 > 0)
    if seed % 3 == 2:
        prices = {name: np.abs(price) for name, price in case["price"].items()}
        case = merged(
            case, {"price": prices, "battery": {"import_mw": 3, "import_fee_per_mwh": 500}}
        )
    elif seed % 2:
        contracts["part"] = {"type": "ppa", "share": 0.4, "price_per_mwh": 15_000, "years": 2}
    return case | {"contracts": contracts}


@pytest.mark.parametrize("seed", range(12))
def test_no_tax_raises_the_npv(seed):
    def npv(revenue_tax, tax):
        changes = {"sales": {"revenue_tax": revenue_tax}, "finance": {"tax": tax}}
        return valued(baseload_case(seed), **changes)[1].appraisal.figures["npv"]

    assert npv(0, None) > npv(0.1, None) >= npv(0.1, TAX)


@pytest.mark.parametrize("seed", range(12))
def test_the_two_methods_agree_on_a_taxed_baseload_ppa(seed):
    cuts, full = (
        optimise(problem(**baseload_case(seed), solver={"method": method})).appraisal.objective
        for method in ("decomposition", "full")
    )
    assert cuts == pytest.approx(full, rel=2e-6, abs=1)


@pytest.mark.parametrize("seed", range(6))
def test_the_losses_add_up_to_what_is_sold(seed):
    built, found = valued(rich_case(seed, battery=seed % 2))
    table = loss_table(built, found.design, found.appraisal)
    assert sum(table.values()) == pytest.approx(found.appraisal.figures["sold_mwh"])


@pytest.mark.parametrize("seed", range(24))
def test_a_study_is_unbounded_only_if_a_larger_cap_always_adds_value(seed):
    case = merged(rich_case(seed), {"limits": {"poi_mw": None, "area_ha": None}})
    case["inverter"]["capex_per_mw_ac"] = 1e5 * (seed % 6)
    capped = [
        optimise(problem(**merged(case, {"limits": {"max_kw": kw}}))).appraisal.objective
        for kw in (1e7, 2e7)
    ]
    if capped[1] > capped[0] + 1e3:
        with pytest.raises(UnboundedError):
            optimise(problem(**case))
    else:
        assert optimise(problem(**case)).appraisal.objective == pytest.approx(
            capped[0], abs=2, rel=2e-6
        )


@pytest.mark.parametrize("seed", range(20))
def test_the_size_of_the_currency_does_not_change_the_answer(seed):
    def in_money(node, factor, key=""):
        if isinstance(node, dict):
            return {
                k: in_money(v, factor, "price" if key == "price" else k) for k, v in node.items()
            }
        if isinstance(node, list) and key == "tranches":
            return [in_money(each, factor) for each in node]
        is_money = key in ("price", "base") or ("per_mw" in key and "area" not in key)
        return node * factor if is_money else node

    case = merged(rich_case(seed), {"limits": {"min_irr": 0.2, "min_block_mw": 2}})
    case["costs"]["capex"]["tranches"][-1]["per_mw"] *= 10.0 ** -(seed % 5)

    def value(factor):
        try:
            return optimise(problem(**in_money(case, factor))).appraisal.objective / factor
        except InfeasibleError:
            return -np.inf

    assert value(17_000) == pytest.approx(value(1), rel=3e-6, abs=1)


def test_a_battery_that_cannot_charge_earns_no_capacity_payment():
    battery = {"round_trip_efficiency": 0.9, "capacity_payment_per_mw": 50, "mw": 2, "mwh": 2}
    for import_mw, revenue in ((0, 0), (1, 100)):
        case = problem([[1]], [[10]], battery=battery | {"import_mw": import_mw})
        assert evaluate(case, design(0)).appraisal.figures["revenue"] == pytest.approx(revenue)


def test_capex_factor_applies_to_the_cells_that_replace_the_first():
    battery = {"round_trip_efficiency": 1, "capex_per_mwh": 10, "replacement_years": [1]}
    case = problem(
        [[1]], [[1], [1]], battery=battery | {"mw": 1, "mwh": 3}, costs={"capex_factor": 2}
    )
    assert evaluate(case, design(1)).appraisal.cash.replacements == pytest.approx([0, 60, 0])


def test_a_site_s_lcoe_is_over_the_energy_that_it_uses_or_exports():
    found = evaluate(random_site(0), design(0.3, 0.3)).appraisal
    used = found.yearly["self_used_mwh"] @ [1 / 1.05, 1 / 1.05**2]
    assert found.figures["curtailed_connection_mwh"] > 0
    assert found.figures["lcoe_per_mwh"] == pytest.approx(found.figures["capex"] / used)


@pytest.mark.parametrize("seed", range(3))
def test_a_site_exports_when_all_that_a_mwh_earns_is_above_zero(seed):
    tariff = {"export": {"scheme": "sell", "price_per_mwh": 0}, "generation_charge_per_mwh": 5}

    def sold_mwh(rate):
        streams = {"streams": {"fit": {"energy": "exported", "per_mwh": rate, "years": 1}}}
        found = optimise(random_site(seed, tariff=tariff, incentives=streams))
        assert found.status == "optimal"
        return (found.appraisal.yearly["sold_mwh"] > 0).tolist()

    assert (sold_mwh(4), sold_mwh(6)) == ([False, False], [True, False])
