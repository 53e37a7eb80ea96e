"""What the lines above a plain table say, however their publisher words it."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from ingest.tables.table import Row
from ingest.weather.file import Plane, fixed_zone

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
# Between a name and its value: a unit in brackets, then punctuation.
_GAP = r"(?: ?[(\[](?P<unit>[^)\]\n]*)[)\]])?[\"' \t:=,]*"
_OFFSET = (
    r"(?:time reference|^\W*(?:time ?zone|tz))[ :=,(]*(?:utc|gmt)? ?([-+]?)(\d\d?)([:.,]\d+)?\b"
)
_SIDES = {"middle": "cent(?:er|re)|middle", "end": "end", "start": "start|beginning"}


def number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(_NUMBER, cell) else None


def station_of(preamble: tuple[Row, ...]) -> tuple[float, float, float, float] | None:
    """Hours ahead of UTC, latitude, longitude and elevation, from a first line like TMY3's."""
    for row in reversed(preamble):
        try:
            hours, latitude, longitude, elevation_m = (float(c.replace(",", ".")) for c in row[3:7])
        except ValueError:
            continue
        if abs(hours) <= 14 and abs(latitude) <= 90 and abs(longitude) <= 180:
            return hours, latitude, longitude, elevation_m
    return None


@dataclass(frozen=True)
class Header:
    text: str = ""

    @classmethod
    def of(cls, preamble: tuple[Row, ...]) -> Self:
        """A row of names above a row of values becomes a line for each name."""
        named = [
            f"{name}: {value}"
            for names, values in pairwise(preamble)
            if not any(number(name) is not None for name in names)
            for name, value in zip(names, values, strict=True)
            if name and value and (number(value) is not None or name.lower().endswith("units"))
        ]
        lines = [", ".join(filter(None, row)) for row in preamble]
        return cls("\n".join(named + lines).replace("−", "-"))

    def find(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text, re.IGNORECASE | re.MULTILINE)

    def value(self, names: str) -> float | None:
        """The number after one of these names. Degrees south or west are negative."""
        found = self.find(rf"\b(?:{names}){_GAP}(?P<value>{_NUMBER})(?P<side> ?°? ?[SW]\b)?")
        if not found:
            return None
        value = float(found["value"].replace(",", "."))
        is_negative = found["side"] or re.search(r"(?i)(deg\w*|°) ?[SW]$", found["unit"] or "")
        return -abs(value) if is_negative else value

    def about(self, title: str) -> str:
        """The rest of the line that describes a column."""
        found = self.find(rf"^\W*(?:\d+\. )?{re.escape(title)}(?: units:|[.,]? +[-:]?)(.*)")
        return found[1] if found else ""

    @property
    def place(self) -> tuple[float, float] | None:
        # In `Lat, Lon: 40, -105` the number after `Lon` is the latitude.
        north, east = self.value("latitude|lat"), self.value("(?<!lat, )(?:longitude|long?|lng)")
        if north is None or east is None or abs(north) > 90 or abs(east) > 180:
            return None
        return north, east

    @property
    def zone(self) -> str | None:
        if (seconds := self.value("utc_offset_seconds")) is not None:
            return fixed_zone(round(seconds / 60))
        if found := self.find(_OFFSET):
            sign, hours, part = found.groups("")
            minutes = int(part[1:]) if ":" in part else round(60 * float(f"0.{part[1:]}"))
            if int(hours) <= 14:
                return fixed_zone(int(f"{sign}1") * (60 * int(hours) + minutes))
        if found := self.find(r"^\W*time ?zone[ :=,]*([a-z]+/[a-z_/]+)$"):
            return found[1]
        if self.find(
            r"(\bin|time reference|^\W*time ?zone)\W+(utc|gmt|universal time)(?! ?[-+]\d)"
        ):
            return "UTC"
        # NASA's local solar time is that of the nearest meridian of a whole hour.
        if self.find(r"\d in LST\b") and self.place:
            return fixed_zone(60 * round(self.place[1] / 15))
        return None

    @property
    def side(self) -> str | None:
        """Which part of its interval a stamp marks."""
        rest = r" of (the )?(averaging )?(interval|period)\b(?!\W*\d)"
        return next((side for side, word in _SIDES.items() if self.find(f"({word}){rest}")), None)

    @property
    def plane(self) -> Plane:
        slope, bearing = self.value("tilt|inclination"), self.value("azimuth|azim")
        is_tracking = bool(
            self.value("tracking") or self.find(r"(\d|one|two|single)[- ]axis|tracker")
        )
        # renewables.ninja's 180 faces the equator.
        is_turned = self.value("azim") is not None and (self.value("lat") or 0) < 0
        aspect = None if bearing is None else (bearing + 180 * is_turned) % 360 - 180
        return Plane(slope, aspect, is_tracking)
