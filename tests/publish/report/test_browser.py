import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.conftest import unavailable
from tests.publish.report.test_committee import FINANCED

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
PIXELS_PER_MM = 96 / 25.4
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture
def executable():
    names = ("chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        unavailable("needs Chromium on the PATH")
    return found


def test_a_full_first_page_fits_on_one_sheet(report, executable):
    shapes = {"tilt_deg": 25, "azimuth_deg": 165, "gcr": 0.45}
    full = report(
        **FINANCED,
        description="A description of two lines. " * 8,
        configurations={"a": shapes, "b": shapes},
        inverter={"capex_per_mw_ac": 100},
        battery={"capex_per_mw": 1e5, "capex_per_mwh": 1e5, "round_trip_efficiency": 0.9},
        sweep={"limits.poi_mw": [10, 20]},
    )
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=executable, args=QUIET).new_page()
        page.set_content(full.html)
        page.emulate_media(media="print")
        page.set_viewport_size({"width": round(178 * PIXELS_PER_MM), "height": 800})
        height_mm = page.locator("#decision").bounding_box()["height"] / PIXELS_PER_MM
    assert 200 < height_mm < 267


def test_it_shows_offline_and_prints(report, executable, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(report(scenarios={"long" * 40: {}, "other": {}}).html, "utf-8")
    requests, errors = [], []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=executable, args=QUIET).new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(path.as_uri())
        boxes = [chart.bounding_box() for chart in page.locator(".chart > svg").all()]
        for width in (1280, 800, 400):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate(OVERFLOW) == 0
        pdf = page.pdf(prefer_css_page_size=True)
    assert requests == [path.as_uri()]
    assert errors == []
    assert len(boxes) >= 3
    assert all(box["width"] > 600 and box["height"] > 150 for box in boxes)
    assert pdf.startswith(b"%PDF")
