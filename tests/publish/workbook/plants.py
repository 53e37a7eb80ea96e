"""Small studies that between them use every part of the financial model."""

import numpy as np
import polars as pl
import yaml

from tests.making import PLAIN, merged, write_study
from tests.publish.report.sites import SITES

FARM = merged(
    PLAIN,
    {
        "configurations": {"b": {"structure": "fixed", "area_ha_per_mw": 2}},
        "prices": {"low": {"file": "prices.csv", "factor": 0.8, "weight": 0}},
        "inverter": {"capex_per_mw_ac": 20_000, "opex_per_mw_ac": 300},
        "degradation": {"yearly": 0.01},
        "contracts": {
            "=sale": {"type": "ppa", "share": 0.6, "price_per_mwh": 55, "years": 3}
            | {"escalation": 0.02}
        },
        "sales": {"fees_per_mwh": 1.5, "revenue_tax": 0.07, "guarantees_per_mwh": 0.5},
        "costs": {
            "capex": {"tranches": [{"per_mw": 170_000}]},
            "capex_items": {
                "+grid": {"fixed": 200_000, "per_mw_ac": 10_000, "per_ha": 500},
                "margin": {"share": 0.05, "of": ["field", "+grid"]},
                "contingency": {"share": 0.03},
                "insured": {"share": 0.1, "of": ["margin"]},
            },
            "opex_items": {"care": {"per_mw": 4000}, "overhead": {"share": 0.1}},
            "rent_per_ha": 500,
            "opex_capex_share": 0.004,
            "replacements": [{"year": 3, "per_mw": 45_000, "capex_share": 0.02}],
            "decommissioning_per_mw": 3000,
            "residual_capex_share": 0.05,
        },
        "finance": {
            "first_month": 8,
            "lifetime_years": 7,
            "discount_rate": 0.07,
            "inflation": 0.02,
            "construction": [0.3, 0.7],
            "tax": {"rate": 0.25, "depreciation_years": 4},
            "debt": {"interest": 0.05, "years": 5, "dscr": 1.3, "merchant_dscr": 1.8}
            | {"yield_level": 90, "prices": "low", "cover": "after_tax", "max_gearing": 0.8}
            | {"reserve_months": 6, "fee_share": 0.02, "closing_cost": 20_000}
            | {"deducts_fees": True},
        },
        "risk": {"yearly_variability": 0.04, "frontier_points": 0, "regret": False},
    },
)
WIND = {
    "profile": {"file": "wind.csv", "column": "mw", "capacity_mw": 1},
    "opex_per_mwh": 2,
    "yearly_variability": 0.06,
}
OWN_METER = {"metered_at": "generator", "generators": ["pv"]}
BATTERY = {
    "capex_per_mw": 20_000,
    "capex_per_mwh": 30_000,
    "opex_per_mw": 500,
    "round_trip_efficiency": 0.9,
}
WHOLE_YEARS = {"first_month": 1, "lifetime_years": 5}
STUDIES = {
    "farm": FARM,
    "annuity": merged(
        FARM,
        {
            "contracts": {
                "cfd": {"type": "cfd", "share": 0.3, "price_per_mwh": 60, "start_year": 2},
                "firm": {"type": "baseload_ppa", "mw": 0.5, "price_per_mwh": 52, "years": 2},
            },
            "sales": {"fees_per_mwh": [1, 2, 3, 2, 1]},
            "finance": WHOLE_YEARS
            | {"inflation": [0.01, 0.05, 0.02, 0, 0.03], "debt": {"repayment": "annuity"}}
            | {"tax": {"depreciation": "declining"}},
        },
    ),
    "geared": merged(FARM, {"finance": {"debt": {"max_gearing": 0.3}}}),
    "real": merged(FARM, {"prices": {name: {"money_year": 2024} for name in ("central", "low")}}),
    "unsaved": merged(FARM, {"costs": {"replacements": [{"year": 3, "per_mw": 30_000}]}}),
    "hybrid": merged(
        FARM,
        {
            "wind": {"ridge": WIND | {"capex_per_mw": 400_000, "opex_per_mw": 9000}},
            "battery": BATTERY
            | {"import_mw": 2, "import_fee_per_mwh": 1, "wear_per_mwh": 1}
            | {"capacity_payment_per_mw": 4000, "replacement_years": [2]},
            "contracts": {
                "=sale": OWN_METER,
                "toll": {"type": "tolling", "share": 0.5, "price_per_mw_year": 30_000},
            },
            "finance": {"lifetime_years": 5},
        },
    ),
    "existing": merged(FARM, {"wind": {"old": WIND | {"existing_mw": 5}}}),
    "scenarios": merged(FARM, {"prices": {"low": {"factor": 0.5, "weight": 1}}})
    | {"contracts": {"floor": {"type": "floor", "share": 0.5, "price_per_mwh": 45}}},
    "home": merged(
        SITES["supported"],
        {
            "incentives": {
                "vat": 0.2,
                "streams": {"free": {"energy": "generated", "per_mwh": 9, "taxable": False}},
                "grants": {
                    "capped": {"capex_share": 0.2, "max_capex": 2100, "fixed": 50},
                    "relief": {"capex_share": 0.1, "years": 2, "paid_as": "deduction"},
                },
                "taxes": {"local": {"rate": 0.1, "refunds_losses": False}},
            },
            "costs": {"replacements": [{"year": 2, "per_mw": 50_000}]},
        },
    ),
    "factory": merged(
        SITES["hourly"],
        {
            "incentives": {"grants": {"credit": {"per_kw": 20, "years": 2}}},
            "finance": {
                "tax": {"rate": 0.25, "depreciation_years": 9},
                "debt": {"interest": 0.06, "years": 3, "max_gearing": 0.5, "repayment": "annuity"},
            },
        },
    ),
}
DESIGNS = {
    "hybrid": {"design": {"a": 8, "b": 8, "ridge": 3}, "battery_mw": 2, "battery_mwh": 4},
    "home": {"design": {"b": 0.004}},
    "factory": {"design": {"b": 0.004}},
}


def write_plant(folder, name):
    """Its prices are all above the fees, so a change of them curtails nothing."""
    path, hour = write_study(folder), np.arange(8760)
    price = 50 + 20 * np.sin(hour * 2 * np.pi / 24) + 5 * np.cos(hour / 900)
    years = {str(2026 + at): price * (1 + 0.03 * at) for at in range(8)}
    pl.DataFrame({"hour": hour + 1} | years).write_csv(folder / "prices.csv")
    wind = pl.Series("mw", 0.4 + 0.35 * np.sin(hour / 7))
    pl.read_csv(folder / "profiles.csv").select("time", wind).write_csv(folder / "wind.csv")
    path.write_text(yaml.safe_dump(STUDIES[name]), "utf-8")
    return path, DESIGNS.get(name, {"design": {"a": 8, "b": 8}})
