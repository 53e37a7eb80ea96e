"""Text as editors and spreadsheets save it."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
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
# One line of titles is too little for a statistical detector, and the same bytes are often valid
# in all four. So each is known by the characters that titles of energy data are made of.
_EAST_ASIAN = {
    "cp932": "[ぁ-ヶ年月日時刻間分価格円電力量使用需要実績単位値料金受渡約定買売計測東京関西]",
    "gb18030": "[年月日期时间刻段点价格元电力量用负荷功率有单位值数据前实清出节均千瓦度表总]",
    "cp950": "[年月日期時間刻段點價格元電力量用負載功率有單位值數據需瓩度表總均尖峰台]",
    "cp949": "[년월일자날짜시간각기구분가격원전력량사용수요단위값거래계통한육지제주평균최대소부하]",
}
_SAMPLE_BYTES = 60_000


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return None


def _east_asian_encoding(data: bytes) -> str | None:
    counts = {}
    for encoding, usual in _EAST_ASIAN.items():
        with suppress(UnicodeDecodeError):
            # The sample may end within a character.
            text = codecs.getincrementaldecoder(encoding)().decode(data[:_SAMPLE_BYTES])
            counts[encoding] = len(set(re.findall(usual, text)))
    best = max(counts, key=lambda encoding: counts[encoding], default=None)
    return best if best and counts[best] > 1 else None


def ungarbled(name: str) -> list[str]:
    """What a name could be that was copied from East Asian text shown as Windows-1252."""
    with suppress(UnicodeError):
        if encoding := _east_asian_encoding(data := name.encode("cp1252")):
            return [data.decode(encoding)]
    return []


def _mended(data: bytes) -> str:
    """An East Asian encoding or Windows-1252, or the latter for the stray bytes among UTF-8."""
    text = data.decode(errors="surrogateescape")
    strays, decoded = len(_STRAY.findall(text)), len(_DECODED.findall(text))
    if 2 * strays > decoded and (encoding := _east_asian_encoding(data)):
        return data.decode(encoding, errors="replace")
    if strays > decoded:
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
