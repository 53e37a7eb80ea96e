"""Runs pvmix and its peers as whole processes, and tabulates what they took."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ingest.study import load_cases

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
BASE = SHARED / "cases" / "base.yaml"
BASE_YEARS, BASE_RATE = 25, 0.07


@dataclass(frozen=True)
class Measured:
    wall_seconds: float
    peak_mb: float
    output: dict[str, Any]

    @property
    def case(self) -> dict[str, Any]:
        return self.output["cases"][0]

    @property
    def solve_seconds(self) -> float:
        return self.case["solve_seconds"]


def measure(*arguments: str, tree: Path = ROOT) -> Measured:
    """Run a Python module of a source tree. Its standard output must end in one JSON document."""
    with tempfile.TemporaryFile("w+") as out:
        started = time.perf_counter()
        command = [sys.executable, "-m", *arguments]
        env = os.environ | {"PREFECT_API_URL": "", "PYTHONPATH": str(tree)}
        process = subprocess.Popen(command, stdout=out, cwd=tree, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            raise SystemExit(f"failed: {' '.join(command)}")
        out.seek(0)
        text = "\n" + out.read()
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measured(seconds, peak_mb, json.loads(text[text.rindex("\n{") :]))


def run_pvmix(study: Path, overrides: dict[str, Any], *flags: str, tree: Path = ROOT) -> Measured:
    """The whole command, on an empty lake."""
    sets = [f"--set={key}={json.dumps(value)}" for key, value in overrides.items()]
    with tempfile.TemporaryDirectory() as lake:
        return measure(
            "pvmix", "run", str(study), "--json", f"--lake={lake}", *sets, *flags, tree=tree
        )


def median_run(study: Path, overrides: dict[str, Any], runs: int = 3) -> Measured:
    measured = [run_pvmix(study, overrides) for _ in range(runs)]
    return sorted(measured, key=lambda run: run.solve_seconds)[runs // 2]


@cache
def run_pypsa(years: int, study: Path = BASE) -> Measured:
    return measure("benchmarks.peer_pypsa", str(study), str(years))


def life_of(years: int) -> dict[str, Any]:
    """A shorter life, with CAPEX cut by the ratio of annuities so that a plant is still built."""

    def annuity(count: int) -> float:
        return (1 - (1 + BASE_RATE) ** -count) / BASE_RATE

    factor = annuity(years) / annuity(BASE_YEARS)
    return {"finance.lifetime_years": years, "costs.capex_factor": factor}


def linear_costs(study: Path) -> dict[str, Any]:
    """PyPSA has no tranches, so it pays the last one's price throughout."""
    costs = load_cases(study, {})[0].study.costs
    return {
        f"costs.{kind}": {"base": 0, "tranches": [{"per_mw": curve.tranches[-1].per_mw}]}
        for kind, curve in (("capex", costs.capex), ("opex", costs.opex))
    }


def markdown(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def beside_peer(
    title: str, runs: Sequence[tuple[str, Measured]], name: str, peer: Measured, tool: str = "PyPSA"
) -> str:
    rows = [
        (
            label,
            ran.case["status"],
            f"{ran.solve_seconds:.2f}",
            f"{ran.solve_seconds / peer.solve_seconds:.3f}",
            f"{ran.wall_seconds:.1f}",
            f"{ran.peak_mb:,.0f}",
        )
        for label, ran in (*runs, (name, peer))
    ]
    return markdown(
        [title, "Status", "Solve, s", f"Share of {tool}'s", "Command, s", "Peak MB"], rows
    )
