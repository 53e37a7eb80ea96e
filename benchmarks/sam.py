"""Row effects and speed beside SAM's PVWatts, on the TMY3 year that ships with pvlib."""

import tempfile
import time
from itertools import product
from pathlib import Path
from typing import Any

import pvlib
from PySAM import Pvwattsv8

from benchmarks.harness import ROOT, markdown
from flows.steps.profiles import build_profiles, p50_yields
from flows.steps.raw import ingest_resource
from ingest.study import load_cases
from publish.lake.lake import Lake

WEATHER = str(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
# PVWatts always has rows; at this cover they are too far apart to matter.
OPEN_GCR = 0.01
BIFACIALITY = 0.7
TRACKER = {"structure": "single_axis", "max_angle_deg": 60}
CRYSTALLINE = {"shade_response": "crystalline"}
LAYOUTS: dict[str, dict[str, Any]] = {
    **{f"fixed {tilt}°": {"structure": "fixed", "tilt_deg": tilt} for tilt in (10, 20, 30, 40)},
    "tracker": TRACKER,
    "backtracking": TRACKER | {"backtracking": True},
    "fixed 30°, crystalline": {"structure": "fixed", "tilt_deg": 30} | CRYSTALLINE,
    "tracker, crystalline": TRACKER | CRYSTALLINE,
}
SPACINGS = (0.3, 0.4, 0.5, 0.6)


def sam_yield(layout: dict[str, Any]) -> float:
    model = Pvwattsv8.default("PVWattsNone")
    model.SolarResource.assign({"solar_resource_file": WEATHER, "use_wf_albedo": 0})
    model.SolarResource.albedo = [0.2] * 12
    is_tracker = layout["structure"] == "single_axis"
    model.SystemDesign.assign(
        {
            "system_capacity": 50_000,
            "dc_ac_ratio": 0.9,
            "array_type": 2 * is_tracker + layout.get("backtracking", False),
            "module_type": 0,
            "tilt": layout.get("tilt_deg", 0),
            "azimuth": layout.get("azimuth_deg", 180),
            "rotlim": layout.get("max_angle_deg", 60),
            "gcr": max(layout["gcr"], OPEN_GCR),
            "bifaciality": layout.get("bifaciality", 0),
        }
    )
    model.execute()
    return sum(model.Outputs.dc)


def our_yields(configurations: dict[str, Any]) -> tuple[dict[str, float], float]:
    """P50 yields and the seconds taken, from the weather file to profiles in the lake."""
    demo = load_cases(ROOT / "configs" / "demo.yaml", {})[0].study.model_dump(by_alias=True)
    study = load_cases(demo | {"configurations": configurations}, {})[0].study
    with tempfile.TemporaryDirectory() as lake:
        started = time.perf_counter()
        dataset = build_profiles(study, ingest_resource(study, lake), lake).dataset
        seconds = time.perf_counter() - started
        return dict(p50_yields(Lake(lake), dataset).rows()), seconds


def accuracy() -> str:
    cases = {}
    for (name, layout), gcr, bifaciality in product(LAYOUTS.items(), SPACINGS, (0, BIFACIALITY)):
        cases[f"{name}/{gcr}/{bifaciality}"] = layout | {"gcr": gcr, "bifaciality": bifaciality}
    cases |= {
        name: layout | {"backtracking": False, "gcr": 1e-6} for name, layout in LAYOUTS.items()
    }
    ours, _ = our_yields(cases)
    theirs = {name: sam_yield(layout) for name, layout in cases.items()}
    rows, worst = [], {0: 0.0, BIFACIALITY: 0.0}
    for name, bifaciality in product(LAYOUTS, worst):
        is_crystalline = "crystalline" in name
        if is_crystalline and bifaciality:
            continue
        cells = []
        for gcr in SPACINGS:
            a, b = (100 * y[f"{name}/{gcr}/{bifaciality}"] / y[name] for y in (ours, theirs))
            worst[bifaciality] = max(worst[bifaciality], 0 if is_crystalline else abs(a - b))
            cells.append(f"{a:.1f} / {b:.1f}")
        rows.append([name + ", bifacial" * bool(bifaciality), *cells])
    table = markdown(["pvmix / SAM, %", *(f"GCR {gcr}" for gcr in SPACINGS)], rows)
    return (
        f"{table}\n\nLeaving out `crystalline`, the largest difference is {worst[0]:.1f} points, "
        f"and {worst[BIFACIALITY]:.1f} for bifacial modules."
    )


def speed() -> str:
    rows = []
    spacing = {"gcr": {"from": 0.25, "to": 0.7, "step": 0.05}}
    fixed = {
        "structure": "fixed",
        "tilt_deg": list(range(5, 55, 5)),
        "azimuth_deg": list(range(135, 235, 10)),
    }
    trackers = LAYOUTS["backtracking"] | {
        "max_angle_deg": list(range(41, 61)),
        "azimuth_deg": [170, 175, 180, 185, 190],
    }
    for name, grid, one in (("fixed", fixed, "fixed 30°"), ("trackers", trackers, "backtracking")):
        for bifaciality in (0, BIFACIALITY):
            yields, seconds = our_yields({"grid": grid | spacing | {"bifaciality": bifaciality}})
            started = time.perf_counter()
            for _ in range(10):
                sam_yield(LAYOUTS[one] | {"gcr": 0.4, "bifaciality": bifaciality})
            sam_ms, our_ms = (time.perf_counter() - started) * 100, 1000 * seconds / len(yields)
            label = f"{len(yields):,} {name}" + ", bifacial" * bool(bifaciality)
            rows.append((label, f"{our_ms:.2f}", f"{sam_ms:.0f}", f"{sam_ms / our_ms:.0f}"))
    return markdown(["Candidates", "pvmix, ms each", "PVWatts, ms each", "Ratio"], rows)


def run(long: bool) -> str:
    return f"{accuracy()}\n\n{speed()}"
