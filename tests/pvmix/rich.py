"""A farm and a site that use most of a study's keys, and a way to read all that a run gives."""

import re
from pathlib import Path

import numpy as np
import polars as pl

ROOT = Path(__file__).resolve().parents[2]
TABLES = re.findall(r"### results/(\w+)", (ROOT / "data_lake/README.md").read_text("utf-8"))
# What tells runs and cases apart, whatever their results.
IDS = ["study", "run_id", "resolved_study", "profiles_dataset", "solve_seconds"]

COMMON = {
    "site": {"latitude": 36.1, "longitude": -79.95, "timezone": "America/New_York"},
    "resource": {"profiles": "profiles.csv"},
    "degradation": {"initial": 0.01, "yearly": 0.01},
    "output": {"hourly": False},
}
FARM = COMMON | {
    "prices": {
        "high": {"curve": {"baseload_per_mwh": {2027: 90, 2028: 100}}},
        "low": {"curve": {"baseload_per_mwh": 70, "midday_dip": 0.9}},
    },
    "limits": {
        "poi_mw": 10,
        "parcels": {"plain": {"area_ha": 9}, "slope": {"area_ha": 9, "structures": ["fixed"]}},
    },
    "configurations": {
        "a": {"structure": "fixed", "area_ha_per_mw": 1},
        "b": {"structure": "single_axis", "area_ha_per_mw": 1.2},
    },
    "inverter": {"capex_per_mw_ac": 5000},
    "contracts": {
        "offtake": {"type": "ppa", "price_per_mwh": 60, "share": 0.3},
        "firm": {"type": "baseload_ppa", "price_per_mwh": 85, "mw": 1},
    },
    "costs": {
        "capex": {"base": 9000, "tranches": [{"up_to_mw": 4, "per_mw": 9e4}, {"per_mw": 7e4}]},
        "opex": {"tranches": [{"per_mw": 3000}]},
        "surcharges": {"single_axis": {"capex_per_mw": 4000}, "fixed": {"opex_per_mw": 100}},
        "replacements": [{"year": 1, "per_mw": 2000}],
    },
    "finance": {
        "first_year": 2027,
        "lifetime_years": 2,
        "discount_rate": 0.07,
        "inflation": 0.02,
        "tax": {"rate": 0.25, "depreciation_years": 4, "depreciation": "declining"},
        "debt": {"interest": 0.05, "years": 2, "dscr": 3},
    },
    "risk": {"weight": 0.3, "frontier_points": 2, "yearly_variability": 0.03},
}
DAY = [{"period": "day", "days": ["weekday"], "hours": [[8, 20]]}, {"period": "night"}]
SITE = COMMON | {
    "load": {"yearly_kwh": 90_000, "weekday_shape": [3] * 7 + [9] * 12 + [5] * 5},
    "tariff": {
        "calendar": DAY,
        "holidays": {"country": "ES"},
        "import": {
            "price_per_mwh": {"day": 200, "night": 90},
            "toll_per_mwh": 30,
            "growth": 0.02,
        },
        "export": {"scheme": "sell", "price_per_mwh": 40, "growth": 0.01},
        "power": {
            "calendar": DAY,
            "contracted_kw": {"day": 12, "night": 12},
            "price_per_kw_year": {"day": 9, "night": 30},
            "growth": 0.02,
            "excess": {"method": "maximum", "price_per_kw": 3},
        },
        "taxes": {"duty": {"rate": 0.05}, "vat": {"rate": 0.2, "base": ["energy", "duty"]}},
    },
    "incentives": {
        "streams": {
            "premium": {"energy": "generated", "per_mwh": 10, "escalation": 0.05},
            "bonus": {"energy": "exported", "per_mwh": 5},
        },
        "grants": {"state": {"capex_share": 0.1}, "town": {"fixed": 100}},
    },
    "configurations": {
        "a": {"structure": "fixed", "area_m2": 150},
        "b": {"structure": "fixed", "area_m2": 150},
    },
    "costs": {"capex": {"tranches": [{"per_mw": 3e5}]}, "opex": {"tranches": [{"per_mw": 9000}]}},
    "finance": {"first_year": 2027, "lifetime_years": 2, "discount_rate": 0.05},
}
BATTERY = {"capex_per_mw": 2000, "capex_per_mwh": 9000, "round_trip_efficiency": 0.9}


def write_inputs(folder):
    """`a` and its `twin` shine early and `b` late, in `profiles.csv` and over two `years.csv`."""
    rng = np.random.default_rng(0)
    time = np.arange("2022-01-01", "2024-01-01", dtype="datetime64[h]").astype("datetime64[m]")
    hour, clear = np.arange(len(time)) % 24, np.repeat(rng.uniform(0.3, 1, 730), 24)
    a, b = (clear * np.sin(np.pi * (hour - rise) / 11).clip(0) * (hour > rise) for rise in (10, 12))
    stamps = [f"{stamp}Z" for stamp in time]
    power = pl.DataFrame({"time": stamps, "a": a, "twin": a, "b": b})
    power.write_csv(folder / "years.csv", float_precision=3)
    power[8760:].write_csv(folder / "profiles.csv", float_precision=3)
    for name, mean in (("one", 60), ("other", 80)):
        values = rng.gamma(9, mean / 9, len(time))
        table = pl.DataFrame({"time": stamps, "value": values})
        table.write_csv(folder / f"{name}.csv", float_precision=2)


def results(run, *, without=()):
    """Every table of results, with its rows sorted."""
    found = {}
    for name in TABLES:
        if name not in ("runs", "datasets", *without):
            table = run.table(name).drop(*IDS, *without, strict=False)
            found[name] = table.sort(table.columns)
    return found
