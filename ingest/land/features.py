"""Named shapes as a file has them, and their repair."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from ingest.limits import MOST_LAND_VERTICES, refuse_above
from model.calendar import Floats
from model.errors import InputError
from model.siting.frame import Frame
from model.siting.ground import polygons

_EXCLUSION = re.compile(r"exclusi[oó]n|^exclude|keep.?out", re.IGNORECASE)
# A folder such as "Boundary and exclusions" says nothing about one of its shapes.
_BOTH = re.compile(r"boundar|parcel| and |&", re.IGNORECASE)
# A ring that crosses itself and is this many times as long as it is wide is no outline with a slip.
_TANGLED = 100
# The properties that say what kind of thing a feature is.
KIND_KEYS = ("type", "kind", "layer", "category")


def tidy(name: str) -> str:
    """So that a name equals the same one as another program spaces it, or composes its accents."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


@dataclass
class Feature:
    """Its points are [longitude, latitude]."""

    name: str
    # Its folders or its layer, and any property that says what kind of thing it is.
    labels: tuple[str, ...] = ()
    # Each is an outer ring and then its holes.
    areas: list[list[Floats]] = field(default_factory=list)
    # A point is a line of one.
    lines: list[Floats] = field(default_factory=list)

    @cached_property
    def points(self) -> Floats:
        rings = [ring for area in self.areas for ring in area]
        return np.concatenate([np.zeros((0, 2)), *rings, *self.lines])

    @cached_property
    def frame(self) -> Frame:
        return Frame.around(self.points)

    @cached_property
    def reach_m(self) -> float:
        return float(np.hypot(*self.frame.to_metres(self.points).T).max())

    @property
    def is_exclusion(self) -> bool:
        labels = (label for label in self.labels if not _BOTH.search(label))
        return any(map(_EXCLUSION.search, (self.name, *labels)))


@dataclass
class Layer:
    """All of one file."""

    name: str
    format: str
    features: list[Feature]
    warnings: list[str] = field(default_factory=list)

    def checked(self) -> "Layer":
        self.features = [feature for feature in self.features if len(feature.points)]
        count = sum(len(feature.points) for feature in self.features)
        refuse_above(self.name, count, MOST_LAND_VERTICES, "vertices")
        for number, feature in enumerate(self.features, 1):
            feature.labels = tuple(map(tidy, feature.labels))
            feature.name = tidy(feature.name) or f"feature {number}"
            if not (abs(feature.points) <= (360, 90)).all():
                raise InputError(
                    f"{self.name}: {feature.name} has a point that is no longitude and latitude; "
                    "export the file in WGS 84 (EPSG:4326), with the longitude first"
                )
        if not self.features:
            raise InputError("; ".join([f"{self.name}: has no shapes", *self.warnings[:1]]))
        return self


class Repairs:
    """Turns features into valid shapes in metres, and keeps the names of those that it mended."""

    def __init__(self) -> None:
        self._mended: dict[tuple[str, str], dict[str, None]] = {}

    def area(self, file: str, feature: Feature, frame: Frame) -> Geometry:
        parts = []
        for rings in feature.areas:
            outer, *holes = (self._ring(file, feature.name, ring, frame) for ring in rings)
            parts.append(outer - shapely.union_all([shapely.Polygon(), *holes]))
        return polygons(shapely.union_all(parts))

    def buffered(self, file: str, feature: Feature, frame: Frame, buffer_m: float) -> Geometry:
        lines = [frame.to_metres(line) for line in feature.lines if len(line)]
        drawn = [shapely.LineString(it) if len(it) > 1 else shapely.Point(it[0]) for it in lines]
        area = self.area(file, feature, frame)
        return shapely.union_all(shapely.buffer([area, *drawn], buffer_m)) if buffer_m else area

    def note(self, file: str, what: str, name: str) -> None:
        self._mended.setdefault((file, what), {})[name] = None

    @property
    def warnings(self) -> list[str]:
        said = []
        for (file, what), names in self._mended.items():
            first, *others = names
            more = f" and {len(others):,} more" * bool(others)
            said.append(f"{file}: in {first}{more}, {what}")
        return said

    def _ring(self, file: str, name: str, degrees: Floats, frame: Frame) -> Geometry:
        if len(np.unique(degrees, axis=0)) < 3:
            self.note(file, "a ring of fewer than three points is left out", name)
            return shapely.Polygon()
        if (degrees[0] != degrees[-1]).any():
            self.note(file, "an open ring is closed with a straight line", name)
        metres = frame.to_metres(degrees)
        if (ring := shapely.Polygon(metres)).is_valid:
            return ring
        if ring.length > _TANGLED * np.hypot(*np.ptp(metres, axis=0)):
            raise InputError(f"{file}: the points of {name} are out of order; draw it again")
        # Where it only nearly touches itself, the fault is the projection's and not the file's.
        if not shapely.Polygon(degrees).is_valid:
            self.note(file, "a ring crosses itself, and is split there; check the plan", name)
        return polygons(shapely.make_valid(ring))
