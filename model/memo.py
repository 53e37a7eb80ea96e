"""Keeps what is costly to build, for as long as all that it was built from stays the same."""

from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")
Entries = dict[Callable[..., Any], list[tuple[tuple[Any, ...], Any]]]


class Memo:
    """A builder sees nothing but its arguments, so what is kept here cannot go stale.

    A memo starts with what the one `after` which it comes had. It lets go of a builder's earlier
    results once that builder meets new arguments, so a long sweep does not pile them up.
    """

    def __init__(self, after: "Memo | None" = None) -> None:
        self._inherited: Entries = after._inherited | after._own if after else {}
        self._own: Entries = {}

    def forget(self, build: Callable[..., Any]) -> None:
        """Only for a memo that has not been used yet."""
        self._inherited.pop(build, None)

    def get(self, build: Callable[..., T], *arguments: Any) -> T:
        own = self._own.setdefault(build, [])
        for known, value in own:
            if same(known, arguments):
                return value
        for entry in self._inherited.get(build, []):
            if same(entry[0], arguments):
                own.append(entry)
                return entry[1]
        self._inherited.pop(build, None)
        own.append((arguments, value := build(*arguments)))
        return value


def same(first: Any, second: Any) -> bool:
    """Equality that also looks inside arrays. Arrays that are compared must be read-only."""
    if first is second:
        return True
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        is_float = np.asarray(first).dtype.kind == np.asarray(second).dtype.kind == "f"
        return np.array_equal(first, second, equal_nan=is_float)
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[k], second[k]) for k in first)
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(same, first, second))
    if is_dataclass(first) and type(first) is type(second):
        names = first.__dataclass_fields__
        return all(same(getattr(first, name), getattr(second, name)) for name in names)
    return bool(first == second)
