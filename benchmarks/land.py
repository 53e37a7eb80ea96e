"""Filling outlines, beside a test of each table with shapely, and as part of a whole command."""

import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import shapely
from shapely import Geometry
from shapely.affinity import translate

from benchmarks.candidates import write_study
from benchmarks.harness import SHARED, markdown, run_pvmix
from ingest.land.features import Repairs
from ingest.land.files import read_layer
from ingest.land.parcels import ground_of
from ingest.sources import read_sources
from model.resource.candidates import candidates_of
from model.siting.fill import OFFSETS, Tables, count_modules, turned
from model.siting.ground import Ground, edges_of
from model.siting.rows import Rows, rows_of
from model.study import Study
from model.study.land import Parcel

PARCELS = SHARED / "samples" / "parcels"
# A configuration, and the keys of its table.
Kind = tuple[dict[str, Any], dict[str, Any]]
FIXED: Kind = {"structure": "fixed", "tilt_deg": 25, "gcr": 0.5}, {}
MIXED: Kind = {"structure": "single_axis", "gcr": 0.35}, {}
TRACKER: Kind = MIXED[0], {"modules": 84}


def rows_for(configuration: dict[str, Any], table: dict[str, Any]) -> Rows:
    study = Study.model_validate(
        {
            "site": {"latitude": 45, "longitude": 0},
            "resource": {"profiles": "unread.csv"},
            "prices": {"central": {"file": "unread.csv"}},
            "configurations": {"one": configuration},
            "tables": {configuration["structure"]: table},
            "costs": {"capex": {"tranches": [{"per_mw": 1}]}},
            "finance": {"first_year": 2030, "lifetime_years": 1, "discount_rate": 0},
        }
    )
    return rows_of(study, candidates_of(study))[0]


def ground_from(path: Path, feature: str) -> Ground:
    layer = read_layer(read_sources([str(path)]))
    return ground_of(Parcel(file=str(path), feature=(feature,)), lambda _: layer, Repairs(), [])


def one_by_one(land: Geometry, rows: Rows) -> int:
    """The same offsets, with a grid of tables that shapely tests in one call on prepared land."""
    points = turned(shapely.get_coordinates(land), rows.across_deg)
    (west, south), (east, north), best = points.min(axis=0), points.max(axis=0), 0
    shapely.prepare(land)
    for offset in range(OFFSETS):
        along = np.arange(west, east, rows.lengths_m[0] + rows.gap_m)
        across = np.arange(south + offset * rows.pitch_m / OFFSETS, north, rows.pitch_m)
        along, across = (axis.ravel() for axis in np.meshgrid(along, across))
        tables = shapely.polygons(Tables(along, across, np.zeros(len(along), int)).corners(rows))
        best = max(best, int(shapely.contains(land, tables).sum()) * rows.modules[0])
    return best


def _seconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def run(long: bool) -> str:
    land, rows = (
        ground_from(PARCELS / "saucats_net.geojson", "saucats_net").usable("fixed"),
        rows_for(*FIXED),
    )
    copies = [translate(land, 7000 * (at % 5), 4000 * (at // 5)) for at in range(10)]
    tenfold = shapely.multipolygons(shapely.get_parts(copies))
    works = {
        "pvmix, 606 ha": lambda: count_modules(edges_of(land), rows, None),
        "pvmix, ten such sites": lambda: count_modules(edges_of(tenfold), rows, None),
        "Each table tested with shapely, 606 ha": lambda: one_by_one(land, rows),
    }
    seconds = [_seconds(work) for work in works.values()]
    fills = [
        (name, f"{work():,}", f"{1000 * took:,.1f}", f"{took / seconds[0]:,.1f}")
        for (name, work), took in zip(works.items(), seconds, strict=True)
    ]
    outline = {"site": {"file": str(PARCELS / "farms_de.kml"), "feature": "farm_d"}}
    ways = {"limits.area_ha": 69.68}, {"limits.area_ha": None, "limits.parcels": outline}
    with tempfile.TemporaryDirectory() as folder:
        study = write_study(Path(folder), 20)
        pairs = [[run_pvmix(study, way).wall_seconds for way in ways] for _ in range(3)]
    plain, drawn = (median(each) for each in zip(*pairs, strict=True))
    commands = [
        ("Hectares", f"{plain:.1f}", "1.00"),
        ("Its outline", f"{drawn:.1f}", f"{drawn / plain:.2f}"),
    ]
    return "\n\n".join(
        [
            markdown(["Fixed tables", "Modules", "Milliseconds", "Ratio"], fills),
            markdown(["1,000 candidates on `farm_d`", "Command, s", "Ratio"], commands),
        ]
    )
