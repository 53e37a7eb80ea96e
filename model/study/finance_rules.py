"""What cost items, the lender's case, a bid and part years need of the other sections."""

from collections.abc import Iterator

from model.study.cost_items import RENT
from model.study.sections import Sections
from model.study.site_rules import Fault


def finance_faults(study: Sections) -> Iterator[Fault]:
    finance = study.finance
    for kind in ("capex", "opex"):
        for name, item in study.costs.items_of(kind).items():
            if item.per_mw_ac and not study.inverter:
                yield ("costs", f"{kind}_items", name), "per_mw_ac needs an `inverter`"
            if kind == "capex" and RENT in (item.of or ()) and RENT not in study.costs.capex_items:
                yield ("costs", "capex_items", name, "of"), "rent is a line of OPEX; remove it"
    if finance.debt and finance.debt.prices not in (None, *study.prices):
        yield ("finance", "debt", "prices"), f"is none of the entries: {', '.join(study.prices)}"
    if finance.bid:
        names, named = study.energy_contracts, finance.bid.contract
        if not names:
            yield ("finance", "bid"), "needs a contract to price; add one, at any price_per_mwh"
        elif named not in names and (named or len(names) > 1):
            yield ("finance", "bid"), f"set contract to one of {', '.join(names)}"
    if finance.life.has_part_years and finance.lifetime_years == 1 and study.limits.min_yearly_mwh:
        yield ("limits", "min_yearly_mwh"), "holds for whole calendar years, and the life has none"
