"""The slope of the ground, from a GeoTIFF of heights."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from shapely import Geometry

from ingest.land.files import is_terrain
from ingest.land.gis import extra
from ingest.limits import MOST_TERRAIN_CELLS, refuse_above
from ingest.sources import Source
from model.calendar import Bools, Floats
from model.errors import InputError
from model.siting.frame import Frame
from model.siting.ground import polygons
from model.study.land import Slopes

# Finer cells are averaged to about this size, since a table bridges furrows and ditches.
FINEST_M = 10
# Above this size, cells can screen a site but cannot judge a table.
COARSE_M = 35
M_PER_FOOT = 0.3048


@dataclass(frozen=True)
class Terrain:
    """By [row, column] of the cells around a parcel."""

    # [row + 1, column + 1, east or north], in the parcel's metres.
    corners: Floats
    height_m: Floats
    rise_east: Floats
    rise_north: Floats
    # Whether the cell's centre is on the parcel.
    is_inside: Bools
    warnings: list[str]

    def too_steep(self, limit: float | Slopes) -> Geometry:
        east, north = self.rise_east, self.rise_north
        if isinstance(limit, Slopes):
            falls = {"north": -north, "south": north, "east": -east, "west": east}
            over = [falls[side] > most for side, most in limit if most is not None]
            row, column = np.nonzero(np.any([np.zeros(east.shape, bool), *over], axis=0))
        else:
            row, column = np.nonzero(np.hypot(east, north) > limit)
        cells = np.stack(
            [self.corners[row + r, column + c] for r, c in ((0, 0), (0, 1), (1, 1), (1, 0))], 1
        )
        return polygons(shapely.union_all(shapely.polygons(cells)))

    def figures(self) -> dict[str, float]:
        east, north = self.rise_east[self.is_inside], self.rise_north[self.is_inside]
        return {
            "cells": int(self.is_inside.sum()),
            "mean_height_m": float(np.nanmean(self.height_m[self.is_inside])),
            "mean_slope": float(np.nanmean(np.hypot(east, north))),
            "steepest_slope": float(np.nanmax(np.hypot(east, north))),
            "mean_rise_east": float(np.nanmean(east)),
            "mean_rise_north": float(np.nanmean(north)),
        }


def read_terrain(source: Source, frame: Frame, outline: Geometry) -> Terrain:
    if not is_terrain(source.data):
        raise InputError(f"{source.name}: is no GeoTIFF; export the heights as one")
    rasterio = extra("rasterio", source.name)
    try:
        with warnings.catch_warnings():
            # A picture without coordinates gets a message of our own.
            warnings.simplefilter("ignore")
            with rasterio.MemoryFile(source.data) as memory, memory.open(driver="GTiff") as raster:
                return _terrain(source.name, raster, frame, outline)
    except rasterio.errors.RasterioError:
        raise InputError(f"{source.name}: is a damaged GeoTIFF; export it again") from None


def _terrain(name: str, raster: Any, frame: Frame, outline: Geometry) -> Terrain:
    if not raster.crs or raster.count > 2:
        raise InputError(f"{name}: is a picture; give one band of heights with a coordinate system")
    system = CRS.from_wkt(raster.crs.to_wkt())
    convert = Transformer.from_crs("EPSG:4326", system.to_2d(), always_xy=True).transform
    to_map = np.reshape(raster.transform, (3, 3))

    def in_metres(column: Floats, row: Floats) -> Floats:
        x, y, _ = np.tensordot(to_map, [column, row, np.ones(row.shape)], 1)
        degrees = convert(x, y, direction="INVERSE")
        return frame.to_metres(np.stack(degrees, axis=-1).reshape(-1, 2)).reshape(*row.shape, 2)

    x, y = convert(*frame.to_degrees(shapely.get_coordinates(outline)).T)
    if system.is_geographic:
        x = raster.bounds.left + (x - raster.bounds.left) % 360
    cells = np.linalg.solve(to_map, [x, y, np.ones(len(x))])[:2].T
    low, high, size = cells.min(axis=0), cells.max(axis=0), np.array([raster.width, raster.height])
    if not ((low >= 0) & (high <= size)).all() or size.min() < 2:
        raise InputError(f"{name}: does not cover the whole parcel; give a file that does")
    unit = in_metres(low[0] + np.array([0, 1, 0]), low[1] + np.array([0, 0, 1]))
    cell_m = np.hypot(*(unit[1:] - unit[0]).T)
    merged = np.clip(FINEST_M / cell_m + 0.5, 1, size // 2).astype(int)
    first = np.maximum(low.astype(int) - 2 * merged, 0)
    count = (np.minimum(high.astype(int) + 3 * merged, size) - first) // merged
    last = first + count * merged
    refuse_above(name, int((last - first).prod()), MOST_TERRAIN_CELLS, "cells on the parcel")
    window = (first[1], last[1]), (first[0], last[0])
    read = np.ma.masked_invalid(raster.read(1, window=window, masked=True).astype(np.float32))
    # No land is this far from sea level, so such a value is an undeclared mark for "no data".
    read = np.ma.masked_outside(read * raster.scales[0] + raster.offsets[0], -1500, 30_000)
    blocks = read.reshape(count[1], merged[1], count[0], merged[0])
    said: list[str] = []
    height_m = blocks.mean(axis=(1, 3), dtype=float).filled(np.nan) * _unit_m(
        name, raster, system, said
    )
    corners = in_metres(
        *np.meshgrid(*(np.arange(f, e + 1, m) for f, e, m in zip(first, last, merged, strict=True)))
    )
    if cell_m.max() > COARSE_M:
        said.append(
            f"{name}: its cells of {cell_m[0]:.0f} by {cell_m[1]:.0f} m can screen a site, but "
            "miss slopes that are as short as a table"
        )
    return _with_slopes(name, corners, height_m, outline, said)


def _unit_m(name: str, raster: Any, system: CRS, said: list[str]) -> float:
    units = [axis.unit_name for axis in system.axis_info]
    if stated := raster.units[0] or "".join(units[2:]):
        return M_PER_FOOT if any(word in stated.lower() for word in ("ft", "foot", "feet")) else 1.0
    if "foot" not in units[0]:
        return 1.0
    said.append(f"{name}: states no unit of height, so it is taken as feet, like its coordinates")
    return M_PER_FOOT


def _with_slopes(
    name: str, corners: Floats, height_m: Floats, outline: Geometry, said: list[str]
) -> Terrain:
    """Central differences on the file's grid, whose axes need not be east and north."""
    centres = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    (x_r, x_c), (y_r, y_c), (z_r, z_c) = map(np.gradient, (*centres.transpose(2, 0, 1), height_m))
    area = x_c * y_r - x_r * y_c
    rise_east, rise_north = (z_c * y_r - z_r * y_c) / area, (z_r * x_c - z_c * x_r) / area
    is_inside = shapely.contains_xy(outline, centres[..., 0], centres[..., 1])
    if not is_inside.any():
        apart = np.linalg.norm(centres - shapely.get_coordinates(outline.centroid), axis=-1)
        is_inside = apart == apart.min()
    unknown = np.isnan(rise_east + height_m)[is_inside].mean()
    if unknown > 0.5:
        raise InputError(f"{name}: has no heights for most of the parcel; give a file that does")
    if unknown:
        said.append(
            f"{name}: {100 * unknown:.2g} % of the parcel has no slope, and counts as level"
        )
    return Terrain(corners, height_m, rise_east, rise_north, is_inside, said)
