"""Sweeps of the base case: time beside PyPSA, memory, workers, and the size of the report."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import BASE, markdown, measure, run_pypsa


def run(long: bool) -> str:
    peer_seconds = run_pypsa(25).solve_seconds if long else None
    rows, seconds = [], {}
    for connections, workers in ((1, 1), (10, 1), (10, 2)):
        sweep = {
            "limits.poi_mw": np.linspace(50, 23, connections).tolist(),
            "limits.area_ha": list(range(50, 150, 10)),
            "costs.capex_factor": np.linspace(0.75, 1.2, 10).round(2).tolist(),
        }
        with tempfile.TemporaryDirectory() as lake:
            flags = (f"--set=sweep={json.dumps(sweep)}", f"--workers={workers}", f"--lake={lake}")
            ran = measure("pvmix", "run", str(BASE), "--json", *flags)
            report = measure("pvmix", "report", "--json", f"--lake={lake}").output["report"]
            report_mb = Path(report).stat().st_size / 1e6
        proven = sum(case["status"] == "optimal" for case in ran.output["cases"])
        seconds[workers] = ran.wall_seconds
        share = f"{ran.wall_seconds / peer_seconds:.3f}" if peer_seconds else ""
        figures = (f"{ran.wall_seconds:.1f}", share, f"{ran.peak_mb:,.0f}", f"{report_mb:.2f}")
        rows.append((f"{100 * connections:,}", f"{proven:,}", workers, *figures))
    head = ["Cases", "Proven", "Workers", "Command, s", "Share of PyPSA's", "Peak MB", "Report, MB"]
    note = f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one."
    note += f" PyPSA took {peer_seconds:,.0f} s for one 25-year case." if peer_seconds else ""
    return f"{markdown(head, rows)}\n\n{note}"
