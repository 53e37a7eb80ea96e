"""The docs say what the code does."""

import pkgutil
import re
import shutil

import duckdb
import pytest

import pvmix
from docs.generate import GENERATED, ROOT, filled
from tests.making import write_study

PAGES = [ROOT / "README.md", ROOT / "data_lake" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
# Its blocks build on each other, so tests/test_manual.py runs them.
EXTENDING = ROOT / "docs" / "extending.md"


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(code, id=f"{page.stem}-{index}")
        for page in PAGES
        if page != EXTENDING
        for index, code in enumerate(pattern.findall(page.read_text("utf-8")))
    ]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "configs", tmp_path / "configs")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(("page", "name", "make"), GENERATED)
def test_generated_parts_are_current(page, name, make):
    text = page.read_text("utf-8")
    assert text == filled(text, name, make()), "run `python -m docs.generate`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_functions_named_in_the_docs_exist():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    sources = [path for top in ("model", "ingest", "flows") for path in (ROOT / top).rglob("*.py")]
    modules = [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in sources]
    keys = set(re.findall(r"\| `(\w+)`", (ROOT / "docs" / "study.md").read_text("utf-8")))
    checked = 0
    for name in set(re.findall(r"`((?:[a-z_0-9]+\.)+[A-Za-z_.]+)`", text)):
        head = re.sub(r"(\.[A-Z]\w*)?\.\w+$", "", name)
        homes = [module for module in modules if f".{module}".endswith(f".{head}")]
        is_key = name.split(".")[-1] in keys
        if (
            homes
            and not is_key
            and not re.search(r"\.(py|yaml|csv|html|xlsx|kml|geojson|NAME)\b", name)
        ):
            assert any(resolves(home + name.removeprefix(head)) for home in homes), name
            checked += 1
    assert checked > 20


def resolves(name):
    try:
        return pkgutil.resolve_name(name) is not None
    except AttributeError:
        return False


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    folder = tmp_path_factory.mktemp("docs")
    pvmix.run(write_study(folder), lake=folder / "data_lake")
    return folder / "data_lake"


@pytest.mark.parametrize("query", blocks("sql"))
def test_queries_run(lake, query, monkeypatch):
    monkeypatch.chdir(lake.parent)
    assert [row[-1] for row in duckdb.sql(query).fetchall()] in ([10, 10], [0, 0])


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples_run(clone, lake, code, capsys):
    shutil.copytree(lake, clone / "data_lake")
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("text", [b for b in blocks("yaml") if "extends: demo" in b.values[0]])
def test_study_examples_are_valid(clone, text):
    (clone / "configs" / "mine.yaml").write_text(text, "utf-8")
    assert pvmix.check("configs/mine.yaml") == []
