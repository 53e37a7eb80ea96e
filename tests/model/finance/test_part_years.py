"""A start after January, on years that have one hour in each month."""

import numpy as np
import pytest
from pyxirr import DayCount, xirr

from model import calendar
from model.analysis.case import Analysis
from model.analysis.losses import loss_table
from model.analysis.solution import optimise
from model.problem import Problem, scenarios_of
from model.study import Study
from tests.making import PLAIN, SLOTS, design, merged, random_case

MONTHS = np.searchsorted(calendar.month_of_slot(60), np.arange(12))


def monthly(profile, price, month, **changes):
    """`profile` is by [candidate, month, hour], and `price` by [calendar year, month, hour]."""
    profile, price = np.array(profile, float), np.array(price, float)
    finance = {"first_month": month, "lifetime_years": len(price) - (month > 1)}
    study = Study.model_validate(merged(merged(PLAIN, {"finance": finance}), changes))

    def on_slots(values, filler):
        found = np.full((len(values), SLOTS), filler)
        found[:, MONTHS[:, None] + np.arange(values.shape[2])] = values
        return found

    prices = {"central": study.finance.life.within(on_slots(price, np.nan), 60)}
    return Problem(study, {2023: on_slots(profile, 0.0)}, prices, scenarios_of(study, (2023,)))


def from_october(**changes):
    """A MW gives a MWh a month for two years, at 10, 20 and 30 in the three calendar years."""
    case = monthly(
        np.ones((1, 12, 1)), np.ones((3, 12, 1)) * [[[10]], [[20]], [[30]]], 10, **changes
    )
    return Analysis(case, design(1), in_depth=False)


def test_cash_tax_and_returns_by_hand():
    finance = {
        "discount_rate": 0.1,
        "inflation": 0.5,
        "tax": {"rate": 0.5, "depreciation_years": 1},
    }
    found = from_october(costs={"opex": {"base": 8}}, finance=finance)
    cash, times = found.solution.appraisal.cash, np.array([0, 0.25, 1.25, 2])
    assert cash.revenue == pytest.approx([0, 30, 240, 270])
    # The two years of operation cost 12 and 18.
    assert cash.opex == pytest.approx([0, 3, 9 + 4.5, 13.5])
    assert cash.depreciation == pytest.approx([0, 25, 75, 0])
    assert cash.net == pytest.approx(net := [-100, 26, 150.75, 128.25])
    assert found.figures["npv"] == pytest.approx(net @ 1.1**-times)
    dates = ["2026-10-01", "2027-01-01", "2028-01-01", "2028-10-01"]
    assert found.figures["irr"] == pytest.approx(xirr(dates, net, day_count=DayCount.THIRTY_E_360))
    assert found.figures["payback_years"] == pytest.approx(0.25 + 74 / 150.75)
    assert found.problem.study.finance.period_years == [2026, 2026, 2027, 2028]


def test_a_contract_ends_and_escalates_on_the_anniversary():
    ppa = {"type": "ppa", "price_per_mwh": 100}
    for terms, revenue in (
        ({"years": 1}, [300, 900 + 3 * 20, 270]),
        ({"escalation": 0.1}, [300, 900 + 330, 990]),
        ({"start_year": 2}, [30, 9 * 20 + 300, 900]),
    ):
        cash = from_october(contracts={"p": ppa | terms}).solution.appraisal.cash
        assert cash.revenue[1:] == pytest.approx(revenue)


def test_p_values_and_the_loss_table_are_of_whole_years_of_operation():
    found = from_october(risk={"yearly_variability": 0.1})
    assert found.metered_yield.levels[0].mwh_per_year == pytest.approx(12)
    table = loss_table(found.problem, found.design, found.solution.appraisal)
    assert table == pytest.approx({"power as given in files": 24})


def test_the_loan_runs_from_the_start_for_its_whole_years():
    debt = {"interest": 0.1, "years": 1, "dscr": 3, "reserve_months": 6}
    found = from_october(finance={"debt": debt})
    loan = found.solution.appraisal.loan
    # Nine months of the second calendar year are in the term.
    assert loan.service == pytest.approx([0, 10, 60, 0])
    assert loan.amount == pytest.approx(10 / 1.1**0.25 + 60 / 1.1)
    assert loan.principal.sum() == pytest.approx(loan.amount)
    assert loan.service_reserve == pytest.approx([20, 40, 0, 0])
    assert found.figures["min_dscr"] == pytest.approx(3)


def test_the_last_part_year_of_a_loan_has_its_own_months_and_no_later_replacement():
    # A month earns 10 until June and 40 from July. The term ends in June, before the replacement.
    price = np.ones((3, 1, 1)) * np.repeat([10, 40], 6)[:, None]
    costs = {"opex": {"base": 24}, "replacements": [{"year": 1, "per_mw": 500}]}
    finance = {"debt": {"interest": 0, "years": 1, "dscr": 4}}
    case = monthly(np.ones((1, 12, 1)), price, 7, costs=costs, finance=finance)
    loan = Analysis(case, design(1), in_depth=False).solution.appraisal.loan
    assert loan.service == pytest.approx([0, (240 - 12) / 4, (60 - 12) / 4, 0])


@pytest.mark.parametrize("seed", range(16))
def test_the_two_methods_agree(seed):
    rng, case = np.random.default_rng(seed), random_case(seed)
    life = len(case["price"]["low"]) + 1
    contracts = [
        {"p": {"type": "cfd", "price_per_mwh": 2e4, "share": 0.5, "years": 1, "escalation": 0.1}},
        {"p": {"type": "baseload_ppa", "price_per_mwh": 2e4, "mw": 2, "years": 1}},
        {"p": {"type": "tolling", "price_per_mw_year": 9000, "share": 0.5, "years": 1}},
        {},
    ][seed % 4]
    battery = {"capex_per_mw": 9000, "capex_per_mwh": 9000, "round_trip_efficiency": 0.85}
    battery |= {"fade": 0.1, "replacement_years": [1], "capacity_payment_per_mw": 900}
    items = {"grid": {"fixed": 5e4, "per_ha": 900}, "contingency": {"share": 0.05}}
    keys = {name: case[name] for name in ("configurations", "limits", "costs")} | {
        "contracts": contracts,
        "battery": battery if seed % 4 > 1 or seed > 11 else None,
        "sales": {"revenue_tax": 0.07, "fees_per_mwh": rng.uniform(0, 900, life).tolist()},
        "degradation": {"yearly": 0.05},
        "finance": {
            "discount_rate": 0.07,
            "inflation": 0.03,
            "tax": {"rate": 0.3, "depreciation_years": 2},
        },
    }
    keys = merged(keys, {"costs": {"capex_items": items}})
    data = rng.random((4, 12, 2)), rng.normal(2e4, 2e4, (life + 1, 12, 2)), int(rng.integers(2, 13))
    fast, full = (
        optimise(monthly(*data, **keys, solver={"method": it})) for it in ("decomposition", "full")
    )
    assert fast.status == full.status == "optimal"
    assert fast.design.mw.any()
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=2e-6, abs=1)
