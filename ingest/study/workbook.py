"""A study from a workbook's Inputs sheet: one row for each dotted key and its value."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ingest.study.nodes import Node, Origin
from ingest.study.schema import Shape
from ingest.study.xlsx import Cell, Unusable, read_sheet
from ingest.study.yaml_text import MOST_DEPTH, parse_yaml
from model.study import Study

SHEET, CONTINUED = "Inputs", "(continued)"
_PART = re.compile(r'\s*(?:("(?:[^"\\]|\\.)*")\s*|([^."\s][^."]*))(?:\.(?!$)|$)')
_WORD = re.compile(r"~|[-+.]{0,2}\w[-+.\w]*")
# Under these, after so many parts, the rest is one dotted key.
_OWN_PARTS = {"sweep": 1, "sensitivity": 1, "sites": 2, "scenarios": 2}

Key = tuple[str, ...]


def parse_workbook(path: Path) -> Node:
    origin = Origin(f"{path}, sheet {SHEET}", path.parent.resolve())
    shape, root = Shape([Study]), Node({}, origin)
    seen: dict[Key, int] = {}
    for number, name, cell in _rows(path, origin):
        place = _in_row(origin, number)
        key = _key(name, place)
        if seen.setdefault(key, number) != number:
            raise place.error(key, f"appears twice (first in row {seen[key]}); keep one")
        _insert(root, key, _value(cell, key, shape, place))
    return _with_lists(root, shape)


def _in_row(origin: Origin, number: int) -> Origin:
    return replace(origin, label=f"{origin.label}, row {number}")


def _rows(path: Path, origin: Origin) -> list[tuple[int, str, Cell]]:
    """The rows below the header that have a value: their number, key and value."""
    rows = read_sheet(path, SHEET, replace(origin, label=str(path)))
    for header, cells in rows.items():
        titles = {str(cell).strip().casefold(): at for at, cell in reversed(cells.items())}
        if "key" in titles and "value" in titles:
            below = {number: row for number, row in rows.items() if number > header}
            break
    else:
        raise origin.error((), "has no header; put Key and Value above their columns")
    found: list[tuple[int, str, Cell]] = []
    for number, cells in below.items():
        name, cell = cells.get(titles["key"]), cells.get(titles["value"])
        place = _in_row(origin, number)
        if isinstance(name, Unusable):
            raise place.error((), f"the key {name.problem}")
        name = "" if name is None else str(name).strip()
        if isinstance(cell, Unusable):
            raise place.error((name,), cell.problem)
        if name == CONTINUED and found and isinstance(found[-1][2], str):
            found[-1] = (*found[-1][:2], f"{found[-1][2]}{'' if cell is None else cell}")
        else:
            found.append((number, name, cell))
    return [row for row in found if row[2] is not None and str(row[2]).strip()]


def _key(name: str, place: Origin) -> Key:
    if not name:
        raise place.error((), "has a value but no key; add the key or delete the row")
    parts, at = [], 0
    with suppress(ValueError):
        while part := _PART.match(name, at):
            parts.append(json.loads(part[1]) if part[1] else part[2].strip())
            at = part.end()
    if at < len(name) or len(parts) > MOST_DEPTH:
        example = 'configurations."gcr 0.4".tilt_deg'
        raise place.error((name,), f"is no dotted key; write it as in limits.poi_mw or {example}")
    own = _OWN_PARTS.get(parts[0], len(parts))
    return (*parts[:own], ".".join(parts[own:])) if parts[own:] else tuple(parts)


def _value(cell: Cell, key: Key, shape: Shape, place: Origin) -> Node:
    if not isinstance(cell, str):
        return Node(cell, place, str(cell))
    text = cell.strip()
    if text[0] == '"':
        # JSON first, since it keeps every character of a quoted text.
        with suppress(ValueError):
            return Node(json.loads(text), place)
    for part in key:
        shape = shape.item if _is_list(shape) else shape.child(part)
    is_prose = shape.is_text and not shape.is_path
    if _WORD.fullmatch(text) or (text[0] in '"[{' and not is_prose):
        return parse_yaml(text, place, has_lines=False)
    return Node(text, place)


def _insert(root: Node, key: Key, value: Node) -> None:
    """Put a value into the tree. An empty mapping or list gives way to rows inside it."""
    node = root
    for depth, part in enumerate(key, 1):
        held, is_last = node.value.get(part), depth == len(key)
        if held is None or held.value in ({}, []):
            node.value[part] = value if is_last else Node({}, value.origin)
        elif not (value.value in ({}, []) if is_last else isinstance(held.value, dict)):
            other = held.origin.label.rpartition(", ")[2]
            raise value.origin.error(key, f"{other} also sets {'.'.join(key[:depth])}; keep one")
        node = node.value[part]


def _is_list(shape: Shape) -> bool:
    return bool(shape.item.types) and not shape.has_names


def _with_lists(node: Node, shape: Shape) -> Node:
    """Numbered rows as lists, where the schema takes one. Deleted rows may leave gaps."""
    entries = node.value
    if not (entries and isinstance(entries, dict)):
        return node
    if _is_list(shape) and all(re.fullmatch(r"[0-9]{1,9}", key) for key in entries):
        items = [_with_lists(entries[key], shape.item) for key in sorted(entries, key=int)]
        return replace(node, value=items)
    return replace(node, value={k: _with_lists(v, shape.child(k)) for k, v in entries.items()})
