"""The live page in Chromium: from a slider's release to new figures, and memory over many moves."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from playwright.sync_api import Page, sync_playwright

from benchmarks.commands import EARLIER, export
from benchmarks.harness import ROOT, markdown, run_pvmix

DEMO = ROOT / "configs" / "demo.yaml"
BATTERY = {
    "capex_per_mw": 70_000,
    "capex_per_mwh": 110_000,
    "round_trip_efficiency": 0.88,
    "hours": [2, 6],
}
SLIDERS = (
    "limits.poi_mw",
    "limits.area_ha",
    "prices.illustrative.factor",
    "prices.illustrative.curve.midday_dip",
    "costs.capex_factor",
    "finance.discount_rate",
)
LAPTOP: Any = {"width": 1366, "height": 768}
# Notes the time from each release of the mouse to the frame that shows the next answer.
STOPWATCH = """() => {
    window.laps = [];
    let released = null;
    const decision = document.querySelector(".decision");
    addEventListener("mouseup", event => released = event.timeStamp, true);
    new MutationObserver(() => {
        if (decision.ariaBusy === "true") return;
        const from = released;
        released = null;
        const stop = () => laps.push(performance.now() - from);
        if (from) requestAnimationFrame(() => setTimeout(stop));
    }).observe(decision, {attributeFilter: ["aria-busy"]});
}"""
SETTLED = "document.querySelector('.decision h1') && !document.querySelector('.q-tab-panel .stale')"


@contextmanager
def serving(
    folder: Path, *arguments: str, env: dict[str, str] | None = None
) -> Iterator[tuple[str, int]]:
    """The address that `pvmix app` prints, and its process id."""
    command = [sys.executable, "-m", "pvmix", "app", "--no-browser", *arguments]
    env = os.environ | {"PYTHONPATH": str(ROOT)} | (env or {})
    with subprocess.Popen(
        command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[1], server.pid
        finally:
            server.terminate()


def drag(page: Page, key: str, share: float) -> None:
    """Press the slider at this share of its length, and let go."""
    track = page.locator(f'[data-key="{key}"] .q-slider__track')
    box = track.bounding_box()
    assert box
    page.mouse.click(box["x"] + share * box["width"], box["y"] + box["height"] / 2)


def _moves(page: Page, count: int, seed: int, *, waits: bool) -> list[float]:
    """Seconds for each. Unless it `waits`, a move comes as soon as the last one's figures show."""
    rng = np.random.default_rng(seed)
    page.evaluate("laps.length = 0")
    for move in range(count):
        key = SLIDERS[move % len(SLIDERS)]
        now = page.locator(f'[data-key="{key}"] [role=slider]')
        low, at, high = (
            float(now.get_attribute(f"aria-value{it}") or 0) for it in ("min", "now", "max")
        )
        # To the other side of the middle, so that every move is a change.
        side = 1 if at <= (low + high) / 2 else -1
        drag(page, key, 0.5 + side * rng.uniform(0.03, 0.15))
        page.wait_for_function(f"laps.length > {move}", timeout=60_000)
        if waits:
            page.wait_for_function(SETTLED, timeout=60_000)
    return [lap / 1000 for lap in page.evaluate("laps")]


def _resident_mb(pid: int) -> float:
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)])) / 1024


def run(long: bool) -> str:
    rows, memory = [], []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        earlier = export(EARLIER, Path(folder, "earlier"))
        with serving(Path(folder)) as (address, pid):
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
                viewport=LAPTOP
            )
            page.goto(address)
            page.wait_for_function(SETTLED, timeout=60_000)
            page.evaluate(STOPWATCH)
            for name, overrides, target in (
                ("The demo", {}, 0.1),
                ("With a battery", {"battery": BATTERY}, 0.25),
            ):
                if overrides:
                    page.get_by_role("switch", name="Battery").click()
                    page.wait_for_selector('[data-key="battery.capex_per_mwh"]', timeout=60_000)
                    page.wait_for_function(SETTLED, timeout=60_000)
                before = median(
                    run_pvmix(DEMO, overrides, tree=earlier).wall_seconds for _ in range(5)
                )
                laps = _moves(page, 30, 0, waits=True)
                seconds = (f"{it:.3f}" for it in (median(laps), max(laps)))
                rows.append(
                    (name, *seconds, f"{before:.1f}", f"{median(laps) / before:.3f}", target)
                )
            page.get_by_role("switch", name="Battery").click()
            page.wait_for_selector('[data-key="battery.capex_per_mwh"]', state="detached")
            for part in range(1, 6):
                for tenth in range(20):
                    _moves(page, 10, 20 * part + tenth, waits=long)
                    page.wait_for_function(SETTLED, timeout=60_000)
                memory.append(f"{_resident_mb(pid):,.0f}")
    head = ["Study", "Median, s", "Slowest, s", f"{EARLIER}'s command, s", "Share of it", "Target"]
    moves = ["Further moves", *(f"{200 * part:,}" for part in range(1, 6))]
    return f"{markdown(head, rows)}\n\n{markdown(moves, [['Server memory, MB', *memory]])}"
