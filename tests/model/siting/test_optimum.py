"""Outlines as the land limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

from model.analysis.case import Analysis
from model.analysis.solution import optimise
from model.resource.records import WindOutput, Yields
from model.siting.frame import Frame
from model.siting.ground import Ground
from model.siting.rows import rows_of
from tests.land_files import random_field, rectangle
from tests.making import SLOTS, design, merged, problem

TWO = {
    "a": {"structure": "fixed", "tilt_deg": 25, "gcr": 0.5, "area_ha_per_mw": None},
    "b": {"structure": "single_axis", "gcr": 0.35},
}
MW = 665e-6


def on(shapes, profile, price, **changes):
    parcels = {name: {"file": "unread.kml"} for name in shapes}
    keys = merged({"configurations": TWO, "limits": {"parcels": parcels}}, changes)
    grounds = {name: Ground(Frame(0, 40), it, {}, {}, 5, None) for name, it in shapes.items()}
    return replace(problem(profile, price, **keys), grounds=grounds)


def test_each_layout_goes_where_it_fits_and_pays_for_the_whole_of_that_land():
    # `wide` takes 90 fixed tables or 28 short trackers. `tall` is too narrow for a fixed table.
    shapes = {"tall": rectangle(20, 125), "wide": rectangle(200, 100)}
    case = on(shapes, [[1], [1]], [[300]], costs={"rent_per_ha": 10})
    found = Analysis(case, in_depth=True)
    mw = [90 * 28 * MW, 2 * 84 * MW]
    assert found.design.mw == pytest.approx(mw)
    assert found.figures["land_ha"] == pytest.approx(2.25)
    assert found.figures["npv"] == pytest.approx(200 * sum(mw) - 22.5)
    per_ha = {"tall": 200 * mw[1] / 0.25 - 10, "wide": 200 * mw[0] / 2 - 10}
    assert found.solution.shadow_prices.per_ha == pytest.approx(per_ha)
    assert found.plan.figures == pytest.approx(
        {"drawn_mw": sum(mw), "drawn_npv": found.figures["npv"]}
    )


def test_a_design_that_no_parcel_has_room_for_is_said():
    case = on({"tall": rectangle(20, 125), "wide": rectangle(200, 100)}, [[1], [1]], [[300]])
    found = Analysis(case, design(1.7, 0), in_depth=True)
    [warning] = found.warnings
    assert "ha where limits.parcels (wide) is 2 ha" in warning
    assert found.plan.figures["drawn_mw"] == pytest.approx(90 * 28 * MW)


def test_a_parcel_too_small_for_a_table_builds_nothing():
    found = Analysis(on({"a": rectangle(9, 9)}, [[1], [1]], [[300]]), in_depth=True)
    assert not found.design.mw.any()
    assert "no table fits" in found.warnings[0]


def test_a_roof_takes_none_of_the_land():
    roof = {"a": {"gcr": None, "area_m2": 1000, "module_efficiency": 0.2}}
    case = on({"wide": rectangle(200, 100)}, [[1], [1]], [[300]], configurations=roof)
    found = Analysis(case, in_depth=True)
    assert found.design.mw == pytest.approx([0.2, 28 * 56 * MW])
    assert [block.candidate for block in found.plan.blocks] == ["b"]
    assert found.plan.figures["drawn_mw"] == pytest.approx(found.figures["total_mw"])


def test_wind_shares_an_outline_with_the_field():
    output = WindOutput({2023: np.eye(1, SLOTS)}, Yields({"given": np.ones(1)}, np.ones((1, 1))), 0)
    farm = {
        "profile": {"file": "unread.csv"},
        "capex_per_mw": 1,
        "max_mw": 1,
        "area_ha_per_mw": 0.5,
    }
    case = on({"wide": rectangle(200, 100)}, [[1], [1]], [[300]], wind={"w": farm})
    found = optimise(replace(case, wind={"w": output}))
    assert found.design.mw == pytest.approx([0.75 * 90 * 28 * MW, 0, 1])


def test_what_exceeds_a_plain_area_is_not_drawn_either():
    plain = {"parcels": {"plain": {"area_ha": 1, "structures": ["single_axis"]}}}
    case = on({"tall": rectangle(20, 125)}, [[1], [1]], [[300]], limits=plain)
    found = Analysis(case, design(0, 9), in_depth=True)
    assert found.plan.figures["drawn_mw"] == pytest.approx(2 * 84 * MW + 0.21 * 0.35 * 10)


@pytest.mark.parametrize("seed", range(10))
def test_both_methods_equal_a_plain_lp_of_every_candidate_on_every_parcel(seed):
    rng = np.random.default_rng(seed)
    shapes = {name: random_field(rng, rng.uniform(60, 250)) for name in "xyz"}
    gain, rent = np.array([200, rng.uniform(220, 380)]), rng.uniform(0, 150)
    keys = {
        "costs": {"rent_per_ha": rent},
        "limits": {"poi_mw": None, "max_kw": rng.uniform(5e3, 2e4)},
    }
    cases = [
        on(shapes, [[1, 0], [0, 1]], [100 + gain], **keys, solver={"method": method})
        for method in ("decomposition", "full")
    ]
    rows = rows_of(cases[0].study, cases[0].plant.candidates)
    fit_mw = np.array([[it.modules(own) * MW for own in rows] for it in cases[0].grounds.values()])
    area_ha = np.array([[shape.area / 1e4] for shape in shapes.values()])
    # The variables are each candidate's share of each parcel.
    limits = np.vstack([np.kron(np.eye(3), [1, 1]), fit_mw.ravel()])
    best = linprog(
        (rent * area_ha - gain * fit_mw).ravel(), limits, [1, 1, 1, keys["limits"]["max_kw"] / 1000]
    )
    for case in cases:
        found = optimise(case)
        assert (found.status, found.appraisal.objective) == ("optimal", pytest.approx(-best.fun))
