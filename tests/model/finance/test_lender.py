"""The lender's case, the reserve, fees, the bid and the drivers."""

import numpy as np
import pytest
from pydantic import ValidationError

from benchmarks.single_owner import CHARGES, ours
from model.advice import study_warnings
from model.analysis.case import Analysis
from model.errors import InputError
from publish.tables.lender_tables import BUILDERS
from tests.making import design, merged, problem
from tests.model.analysis.test_meanings import TAX, rich_case, valued

PPA = {"type": "ppa", "price_per_mwh": 30, "share": 0.5, "years": 1}
Z90 = 1.2815515655


def lent(debt, price=None, **changes):
    """Ten MW cost 1,000, and give 10 MWh in each of two years at 20."""
    finance = {"debt": {"interest": 0, "years": 2, "dscr": 1.25} | debt}
    case = problem([[1]], price or [[20], [20]], **merged({"finance": finance}, changes))
    return Analysis(case, design(10), in_depth=True)


@pytest.mark.parametrize(
    "terms", [{}, {"type": "cfd"}, {"type": "floor"}, {"metered_at": "generator"}]
)
def test_contracted_and_merchant_revenue_have_their_own_cover(terms):
    found = lent({"merchant_dscr": 2}, contracts={"p": PPA | terms})
    assert found.solution.appraisal.loan.service[1:] == pytest.approx(
        [150 / 1.25 + 100 / 2, 200 / 2]
    )
    rows = BUILDERS["debt_sizing"](found)[1:]
    assert rows["contracted_share"].to_list() == pytest.approx([0.6, 0])
    assert rows["dscr"].to_list() == pytest.approx(rows["target_dscr"].to_list())


def test_costs_are_shared_between_the_two_as_revenue_is():
    found = lent({"merchant_dscr": 2}, contracts={"p": PPA}, costs={"opex": {"base": 50}})
    assert found.solution.appraisal.loan.service[1] == pytest.approx(200 * (0.6 / 1.25 + 0.4 / 2))


@pytest.mark.parametrize(("span", "sigma"), [(1, 0.1), (10, 0.1 / 2**0.5)])
def test_the_loan_on_p90_is_on_the_p90_that_is_reported(span, sigma):
    found = lent({"yield_level": 90, "yield_span_years": span}, risk={"yearly_variability": 0.1})
    [p90] = [
        it.mwh_per_year
        for it in found.metered_yield.levels
        if (it.level, it.span_years) == (90, min(span, 2))
    ]
    assert p90 == pytest.approx(10 * (1 - Z90 * sigma))
    assert found.figures["debt"] == pytest.approx(2 * 20 * p90 / 1.25)
    assert found.figures["sizing_min_dscr"] == pytest.approx(1.25)
    assert found.figures["min_dscr"] == pytest.approx(1.25 * 10 / p90)


def test_a_baseload_contract_is_paid_in_full_in_a_lean_year_and_its_shortfall_bought():
    firm = {"type": "baseload_ppa", "mw": 10, "price_per_mwh": 30}
    found = lent({"yield_level": 90}, risk={"yearly_variability": 0.1}, contracts={"firm": firm})
    assert found.solution.appraisal.financing.sized_on.revenue[1] == pytest.approx(300 - 20 * Z90)


def test_p90_needs_a_spread():
    with pytest.raises(InputError, match=r"set risk\.yearly_variability"):
        lent({"yield_level": 90})


def test_a_downside_of_no_weight_sizes_the_loan_and_leaves_the_npv():
    price = {"central": [[20], [20]], "low": [[10], [5]]}
    found = lent({"prices": "low"}, price, prices={"low": {"weight": 0}})
    assert (found.figures["debt"], found.figures["npv"]) == pytest.approx((150 / 1.25, -600))
    with pytest.raises(ValidationError, match="is none of the entries: central"):
        lent({"prices": "low"})


def test_reserve_and_fees_by_hand():
    charges = {"reserve_months": 6, "fee_share": 0.05, "closing_cost": 4}
    found = lent(charges, [[20], [10]])
    # Service is 160 and 80, so the loan is 240, its fees 16, and the reserve 80 and then 40.
    assert found.solution.appraisal.equity == pytest.approx([-1096 + 240, 40 + 40, 20 + 40])
    assert found.figures["gearing"] == pytest.approx(240 / 1096)
    assert dict(
        BUILDERS["sources_and_uses"](found).select("item", "amount").rows()
    ) == pytest.approx(
        {
            "CAPEX": 1000,
            "financing fees": 16,
            "debt service reserve": 80,
            "debt": 240,
            "equity": 856,
        }
    )


def test_fees_that_are_deducted_save_tax_over_the_term():
    def equity(deducts):
        terms = {"closing_cost": 40, "max_gearing": 0.1, "deducts_fees": deducts}
        return lent(terms, [[90], [90]], finance={"tax": TAX}).solution.appraisal.equity

    assert equity(True) - equity(False) == pytest.approx([0, 6, 6])


