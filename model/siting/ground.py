"""A parcel with an outline: what is left of it for each structure, and how much fits there."""

from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely import Geometry

from model.calendar import Floats
from model.siting.fill import RoadGrid, count_modules, road_grid
from model.siting.frame import Frame
from model.siting.rows import Rows
from model.study.land import Roads
from model.study.plant import MOST_CANDIDATES

M2_PER_HA = 1e4


def polygons(shape: Geometry) -> Geometry:
    """Without the lines and points that an operation can leave."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def edges_of(shape: Geometry) -> Floats:
    """By [edge, its two ends, east or north]."""
    rings = shapely.get_rings(shapely.get_parts(polygons(shape)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]


class Ground:
    """Its shapes are in the metres of `frame`."""

    def __init__(
        self,
        frame: Frame,
        outline: Geometry,
        exclusions: Mapping[str, Geometry],
        steep: Mapping[str, Geometry],
        setback_m: float,
        roads: Roads | None,
    ) -> None:
        """`exclusions` are by their reason, and `steep` is by structure."""
        self.frame, self.outline, self.exclusions, self.steep = frame, outline, exclusions, steep
        self.setback_m, self.roads = setback_m, roads
        self.usable, self._edges = lru_cache(self._usable), lru_cache(self._usable_edges)
        self.modules = lru_cache(MOST_CANDIDATES)(self._modules)

    @cached_property
    def net(self) -> Geometry:
        return polygons(
            self.outline - shapely.union_all([shapely.Polygon(), *self.exclusions.values()])
        )

    @cached_property
    def area_ha(self) -> float:
        """Without the exclusions, and with the setback."""
        return self.net.area / M2_PER_HA

    @cached_property
    def _within_setback(self) -> Geometry:
        return self.net.buffer(-self.setback_m, join_style="mitre")

    def _usable(self, structure: str) -> Geometry:
        return polygons(self._within_setback - self.steep.get(structure, shapely.Polygon()))

    def _usable_edges(self, structure: str) -> Floats:
        return edges_of(self.usable(structure))

    def road_grid(self, rows: Rows) -> RoadGrid | None:
        return road_grid(self._edges(rows.structure), rows, self.roads)

    def _modules(self, rows: Rows) -> int:
        """How many the whole parcel takes."""
        return count_modules(self._edges(rows.structure), rows, self.road_grid(rows))

    def left_out(self) -> Iterator[tuple[str, str, Geometry]]:
        """Each layer, its reason or structure, and its shape. Only slopes overlap each other."""
        left = self.outline
        for reason, shape in self.exclusions.items():
            yield "exclusion", reason, polygons(left & shape)
            left = polygons(left - shape)
        yield "setback", f"{self.setback_m:g} m", polygons(self.net - self._within_setback)
        for structure, shape in self.steep.items():
            yield "slope", structure, polygons(self._within_setback & shape)
