"""The light, the temperature and the wind of a plain table, known by their titles."""

import re
from dataclasses import dataclass

import numpy as np

from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.text import listing
from ingest.weather import titles
from ingest.weather.file import default_wind
from ingest.weather.publishers import Stated
from ingest.weather.titles import SPEED, TEMPERATURE
from model.calendar import Floats
from model.errors import InputError

GLOBAL, DIFFUSE, BEAM_NORMAL, BEAM_LEVEL, TILTED, SOME_LIGHT = LIGHTS = (
    "global irradiance",
    "diffuse irradiance",
    "direct normal irradiance",
    "direct irradiance on the horizontal",
    "irradiance on a tilted plane",
    "irradiance",
)
_LIGHT = r"irradia|radia[tcz]|strahlung|rayonnement|insolation|\bw m\b"
_PLANE = r"\b(poa|gti|gpi|tilt(ed)?|inclined|in plane|plane of array|glob ?inc)\b"
# Searched for in a title's words, in this order. None stands for what merely sounds like weather.
_WORDS = (
    (
        None,
        r"clear|clrsky|terrestrial|long ?wave|reflect|upwell|illum|uncert|global normal"
        r"|\b(cs|toa|gni|uv\w?|lw\w?|net|up|par|rear|back|flag|qc|source|type|std|index|loss"
        r"|m(in|ax)(imum)?)\b",
    ),
    (None, rf"(?=.*{_PLANE}).*(direct|beam|diffuse)"),
    (TILTED, _PLANE),
    (BEAM_NORMAL, r"\b[db]ni\b|(direct|beam) normal|^(dn|g bn|beam( irradiance)?)$"),
    (BEAM_LEVEL, r"\b(bhi|ebh)\b|(direct|beam) hor|^direct radiation"),
    (DIFFUSE, r"\bdhi\b|diff?us|sw diff|^(df|g dh|diff?( ?hor)?)$"),
    (None, "dire[ck]t|beam"),
    (
        GLOBAL,
        r"\b(ghi|ssrd|swgdn)\b|glob(al)? ?hor|sfc sw dwn|short ?wave"
        r"|^((g )?gh|g hor|glob|rsds|srad|sw ?(d|in|down))$"
        rf"|(?=.*(global|horizontal|surface)).*({_LIGHT})",
    ),
    (SOME_LIGHT, rf"{_LIGHT}|^solar ?rad\b"),
    (None, r"module|cell|panel|inverter|dew|wet|soil|apparent|feels|gust|\bdir"),
    (
        TEMPERATURE,
        r"(amb|air|out|luft).*temp|temp.*(amb|air|out)|dry ?bulb"
        r"|^(t ?(dry|amb|air)|ta$|temp\b|temperatur)",
    ),
    (SPEED, r"wind ?(speed|spd|vel|geschw)|vel.* v[ie]+nto|^ws\b|^ff$"),
)
_LIGHT_UNIT = r"(?i)(?<![a-z])(k?w(?:[- ]?hr?)?|[km]?j)(?:[ /_.·*]*(c?m|sq)|/h)"
_IN_W = {"w": 1, "kw": 1000}
_IN_WH = {"wh": 1, "kwh": 1000, "j": 1 / 3600, "kj": 1 / 3.6, "mj": 1e6 / 3600}
# What loggers and publishers write for a missing value.
_CODES = (-99, -99.9, -99.99, -999, -999.9, -6999, -7999, -9900, -9999, -9999.9, -99999, 9999)
# Light that peaks below this is in kW or in MJ.
_FAINTEST_W_M2 = 6
_WIND_HEIGHT_M = 10


def quantity_of(title: str) -> str | None:
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", title).lower()
    bare = re.sub(r"[(\[].*?[)\]]|\d+ ?m\b", " ", re.sub(f"{_LIGHT_UNIT}.*", "", spaced))
    # The unit counts as a word only where the others say too little.
    unit = " w m" * bool(re.search(r"\bw ?/ ?m", spaced.replace("_", " ")))
    words = " ".join(re.findall("[a-z]+", bare))
    for text in (words, words + unit):
        for quantity, pattern in _WORDS:
            if re.search(pattern, text):
                return quantity
    return None


def by_quantity(table: Table) -> dict[str, list[int]]:
    """Each quantity's columns, the plainest title first."""
    found: dict[str, list[int]] = {}
    for column in sorted(range(len(table.header)), key=lambda at: len(table.header[at])):
        if quantity := quantity_of(table.header[column]):
            found.setdefault(quantity, []).append(column)
    return found


