"""Contracts, tax and debt, on cases small enough to check by hand."""

import numpy as np
import pytest
import pyxirr
from pydantic import ValidationError

from model.analysis.case import Analysis
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.finance.risk import spread_of, yield_levels
from model.finance.tax import write_off_shares
from model.study.money import Tax
from tests.making import design, problem

# One MWh in each of three hours, and none in the fourth.
PROFILE, MARKET = [[1, 1, 1, 0]], [80, 20, -30, 100]


def revenue(years=1, **changes):
    case = problem(PROFILE, [MARKET] * years, **changes)
    return evaluate(case, design(1)).appraisal.cash.revenue[1:].tolist()


@pytest.mark.parametrize(
    ("contract", "expected"),
    [
        # Half at 50 makes the third hour worth (50 − 30) / 2, so the plant runs through it.
        ({"type": "ppa", "share": 0.5}, 65 + 35 + 10),
        # At a quarter it is still worth less than nothing.
        ({"type": "ppa", "share": 0.25}, 72.5 + 27.5),
        ({"type": "cfd"}, 50 + 50),
        ({"type": "floor"}, 80 + 50 + 50),
        # 2 MW for 4 hours at 50. It buys 1 MWh at 80 and at 20, and 2 at −30 and at 100.
        ({"type": "baseload_ppa", "mw": 2}, 400 - 80 - 20 + 60 - 200),
    ],
)
def test_each_contract(contract, expected):
    assert revenue(contracts={"c": contract | {"price_per_mwh": 50}}) == pytest.approx([expected])


def test_contracts_have_terms_and_escalate_and_combine():
    contracts = {
        "first": {"type": "ppa", "price_per_mwh": 50, "years": 2, "escalation": 0.1},
        "then": {"type": "cfd", "price_per_mwh": 60, "start_year": 3, "years": 1, "share": 0.5},
        "also": {"type": "floor", "price_per_mwh": 24, "start_year": 3, "years": 1, "share": 0.5},
    }
    assert revenue(4, contracts=contracts) == pytest.approx([150, 165, 70 + 42, 100])
    contracts["first"]["years"] = 3
    with pytest.raises(ValidationError, match="sum to 2 in year 3"):
        revenue(4, contracts=contracts)


def test_guarantees_fees_and_the_revenue_tax():
    sales = {"guarantees_per_mwh": 10, "fees_per_mwh": [2, 28], "revenue_tax": 0.1}
    # At a fee of 28 the second hour's 27 no longer pays.
    assert revenue(2, sales=sales) == pytest.approx([79 + 25, 53])


def test_a_baseload_ppa_is_due_only_if_the_plant_is_built():
    poor = {"c": {"type": "baseload_ppa", "mw": 10, "price_per_mwh": 20}}
    found = optimise(problem([[1]], [[200]], contracts=poor))
    assert (found.design.is_empty, found.appraisal.objective) == (True, 0)


def appraised(prices, mw=3, **changes):
    return evaluate(problem([[1]], [[price] for price in prices], **changes), design(mw)).appraisal


def test_tax_with_a_loss_carried_forward():
    # CAPEX of 300 is written off over two years: income is −90, 60, 120 and 120.
    found = appraised([20, 70, 40, 40], finance={"tax": {"rate": 0.25, "depreciation_years": 2}})
    assert found.cash.tax == pytest.approx([0, 0, 0, 0.25 * 90, 0.25 * 120])
    assert found.figures["npv"] == pytest.approx(0.75 * (510 - 300))


def test_declining_depreciation_turns_to_a_straight_line():
    shares = write_off_shares(Tax(rate=0.2, depreciation_years=5, depreciation="declining"))
    assert shares == pytest.approx([0.4, 0.24, 0.144, 0.108, 0.108])


def test_construction_replacement_and_the_end_of_life():
    costs = {
        "replacements": [{"year": 1, "capex_share": 0.1, "per_mw": 10}],
        "decommissioning_per_mw": 10,
        "residual_capex_share": 0.2,
    }
    finance = {"construction": [0.4, 0.6], "discount_rate": 0.1, "inflation": 0.5}
    finance["tax"] = {"rate": 0.5, "depreciation_years": 3}
    found = appraised([100, 200], costs=costs, finance=finance)
    # Year 2 writes off the last 200 of CAPEX and the replacement's 90.
    assert found.cash.depreciation == pytest.approx([0, 0, 100, 290])
    net = [-120, -180, 300 - 90 - 100, 600 - 67.5 + 60 - 0.5 * (600 - 7.5 - 290)]
    assert found.cash.net == pytest.approx(net)
    assert found.figures["npv"] == pytest.approx(1.1 * pyxirr.npv(0.1, net))


def test_the_break_even_price_pays_the_capex_back():
    case = problem([[1]], [[20], [70], [40], [40]])
    found = Analysis(case, design(3), in_depth=False)
    assert found.figures["break_even_ppa_per_mwh"] == pytest.approx(300 / 3 / 4)


