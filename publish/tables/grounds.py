"""Between parcels' grounds and the lake's curated shapes."""

from collections.abc import Mapping

import polars as pl
import shapely

from model.siting.frame import Frame
from model.siting.ground import Ground
from model.study.land import Roads
from publish.lake.lake import Lake


def write_grounds(
    lake: Lake, dataset: str, grounds: Mapping[str, Ground], warnings: list[str]
) -> None:
    rows = [
        (parcel, *ground.frame, layer, name, shapely.to_wkt(shape, rounding_precision=-1))
        for parcel, ground in grounds.items()
        for layer, shapes in (
            ("outline", {parcel: ground.outline}),
            ("exclusion", ground.exclusions),
            ("slope", ground.steep),
        )
        for name, shape in shapes.items()
    ]
    columns = ["parcel", "longitude", "latitude", "layer", "name", "wkt_m"]
    rules = {name: (it.setback_m, it.roads and dict(it.roads)) for name, it in grounds.items()}
    frame = pl.DataFrame(rows, columns, orient="row")
    lake.write_curated("land_shapes", dataset, frame, {"rules": rules, "warnings": warnings})


def read_grounds(lake: Lake, dataset: str) -> dict[str, Ground]:
    frame, notes = lake.read_curated("land_shapes", dataset)
    grounds = {}
    for parcel, (setback_m, roads) in notes["rules"].items():
        own = frame.filter(parcel=parcel)
        outline, exclusions, steep = (
            {
                name: shapely.from_wkt(text)
                for name, text in own.filter(layer=layer)["name", "wkt_m"].rows()
            }
            for layer in ("outline", "exclusion", "slope")
        )
        centre = Frame(*own["longitude", "latitude"].row(0))
        rules = setback_m, roads and Roads(**roads)
        grounds[parcel] = Ground(centre, outline[parcel], exclusions, steep, *rules)
    return grounds
