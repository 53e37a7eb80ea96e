"""A real factory's load at 15 minutes: by decomposition, and written out in full for HiGHS."""

from typing import Any

from benchmarks.candidates import GUADIX
from benchmarks.harness import ROOT, SHARED, beside_peer, life_of, median_run, run_pvmix

STUDY = ROOT / "configs" / "factory.yaml"
# The Korean steelworks' clock, which has no summer time, is moved under Guadix's sun.
REAL_LOAD: dict[str, Any] = {
    "step_minutes": 15,
    "site": {"latitude": 37.32, "longitude": -3.071, "timezone": "UTC"},
    "resource.weather_files": [str(GUADIX)],
    "load": {
        "file": str(SHARED / "data" / "load" / "years" / "Steel_industry_data.csv"),
        "yearly_kwh": None,
        "weekday_shape": None,
        "weekend_shape": None,
    },
    "tariff.power.contracted_kw": 630,
    "uncertainty": None,
    "output.hourly": False,
}


def run(long: bool) -> str:
    roofs = REAL_LOAD | life_of(5) | {"tariff.power": None, "tariff.export.scheme": "sell"}
    rows = [("Roofs, 5 years", median_run(STUDY, roofs))]
    rows.append(("Roofs and contract, 25 years", run_pvmix(STUDY, REAL_LOAD)))
    full = run_pvmix(STUDY, roofs | {"solver.method": "full"})
    table = beside_peer("Decisions", rows, "`full`: roofs, 5 years", full, "`full`")
    apart = abs(rows[0][1].case["objective"] / full.case["objective"] - 1)
    return f"{table}\n\nOver 5 years, the two optima differ by {apart:.0e}."
