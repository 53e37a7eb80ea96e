"""Gzip and zip, known by their first bytes rather than their names."""

import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ingest.limits import MOST_FILES, MOST_UNPACKED_BYTES, refuse_above, refuse_large_table
from ingest.sources import Source, is_clutter
from model.errors import InputError

_DEEPEST = 4
_CHUNK_BYTES = 1 << 24


@dataclass
class _Tally:
    """What has been unpacked so far, over all archives and their depths."""

    size_bytes: int = 0
    files: int = 0

    def add(self, name: str, size_bytes: int, files: int = 0) -> None:
        self.size_bytes += size_bytes
        self.files += files
        refuse_above(name, self.size_bytes, MOST_UNPACKED_BYTES, "bytes unpacked")
        refuse_above(name, self.files, MOST_FILES, "files")


def unpacked(sources: Iterable[Source]) -> Iterator[Source]:
    """The plain files among the sources and inside them. A workbook counts as plain."""
    return _unpacked(sources, 0, _Tally())


def _unpacked(sources: Iterable[Source], depth: int, tally: _Tally) -> Iterator[Source]:
    for source in sources:
        try:
            members = _members(source, tally)
        except InputError:
            raise
        except (
            OSError,
            EOFError,
            RuntimeError,
            ValueError,
            zipfile.BadZipFile,
            zlib.error,
            lzma.LZMAError,
        ) as error:
            raise InputError(
                f"{source.name}: cannot be unpacked ({error}); copy it again"
            ) from None
        if members is None:
            yield source
        elif members and depth < _DEEPEST:
            yield from _unpacked(members, depth + 1, tally)
        else:
            raise InputError(f"{source.name}: holds no data file; unpack it and name the files")


def _members(source: Source, tally: _Tally) -> list[Source] | None:
    if source.data.startswith(b"\x1f\x8b"):
        # Gzip's stated size cannot be trusted, so measure it before holding any of it.
        with gzip.open(io.BytesIO(source.data)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                tally.add(source.name, len(chunk))
        return [Source(source.name, gzip.decompress(source.data))]
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        names = sorted(archive.namelist())
        tally.add(source.name, sum(info.file_size for info in archive.infolist()), len(names))
        if "[Content_Types].xml" in names or "mimetype" in names:
            for name in names:
                if name.startswith("xl/worksheets/"):
                    _refuse_large_sheet(source.name, archive.read(name))
            return None
        return [
            Source(f"{source.name}/{name}", archive.read(name))
            for name in names
            if not name.endswith("/") and not any(map(is_clutter, name.split("/")))
        ]


def _refuse_large_sheet(name: str, xml: bytes) -> None:
    """A sheet is held as a full rectangle, so one far cell can take all memory."""
    last_row = re.match(rb'<row r="(\d{1,9})', xml[max(xml.rfind(b'<row r="'), 0) :])
    far = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)) | {b"Z"}
    letters = max(far, key=lambda found: (len(found), found))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
    refuse_large_table(name, int(last_row[1]) if last_row else 0, columns)
