"""Presets: a country's rules as data, laid under the section that names them."""

from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

from ingest.study.files import absolute, read_study
from ingest.study.nodes import Node, merged
from ingest.text import listing, nearest

FOLDERS = {"tariff": "tariffs", "incentives": "incentives"}


def with_presets(tree: Node, read: Callable[[Path], Node] = read_study) -> Node:
    for key, folder in FOLDERS.items():
        section = tree.child(key)
        named = section and section.child("preset")
        if section and named and isinstance(named.value, str):
            preset = read(_path(named, key, Path(str(files("configs") / folder))))
            preset = _in_region(preset, section.child("region"), tree.child("site"), key)
            # With the preset written out, the stored study stands even if the preset changes.
            whole = merged(preset, section.without("preset").without("region"))
            tree = Node(tree.value | {key: whole}, tree.origin)
    return tree


def own_sections(tree: Node, labels: tuple[str, ...]) -> dict[str, Any]:
    """What the user wrote where a preset may write too. `labels` are those of their own origins.

    A file of costs is a preset as well, which a study takes in through `extends`.
    """
    costs = tree.child("costs")
    surcharges = costs and costs.child("surcharges")
    entries = (surcharges and surcharges.value) or {}
    own = {name: node.plain() for name, node in entries.items() if node.origin.label in labels}
    sections = {key: node.plain() for key in FOLDERS if (node := tree.child(key))}
    return sections | {"costs.surcharges": own}


def _in_region(preset: Node, named: Node | None, site: Node | None, key: str) -> Node:
    """The preset with the keys of one of its `regions` laid over it."""
    listed, preset = preset.child("regions"), preset.without("regions")
    regions: dict[str, Node] = (listed and listed.value) or {}
    if listed and not isinstance(regions, dict):
        raise listed.origin.error(("regions",), "should give each region's keys under its name")
    if named and named.value is not None:
        if (name := str(named.value)) not in regions:
            fix = f"choose from {listing(sorted(regions))}" if regions else "remove this key"
            raise named.origin.error((key, "region"), f"the preset has no such region; {fix}")
    else:
        spans = {name: _span(regions[name], site, ("regions", name)) for name in sorted(regions)}
        if not (holding := [name for name, span in spans.items() if span is not None]):
            return preset
        name = min(holding, key=lambda name: spans[name] or 0.0)
    own = regions[name].without("latitude").without("longitude")
    return merged(preset, Node(own.value | {"region": Node(name, own.origin)}, own.origin))


def _span(region: Node, site: Node | None, key: tuple[str, ...]) -> float | None:
    """The region's size in square degrees, if it holds the site."""
    span, holds = 1.0, True
    for axis, whole in (("latitude", 90), ("longitude", 180)):
        place = site and site.child(axis)
        try:
            low, high = sorted(map(float, region.plain().get(axis, (-whole, whole))))
        except (AttributeError, TypeError, ValueError):
            raise region.origin.error(key, f"should hold keys, with `{axis}: [from, to]`") from None
        span *= high - low
        # A site that is no place is refused by the schema.
        with suppress(TypeError, ValueError):
            holds &= place is None or low <= float(place.value) <= high
    return span if holds and site else None


def _path(named: Node, key: str, folder: Path) -> Path:
    if named.value.lower().endswith((".yaml", ".yml")):
        return Path(absolute(named.value, named.origin.folder))
    known = sorted(path.stem for path in folder.glob("[!_]*.yaml"))
    if named.value not in known:
        near = nearest(named.value, known)
        fix = f"did you mean `{near}`?" if near else f"choose from {listing(known)}"
        raise named.origin.error((key, "preset"), f"there is no such preset; {fix}")
    return folder / f"{named.value}.yaml"
