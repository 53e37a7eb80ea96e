"""The parcels, the hectares that each candidate takes on each, and where a design goes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from model.calendar import Bools, Floats
from model.resource.candidates import Candidate
from model.siting.rows import rows_on_the_ground
from model.study import Study
from model.study.land import Parcel

if TYPE_CHECKING:
    from model.siting.ground import Ground

# In a placement, a hectare too many on a parcel weighs as much as this many that are used.
OVERFLOW_WEIGHT = 1e4


class Placement(NamedTuple):
    # By [parcel, candidate].
    mw: Floats
    land_ha: Floats
    # By parcel: what a design that does not fit has too much.
    overflow_ha: Floats


@dataclass(frozen=True)
class Land:
    parcels: dict[str, Parcel]
    area_ha: Floats
    # By [parcel, candidate], and infinite where it cannot stand. On an outline this is the whole
    # parcel's area over the MW that fit, so it includes the setback and the corners left empty.
    ha_per_mw: Floats
    # By candidate: the same on its best parcel, or the study's own figure where it has none.
    least_ha_per_mw: Floats
    # What turbines that stand already take of the parcels that allow wind.
    existing_ha: float
    _placed: dict[bytes, Placement] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def allows_wind(self) -> Bools:
        return np.array([parcel.allows("wind") for parcel in self.parcels.values()], dtype=bool)

    @cached_property
    def has_room(self) -> Bools:
        """By candidate: whether any parcel takes it."""
        return np.isfinite(self.ha_per_mw).sum(axis=0) > 0

    @cached_property
    def stretch(self) -> Floats:
        """By [parcel, candidate]: its hectares there, over those on its best parcel."""
        least = self.least_ha_per_mw
        return np.divide(self.ha_per_mw, least, out=np.ones_like(self.ha_per_mw), where=least > 0)

    @cached_property
    def is_uneven(self) -> bool:
        """Whether the hectares of a design depend on where it is put."""
        return bool((self.stretch[np.isfinite(self.stretch)] > 1).any())

    def taken_ha(self, mw: Floats) -> Floats:
        """By candidate."""
        least_ha = mw * self.least_ha_per_mw
        if not self.is_uneven:
            return least_ha
        return np.where(self.has_room, self.placed(mw).land_ha.sum(axis=0), least_ha)

    def placed(self, mw: Floats) -> Placement:
        """The way to put a design on the parcels that takes the least land."""
        if (key := mw.tobytes()) not in self._placed:
            self._placed.clear()
            self._placed[key] = self._placement(mw)
        return self._placed[key]

    def _placement(self, mw: Floats) -> Placement:
        # The existing turbines are one more column, of one unit that takes all their hectares.
        count, wind = len(self.parcels), np.where(self.allows_wind, self.existing_ha, np.inf)
        per_unit, units = np.column_stack([self.ha_per_mw, wind]), np.append(mw, 1.0)
        parcel, column = np.nonzero(np.isfinite(per_unit) & (units > 0))
        per_unit, amounts = per_unit[parcel, column], units[column]
        if len(set(column)) < len(column):
            from scipy.optimize import linprog

            placed = np.unique(column)
            amounts = linprog(
                np.append(per_unit, np.full(count, OVERFLOW_WEIGHT)),
                np.hstack([per_unit * (np.arange(count)[:, None] == parcel), -np.eye(count)]),
                self.area_ha,
                np.hstack([placed[:, None] == column, np.zeros((len(placed), count))]),
                units[placed],
            ).x[: len(column)]
        found = np.zeros((2, count, len(units)))
        found[:, parcel, column] = amounts, amounts * per_unit
        overflow_ha = (found[1].sum(axis=1) - self.area_ha).clip(0)
        return Placement(found[0, :, :-1], found[1, :, :-1], overflow_ha)


def land_of(
    study: Study, candidates: tuple[Candidate, ...], solar_count: int, grounds: Mapping[str, Ground]
) -> Land:
    """The field's candidates come first. Only they are placed on outlines, table by table."""
    parcels = dict(sorted(study.limits.parcels.items()))
    if study.limits.area_ha is not None:
        parcels = {"site": Parcel(area_ha=study.limits.area_ha)}
    own = np.array([candidate.area_ha_per_mw for candidate in candidates])
    if study.limits.outlines:
        own[:solar_count] *= [
            not study.is_on_a_roof(it.configuration) for it in candidates[:solar_count]
        ]
    ha_per_mw, area_ha = np.tile(own, (len(parcels), 1)), np.zeros(len(parcels))
    rows = rows_on_the_ground(study, candidates[:solar_count])
    for at, (name, parcel) in enumerate(parcels.items()):
        is_allowed = np.array([parcel.allows(each.layout.structure) for each in candidates])
        area_ha[at] = grounds[name].area_ha if parcel.file else parcel.area_ha
        for j in (j for j in rows if is_allowed[j] and parcel.file):
            fit_mw = grounds[name].modules(rows[j]) * study.module.watts / 1e6
            ha_per_mw[at, j] = area_ha[at] / fit_mw if fit_mw else np.inf
        ha_per_mw[at, ~is_allowed & (own > 0)] = np.inf
    least = ha_per_mw.min(axis=0, initial=np.inf)
    existing_ha = sum((farm.existing_mw or 0) * farm.area_ha_per_mw for farm in study.wind.values())
    windy_ha = sum(area_ha[at] for at, each in enumerate(parcels.values()) if each.allows("wind"))
    least = np.where(np.isfinite(least), least, own)
    return Land(parcels, area_ha, ha_per_mw, least, float(min(existing_ha, windy_ha)))