def financed(seed, **more):
    rng = np.random.default_rng(seed)
    case = rich_case(seed, battery=seed % 3 == 0)
    debt = {"interest": 0.06, "years": len(case["price"]["low"]), "dscr": 1.2, "merchant_dscr": 1.7}
    debt |= {"reserve_months": 6, "fee_share": 0.02, "closing_cost": 9000, "yield_level": 90}
    debt |= {"max_gearing": rng.uniform(0.1, 0.6), "cover": "after_tax", "deducts_fees": True}
    debt["repayment"] = str(rng.choice(["sculpted", "annuity"]))
    keys = {
        "finance": {"debt": debt, "construction": [0.4, 0.6]},
        "risk": {"yearly_variability": 0.05},
        "contracts": {"p": {"type": "ppa", "price_per_mwh": 25_000, "share": 0.7}},
    }
    built, found = valued(merged(case, keys), **more)
    return Analysis(built, found.design, in_depth=True)


@pytest.mark.parametrize("seed", range(12))
def test_sources_equal_uses_and_every_limit_of_the_loan_holds(seed):
    found = financed(seed)
    sides = dict(BUILDERS["sources_and_uses"](found).drop("item").group_by("side").sum().rows())
    assert sides["source"] == pytest.approx(sides["use"])
    rows, terms = BUILDERS["debt_sizing"](found), found.problem.study.finance.debt
    room = (rows["dscr"] / rows["target_dscr"]).min(), terms.max_gearing / found.figures["gearing"]
    assert min(room) == pytest.approx(1)
    assert rows["to_service_reserve"].sum() == pytest.approx(0, abs=1e-6)
    assert found.solution.appraisal.loan.principal.sum() == pytest.approx(found.figures["debt"])


@pytest.mark.parametrize("seed", range(6))
def test_the_bid_once_signed_gives_its_irr(seed):
    bids = financed(seed, finance={"bid": {"project_irr": 0.3, "equity_irr": 0.4}}).figures
    for whose, figure, rate in (("project", "irr", 0.3), ("equity", "equity_irr", 0.4)):
        signed = financed(seed, contracts={"p": {"price_per_mwh": bids[f"bid_{whose}_per_mwh"]}})
        assert signed.figures[figure] == pytest.approx(rate, abs=1e-5)


def test_a_target_that_no_price_meets_is_said():
    found = lent({}, [[900], [900]], contracts={"p": PPA}, finance={"bid": {"project_irr": 0.1}})
    assert found.figures["bid_project_per_mwh"] is None
    assert "project IRR that is asked for, as the plant earns more even at 0" in found.warnings[-1]


def test_terms_that_are_probably_slips_are_named():
    prices = {"central": [[20], [20]], "low": [[9], [9]]}
    study = lent({"merchant_dscr": 1.1, "prices": "low"}, prices).problem.study
    swapped, weighed = (said for said in study_warnings(study) if "lender" in said)
    assert "merchant_dscr is under dscr" in swapped
    assert "also weighs 50 %" in weighed
    with pytest.raises(ValidationError, match="rent is a line of OPEX"):
        lent({}, costs={"capex_items": {"more": {"share": 0.1, "of": ["rent"]}}})


def test_each_driver_equals_the_study_with_that_change():
    keys = {"contracts": {"p": PPA}, "costs": {"opex": {"base": 40}}, "sales": {"revenue_tax": 0.1}}
    keys["finance"] = {"discount_rate": 0.05, "tax": TAX}
    debt, price = {"interest": 0.04}, [[90], [80]]
    rows = {row["driver"]: row for row in lent(debt, price, **keys).drivers if row["change"] > 0}
    changed = {
        "merchant revenue": lent(debt, [[99], [88]], **keys),
        "CAPEX": lent(debt, price, **merged(keys, {"costs": {"capex_factor": 1.1}})),
        "OPEX": lent(debt, price, **merged(keys, {"costs": {"opex": {"base": 44}}})),
        "discount rate": lent(debt, price, **merged(keys, {"finance": {"discount_rate": 0.06}})),
        "interest rate": lent({"interest": 0.05}, price, **keys),
    }
    more = merged(
        keys, {"limits": {"poi_mw": 99}, "finance": {"debt": debt | {"years": 2, "dscr": 1.25}}}
    )
    changed["energy"] = Analysis(problem([[1.05]], price, **more), design(10), in_depth=False)
    assert rows.keys() == changed.keys()
    for name, row in rows.items():
        for key in ("npv", "irr", "equity_irr"):
            assert row[key] == pytest.approx(changed[name].figures[key]), (name, key)


def test_sams_figures_with_fees_a_reserve_and_a_target():
    """Those of SAM's single-owner model, in PySAM 7.1, on the benchmark's case."""
    appraisal, price = ours({"dscr": 2.0} | CHARGES)
    found = appraisal.figures["debt"], appraisal.figures["equity_irr"], price
    assert found == pytest.approx((22_032_001, 0.175028, 45.211), rel=2e-5)
