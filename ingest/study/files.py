"""Reading a study file and the files that it extends."""

import os
from pathlib import Path

from ingest.study.nodes import Node, Origin, merged
from ingest.study.workbook import parse_workbook
from ingest.study.yaml_text import parse_yaml
from ingest.text import to_utf8

MOST_BYTES, MOST_EXTENDS = 1_000_000, 30


def absolute(text: str, folder: Path) -> str:
    """A path from a study, written on any system."""
    path = Path(text.replace("\\", "/"))
    if path.parts[:1] == ("~",):
        path = path.expanduser()
    return os.path.normpath(folder / path)


def read_study(path: Path, named_by: Node | None = None, chain: tuple[Path, ...] = ()) -> Node:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        is_workbook = data.startswith(b"PK\x03\x04") or path.suffix.lower() in (".xlsx", ".xls")
        text = "" if is_workbook else to_utf8(data).decode()
    except (OSError, ValueError) as error:
        problem = f"cannot be read ({getattr(error, 'strerror', error)}); check the path"
        if named_by:
            raise named_by.origin.error(("extends",), f"{path} {problem}") from None
        raise Origin(str(path), path.parent).error((), problem) from None
    if (len(data) > MOST_BYTES and not is_workbook) or len(chain) >= MOST_EXTENDS:
        raise Origin(str(path), path.parent).error(
            (),
            f"a study may have {MOST_BYTES // 10**6} MB and extend {MOST_EXTENDS} others; "
            "check that this is the file you meant",
        )
    chain = (*chain, path.resolve())
    if named_by and chain[-1] in chain[:-1]:
        circle = " -> ".join(link.name for link in chain)
        raise named_by.origin.error(("extends",), f"goes in a circle ({circle}); remove one link")
    if is_workbook:
        return extended(parse_workbook(path), chain)
    is_guessed = "\ufffd" in data.decode(errors="replace") and b"\0" not in data
    root = parse_yaml(text, Origin(str(path), path.parent.resolve(), is_guessed=is_guessed))
    if not isinstance(root.value, dict):
        raise root.origin.error((), "is not a study; it should hold keys such as `site:`")
    return extended(root, chain)


def extended(root: Node, chain: tuple[Path, ...] = ()) -> Node:
    """The study laid over the one that it extends."""
    parent, own = root.child("extends"), root.without("extends")
    if parent is None or parent.value is None:
        return own
    if not isinstance(parent.value, str):
        raise parent.origin.error(("extends",), "should be the path of one study file")
    path = Path(absolute(parent.value, parent.origin.folder))
    return merged(read_study(path, parent, chain), own)
