"""The manual builds and stands alone, and a reader who follows it sees what it shows."""

import shutil
import subprocess
import sys
from importlib.util import find_spec

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import sync_playwright

import pvmix
from docs.replay import ROOT, agrees, replay
from tests.conftest import unavailable
from tests.publish.report.test_browser import QUIET, executable  # noqa: F401

DOCS = ROOT / "docs"


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The reader's folder at the end of the tutorial."""
    folder = tmp_path_factory.mktemp("tutorial")
    replay(DOCS / "tutorial.md", folder)
    return folder


def test_the_tutorial_ends_with_its_report_workbook_and_plan(tutorial):
    assert {"report.html", "model.xlsx", "plan.kml"} <= {path.name for path in tutorial.iterdir()}


@pytest.mark.parametrize("page", sorted(DOCS.glob("how-to/*.md")), ids=lambda page: page.stem)
def test_a_how_to_page_follows_on_from_the_tutorial(tutorial, page, tmp_path):
    replay(page, shutil.copytree(tutorial, tmp_path / "folder"))


def test_the_extensions_work(tmp_path):
    replay(DOCS / "extending.md", tmp_path)


@pytest.mark.parametrize(
    ("shown", "is_true"),
    [
        ("Build 23.4 MWp of\ntracker_g0.4 in 2030. NPV 4,820,000", True),
        ("... 23.5 MWp ... NPV 4,820,100", True),
        ("... 23.6 MWp ...", False),
        ("... NPV 4,850,000", False),
        ("... tracker_g0.5 ...", False),
        ("... in 2031. ...", False),
        ("Build 23.4 MWp", False),
    ],
)
def test_a_page_may_shorten_output_but_not_change_it(shown, is_true):
    assert agrees(shown, "Build 23.4 MWp of tracker_g0.4 in 2030.\nNPV   4,820,000\n") is is_true


def test_the_notebook_is_stored_bare_and_runs(tmp_path, monkeypatch):
    notebook = nbformat.read(DOCS / "notebook.ipynb", as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    assert (tmp_path / "midday-dip.html").exists()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if not find_spec("mkdocs"):
        unavailable("needs the `docs` extra")
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    subprocess.run(command, cwd=ROOT, check=True)
    return folder


def test_the_site_has_the_data_dictionary_and_the_whole_api_but_no_code(site):
    assert 'id="resultscases"' in (site / "data_lake" / "index.html").read_text("utf-8")
    api = (site / "api.html").read_text("utf-8")
    assert [name for name in pvmix.__all__ if f'id="pvmix.{name}"' not in api] == []
    assert list(site.rglob("*.py*")) == []


def test_the_site_loads_nothing_from_outside(site, executable):  # noqa: F811
    requests = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)
        page = browser.new_page(offline=True)
        page.on("request", lambda request: requests.append(request.url))
        for path in sorted(site.rglob("*.html")):
            page.goto(path.as_uri())
    assert any(url.endswith("decision.png") for url in requests)
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
