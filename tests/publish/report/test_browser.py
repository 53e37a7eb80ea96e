import shutil

from playwright.sync_api import sync_playwright

from tests.conftest import unavailable

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def test_it_shows_offline_and_prints(report, tmp_path):
    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    if not executable:
        unavailable("needs Chromium on the PATH")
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
