"""What a single cell looks like. These tests find the layout; reading a column is stricter."""

import re
from enum import Enum

_DATE = re.compile(
    r"(?i)^([^\W\d]{2,9}\.?,? )?("
    r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}|\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}|\d{8}[:T _]\d\d"
    r"|\d{4}[年년] ?\d{1,2}[月월] ?\d{1,2}"
    r"|\d{1,2}(\.|st|nd|rd|th| de)?[-/ ]?[^\W\d]{3,10}\.?( de|,)?[-/ ]?\d{2,4}"
    r"|[^\W\d]{3,10}\.? \d{1,2}(st|nd|rd|th)?,? \d{4})"
)
_NUMBER = re.compile(r"^[-+−–(€$£\s]*[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?[-)€$£\s]*$")
_YEAR = re.compile(r"(?<![\d.])(?:19|20|21)\d\d(?!\d)")


class Kind(Enum):
    EMPTY = 0
    TEXT = 1
    NUMBER = 2
    DATE = 3


def kind_of(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if _DATE.match(cell):
        return Kind.DATE
    return Kind.NUMBER if _NUMBER.match(cell) else Kind.TEXT


def year_in(title: str) -> int | None:
    """The one year that a column's title names."""
    years = _YEAR.findall(title)
    return int(years[0]) if len(years) == 1 and kind_of(title) is not Kind.DATE else None
