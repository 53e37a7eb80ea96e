"""The spellings of one date and of one time of day. Both parsers raise ValueError."""

import re
import unicodedata
from datetime import date

_EPOCH = date(1970, 1, 1).toordinal()
# How the months begin in English, Spanish, Portuguese, French, German, Italian and Dutch.
_MONTHS = (
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|abr|avr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|ago|aou", "sep|set", "oct|okt|ott|out", "nov", "dec|dic|dez",
)  # fmt: skip
_NUMERIC = re.compile(r"(?:[^\W\d]+\W+)?(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})")
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:\.\d+)?))?\s*"
    r"(?:(?P<half>[ap])\.?\s?m\.?|h|uhr)?\s*\(?(?P<zone>[a-z]*)"
    r"(?:(?P<sign>[-+])(?P<zone_hour>\d{1,2}):?(?P<zone_minute>\d\d)?)?\)?(?:\[.+\])?"
)
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2}
_ZONE_HOURS |= {
    "mez": 1,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "jst": 9,
    "kst": 9,
    "aest": 10,
    "aedt": 11,
}
_ZONE_HOURS |= {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
# Chicago's or China's: it says nothing.
_AMBIGUOUS_ZONE = "cst"


def parse_day(text: str, *, day_first: bool) -> int:
    """Days since 1970. `day_first` matters only for dates such as 01/02/2024."""
    text = re.sub("[年月년월] ?", "-", text.rstrip(" Tt,;:_-日일"))
    if match := _NUMERIC.fullmatch(text):
        first, mark, second, third = match.groups()
        if len(first) == 4:
            return _day(first, int(second), third)
        # Nobody writes the month first with dots.
        if day_first or mark == ".":
            return _day(third, int(second), first)
        return _day(third, int(first), second)
    if re.fullmatch(r"\d{8}", text):
        return _day(text[:4], int(text[4:6]), text[6:])
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    months = [
        month
        for word in re.findall("[a-z]{3,}", plain)
        for month, starts in enumerate(_MONTHS, 1)
        if re.match(starts, word)
    ]
    day, year = re.findall(r"\d+", plain)
    if not months:
        raise ValueError(text)
    # The last name is the month: a weekday such as "martes" comes before it.
    return _day(day, months[-1], year) if len(day) == 4 else _day(year, months[-1], day)


def _day(year: str, month: int, day: str) -> int:
    number = int(year)
    if len(year) == 2:
        number += 2000 if number < 80 else 1900
    if not 1900 <= number <= 2300 or len(day) > 2:
        raise ValueError(year)
    return date(number, month, int(day)).toordinal() - _EPOCH


def parse_clock(text: str) -> tuple[float, float]:
    """Seconds since midnight, and the minutes ahead of UTC: NaN if the text does not say."""
    match = _CLOCK.fullmatch(text.lower().lstrip(" t:_") or "0:00")
    if not match or match["zone"] not in ("", _AMBIGUOUS_ZONE, *_ZONE_HOURS):
        raise ValueError(text)
    hour, second = int(match["hour"]), float(match["second"] or 0)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    if int(match["minute"]) > 59 or second > 60 or 60 * hour + int(match["minute"]) > 1440:
        raise ValueError(text)
    offset = 60 * _ZONE_HOURS.get(match["zone"], float("nan"))
    if match["sign"]:
        offset = 60 * int(match["zone_hour"]) + int(match["zone_minute"] or 0)
        offset *= -1 if match["sign"] == "-" else 1
    return 3600 * hour + 60 * int(match["minute"]) + second, offset
