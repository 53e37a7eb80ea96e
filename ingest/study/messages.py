"""Pydantic's list of errors as one message: the file, the line, the key and the fix."""

import re
from dataclasses import dataclass, replace
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ingest.study.nodes import Node
from ingest.study.schema import Shape
from ingest.study.sweep import SECTIONS
from ingest.text import listing, nearest
from model.errors import InputError
from model.study import StudyRuleError

_KINDS = {
    "float": "a number",
    "finite": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list",
    "list": "a list",
    "dict": "a mapping of keys to values",
    "model": "a mapping of keys to values",
}
_WRONG_KIND = ("_type", "_parsing", "_from_float", "finite_number", "literal_error")


@dataclass(frozen=True)
class _Place:
    # The value here or, where it is absent, the nearest one that encloses it.
    node: Node
    shape: Shape
    key: tuple[str, ...] = ()

    def inside(self, name: str) -> "_Place":
        shape = self.shape.item if isinstance(self.node.value, list) else self.shape.child(name)
        return _Place(self.node.child(name) or self.node, shape, (*self.key, name))

    def error(self, problem: str) -> InputError:
        return self.node.origin.error(self.key, problem)


def explain(error: ValidationError, root: Node, shape: Shape) -> InputError:
    return _explain(error.errors(include_url=False), _Place(root, shape), may_branch=True)


def _groups(errors: list[ErrorDetails]) -> dict[str, list[ErrorDetails]]:
    """The errors below this place, by the next step towards them."""
    groups: dict[str, list[ErrorDetails]] = {}
    # A misspelt key also makes the right one missing, so unknown keys come first.
    for error in sorted(errors, key=lambda error: error["type"] != "extra_forbidden"):
        if error["loc"]:
            inner = error.copy()
            inner["loc"] = error["loc"][1:]
            groups.setdefault(str(error["loc"][0]), []).append(inner)
    return groups


def _is_wrong_kind(error: ErrorDetails) -> bool:
    return not error["loc"] and error["type"].endswith(_WRONG_KIND)


def _explain(errors: list[ErrorDetails], place: _Place, may_branch: bool) -> InputError:
    groups = _groups(errors)
    if not groups:
        return _describe(errors, place)
    step, inner = next(iter(groups.items()))
    first = inner[0]
    if not (may_branch and len(place.shape.types) > 1):
        if first["loc"] == ("[key]",):
            return place.inside(step).error(f"this key {_problem([first])}")
        if not first["loc"] and first["type"] == "extra_forbidden":
            return place.inside(step).error(_unknown(step, place))
        if place.node.child(step) or (not first["loc"] and first["type"] == "missing"):
            return _explain(inner, place.inside(step), may_branch=True)
    # The steps label the members of a union. Follow the one that the value comes closest to.
    fitting = [label for label, found in groups.items() if not all(map(_is_wrong_kind, found))]
    if not fitting:
        return _describe([found[0] for found in groups.values()], place)
    label = min(fitting, key=lambda label: len(groups[label]))
    return _explain(groups[label], replace(place, shape=place.shape.member(label)), False)


def _unknown(key: str, place: _Place) -> str:
    known = [name for name in place.shape.keys if name != key]
    if not place.key:
        known += ["extends", *SECTIONS]
    if key.isdecimal():
        return "unknown key; if it is the rest of a number, write the number without a comma"
    if ":" in key:
        return "unknown key; put a space after the colon"
    if near := nearest(key, known):
        return f"unknown key; did you mean `{near}`?"
    return f"unknown key; the keys here are {listing(known)}"


def _describe(errors: list[ErrorDetails], place: _Place) -> InputError:
    error = errors[0]
    context = error.get("ctx", {})
    if isinstance(rule := context.get("error"), StudyRuleError):
        for name in rule.key:
            place = place.inside(str(name))
    elif error["type"].startswith("union_tag"):
        place = place.inside(context["discriminator"].strip("'"))
    return place.error(_problem(errors))


def _problem(errors: list[ErrorDetails]) -> str:
    error = errors[0]
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind in ("missing", "union_tag_not_found"):
        return "is missing; add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "union_tag_invalid":
        return f"should be one of {context['expected_tags']}, not {context['tag']!r}"
    if kind in ("too_short", "too_long"):
        bound = "at least {min_length}" if kind == "too_short" else "at most {max_length}"
        return f"has {len(value)} entries but takes {bound.format(**context)}"
    if kind.endswith(_WRONG_KIND):
        kinds = " or ".join(dict.fromkeys(map(_expected, errors)))
        return f"should be {kinds}, not {_shown(value)}{_hint(value, kinds)}"
    return f"{re.sub(r'^(Input|String) ', '', error['msg'])}, not {_shown(value)}"


def _expected(error: ErrorDetails) -> str:
    if error["type"] == "literal_error":
        return str(error["ctx"]["expected"])
    return _KINDS.get(
        error["type"].partition("_")[0], error["msg"].removeprefix("Input should be ")
    )


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return "empty" if value is None else repr(value)


def _hint(value: Any, kinds: str) -> str:
    if not isinstance(value, str):
        return "; write it in brackets" if kinds == "a list" and not isinstance(value, dict) else ""
    if near := nearest(value, re.findall(r"'([^']+)'", kinds)):
        return f"; did you mean `{near}`?"
    if "number" in kinds and value.endswith("%"):
        return "; rates are fractions, so write 0.07 for 7 %"
    if "number" in kinds and re.search(r"\d", value):
        return "; write digits with a decimal point, and no unit or thousands separator"
    return ""
