"""Planes computed from PVGIS's horizontal file, beside PVGIS's own power for them."""

import re
from pathlib import Path

import numpy as np

from benchmarks.harness import BASE, SHARED, markdown
from ingest.sources import read_sources
from ingest.study import load_cases
from ingest.weather import read_power, read_weather
from model.resource.candidates import Layout
from model.resource.pv import output_of
from model.resource.sky import sky_of

FOLDER = SHARED / "data" / "pvgis" / "orientations" / "poland_SA2"


def plane_of(path: Path) -> tuple[int, int]:
    tilt, aspect = re.findall(r"(-?\d+)deg", path.name)
    return int(tilt), int(aspect) + 180


def compare() -> list[tuple[int, int, float, float, float]]:
    """Tilt, azimuth, both yields in kWh/kWp, and the hourly RMSE by day in W/kWp."""
    study = load_cases(BASE, {"site": {"latitude": 49.915, "longitude": 21.866}})[0].study
    files = {plane_of(path): read_sources([str(path)]) for path in FOLDER.glob("*.csv")}
    sky = sky_of(read_weather(files[0, 180], study)[0], study.site)
    rows = []
    for (tilt, azimuth), sources in sorted(files.items()):
        theirs = read_power(sources, study, "Fx30Az0")[0].kw_per_kwp
        ours = output_of(Layout("fixed", tilt, azimuth), sky, study.resource).kw_per_kwp
        rmse = 1000 * np.sqrt(np.mean((ours - theirs)[sky.lit] ** 2))
        rows.append((tilt, azimuth, 8760 * ours.mean(), 8760 * theirs.mean(), rmse))
    return rows


def run(long: bool) -> str:
    rows = [
        (
            f"{tilt}°",
            f"{azimuth}°",
            f"{a:,.0f}",
            f"{b:,.0f}",
            f"{100 * (a / b - 1):+.1f} %",
            f"{rmse:.0f}",
        )
        for tilt, azimuth, a, b, rmse in compare()
    ]
    head = ["Tilt", "Azimuth", "pvmix, kWh/kWp", "PVGIS", "Difference", "RMSE by day, W/kWp"]
    return markdown(head, rows)
