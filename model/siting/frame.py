"""Metres east and north of a centre, on the azimuthal equidistant projection.

It keeps true north and, over a parcel, geodesic areas. UTM's north can be degrees off.
"""

from typing import NamedTuple

import numpy as np
from pyproj import Geod

from model.calendar import Floats

_EARTH = Geod(ellps="WGS84")


class Frame(NamedTuple):
    longitude: float
    latitude: float

    @classmethod
    def around(cls, degrees: Floats) -> "Frame":
        """At the middle of these [longitude, latitude], which may lie across the date line."""
        first = degrees[0, 0]
        east, north = (degrees[:, 0] - first + 180) % 360 - 180, degrees[:, 1]
        middle = first + (east.min() + east.max()) / 2
        return cls(float((middle + 180) % 360 - 180), float(north.min() + north.max()) / 2)

    def to_metres(self, degrees: Floats) -> Floats:
        bearing, _, metres = _EARTH.inv(*self._repeated(len(degrees)), *degrees.T)
        return (
            np.column_stack([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
            * metres[:, None]
        )

    def to_degrees(self, metres: Floats) -> Floats:
        """Longitudes run on past 180°, so that a shape across the date line stays in one piece."""
        bearing, distance = np.degrees(np.arctan2(*metres.T)), np.hypot(*metres.T)
        east, north, _ = _EARTH.fwd(*self._repeated(len(metres)), bearing, distance)
        return np.column_stack([self.longitude + (east - self.longitude + 180) % 360 - 180, north])

    def distance_m(self, other: "Frame") -> float:
        return float(_EARTH.inv(*self, *other)[2])

    def _repeated(self, count: int) -> tuple[Floats, Floats]:
        return np.full(count, self.longitude), np.full(count, self.latitude)
