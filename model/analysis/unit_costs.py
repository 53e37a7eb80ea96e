"""What a MWh costs a site, each figure levelised over the life."""

from model.calendar import Floats
from model.finance.cashflow import CashFlows, discount_weights
from model.finance.returns import ratio
from model.study import Study
from model.study.incentives import plain


def unit_costs(
    study: Study,
    cash: CashFlows,
    deliverable_mwh: Floats,
    wear: Floats,
    load_mwh: Floats,
    bill_before: Floats,
    bill_after: Floats,
) -> dict[str, float | None]:
    """From yearly energy, wear and bills. `cash.revenue` includes the saving on the bill."""
    weights = discount_weights(study.finance)
    yearly = weights[-study.finance.lifetime_years :]
    made, used = float(yearly @ deliverable_mwh), float(yearly @ load_mwh)
    spent = weights @ (cash.costs + cash.grants + cash.loan) + yearly @ wear
    before, after, npv = yearly @ bill_before, yearly @ bill_after, weights @ cash.net
    ratios = {
        "lcoe_per_mwh": (spent, made),
        "owner_lcoe_per_mwh": (spent + weights @ _interest_less_relief(study, cash), made),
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
    if incentives:
        rate += sum(plain(tax.rate) for tax in incentives.taxes.values() if tax.deducts_interest)
    return cash.loan_interest - rate * (cash.loan_interest + cash.opex + cash.depreciation)
