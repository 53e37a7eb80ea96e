"""Matching the names that people give with the titles and labels that a table has."""

import re
import unicodedata
from collections.abc import Sequence

from ingest.text import ungarbled

NO_MATCH = 3
_SYNONYMS = {"espana": "spain", "es": "spain", "pt": "portugal"}
_IDENTIFIER = re.compile(
    r"(?i)(?<![a-z])((geo|pt|region)?id|nbr|number|serial|version|revision|flag|runno|nmi|mprn|prm"
    r"|identifiant|ean)(?![a-z])|^(meter|customer)$"
)


def spaced(title: str) -> str:
    """`GMTIntervalEnd` as `GMT Interval End`."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z]{2})", " ", title)


def is_identifier(title: str) -> bool:
    """Whether a column's numbers name or count something, and measure nothing."""
    return bool(_IDENTIFIER.search(spaced(title))) and not re.search(r"(?i)[km]w|wh", title)


def folded(text: str) -> str:
    """Without case or accents, and with one name for each side of the Iberian market."""
    decomposed = unicodedata.normalize("NFKD", text.casefold().strip())
    plain = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return _SYNONYMS.get(plain, plain)


def matching(titles: Sequence[str], name: str) -> list[int]:
    return best_matches(titles, name)[1]


def best_matches(titles: Sequence[str], name: str) -> tuple[int, list[int]]:
    """The titles that equal the name (0); else that hold it as a word (1); else at all (2)."""
    words = "|".join(map(re.escape, {folded(name), name.casefold()}))
    plain = [folded(title) for title in titles]
    anywhere = "|".join(re.escape(folded(each)) for each in (name, *ungarbled(name)))
    patterns = rf"^({words})$", rf"(?<![a-z0-9])({words})(?![a-z0-9])", anywhere
    for looseness, pattern in enumerate(patterns):
        if found := [at for at, title in enumerate(plain) if re.search(pattern, title)]:
            return looseness, found
    return NO_MATCH, []
