"""What a support scheme adds to the cash flows: grants, a loan and the owner's taxes, by year."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from model.calendar import Floats
from model.study.incentives import Incentives, OwnerLoan, plain


def granted(incentives: Incentives, size: Mapping[str, float], years: int) -> dict[str, Floats]:
    """The grants, by how they are paid."""
    found: dict[str, Floats] = {"cash": np.zeros(years), "deduction": np.zeros(years)}
    built = size.get("built", float(size["total_mw"] > 0))
    for grant in incentives.grants.values():
        found[grant.paid_as][: grant.years] += (
            plain(grant.fixed) * built
            + plain(grant.per_kw) * 1000 * size["total_mw"]
            + plain(grant.capex_share) * min(size["capex"], grant.max_capex or np.inf)
        )
    return found


@lru_cache(maxsize=64)
def loan_shares(loan: OwnerLoan | None, years: int) -> tuple[float, Floats, Floats]:
    """The amount drawn, each year's instalment and the interest in it, as shares of CAPEX."""
    instalments, interest = np.zeros(years), np.zeros(years)
    if loan:
        # What is owed at a year's start is the present value of the instalments still to come.
        owed = np.cumsum((1 + loan.interest) ** -np.arange(1.0, loan.years + 1))[::-1]
        instalments[: loan.years] = loan.capex_share / owed[0]
        interest[: loan.years] = loan.interest * owed * instalments[0]
    instalments.flags.writeable = interest.flags.writeable = False
    return loan.capex_share if loan else 0.0, instalments, interest


def owner_depreciation(incentives: Incentives, capex: float, replaced: Floats) -> Floats:
    if not (span := incentives.depreciation_years):
        return np.zeros(len(replaced))
    bought = replaced / span
    bought[0] += capex / span
    return np.convolve(bought, np.ones(span))[: len(replaced)]


def owner_tax(incentives: Incentives, before_interest: Floats, interest: Floats) -> Floats:
    due = np.zeros(len(interest))
    for tax in incentives.taxes.values():
        base = before_interest - interest if tax.deducts_interest else before_interest
        due += plain(tax.rate) * (base if tax.refunds_losses else np.maximum(base, 0))
    return due
