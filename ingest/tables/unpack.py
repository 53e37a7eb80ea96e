"""Gzip and zip, known by their first bytes rather than their names."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator

from ingest.sources import Source, is_clutter
from model.errors import InputError

_DEEPEST = 4


def unpacked(sources: Iterable[Source], depth: int = 0) -> Iterator[Source]:
    """The plain files among the sources and inside them. A workbook counts as plain."""
    for source in sources:
        try:
            members = _members(source)
        except (
            OSError,
            EOFError,
            RuntimeError,
            ValueError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            raise InputError(
                f"{source.name}: cannot be unpacked ({error}); copy it again"
            ) from None
        if members is None:
            yield source
        elif members and depth < _DEEPEST:
            yield from unpacked(members, depth + 1)
        else:
            raise InputError(f"{source.name}: holds no data file; unpack it and name the files")


def _members(source: Source) -> list[Source] | None:
    if source.data.startswith(b"\x1f\x8b"):
        return [Source(source.name, gzip.decompress(source.data))]
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        names = sorted(archive.namelist())
        if "[Content_Types].xml" in names or "mimetype" in names:
            return None
        return [
            Source(f"{source.name}/{name}", archive.read(name))
            for name in names
            if not name.endswith("/") and not any(map(is_clutter, name.split("/")))
        ]
