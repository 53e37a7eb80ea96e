"""Sun, wind and a battery on HyDesign's French site, beside PyPSA."""

import tempfile
from pathlib import Path

import yaml

from benchmarks.harness import SHARED, beside_peer, life_of, linear_costs, median_run, run_pypsa

SITE = str(SHARED / "samples" / "wind" / "france_good_wind_2012.csv.gz")
STUDY = {
    "extends": str(SHARED / "cases" / "battery.yaml"),
    "name": "france",
    "site": {"latitude": 48.744116, "longitude": -0.864258, "timezone": "UTC"},
    "resource": {"profiles": None, "weather_files": [SITE]},
    # The file lacks most of its last day.
    "prices": {"central": {"file": SITE, "column": "Price", "repeat": True, "max_gap_hours": 24}},
    "limits": {"poi_mw": 300, "area_ha": 500},
    # Low enough for all three to be built at these prices.
    "costs": {"capex": {"tranches": [{"per_mw": 220_000}]}},
    "battery": {"capex_per_mw": 25_000, "capex_per_mwh": 30_000},
    "wind": {
        "iea": {
            "speed": {"file": SITE, "elevation_m": 302},
            "turbine": "IEA_Reference_3.4MW_130",
            "hub_height_m": 110,
            "capex_per_mw": 900_000,
            "opex_per_mw": 12_600,
            "opex_per_mwh": 1.35,
            "area_ha_per_mw": 0.3,
            "degradation_yearly": 0.005,
        }
    },
}


def run(long: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (study := Path(folder, "france.yaml")).write_text(yaml.safe_dump(STUDY))
        # Turbines of 100 W stand for the peer's wind of any size.
        linear = life_of(1) | linear_costs(study) | {"wind.iea.turbine_mw": 1e-4}
        peer, one_year = run_pypsa(1, study), median_run(study, linear)
        whole = median_run(study, {})
    rows = [("pvmix, 25 years", whole), ("pvmix, 1 year", one_year)]
    apart, case = abs(one_year.case["objective"] / peer.case["objective"] - 1), whole.case
    return (
        f"{beside_peer('Sun, wind and battery', rows, 'PyPSA, 1 year', peer)}\n\n"
        f"Over one year, the two optima differ by {apart:.0e}. The 25-year design has "
        f"{case['total_mw']:.0f} MWp, {case['wind_mw']:.0f} MW of wind and a battery of "
        f"{case['battery_mw']:.0f} MW."
    )
