"""Outlines made from metres, by a projection that pvmix's own does not share code with."""

import json

import numpy as np
import shapely
from pyproj import Transformer


def projection(longitude=0, latitude=40):
    local = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +ellps=WGS84"
    return Transformer.from_crs(local, "EPSG:4326", always_xy=True)


def in_degrees(shape, *centre):
    return shapely.transform(shape, projection(*centre).transform, interleaved=False)


def in_metres(shape, *centre):
    convert = projection(*centre).transform
    return shapely.transform(
        shape, lambda x, y: convert(x, y, direction="INVERSE"), interleaved=False
    )


def rectangle(east_m, north_m, x=0, y=0):
    return shapely.box(x - east_m / 2, y - north_m / 2, x + east_m / 2, y + north_m / 2)


def random_field(rng, radius_m):
    """A star of 5 to 14 corners, which is often not convex."""
    count = rng.integers(5, 15)
    turn = (np.arange(count) + rng.uniform(-0.4, 0.4, count)) * 2 * np.pi / count
    reach = radius_m * rng.uniform(0.5, 1.2, count)
    return shapely.Polygon(np.column_stack([reach * np.cos(turn), reach * np.sin(turn)]))


def geojson(shapes, *centre):
    features = [
        {"type": "Feature", "properties": {"name": name}}
        | {"geometry": in_degrees(shape, *centre).__geo_interface__}
        for name, shape in shapes.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def placemark(name, shape, points=slice(None)):
    ring = shapely.get_coordinates(in_degrees(shape))[points]
    text = f"<coordinates>{' '.join(f'{x:.9f},{y:.9f},0' for x, y in ring)}</coordinates>"
    if shape.geom_type == "Polygon":
        text = f"<outerBoundaryIs><LinearRing>{text}</LinearRing></outerBoundaryIs>"
    return (
        f"<Placemark><name>{name}</name><{shape.geom_type}>{text}</{shape.geom_type}></Placemark>"
    )


def kml(*parts):
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{head}\n<Document>{''.join(parts)}</Document></kml>\n"


def write_terrain(path, height_of, cell_m=10, system="EPSG:32631", **profile):
    """A kilometre around longitude 0 and latitude 40, where UTM's north is 1.9° off."""
    import rasterio

    to_map = Transformer.from_crs("EPSG:4326", system, always_xy=True).transform
    (x, y), count = to_map(0, 40), int(1000 / cell_m)
    grid = rasterio.Affine(cell_m, 0, x - 500, 0, -cell_m, y + 500)
    steps_m = cell_m * (np.arange(count) + 0.5)
    degrees = to_map(*(np.meshgrid(x - 500 + steps_m, y + 500 - steps_m)), direction="INVERSE")
    heights = height_of(*projection().transform(*degrees, direction="INVERSE"))
    size = {"width": count, "height": count, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", "GTiff", crs=system, transform=grid, **size, **profile) as file:
        file.write(heights.astype("float32"), 1)
