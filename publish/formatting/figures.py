"""Which of a case's figures the terminal and the report list, each as a name and a text."""

from collections.abc import Collection
from dataclasses import replace

from publish.formatting import Row, is_site, money, number, objective_change, objective_of
from publish.formatting.labels import Labels

Pairs = list[tuple[str, str]]

HEADLINE = ("npv", "irr", "capex", "payback_years")
PART_LOAD = ("part_load_loss_mwh", "part_load_npv_loss")
WHERE_THEY_APPLY = (
    "bid_project_per_mwh",
    "bid_equity_per_mwh",
    "levelised_revenue_per_mwh",
    "capture_rate",
    "own_price_fall_per_mwh",
    "own_price_npv_loss",
    "curtailed_share",
    "inverter_mw_ac",
    "dc_ac_ratio",
    *PART_LOAD,
    "mw_per_poi_mw",
    "land_ha",
    "value_per_extra_poi_mw",
    "value_per_extra_ha",
    "firm_connection_npv",
    "added_mwh",
    "added_curtailment_mwh",
    "existing_npv",
    "simplicity_cost",
    "cvar",
)


def pairs(case: Row, currency: str, *keys: str) -> Pairs:
    """These columns of `cases`, each with any note that the case has on it."""
    labels, found = Labels(currency, is_site(case)), []
    for key in keys:
        label = labels.of("cases", key)
        if label.format == "money":
            # The name says what the amount is per.
            label = replace(label, unit=currency)
        if key == "simplicity_cost":
            text = objective_change(case, case[key], currency)
        else:
            text = label.text(case[key])
        note = case.get(f"{key}_note")
        found.append((label.name, f"{text} ({note})" if note else text))
    return found


def key_figures(case: Row, currency: str, without: Collection[str] = ()) -> Pairs:
    """`without` names those that are shown elsewhere."""
    if is_site(case):
        inverter = ["inverter_mw_ac"] if case["inverter_mw_ac"] else []
        inverter += [key for key in PART_LOAD if case[key] is not None]
        keys = (*HEADLINE, "discounted_payback_years", "npv_per_capex", *inverter)
        return pairs(case, currency, *(key for key in keys if key not in without))
    # From its parts, as older runs stored it per MWh sold.
    mwh = case["sold_mwh"] + case["curtailed_price_mwh"] - case["imported_mwh"]
    mwh = mwh if case["added_mwh"] is None else case["added_mwh"]
    case = {**case, "captured_price_per_mwh": case["revenue"] / mwh if mwh > 0 else None}
    prices = ("lcoe_per_mwh", "break_even_ppa_per_mwh", "captured_price_per_mwh")
    if not case["total_mw"]:
        case["mw_per_poi_mw"] = None
    others = (key for key in WHERE_THEY_APPLY if case[key] is not None)
    keys = (*HEADLINE, *prices, *others)
    figures = pairs(case, currency, *(key for key in keys if key not in without))
    if objective_of(case) == "undiscounted_profit":
        figures.insert(0, ("Undiscounted profit", money(case["objective"], currency)))
    return figures


def site_figures(case: Row, currency: str) -> Pairs:
    energy = ("yearly_load_kwh", "first_year_kwh", "self_consumption", "self_sufficiency")
    saving = ["contract_saving"] if case["contract_saving"] >= 1 else []
    costs = ("lcoe_per_mwh", "electricity_cost_before_per_mwh", "electricity_cost_after_per_mwh")
    paybacks = ("carbon_payback_years", "energy_payback_years")
    return pairs(case, currency, *energy, "bill_before", "bill_after", *saving, *costs, *paybacks)


def debt_figures(case: Row, currency: str) -> Pairs:
    if case["debt"] is None:
        return []
    sizing = [key for key in ("sizing_min_dscr", "sizing_yield_share") if case[key] is not None]
    return pairs(case, currency, "debt", "gearing", "equity_irr", "min_dscr", *sizing, "llcr")


def battery_figures(case: Row, currency: str) -> Pairs:
    if not case["battery_mw"]:
        return []
    duration = ("Duration", number(case["battery_mwh"] / case["battery_mw"], "hours", 1))
    recovered = [] if is_site(case) else ["curtailment_recovered_mwh"]
    keys = ("battery_cycles_per_year", *recovered, "battery_added_npv")
    # A time limit may have left some of them out.
    figures = [duration, *pairs(case, currency, *(key for key in keys if case[key] is not None))]
    if case["day_ahead_npv"] is None:
        return figures
    foresight = ("NPV with perfect foresight", money(case["npv"], currency))
    return [*figures, foresight, *pairs(case, currency, "day_ahead_npv")]