def test_purchases_do_not_lower_the_revenue_tax():
    def baseload(mw):
        contract = {"type": "baseload_ppa", "mw": mw, "price_per_mwh": 50}
        return revenue(contracts={"c": contract}, sales={"revenue_tax": 0.1})

    # All 400 from the contract are taxed, whatever is bought to fill it.
    assert baseload(2) == pytest.approx([160 - 40])
    # Half of each MWh fills the contract; the rest is sold, at 80 and at 20.
    assert baseload(0.5) == pytest.approx([0.9 * (100 + 40 + 10) + 15 - 50])


DEBT = {"dscr": 1.5, "interest": 0.1, "years": 2}


def test_sculpted_debt():
    # Cash of 165 and 181.5 services 110 and 121, which is a loan of 200.
    tax = {"rate": 0.2, "depreciation_years": 3}
    found = appraised([55, 60.5, 50], finance={"debt": DEBT, "tax": tax})
    assert found.loan.interest == pytest.approx([0, 20, 11, 0])
    assert found.loan.balance == pytest.approx([200, 110, 0, 0])
    equity = [-100, 55 - 0.2 * 45, 60.5 - 0.2 * 70.5, 150 - 0.2 * 50]
    assert found.equity == pytest.approx(equity)
    expected = {"debt": 200, "min_dscr": 1.5, "llcr": 1.5, "equity_irr": pyxirr.irr(equity)}
    assert {key: found.figures[key] for key in expected} == pytest.approx(expected)


def test_an_annuity_is_sized_on_the_leanest_year():
    found = appraised([55, 60.5], finance={"debt": DEBT | {"repayment": "annuity"}})
    assert found.figures["debt"] == pytest.approx(110 / 1.1 + 110 / 1.21)
    assert found.loan.service == pytest.approx([0, 110, 110])


REPLACED = {"replacements": [{"year": 2, "per_mw": 60}]}


@pytest.mark.parametrize("repayment", ["sculpted", "annuity"])
def test_a_replacement_that_its_year_cannot_pay_comes_from_a_reserve(repayment):
    # Each year gives 120, and the second needs 180: both put 90 aside, which leaves 30.
    debt = DEBT | {"years": 3, "repayment": repayment}
    found = appraised([40, 40, 10], costs=REPLACED, finance={"debt": debt})
    assert found.loan.reserved == pytest.approx([0, 90, -90, 0])
    assert found.loan.service == pytest.approx([0, 20, 20, 20])
    assert found.figures["debt"] == pytest.approx(20 / 1.1 + 20 / 1.21 + 20 / 1.331)
    assert found.equity[1:] == pytest.approx([10, 10, 10])


def test_a_replacement_that_its_year_can_pay_needs_no_reserve():
    found = appraised([55, 120.5], costs=REPLACED, finance={"debt": DEBT})
    assert (found.loan.amount, *found.loan.reserved) == pytest.approx([200, 0, 0, 0])


@pytest.mark.parametrize(
    ("repayment", "said"), [("annuity", "there is no loan"), ("sculpted", "in 1 of its 2 years")]
)
def test_a_year_without_cash_for_the_lender_is_named(repayment, said):
    case = problem([[1]], [[0], [60]], finance={"debt": DEBT | {"repayment": repayment}})
    (warning,) = Analysis(case, design(3), in_depth=False).warnings
    assert said in warning


def test_gearing_caps_the_debt():
    found = appraised([55, 60.5], finance={"debt": DEBT | {"max_gearing": 0.5}}).figures
    assert (found["debt"], found["min_dscr"]) == pytest.approx((150, 2))


def test_cover_after_tax_counts_the_interest_shield():
    # One year: D · 1.1 · 1.5 = 390 − 0.5 · (390 − 300 − 0.1 · D).
    tax, debt = {"rate": 0.5, "depreciation_years": 1}, DEBT | {"years": 1, "cover": "after_tax"}
    assert appraised([130], finance={"debt": debt, "tax": tax}).loan.amount == pytest.approx(
        345 / 1.6
    )


def test_debt_never_exceeds_cost_and_a_missing_irr_has_a_reason():
    rich = appraised([900, 900], finance={"debt": DEBT}).figures
    assert (rich["debt"], rich["equity_irr"]) == (pytest.approx(300), None)
    assert rich["equity_irr_note"] == "no money is put in"
    poor = appraised([0, 0], finance={"debt": DEBT}).figures
    assert (poor["debt"], poor["min_dscr"], poor["irr"]) == (0, None, None)
    assert poor["irr_note"] == "no rate makes the NPV zero"


def test_yield_levels():
    # The record's standard deviation is 4 %, and with a stated 3 % one year's is 5 %.
    levels = yield_levels(
        np.full(10, 1000.0), [spread_of(np.array([960, 1000, 1040.0]), None, [0.03])]
    )
    by_name = {(found.level, found.span_years): found.mwh_per_year for found in levels}
    assert by_name[50, 1] == 1000
    assert by_name[90, 1] == pytest.approx(1000 - 1.28155 * 50, abs=0.01)
    assert by_name[99, 10] == pytest.approx(1000 - 2.32635 * (30**2 + 40**2 / 10) ** 0.5, abs=0.01)
