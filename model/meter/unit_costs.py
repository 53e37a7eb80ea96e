"""What a MWh costs a site, each figure levelised over the life."""

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import CashFlows, discount_weights, in_periods
from model.finance.owner import loan_shares
from model.finance.returns import ratio
from model.study import Study
from model.study.incentives import plain


def unit_costs(
    study: Study,
    cash: CashFlows,
    generated_mwh: Floats,
    load_mwh: Floats,
    bill_before: Floats,
    bill_after: Floats,
) -> dict[str, float | None]:
    """From yearly energy and bills. `cash.revenue` includes the saving on the bill."""
    weights = discount_weights(study.finance)
    yearly = weights[-study.finance.lifetime_years :]
    made, used = float(yearly @ generated_mwh), float(yearly @ load_mwh)
    spent = cash.costs + cash.grants + cash.loan
    before, after, npv = yearly @ bill_before, yearly @ bill_after, weights @ cash.net
    ratios = {
        "lcoe_per_mwh": (weights @ spent, made),
        "owner_lcoe_per_mwh": (weights @ (spent + _interest_less_relief(study, cash)), made),
        "electricity_cost_before_per_mwh": (before, used),
        "electricity_cost_after_per_mwh": (before - npv, used),
        # As published: the saving lowers the bill and is in the NPV too, so this can be negative.
        "net_electricity_cost_per_mwh": (after - npv, used),
    }
    return {name: ratio(cost, mwh) for name, (cost, mwh) in ratios.items()}


def _interest_less_relief(study: Study, cash: CashFlows) -> Floats:
    """By period: the loan's interest, less the tax that it, OPEX and depreciation would save."""
    finance, incentives = study.finance, study.incentives
    rate = finance.tax.rate if finance.tax else 0.0
    interest: Floats = np.zeros(len(cash.capex))
    if incentives:
        rate += sum(plain(tax.rate) for tax in incentives.taxes.values() if tax.deducts_interest)
        *_, shares = loan_shares(incentives.loan, finance.lifetime_years)
        interest = in_periods(finance, shares * cash.capex.sum())
    return interest - rate * (interest + cash.opex + cash.depreciation)
