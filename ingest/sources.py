"""Finding the files that a study names."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path

from ingest.limits import MOST_FILE_BYTES, MOST_FILES, MOST_UNPACKED_BYTES, refuse_above
from ingest.text import nearest
from model.errors import InputError

PVLIB_PREFIX = "pvlib:"
"""Begins the name of a data file that ships inside pvlib."""


@dataclass(frozen=True)
class Source:
    """A file or download as it arrived. `name` is its path or URL."""

    name: str
    data: bytes = field(repr=False)


def read_sources(patterns: Sequence[str]) -> list[Source]:
    """Every file that the paths, globs and folders name, once each, sorted by path."""
    paths = find_paths(patterns)
    with _reading():
        _refuse_large(paths, ", ".join(patterns))
        return [Source(str(path), path.read_bytes()) for path in paths]


def find_paths(patterns: Sequence[str]) -> list[Path]:
    """The same files unread, for those who need only one in memory at a time."""
    with _reading():
        return sorted({path for pattern in patterns for path in _matches(pattern)})


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read ({error.strerror})") from None


def _refuse_large(paths: list[Path], name: str) -> None:
    refuse_above(name, len(paths), MOST_FILES, "files")
    for path in paths:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is a device or a pipe; save the data to a file")
        refuse_above(str(path), path.stat().st_size, MOST_FILE_BYTES, "bytes")
    total_bytes = sum(path.stat().st_size for path in paths)
    refuse_above(name, total_bytes, MOST_UNPACKED_BYTES, "bytes in all")


def is_clutter(name: str) -> bool:
    """Whether a file or folder is one that file managers and spreadsheets leave behind."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def _matches(pattern: str) -> list[Path]:
    path = _located(pattern)
    # What exists is taken literally, so that a folder may have `[` or `*` in its name.
    root = next((part for part in (path, *path.parents) if part.exists()), None)
    if root is None:
        raise InputError(f"{pattern}: there is no drive {path.anchor}; connect it, or fix the path")
    try:
        found = [path] if root == path else _without_clutter(root, str(path.relative_to(root)))
    except ValueError:
        raise InputError(f"{pattern}: `**` must stand alone, as in `**/*.csv`") from None
    files = [
        file
        for match in found
        for file in (_without_clutter(match, "**/*") if match.is_dir() else [match])
        if not file.is_dir()
    ]
    if files:
        return files
    if root == path:
        raise InputError(f"{pattern}: the folder holds no files")
    siblings = [entry.name for entry in root.glob("*")]
    near = nearest(path.relative_to(root).parts[0], siblings)
    fix = f"did you mean {root / near}?" if near else "check the path"
    raise InputError(f"{pattern}: no such file; {fix}")


def _without_clutter(folder: Path, pattern: str) -> list[Path]:
    named = {".."} | set(Path(pattern).parts)
    return [
        path
        for path in folder.glob(pattern)
        if not any(is_clutter(part) for part in set(path.relative_to(folder).parts) - named)
    ]


def _located(pattern: str) -> Path:
    if not pattern.startswith(PVLIB_PREFIX):
        return Path(pattern).absolute()
    # Finding the package does not import it, which would take a second.
    spec = find_spec("pvlib")
    if spec is None or spec.origin is None:
        raise InputError(f"{pattern}: pvlib is not installed")
    return Path(spec.origin).parent / "data" / pattern.removeprefix(PVLIB_PREFIX)
