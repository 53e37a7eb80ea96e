"""The base case on grids of 100 to 10,000 candidates, from 16 years of weather."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from benchmarks.harness import BASE, SHARED, beside_peer, run_pvmix, run_pypsa
from ingest.study import load_cases

GUADIX = SHARED / "data" / "pvgis" / "spain" / "guadix_SA3_horizontal_components_2023.csv"


def write_long_record(path: Path) -> None:
    """No long horizontal record is at hand, so each year is Guadix's with nearby days swapped."""
    lines = GUADIX.read_text("utf-8").splitlines()
    first = next(i for i, line in enumerate(lines) if line.startswith("2023"))
    rows, out = lines[first : first + 8760], lines[:first]
    random = np.random.default_rng(0)
    for year in range(2005, 2021):
        days = np.clip(np.arange(365) + random.integers(-4, 5, 365), 0, 364)
        out += [
            f"{year}{row[4:13]}{rows[24 * days[i // 24] + i % 24][13:]}"
            for i, row in enumerate(rows)
        ]
    path.write_text("\n".join(out), "utf-8")


def grid(azimuths: int) -> dict[str, Any]:
    """Fifty candidates for each azimuth."""

    def around_south(reach_deg: float) -> list[float]:
        edges = np.linspace(180 - reach_deg, 180 + reach_deg, azimuths, endpoint=False)
        return (edges + reach_deg / azimuths).round(2).tolist()

    return {
        "fixed": {
            "structure": "fixed",
            "tilt_deg": {"from": 10, "to": 45, "step": 5},
            "azimuth_deg": around_south(60),
            "gcr": [0.3, 0.4, 0.5, 0.6, 0.7],
        },
        "tracker": {
            "structure": "single_axis",
            "azimuth_deg": around_south(30),
            "gcr": {"from": 0.25, "to": 0.7, "step": 0.05},
            "backtracking": True,
            "max_angle_deg": 60,
        },
    }


def write_study(folder: Path, azimuths: int) -> Path:
    """The base case on that grid, with its weather."""
    weather, path = folder / "weather.csv", folder / "study.yaml"
    write_long_record(weather)
    study = load_cases(BASE, {})[0].study.model_dump(mode="json", by_alias=True, exclude_unset=True)
    study |= {"resource": {"weather_files": [str(weather)]}, "configurations": grid(azimuths)}
    path.write_text(yaml.safe_dump(study), "utf-8")
    return path


def run(long: bool) -> str:
    peer = run_pypsa(5)
    capped = {"limits.max_configurations": 2, "limits.min_block_mw": 5}
    plans: list[tuple[int, str, dict[str, Any]]] = [(2, "", {}), (20, "", {})]
    plans.append((20, ", at most 2 blocks of 5 MW or more", capped))
    plans += [(200, "", {})] * long
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for azimuths, note, overrides in plans:
            ran = run_pvmix(write_study(Path(folder), azimuths), overrides)
            rows.append((f"{50 * azimuths:,}{note}", ran))
    return beside_peer("Candidates", rows, "PyPSA: 7 candidates, 5 years", peer)
