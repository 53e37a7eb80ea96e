"""The optimiser sees one plant, and never asks whether it is a farm or a site."""

import ast
from pathlib import Path

import pytest

import model.optimize

FOLDER = Path(model.optimize.__file__).parent
# Only a site has these. `load_mwh` and `peak_load_mw` are amounts, which are 0 at a farm.
OF_A_SITE = {"load", "demand", "tariff", "meter", "Demand", "Retail", "Market", "has_load"}
AMOUNTS = {"load_mwh", "peak_load_mw"}


def names_in(node):
    """HiGHS's method `load` is told apart by being called."""
    called = [each.func for each in ast.walk(node) if isinstance(each, ast.Call)]
    for each in ast.walk(node):
        if isinstance(each, ast.Attribute) and not (each.attr == "load" and each in called):
            yield each.attr
        elif isinstance(each, ast.Name | ast.alias):
            yield getattr(each, "id", None) or each.name


def questions(source):
    tree = ast.parse(source)
    found = set(names_in(tree)) & OF_A_SITE
    for node in ast.walk(tree):
        if isinstance(node, ast.If | ast.IfExp | ast.While):
            found |= set(names_in(node.test)) & AMOUNTS
        elif isinstance(node, ast.BoolOp):
            found |= set(names_in(node)) & AMOUNTS
    return found


def test_no_source_asks_whether_there_is_a_load():
    sources = {path.relative_to(FOLDER): path.read_text("utf-8") for path in FOLDER.rglob("*.py")}
    assert Path("benders/subproblem.py") in sources
    assert {path: asked for path, text in sources.items() if (asked := questions(text))} == {}


@pytest.mark.parametrize(
    "source",
    ["is_site = bus.load", "1 if bus.load_mwh.any() else 0", "isinstance(offtake, Retail)"],
)
def test_such_a_question_is_found(source):
    assert questions(source)
