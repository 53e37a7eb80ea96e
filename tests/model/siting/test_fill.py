"""What fits on an outline: by hand, against each table's own test, and against the references."""

import csv

import numpy as np
import pytest
import shapely

from benchmarks.land import FIXED, MIXED, TRACKER, ground_from, one_by_one, rows_for
from model.siting.frame import Frame
from model.siting.ground import Ground
from model.study.land import Roads
from tests.land_files import random_field, rectangle


def ground(shape, setback_m=0, roads=None):
    return Ground(Frame(0, 40), shape, {}, {}, setback_m, roads)


def test_the_default_tables_have_the_reference_sizes():
    fixed, tracker = rows_for(*FIXED), rows_for(*MIXED)
    assert (*fixed.lengths_m, fixed.pitch_m, fixed.gap_m) == pytest.approx((18.502, 9.576, 0.5))
    assert fixed.depth_m == pytest.approx(4.788 * np.cos(np.radians(25)))
    assert tracker.lengths_m == pytest.approx(
        [1.303 * n + 0.02 * (n - 1) + 1 for n in (84, 56, 28)]
    )
    assert (tracker.depth_m, tracker.pitch_m) == pytest.approx((2.384, 2.384 / 0.35))


@pytest.mark.parametrize(
    ("kind", "modules"),
    [
        # 190 m take 10 tables of 19.002 with their gaps, and 90 m take 9 rows.
        (FIXED, 10 * 9 * 28),
        (({**FIXED[0], "azimuth_deg": 90}, {}), 4 * 20 * 28),
        # The axes run north for 90 m, so no tracker of 112 m fits, but one of 75 m does.
        (TRACKER, 0),
        (MIXED, 28 * 56),
        (({**MIXED[0], "azimuth_deg": 90}, {}), 13 * (84 + 56)),
        # Two sides of 4.788 m at a pitch of 11.97 m.
        (({"structure": "east_west", "tilt_deg": 10, "gcr": 0.8}, {}), 16 * 4 * 56),
        # Squares of 9.42 m on a grid of 18.84 m.
        (({"structure": "dual_axis", "gcr": 0.25}, {}), 10 * 5 * 28),
        (({**FIXED[0], "tilt_deg": 90}, {}), 10 * 10 * 28),
    ],
)
def test_a_rectangle_by_hand(kind, modules):
    assert ground(rectangle(200, 100), setback_m=5).modules(rows_for(*kind)) == modules


@pytest.mark.parametrize("length_m", range(70, 900, 37))
def test_a_row_gets_the_best_mix_of_tables(length_m):
    rows = rows_for(MIXED[0], {"modules": [84, 56]})
    long_m, short_m = (size_m + 1 for size_m in rows.lengths_m)
    counts = range(int((length_m + 1) / long_m) + 1)
    best = max(84 * n + 56 * int((length_m + 1 - n * long_m) / short_m) for n in counts)
    assert ground(rectangle(3, length_m)).modules(rows) == best


def test_a_road_follows_each_block_of_whole_tables():
    # Three tables take 56.5 m. After three such blocks and their roads, 12.5 m are left.
    assert (
        ground(rectangle(200, 5), roads=Roads(width_m=6, every_m=60)).modules(rows_for(*FIXED))
        == 9 * 28
    )


def test_hectares_stand_for_a_missing_ground_cover():
    rows = rows_for({"structure": "fixed", "tilt_deg": 25, "area_ha_per_mw": 1.2}, {})
    assert rows.gcr == pytest.approx(1e6 / 665 * 2.384 * 1.303 / 12_000)


@pytest.mark.parametrize("seed", range(8))
def test_no_fewer_fit_than_when_each_table_of_a_grid_is_tested(seed):
    rng = np.random.default_rng(seed)
    land = random_field(rng, 300) - shapely.Point(*rng.uniform(-80, 80, 2)).buffer(40)
    rows = rows_for({**FIXED[0], "azimuth_deg": rng.uniform(90, 270)}, {})
    on_a_grid = one_by_one(land, rows)
    assert on_a_grid <= ground(land).modules(rows) <= 1.1 * on_a_grid


def test_the_reference_fillings(shared):
    folder = shared / "samples" / "parcels"
    for row in csv.DictReader((folder / "reference.csv").read_text().splitlines()):
        name = row["name"]
        file = "saucats_net.geojson" if name == "saucats_net" else "farms_de.geojson"
        found = ground_from(folder / file, name)
        assert found.usable("fixed").area / 1e4 == pytest.approx(
            float(row["setback_5m_ha"]), rel=2e-4
        )
        for key, kind in (("fixed", FIXED), ("tracker", TRACKER), ("tracker_mixed", MIXED)):
            wanted = pytest.approx(int(row[f"{key}_modules"]), rel=0.002)
            assert found.modules(rows_for(*kind)) == wanted, (name, key)
