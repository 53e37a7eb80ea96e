"""Sweeps of the base case: time beside PyPSA, memory, and the size of the report."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import BASE, Measured, markdown, measure, run_pypsa


def run_sweep(connections: int, workers: int) -> tuple[Measured, float]:
    """A hundred cases for each connection. Also returns the report's size in MB."""
    sweep = {
        "limits.poi_mw": np.linspace(50, 23, connections).tolist(),
        "limits.area_ha": list(range(50, 150, 10)),
        "costs.capex_factor": np.linspace(0.75, 1.2, 10).round(2).tolist(),
    }
    with tempfile.TemporaryDirectory() as lake:
        flags = (f"--set=sweep={json.dumps(sweep)}", f"--workers={workers}", f"--lake={lake}")
        ran = measure("pvmix", "run", str(BASE), "--json", *flags)
        report = measure("pvmix", "report", "--json", f"--lake={lake}").output["report"]
        return ran, Path(report).stat().st_size / 1e6


def run(long: bool) -> str:
    peer_seconds = run_pypsa(25).solve_seconds if long else None
    rows = []
    for connections in (1, 10):
        ran, report_mb = run_sweep(connections, workers=1)
        proven = sum(case["status"] == "optimal" for case in ran.output["cases"])
        share = f"{ran.wall_seconds / peer_seconds:.3f}" if peer_seconds else ""
        figures = (f"{ran.wall_seconds:.1f}", share, f"{ran.peak_mb:,.0f}", f"{report_mb:.2f}")
        rows.append((f"{100 * connections:,}", f"{proven:,}", *figures))
    head = ["Cases", "Proven", "Command, s", "Share of PyPSA's", "Peak MB", "Report, MB"]
    note = f"\n\nPyPSA took {peer_seconds:,.0f} s for one 25-year case." if peer_seconds else ""
    return markdown(head, rows) + note
