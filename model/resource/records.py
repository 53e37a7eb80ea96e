"""What the readers hand to the model: records of weather and of power."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from model.calendar import Bools, Floats, Ints, Times

# The one stage of a yield whose power was not computed here.
GIVEN = "power as given in files"
TYPICAL_YEAR = 2001
"""The common year on which a typical meteorological year is laid out."""


@dataclass(frozen=True)
class Timeline:
    """When a record's values hold.

    `time` is UTC, rising and without repeats: the instant of a satellite sample, or the middle of
    the interval that a mean covers. Whole years and a 29 February may be absent.
    """

    time: Times
    step_minutes: int = 60
    # The record's calendar years begin at midnight on a clock this far ahead of UTC.
    utc_offset_minutes: int = 0
    is_typical: bool = False

    @property
    def minutes(self) -> Floats:
        """Since 1970."""
        return self.time.astype("datetime64[s]").astype(np.int64) / 60

    def shifted(self, minutes: int) -> Self:
        """Its years move too, so they stay whole."""
        time = self.time + np.timedelta64(minutes, "m")
        return replace(self, time=time, utc_offset_minutes=self.utc_offset_minutes - minutes)


@dataclass(frozen=True)
class Weather:
    """Irradiance on the horizontal, with the air's temperature and the wind at 10 m."""

    timeline: Timeline
    global_w_m2: Floats
    # None where the source gives global irradiance alone.
    diffuse_w_m2: Floats | None
    temperature_c: Floats
    wind_m_s: Floats
    elevation_m: float = 0.0
    # Direct normal irradiance. None, or NaN in a sample, where the source gives none.
    beam_normal_w_m2: Floats | None = None
    # The samples whose light fills a gap.
    is_filled: Bools | None = None


@dataclass(frozen=True)
class Skyline:
    """Heights at compass bearings, in any order."""

    azimuth_deg: Floats
    height_deg: Floats

    def at(self, azimuth_deg: Floats) -> Floats:
        return np.interp(azimuth_deg, self.azimuth_deg, self.height_deg, period=360).clip(0)


@dataclass(frozen=True)
class Power:
    """One configuration's output, net of losses."""

    timeline: Timeline
    kw_per_kwp: Floats


@dataclass(frozen=True)
class Metered:
    """A real plant's output, in the hours that its meter has."""

    name: str
    # UTC minutes since 1970.
    start: Ints
    kw_per_kwp: Floats


@dataclass(frozen=True)
class Output:
    """A candidate's net power at every sample of a record, and how it came about."""

    kw_per_kwp: Floats
    # The record's total after each stage from sunlight to net power, in any one unit.
    after: dict[str, float]

    def changes(self, total: float) -> dict[str, float]:
        """Each stage's gain or loss, scaled so that they sum to `total`."""
        levels = list(self.after.values())
        scale = total / levels[-1] if levels[-1] else 0.0
        return dict(zip(self.after, (scale * np.diff(levels, prepend=0.0)).tolist(), strict=True))


@dataclass(frozen=True)
class Yields:
    """In kWh/kWp, by candidate."""

    # The gain or loss at each stage. The stages sum to the P50 yield.
    stages: dict[str, Floats]
    # By [year, candidate], for the years that every candidate's record has.
    record: Floats

    @property
    def p50(self) -> Floats:
        return np.sum(list(self.stages.values()), axis=0)


@dataclass(frozen=True)
class WindOutput:
    """What one wind farm gives when new."""

    # Net MW per MW, for each of the study's weather years: [1, slot].
    profiles: Mapping[int, Floats]
    # Its record has its own years, however many the solar record has.
    yields: Yields
    # The size of its turbine, where a power curve gives it.
    turbine_mw: float | None = None
