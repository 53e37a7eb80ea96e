"""The wheel adds only `pvmix`, and works beside a user's modules of any other name."""

import json
import os
import site
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
import requests

from benchmarks.app import serving
from hatch_build import nested
from tests.making import WRITTEN_NPV, write_study

ROOT = Path(__file__).resolve().parents[2]
USERS_FILES = ("model.py", "flows/__init__.py", "ingest.py", "publish.py", "configs/__init__.py")


def build(source, target, folder):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder / target]
    subprocess.run(command, cwd=source, check=True, capture_output=True)
    [built] = (folder / target).iterdir()
    return built


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The unpacked wheel, built from the source distribution."""
    folder = tmp_path_factory.mktemp("build")
    with tarfile.open(build(ROOT, "sdist", folder)) as archive:
        archive.extractall(folder / "source", filter="data")
    [source] = (folder / "source").iterdir()
    with zipfile.ZipFile(build(source, "wheel", folder)) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def python(installed, tmp_path):
    """Python in a folder of the user's own modules. -S keeps an editable install off the path."""
    for name in USERS_FILES:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f'raise SystemExit("the user\'s {name} was imported")')
    path = os.pathsep.join([str(installed), *site.getsitepackages()])

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-S", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
        )
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout

    return run


def test_the_wheel_adds_only_pvmix_and_lacks_no_file(installed):
    assert [path.name for path in installed.iterdir() if path.suffix != ".dist-info"] == ["pvmix"]
    for package in ("flows", "ingest", "publish", "model", "configs"):
        for path in (ROOT / package).rglob("[!.]*.*"):
            if "__pycache__" not in path.parts:
                assert (installed / "pvmix/_internal" / path.relative_to(ROOT)).exists()


def test_the_demo_and_a_preset_work_beside_the_users_modules(python):
    assert json.loads(python("-m", "pvmix", "demo", "--json"))["cases"][0]["status"] == "optimal"
    python("-m", "pvmix", "init", "--latitude", 40, "--longitude", -3, "--poi-mw", 5)
    home = ROOT / "configs" / "home.yaml"
    python("-m", "pvmix", "check", home, "--set", "incentives.preset=de-2013-home")


def test_two_workers_and_the_report_work_beside_the_users_modules(python, tmp_path):
    study = write_study(tmp_path, sweep={"limits.poi_mw": [10, 5]})
    cases = json.loads(python("-m", "pvmix", "run", study, "--workers", 2, "--json"))["cases"]
    assert [case["npv"] for case in cases] == pytest.approx([WRITTEN_NPV, WRITTEN_NPV / 2])
    python("-m", "pvmix", "report", "-o", "r.html", "--workbook", "r.xlsx")
    assert "920,000 EUR" in (tmp_path / "r.html").read_text("utf-8")
    python("-m", "pvmix", "check", "r.xlsx")


def test_the_live_page_is_served_and_finds_its_templates(installed, python, tmp_path):
    python(
        "-c",
        "from pvmix._app import answer, desk\n"
        "own = desk.Desk('lake')\n"
        "own.open(desk.studies_of(None)['demo'])\n"
        "assert 'NPV' in answer._rendered('figures', own.result, None)['decision']",
    )
    with serving(tmp_path, env={"PYTHONPATH": str(installed), "PYTHONSAFEPATH": "1"}) as (
        address,
        _,
    ):
        assert "Pin this case" in requests.get(address, timeout=60).text


def test_every_module_imports_and_a_change_of_code_changes_the_fingerprint(python, installed):
    python(
        "-c",
        "import importlib, pkgutil, pvmix\n"
        "for module in pkgutil.walk_packages(pvmix.__path__, 'pvmix.'):\n"
        "    importlib.import_module(module.name)",
    )
    code = "from pvmix._internal.flows.provenance import fingerprint; print(fingerprint())"
    before = python("-c", code)
    with (installed / "pvmix/_internal/model/errors.py").open("a") as file:
        file.write("# changed\n")
    assert python("-c", code) != before


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from model.a import (\n    b,\n)", "from @model.a import (\n    b,\n)"),
        ("x = 'é'; from model import a", "x = 'é'; from @model import a"),
        ("import os, model.a as b", "import os, @model.a as b"),
        ("import model.a", "import @model as model, @model.a"),
        ("files('model'), import_module('model.a')", "files('@model'), import_module('@model.a')"),
        ("importlib.import_module(f'model.{x}')", "importlib.import_module(f'@model.{x}')"),
        ("lazy = ['model.a']", "lazy = ['@model.a']"),
        ("from .model import a\nimport models", None),
        ("say('model', 'model.py', 'from model import a')  # import model", None),
    ],
)
def test_only_the_names_of_modules_are_rewritten(source, expected):
    expected = (expected or source).replace("@", "pvmix._internal.")
    assert nested(source.encode(), {"model", "model.a"}).decode() == expected
