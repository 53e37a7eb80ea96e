"""Take the pictures of the tutorial and of the live page again: `python -m docs.pictures`.

It needs Chromium, LibreOffice and Poppler on the PATH.
"""

import io
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

from benchmarks.app import LAPTOP, SETTLED, serving
from docs.replay import ROOT, replay

SECTIONS = {"decision": "#decision", "plan": "#plan figure"}


def of_report(report: Path) -> Iterator[tuple[str, bytes]]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 900, "height": 900})
        page.goto(report.as_uri())
        for name, selector in SECTIONS.items():
            yield name, page.locator(selector).screenshot()


def of_workbook(workbook: Path) -> bytes:
    """The first printed page of Returns, without its footer."""

    def output(*command: str) -> bytes:
        return subprocess.check_output(command, cwd=workbook.parent)

    profile = f"-env:UserInstallation={(workbook.parent / 'office').as_uri()}"
    output("soffice", profile, "--headless", "--convert-to", "pdf", workbook.name)
    pdf = f"{workbook.stem}.pdf"
    pages = output("pdftotext", pdf, "-").decode().split("\f")
    number = str(1 + next(at for at, it in enumerate(pages) if it.lstrip().startswith("Returns")))
    return output("pdftoppm", "-png", "-r", "110", "-H", "1100", "-f", number, "-l", number, pdf)


def of_app(folder: Path) -> bytes:
    with serving(folder) as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport=LAPTOP)
        page.goto(address)
        page.wait_for_function(SETTLED)
        page.get_by_role("button", name="Cancel").wait_for(state="hidden")
        return page.screenshot(animations="disabled")


def save(name: str, png: bytes) -> None:
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image = ImageOps.expand(image.crop(ImageOps.invert(image).getbbox()), 16, "white")
    small = image.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    small.save(ROOT / "docs" / "tutorial" / f"{name}.png", optimize=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        replay(ROOT / "docs" / "tutorial.md", folder)
        for name, png in of_report(folder / "report.html"):
            save(name, png)
        save("workbook", of_workbook(folder / "model.xlsx"))
        (ROOT / "docs" / "app.png").write_bytes(of_app(folder))


if __name__ == "__main__":
    main()
