"""Text as editors and spreadsheets save it."""

import codecs
import re
from collections.abc import Iterable
from difflib import get_close_matches

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY = re.compile(r"[\udc80-\udcff]")
_DECODED = re.compile(r"[^\x00-\x7f\udc80-\udcff]")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return None


def _mended(data: bytes) -> str:
    """Windows-1252 throughout or, where most of the text is UTF-8, for the stray bytes alone."""
    text = data.decode(errors="surrogateescape")
    if len(_STRAY.findall(text)) > len(_DECODED.findall(text)):
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return _STRAY.sub(
        lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252", errors="replace"),
        text,
    )


def to_utf8(data: bytes) -> bytes:
    """The same text in UTF-8, with no byte-order mark and with LF line ends."""
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, errors="replace").encode()
    elif not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = _mended(data).encode()
    if not data.isascii():
        data = data.replace(codecs.BOM_UTF8, b"")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a\x00")


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    by_folded = {name.casefold(): name for name in known}
    folded = word.casefold()
    found = get_close_matches(folded, by_folded, n=1) or [
        name for name in by_folded if len(folded) > 2 and name.startswith(folded)
    ]
    return by_folded[found[0]] if found else None


def listing(names: Iterable[str], most: int = 20) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (", ..." if len(names) > most else "")
