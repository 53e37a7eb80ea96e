"""A study as a tree in which every value remembers where it was written."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from model.errors import InputError


@dataclass(frozen=True)
class Origin:
    label: str
    # Relative paths start here.
    folder: Path
    line: int | None = None
    # The file is not Unicode, so its letters beyond ASCII are a guess.
    is_guessed: bool = False

    def error(self, key: Sequence[str], problem: str) -> InputError:
        place = f"{self.label}, line {self.line}" if self.line else self.label
        return InputError(": ".join(filter(None, (place, ".".join(key), problem))))


@dataclass(frozen=True)
class Node:
    # A dict of nodes by text key, a list of nodes, or a scalar.
    value: Any
    origin: Origin
    # A scalar as it was typed, for fields that take text: `name: 1.10`.
    text: str | None = None
    # A null that removes nothing is a slip, unless it is one of a sweep's values.
    is_removal: bool = False

    def child(self, key: str) -> "Node | None":
        if isinstance(self.value, list):
            return self.value[int(key)] if key.isdecimal() and int(key) < len(self.value) else None
        return self.value.get(key) if isinstance(self.value, dict) else None

    def without(self, key: str) -> "Node":
        return replace(self, value={name: node for name, node in self.value.items() if name != key})

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value


def guessed_text(node: Node, name: str = "") -> Iterator[str]:
    """A warning for each name or value whose letters depend on a guessed code page."""
    for text in (name, node.text or ""):
        if node.origin.is_guessed and not text.isascii():
            doubt = f"is not UTF-8, and was read as {text!r}; if that is wrong, save it as UTF-8"
            yield str(node.origin.error((), doubt))
    if isinstance(node.value, dict):
        for key, child in node.value.items():
            yield from guessed_text(child, key)
    elif isinstance(node.value, list):
        for child in node.value:
            yield from guessed_text(child)


def node_of(value: Any, origin: Origin) -> Node:
    if isinstance(value, Mapping):
        return Node({str(key): node_of(item, origin) for key, item in value.items()}, origin)
    if hasattr(value, "tolist"):
        return node_of(value.tolist(), origin)
    if isinstance(value, list | tuple | range):
        return Node([node_of(item, origin) for item in value], origin)
    return Node(fspath(value) if isinstance(value, PathLike) else value, origin)


def merged(base: Node | None, over: Node) -> Node:
    """Mappings merge key by key; anything else replaces."""
    if base is None:
        return over
    if isinstance(base.value, dict) and isinstance(over.value, dict):
        changed = {key: merged(base.value.get(key), node) for key, node in over.value.items()}
        return Node(base.value | changed, over.origin)
    return replace(over, is_removal=True) if over.value is None else over
