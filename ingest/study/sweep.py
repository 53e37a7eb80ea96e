"""The cases of a study: its sites, scenarios, sweep and sensitivities, under values set outside."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import prod

from ingest.study.dotted import with_value
from ingest.study.nodes import Node, merged
from ingest.study.schema import Shape

MOST_CASES = 20_000
# The top-level keys that make cases, rather than describe one.
SECTIONS = ("sites", "scenarios", "sweep", "sensitivity")

Values = dict[str, Node]


@dataclass(frozen=True)
class Variant:
    tree: Node
    values: Values
    site: str | None
    scenario: str | None
    varied: str | None
    named: tuple[str, ...]


def expand(root: Node, shape: Shape, overrides: Values) -> Iterator[Variant]:
    """Sites vary slowest, then scenarios, then the sweep's keys in order, then sensitivities."""
    sections, settings = _with_overrides(root, overrides)
    for name in SECTIONS:
        root = root.without(name)
    fixed = [leaf for key, node in settings.items() for leaf in _leaves(key, node)]

    def free(values: dict[str, list[Node]]) -> dict[str, list[Node]]:
        return {k: v for k, v in values.items() if not any(_is_within(k, leaf) for leaf in fixed)}

    sites, scenarios = (_named(name, sections[name]) for name in ("sites", "scenarios"))
    axes, moved = (free(_axes(name, sections[name])) for name in ("sweep", "sensitivity"))
    steps: list[Values] = [{}, *({key: node} for key, nodes in moved.items() for node in nodes)]
    count = len(sites) * len(scenarios) * prod(map(len, axes.values())) * len(steps)
    if count > MOST_CASES:
        name, node = [(name, node) for name, node in sections.items() if node][-1]
        raise node.origin.error(
            (name,), f"has {count:,} cases, and the limit is {MOST_CASES:,}; split the study"
        )
    for key, node in settings.items():
        root = with_value(root, shape, key, node)
    for site, scenario, point, step in product(sites, scenarios, product(*axes.values()), steps):
        layers = (sites[site], scenarios[scenario], dict(zip(axes, point, strict=True)), step)
        tree, values = root, {}
        for key, node in (pair for layer in layers for pair in layer.items()):
            tree, values[key] = with_value(tree, shape, key, node), node
        # What is set from outside has the last word over whatever a case has overwritten.
        for key, node in settings.items():
            leaves = list(_leaves(key, node))
            if any(_is_within(a, b) or _is_within(b, a) for a in leaves for b in values):
                tree = with_value(tree, shape, key, replace(node, is_removal=True))
        shown = {k: node for k, node in values.items() if not any(_is_within(k, f) for f in fixed)}
        named = tuple(key for key in shown if key not in axes and key not in step)
        yield Variant(tree, shown, site, scenario, next(iter(step), None), named)


def _with_overrides(root: Node, overrides: Values) -> tuple[dict[str, Node | None], Values]:
    """The sections that make cases, and the overrides that are not about those."""
    sections, settings = {name: root.child(name) for name in SECTIONS}, {}
    for key, node in overrides.items():
        name, _, inner = key.partition(".")
        if name == "extends":
            raise node.origin.error((key,), "cannot be set from outside; put it in a study file")
        if name not in sections:
            settings[key] = node
            continue
        path = inner.split(".", 1) if name in ("sites", "scenarios") else [inner]
        for part in reversed(path if inner else []):
            node = Node({part: node}, node.origin)
        sections[name] = merged(sections[name], node)
    return sections, settings


def _is_within(key: str, outer: str) -> bool:
    return f"{key}.".startswith(f"{outer}.")


def _leaves(key: str, node: Node) -> Iterator[str]:
    if isinstance(node.value, dict):
        for name, child in node.value.items():
            yield from _leaves(f"{key}.{name}", child)
    else:
        yield key


def _entries(name: str, section: Node | None, example: str) -> Values:
    if section is None or section.value is None:
        return {}
    if not isinstance(section.value, dict):
        raise section.origin.error((name,), f"should be a mapping, as in `{example}`")
    return {
        key: node
        for key, node in section.value.items()
        if not (node.value is None and node.is_removal)
    }


def _named(name: str, section: Node | None) -> dict[str | None, Values]:
    example = "dear: {costs.capex_factor: 1.2}"
    found: dict[str | None, Values] = {}
    for key, node in _entries(name, section, example).items():
        if not isinstance(node.value, dict | None):
            raise node.origin.error((name, key), f"should map keys to values, as in `{example}`")
        found[key] = {k: replace(v, is_removal=True) for k, v in (node.value or {}).items()}
    return found or {None: {}}


def _axes(name: str, section: Node | None) -> dict[str, list[Node]]:
    example, axes = "limits.poi_mw: [10, 20]", {}
    for key, node in _entries(name, section, example).items():
        if node.value is None:
            continue
        if not isinstance(node.value, list) or not node.value:
            raise node.origin.error(
                (name, key), f"should be a dotted key with a list, as in `{example}`"
            )
        axes[key] = [replace(value, is_removal=True) for value in node.value]
    return axes