def has_light(found: dict[str, list[int]]) -> bool:
    """Whether these quantities give the global irradiance."""
    has_parts = DIFFUSE in found and (BEAM_NORMAL in found or BEAM_LEVEL in found)
    return has_parts or any(quantity in found for quantity in (GLOBAL, TILTED, SOME_LIGHT))


@dataclass(frozen=True)
class Columns:
    """Reads values in the units of `WeatherFile`, with NaN where one is missing."""

    table: Table
    stated: Stated
    found: dict[str, list[int]]
    decimal: str | None

    def values(self, column: int) -> Floats:
        values = numbers(self.table, column, decimal=self.decimal, blanks=True)
        return np.where(np.isin(values, _CODES), np.nan, values)

    def light(self, column: int) -> Floats:
        """In the column's own unit."""
        values = self.values(column)
        return np.where(values == self.stated.publisher.missing, np.nan, values)

    def in_w_m2(self, column: int, values: Floats, step_minutes: int) -> Floats:
        name, title = self.table.name, self.table.header[column]
        said = f"{title} {self.stated.header.about(title)} {self.stated.publisher.light_unit}"
        if unit := re.search(_LIGHT_UNIT, said):
            size = re.sub("[- r]", "", unit[1].lower())
            values = values * (1e4 if (unit[2] or "").lower() == "cm" else 1)
            if size in _IN_W:
                return values * _IN_W[size]
            is_hourly = re.match(r"(?i)\S*/h", said[unit.start() :])
            return values * _IN_WH[size] * (1 if is_hourly else 60 / step_minutes)
        fix = "end its title in its unit: (W/m2), (kW/m2), (Wh/m2), (kWh/m2) or (MJ/m2)"
        own = titles.title_of(self.table, column)[1].unit
        if own and not re.match(r"w(?!h)", own) and not quantity_of(own):
            raise InputError(f"{name}: {title!r} is in no known unit of irradiance; {fix}")
        peak = np.nan_to_num(values).max()
        is_whole = quantity_of(title) in (GLOBAL, TILTED, SOME_LIGHT)
        if is_whole and len(values) * step_minutes >= 1440 and 0 < peak < _FAINTEST_W_M2:
            raise InputError(f"{name}: {title!r} peaks at {peak:g}, so it is not in W/m2; {fix}")
        return values

    def _titled(self, quantity: str) -> list[titles.Title]:
        """With the height and the unit that the header gives, where the title has none."""
        exact = [title.column for title in titles.titled(self.table, quantity)]
        return [
            titles.title_of(
                self.table, column, self.stated.header.about(self.table.header[column])
            )[1]
            for column in exact or self.found.get(quantity, [])
        ]

    def temperature_c(self) -> Floats | None:
        if not (found := self._titled(TEMPERATURE)):
            return None
        title = min(found, key=lambda it: it.height_m or 0)
        return titles.in_celsius(self.values(title.column), title.unit)

    def wind_m_s(self) -> tuple[Floats, list[str]]:
        """At 10 m, from the nearest height. It only cools the modules, so the 1/7 law will do."""
        usual_m = self.stated.header.value("wind.height") or _WIND_HEIGHT_M
        found = [(it.height_m or abs(usual_m), it) for it in self._titled(SPEED)]
        for height_m, title in sorted(found, key=lambda it: abs(np.log(it[0] / _WIND_HEIGHT_M))):
            unit = titles.in_m_s(title.unit)
            if unit and not np.isnan(speed := self.values(title.column)).all():
                return speed * unit * (_WIND_HEIGHT_M / height_m) ** (1 / 7), []
        return default_wind(self.table)

    def doubts(self, quantity: str) -> list[str]:
        table, (first, *others) = self.table, self.found[quantity]
        title, doubts = table.header[first], []
        if others:
            doubts.append(
                f"{table.name}: has several columns of {quantity}, and {title!r} is read; to read "
                f"another, remove it. The others are {listing(table.header[at] for at in others)}"
            )
        if quantity == SOME_LIGHT:
            doubts.append(
                f"{table.name}: {title!r} is taken for light on the horizontal; title it `ghi` to "
                "confirm that, or `gti` if its plane is tilted"
            )
        return doubts
