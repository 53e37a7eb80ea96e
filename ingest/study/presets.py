"""Presets: a country's rules as data, laid under the section that names them."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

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
            # With the preset written out, the stored study stands even if the preset changes.
            whole = merged(preset, section.without("preset"))
            tree = Node(tree.value | {key: whole}, tree.origin)
    return tree


def _path(named: Node, key: str, folder: Path) -> Path:
    if named.value.lower().endswith((".yaml", ".yml")):
        return Path(absolute(named.value, named.origin.folder))
    known = sorted(path.stem for path in folder.glob("[!_]*.yaml"))
    if named.value not in known:
        near = nearest(named.value, known)
        fix = f"did you mean `{near}`?" if near else f"choose from {listing(known)}"
        raise named.origin.error((key, "preset"), f"there is no such preset; {fix}")
    return folder / f"{named.value}.yaml"
