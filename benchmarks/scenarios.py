"""The base case over many price scenarios, with a PPA, tax and CVaR."""

from typing import Any

import numpy as np

from benchmarks.harness import BASE, SHARED, beside_peer, run_pvmix, run_pypsa

COMMERCIAL = {
    "contracts": {"offtake": {"type": "ppa", "share": 0.3, "price_per_mwh": 42, "years": 10}},
    "finance.tax": {"rate": 0.25, "depreciation_years": 15},
    "risk": {"cvar_share": 0.2, "weight": 0.5},
}


def forecasts(count: int) -> dict[str, Any]:
    """Each has its own level and growth, so no two share an array."""
    random = np.random.default_rng(0)
    files = sorted((SHARED / "data" / "derived").glob("prices_*.csv"))
    return {"central": None} | {
        f"s{index}": {
            "file": str(files[index % 2]),
            "timezone": "UTC",
            "factor": random.uniform(0.9, 1.3),
            "escalation": random.uniform(-0.01, 0.01),
        }
        for index in range(count)
    }


def overrides_for(count: int) -> dict[str, Any]:
    return COMMERCIAL | {"prices": forecasts(count), "output.hourly": False}


def run(long: bool) -> str:
    peer = run_pypsa(5)
    rows = [
        (f"{count} of 25 years", run_pvmix(BASE, overrides_for(count))) for count in (10, 30, 100)
    ]
    return beside_peer("Scenarios", rows, "PyPSA: 1 of 5 years", peer)
