"""What a column's title says in a plain table: its quantity, its height and its unit."""

import re
from dataclasses import dataclass

import numpy as np

from ingest.tables import Table
from model.calendar import Floats

TEMPERATURE, PRESSURE, SPEED = "air temperature", "air pressure", "wind speed"
# Matched against a title's words, in lower case and without its numbers and its unit.
NAMES = {
    TEMPERATURE: r"((air|ambient) )?temp(erature)?( air)?|t( ?(amb|air))?",
    PRESSURE: r"((air|surface) )?pres(sure)?|p",
    # A mast adds the side of its boom, as in Spd80mN. ERA5's v100 is one component, and no speed.
    SPEED: r"(ch )?(wind ?speed|ws|w?spd|speed|anem)( [nsew]{1,2}| [ab])?",
}
IN_M_S = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600}
_SPELLINGS = {"ms": "m/s", "kmh": "km/h", "kph": "km/h", "mp/h": "mph", "kt": "kn", "kts": "kn"}
_SPELLINGS |= {"knots": "kn", "m s-1": "m/s", "mps": "m/s"}
_UNIT = re.compile(
    r"[(\[]([^\d()\[\]][^()\[\]]*)[)\]]"
    r"|[ _](m[/_]?s|km[/_]?h|mph|kn|kts?|knots|w[/_]?m\^?[2²]|°?[ckf]|[hk]?pa|mbar|atm)$"
)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_FILLER = {"m", "at", "avg", "mean"}
# No air is this warm in °C or °F, nor this cold in kelvin.
_KELVIN_ABOVE = 150


@dataclass(frozen=True)
class Title:
    column: int
    height_m: float | None
    unit: str | None


def title_of(table: Table, column: int, about: str = "") -> tuple[str, Title]:
    """Its words, and the rest that it or the header's line `about` it says."""
    # A number after two underscores is a logger's channel.
    text, about = re.sub(r"__\d+$", "", table.header[column].lower()), about.lower()
    unit = found[1] or found[2] if (found := _UNIT.search(text) or _UNIT.search(about)) else None
    text = _UNIT.sub(" ", text)
    height = (
        re.search(rf"{_NUMBER} ?m", text)
        or re.search(rf"{_NUMBER}\W*$", text)
        or re.search(rf"\bat {_NUMBER} ?m", about)
    )
    words = re.findall("[a-z]+", re.sub(r"(?<=\d)m", " ", text))
    return " ".join(word for word in words if word not in _FILLER), Title(
        column, float(height[1].replace(",", ".")) if height else None, unit and unit.strip()
    )


def titled(table: Table, quantity: str) -> list[Title]:
    read = (title_of(table, column) for column in range(len(table.header)))
    return [title for words, title in read if re.fullmatch(NAMES[quantity], words)]


def in_m_s(unit: str | None) -> float | None:
    """The size of a unit of speed, or None if it is unknown. No unit means m/s."""
    unit = (unit or "m/s").lower().replace("_", "/")
    return IN_M_S.get(_SPELLINGS.get(unit, unit))


def in_celsius(values: Floats, unit: str | None) -> Floats:
    if (unit or "").endswith(("f", "fahrenheit")):
        return (values - 32) / 1.8
    return values - 273.15 * (2 * (values > _KELVIN_ABOVE).sum() > np.isfinite(values).sum())
