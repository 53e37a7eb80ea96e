"""A design's output beside its meter: the errors, and the loss that would remove the bias."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd

import numpy as np

from model import calendar
from model.calendar import Bools, Floats, Ints
from model.plant.generator import inverter_of, most_inverter_mw, solar_ageing
from model.resource.records import TYPICAL_YEAR, Power, Timeline
from model.study import Study

# Output under this is a meter's noise or twilight, and its hours would flatter the RMSE.
DARK_KW_PER_KWP = 0.001
# A day that gives under this share of the usual against the model had an outage or snow.
OUTAGE_SHARE = 0.5
# On a day with less in the model, a ratio says little.
DULL_DAY_KWH_PER_KWP = 0.5


@dataclass(frozen=True)
class Field:
    """The solar part of a design, on the real dates of its weather."""

    study: Study
    # Each candidate's power, and its MW.
    parts: Sequence[tuple[Power, float]]

    @property
    def mw(self) -> float:
        return sum(mw for _, mw in self.parts)

    def dc_kw_per_kwp(self, start: Ints) -> Floats:
        """In the hours that start at these UTC minutes, at the plant's age; NaN with no weather."""
        new = sum(mw * _hourly(power, start) for power, mw in self.parts) / self.mw
        return new * solar_ageing(self.study)[self.year_of_operation(start) - 1]

    def year_of_operation(self, start: Ints) -> Ints:
        finance = self.study.finance
        month = start.astype("datetime64[m]").astype("datetime64[M]").astype(np.int64)
        months = month - 12 * (finance.first_year - 1970) - finance.first_month + 1
        return (months // 12 + 1).clip(1, finance.lifetime_years)

    def ac_kw_per_kwp(self, dc: Floats) -> Floats:
        """After the inverter and the connection."""
        study = self.study
        rated_mw = (study.inverter and study.inverter.mw_ac) or most_inverter_mw(study)
        if inverter := inverter_of(study, at_part_load=bool(np.isfinite(rated_mw))):
            dc = inverter.converted(dc, rated_mw / self.mw)
        # Behind a meter, the connection limits only what is left after the load.
        poi_mw = None if study.load else study.limits.poi_mw
        return np.minimum(dc, min(rated_mw, poi_mw or np.inf) / self.mw)


def _hourly(power: Power, start: Ints) -> Floats:
    line = power.timeline
    step = gcd(60, line.step_minutes)
    minute = start[:, None] + np.arange(0, 60, step) + step / 2
    if line.is_typical:
        minute = _on_typical_year(minute, line)
    known = line.minutes
    nearest = np.interp(minute, known, np.arange(len(known))).round().astype(int)
    is_covered = np.abs(known[nearest] - minute) <= line.step_minutes / 2
    return np.where(is_covered, np.interp(minute, known, power.kw_per_kwp), np.nan).mean(axis=1)


def _on_typical_year(minute: Floats, line: Timeline) -> Floats:
    """The same date and time on the record's own clock. A 29 February goes before its start."""
    local = minute + line.utc_offset_minutes
    slot = calendar.slot_of(local.astype(np.int64).astype("datetime64[m]"), 1)
    day, new_year = slot // 1440, np.datetime64(str(TYPICAL_YEAR), "m").astype(np.int64)
    moved = new_year + slot - 1440 * (day > calendar.LEAP_DAY) + local % 1
    return np.where(day == calendar.LEAP_DAY, 0, moved - line.utc_offset_minutes)


@dataclass(frozen=True)
class Errors:
    """Of model against meter, over some daylight hours. RMSE is a share of the kWp."""

    hours: int
    measured_kwh_per_kwp: float
    modelled_kwh_per_kwp: float
    bias: float | None
    rmse: float
    # Once the model is scaled to the meter's total.
    scaled_rmse: float


def errors(modelled: Floats, measured: Floats) -> Errors:
    ours, theirs = float(modelled.sum()), float(measured.sum())
    rmse, scaled = (
        float(np.sqrt(np.mean((scale * modelled - measured) ** 2)))
        for scale in (1, theirs / ours if ours else 1)
    )
    return Errors(len(measured), theirs, ours, ours / theirs - 1 if theirs else None, rmse, scaled)


@dataclass(frozen=True)
class Comparison:
    """Arrays are over the daylight hours that both meter and weather have."""

    field: Field
    # In UTC minutes, and on the clock by which hours and months are told.
    start: Ints
    local: Ints
    measured: Floats

    @cached_property
    def dc(self) -> Floats:
        return self.field.dc_kw_per_kwp(self.start)

    @cached_property
    def modelled(self) -> Floats:
        return self.field.ac_kw_per_kwp(self.dc)

    @cached_property
    def solar_day(self) -> Ints:
        return (self.start + 30 + round(4 * self.field.study.site.longitude)) // 1440

    @cached_property
    def is_normal(self) -> Bools:
        """The hours of days without an outage or snow."""
        _, day = np.unique(self.solar_day, return_inverse=True)
        ours, theirs = np.bincount(day, self.modelled), np.bincount(day, self.measured)
        is_telling = ours > DULL_DAY_KWH_PER_KWP
        is_running = is_telling & (theirs > DARK_KW_PER_KWP)
        usual = np.median(theirs[is_running] / ours[is_running]) if is_running.any() else 0.0
        return ~(is_telling & (theirs < OUTAGE_SHARE * usual * ours))[day]

    def errors(self, hours: Bools) -> Errors:
        return errors(self.modelled[hours], self.measured[hours])

    def grouped(self, key: Ints) -> dict[int, Errors]:
        """Over the normal days."""
        return {
            int(each): self.errors(self.is_normal & (key == each))
            for each in np.unique(key[self.is_normal])
        }

    def further_loss(self, hours: Bools) -> float | None:
        """The loss before the inverter, beyond the study's own, that makes the totals equal."""
        from scipy.optimize import brentq

        def excess(loss: float) -> float:
            modelled = self.field.ac_kw_per_kwp((1 - loss) * self.dc[hours])
            return float(modelled.sum() - self.measured[hours].sum())

        return float(brentq(excess, -3, 1)) if excess(-3) > 0 >= excess(1) else None


def daylight(field: Field, start: Ints, measured: Floats) -> Bools:
    """The hours that have weather, and output on either side."""
    return np.maximum(field.dc_kw_per_kwp(start), measured) > DARK_KW_PER_KWP


def minutes_late(field: Field, start: Ints, measured: Floats) -> int:
    """How late the meter's stamps seem; 0 unless another clock fits clearly better."""
    misfit = {}
    for late in {*range(-60, 61, 15), *range(-14 * 60, 14 * 60 + 1, 30)}:
        modelled = field.ac_kw_per_kwp(field.dc_kw_per_kwp(start - late))
        if (known := ~np.isnan(modelled)).sum() > len(start) / 4:
            misfit[late] = errors(modelled[known], measured[known]).scaled_rmse
    best = min(misfit, key=lambda late: (misfit[late], abs(late)), default=0)
    return best if 0 in misfit and misfit[best] < 0.9 * misfit[0] else 0
