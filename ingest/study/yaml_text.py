"""YAML text to nodes, with the scalars of YAML 1.2: `1e6` is a number and `NO` is text."""

import re
from dataclasses import replace
from math import inf
from typing import Any

import yaml

from ingest.study.nodes import Node, Origin

MOST_DEPTH, MOST_VALUES = 30, 200_000

_WORDS: dict[str, Any] = {"": None, "~": None, "null": None, "true": True, "false": False}
_WHOLE = re.compile(r"[-+]?[0-9]{1,30}")
_NUMBER = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")


def parse_yaml(text: str, origin: Origin, *, has_lines: bool = True) -> Node:
    try:
        text = _plain_spaces(text)
        _check_size(text, origin)
        root = yaml.compose(text, Loader=yaml.BaseLoader)
        return Node(None, origin) if root is None else _node(root, origin, (), has_lines)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = mark.line + 1 if mark and has_lines else None
        raise replace(origin, line=line).error((), _syntax_problem(error)) from None
    except yaml.YAMLError:
        raise origin.error((), "is not text; save it as YAML in UTF-8") from None


def _check_size(text: str, origin: Origin) -> None:
    """Count depth and values as they would be with every alias written out, without doing so."""
    # For each anchor, and for each collection still open: its values and its depth.
    closed: dict[str | None, tuple[float, float]] = {}
    anchors: list[str | None] = []
    sizes: list[tuple[float, float]] = [(0, 0)]
    for event in yaml.parse(text, Loader=yaml.BaseLoader):
        count, depth = 0.0, 0.0
        if isinstance(event, yaml.CollectionStartEvent):
            anchors.append(event.anchor)
            sizes.append((1, 0))
        elif isinstance(event, yaml.CollectionEndEvent):
            count, depth = sizes.pop()
            closed[anchors.pop()] = count, (depth := depth + 1)
        elif isinstance(event, yaml.AliasEvent):
            count, depth = (1, inf) if event.anchor in anchors else closed.get(event.anchor, (1, 0))
        elif isinstance(event, yaml.ScalarEvent):
            count = 1
        sizes[-1] = sizes[-1][0] + count, max(sizes[-1][1], depth)
        if len(anchors) + depth > MOST_DEPTH:
            problem = f"is nested over {MOST_DEPTH} deep, or an alias contains itself; flatten it"
        elif sizes[-1][0] > MOST_VALUES:
            problem = f"has over {MOST_VALUES:,} values with its aliases written out; use fewer"
        else:
            continue
        mark = event.start_mark
        raise replace(origin, line=mark.line + 1 if mark else None).error((), problem)


def _plain_spaces(text: str) -> str:
    """Undo what pasting does to white space. PyYAML also refuses tabs that YAML allows."""
    text = re.sub(r"(?m)[ \t\xa0]+$", "", text)
    text = re.sub(r"(?m)^[ \xa0]+", lambda indent: " " * len(indent[0]), text)
    return re.sub(r"(?<=[:,-])[ ]*[\t\xa0]+|\t+(?=#)", " ", text)


def _syntax_problem(error: yaml.MarkedYAMLError) -> str:
    problem = error.problem or ""
    if r"'\t'" in problem:
        return "YAML does not allow tabs here; indent with spaces"
    if "escape" in problem:
        return "a backslash in double quotes is an escape; write paths with / or in single quotes"
    context = ""
    if error.context and error.context_mark:
        context = f" {error.context} from line {error.context_mark.line + 1}"
    return f"not valid YAML ({problem}{context}); check the indentation, brackets and quotes"


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _NUMBER.fullmatch(text) else text


def _at(node: yaml.Node, origin: Origin, has_lines: bool) -> Origin:
    return replace(origin, line=node.start_mark.line + 1) if has_lines else origin


def _node(node: yaml.Node, origin: Origin, key: tuple[str, ...], has_lines: bool) -> Node:
    if node.tag.startswith("!"):
        raise origin.error(key, f"the tag {node.tag} means nothing here; remove it")
    if isinstance(node, yaml.MappingNode):
        return Node(_entries(node, origin, key, has_lines), origin)
    if isinstance(node, yaml.ScalarNode):
        return Node(node.value if node.style else _scalar(node.value), origin, node.value)
    items = [
        _node(item, _at(item, origin, has_lines), (*key, str(index)), has_lines)
        for index, item in enumerate(node.value)
    ]
    return Node(items, origin)


def _entries(
    node: yaml.MappingNode, origin: Origin, key: tuple[str, ...], has_lines: bool
) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for name, value in node.value:
        place = _at(name, origin, has_lines)
        if not isinstance(name, yaml.ScalarNode):
            raise place.error(key, "a key must be a plain name; check the brackets")
        path = (*key, name.value)
        if first := entries.get(name.value):
            where = f" (first on line {first.origin.line})" if has_lines else ""
            raise place.error(path, f"appears twice{where}; keep one")
        entries[name.value] = _node(value, place, path, has_lines)
    if anchors := entries.pop("<<", None):
        for anchor in anchors.value if isinstance(anchors.value, list) else [anchors]:
            if not isinstance(anchor.value, dict):
                raise anchors.origin.error((*key, "<<"), "should name a mapping, as in `*name`")
            entries = anchor.value | entries
    return entries
