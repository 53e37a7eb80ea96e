"""Setting a value by its dotted key, for `sweep` and `--set`."""

from ingest.study.nodes import Node, merged
from ingest.study.schema import Shape


def with_value(root: Node, shape: Shape, key: str, value: Node) -> Node:
    return Node(_set(root, shape, key.split("."), (), value).value, root.origin)


def _set(
    node: Node | None, shape: Shape, parts: list[str], done: tuple[str, ...], value: Node
) -> Node:
    if not parts:
        return merged(node, value)
    held = node.value if node else None
    is_unwritten_list = not isinstance(held, dict) and shape.item.types and not shape.has_names
    if isinstance(held, list) or (is_unwritten_list and parts[0].isdecimal()):
        items = list(held) if isinstance(held, list) else []
        index = _index(parts[0], len(items), done, value)
        items[index] = _set(items[index], shape.item, parts[1:], (*done, parts[0]), value)
        return Node(items, value.origin)
    entries = held if isinstance(held, dict) else {}
    count = _parts_in_name(parts, entries, shape)
    name = ".".join(parts[:count])
    child = _set(entries.get(name), shape.child(name), parts[count:], (*done, name), value)
    return Node(entries | {name: child}, value.origin)


def _index(part: str, length: int, done: tuple[str, ...], value: Node) -> int:
    if part.isdecimal() and int(part) < length:
        return int(part)
    fix = f"use a position from 0 to {length - 1}" if length else "set the whole list"
    raise value.origin.error((*done, part), f"{done[-1]} has no such item; {fix}")


def _parts_in_name(parts: list[str], entries: dict[str, Node], shape: Shape) -> int:
    """How many parts make up the next key, since a name may itself contain dots."""
    if not shape.has_names:
        return 1
    counts = range(1, len(parts) + 1)
    known = [count for count in counts if ".".join(parts[:count]) in entries]
    fields = shape.child(parts[0]).keys
    before_field = [count for count in counts[:-1] if parts[count] in fields]
    return max(known) if known else min(before_field, default=1)
