"""The cases of a study: its sweep, under the values set from outside."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from ingest.study.dotted import with_value
from ingest.study.nodes import Node, merged
from ingest.study.schema import Shape

MOST_CASES = 20_000


def expand(
    root: Node, shape: Shape, overrides: dict[str, Node]
) -> Iterator[tuple[dict[str, Any], Node]]:
    """Each case's parameters and tree, the last key of the sweep varying fastest."""
    sweep, root = root.child("sweep"), root.without("sweep")
    settings = {}
    for key, node in overrides.items():
        section, _, swept = key.partition(".")
        if section == "extends":
            raise node.origin.error((key,), "cannot be set from outside; put it in a study file")
        if section == "sweep":
            sweep = merged(sweep, Node({swept: node}, node.origin) if swept else node)
        else:
            settings[key] = node
    leaves = {key: list(_leaves(key, node)) for key, node in settings.items()}
    axes = {
        key: values
        for key, values in _axes(sweep).items()
        if not any(_is_within(key, leaf) for found in leaves.values() for leaf in found)
    }
    if sweep and (count := prod(map(len, axes.values()))) > MOST_CASES:
        raise sweep.origin.error(
            ("sweep",), f"has {count:,} cases, and the limit is {MOST_CASES:,}; split the study"
        )
    # A setting inside a swept value must follow the sweep, or it would be overwritten.
    late = [
        key
        for key in settings
        if any(_is_within(leaf, axis) for leaf in leaves[key] for axis in axes)
    ]
    for key, node in settings.items():
        if key not in late:
            root = with_value(root, shape, key, node)
    for values in product(*axes.values()):
        chosen, tree = dict(zip(axes, values, strict=True)), root
        for key, node in (*chosen.items(), *((key, settings[key]) for key in late)):
            tree = with_value(tree, shape, key, node)
        yield {key: node.plain() for key, node in chosen.items()}, tree


def _is_within(key: str, outer: str) -> bool:
    return f"{key}.".startswith(f"{outer}.")


def _leaves(key: str, node: Node) -> Iterator[str]:
    if isinstance(node.value, dict):
        for name, child in node.value.items():
            yield from _leaves(f"{key}.{name}", child)
    else:
        yield key


def _axes(sweep: Node | None) -> dict[str, list[Node]]:
    if sweep is None or sweep.value is None:
        return {}
    if not isinstance(sweep.value, dict):
        raise sweep.origin.error(
            ("sweep",), "should map dotted keys to lists, as in `limits.poi_mw: [10, 20]`"
        )
    axes = {}
    for key, node in sweep.value.items():
        if node.value is None:
            continue
        if not isinstance(node.value, list) or not node.value:
            raise node.origin.error(
                ("sweep", key),
                "should be a dotted key with a list, as in `limits.poi_mw: [10, 20]`",
            )
        axes[key] = [replace(value, is_removal=True) for value in node.value]
    return axes
