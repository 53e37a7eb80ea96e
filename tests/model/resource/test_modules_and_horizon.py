"""The choice of module, roof mounting and far shade, against pvlib and arithmetic by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pvlib
import pytest
from pydantic import ValidationError

from benchmarks.measured import PLANTS, clean_hours, errors_of, ours
from model.resource import module
from model.resource.candidates import Layout
from model.resource.horizon import behind
from model.resource.pv import output_of
from model.resource.records import Skyline
from model.resource.sky import sky_of
from model.study.inputs import Resource
from model.study.physics import Module
from tests.model.resource.test_physics import LATITUDE, LONGITUDE, SITE, weather  # noqa: F401

LIGHT, HEAT = (grid.ravel() for grid in np.meshgrid([20.0, 200, 600, 1000], [-5.0, 25, 60]))


@pytest.mark.parametrize(("model", "fit"), [(None, "pvgis5"), ("pvgis6", "pvgis6")])
def test_each_fit_equals_pvlibs(model, fit):
    expected = pvlib.pvarray.huld(LIGHT, HEAT, 1, cell_type="csi", k_version=fit)
    assert module.power_kw_per_kwp(LIGHT, HEAT, Module(model=model)) == pytest.approx(expected)


def test_a_datasheets_coefficient_holds_at_full_sun_with_modern_weak_light():
    sheet = Module(temperature_coefficient_per_k=-0.0025)
    power = module.power_kw_per_kwp(np.array([1000, 1000, 200]), np.array([25, 65, 25]), sheet)
    assert power == pytest.approx([1, 0.9, 0.2 * (1 - 0.032)], abs=1e-4)


@pytest.mark.parametrize("written", [-0.29, 0.29, 0.0029])
def test_a_coefficient_in_per_cent_or_without_its_sign_is_told_its_value(written):
    with pytest.raises(ValidationError, match=r"write -0\.0029 for -0\.29 %/K"):
        Module(temperature_coefficient_per_k=written)


def test_a_roof_runs_hotter_as_in_pvgis(weather):  # noqa: F811
    hot = module.temperature_c(LIGHT, HEAT, np.full(len(HEAT), 2.0), "roof")
    assert hot == pytest.approx(pvlib.temperature.faiman(LIGHT, HEAT, 2, 20, 3.2))
    sky, free = sky_of(weather, SITE), Layout("fixed", 30, 180)
    roof, rack = (
        output_of(each, sky, Resource()).kw_per_kwp.sum()
        for each in (replace(free, mounting="roof"), free)
    )
    assert 0.94 < roof / rack < 0.98


def shaded(record, azimuths, heights):
    sky = sky_of(record, SITE)
    return sky, behind(Skyline(np.array(azimuths), np.array(heights)), sky, record, SITE)


@pytest.mark.parametrize("height", [0, -2])
def test_a_flat_horizon_takes_nothing(weather, height):  # noqa: F811
    layout = Layout("single_axis", 0, 180, 0.4, bifaciality=0.7)
    before, after = (output_of(layout, sky, Resource()) for sky in shaded(weather, [0], [height]))
    assert after.kw_per_kwp == pytest.approx(before.kw_per_kwp, abs=1e-6)


def test_the_beam_is_hidden_for_the_minutes_that_the_sun_is_behind_the_hill(weather):  # noqa: F811
    azimuths, heights = [350, 100, 180, 230, 280], [6, 0, 4, 25, 12]
    sky, left = shaded(weather, azimuths, heights)
    hours = weather.timeline.time[sky.lit][::7]
    minutes = hours[:, None] + np.arange(-1770, 1800, 60).astype("timedelta64[s]")
    time = pd.DatetimeIndex(minutes.ravel(), tz="UTC")
    sun = pvlib.solarposition.get_solarposition(time, LATITUDE, LONGITUDE, 0)
    height = sun["apparent_elevation"].to_numpy().reshape(minutes.shape)
    hill = np.interp(sun["azimuth"], azimuths, heights, period=360).reshape(minutes.shape)
    expected = sky.beam_normal_w_m2[::7] * (height > hill).sum(1) / (height > 0).sum(1).clip(1)
    assert expected.sum() < 0.95 * sky.beam_normal_w_m2[::7].sum()
    assert left.beam_normal_w_m2[::7] == pytest.approx(expected, abs=60)
    assert left.beam_normal_w_m2[::7].sum() == pytest.approx(expected.sum(), rel=0.002)


def test_a_ring_of_30_degrees_leaves_three_quarters_of_the_sky(weather):  # noqa: F811
    sky, left = shaded(weather, [0], [30])
    assert left.isotropic_w_m2 == pytest.approx(0.75 * sky.isotropic_w_m2)
    assert not left.horizon_w_m2.any()


def test_the_horizon_is_a_stage_of_its_own_and_costs_the_side_that_faces_it(weather):  # noqa: F811
    skies, lost = shaded(weather, [180, 200, 340, 359], [0, 15, 15, 0]), {}
    for side in (90, 270):
        before, after = (output_of(Layout("fixed", 40, side), sky, Resource()) for sky in skies)
        for stage in ("sunlight on the horizontal", "tilt and tracking"):
            assert after.after[stage] == pytest.approx(before.after[stage])
        assert "horizon" not in before.after
        assert after.after["horizon"] == after.after["row shading"]
        lost[side] = 1 - after.after["horizon"] / after.after["tilt and tracking"]
    assert 0 < 3 * lost[90] < lost[270]


def test_real_plants_are_matched_as_well_as_by_pvwatts(shared):
    """PVWatts's scaled RMSE, and the yield on the 2011 fit, are those published with the data."""
    pvwatts = {"NIST": 0.0345, "Golden": 0.0719, "Almería": 0.0909}
    found = [errors_of(plant, ours(plant, "pvgis6")) for plant in PLANTS.values()]
    assert sum(each.scaled_rmse for each in found) < 1.02 * sum(pvwatts.values())
    nist = PLANTS["NIST"]
    assert len(clean_hours(nist)[0]) == 4360
    assert errors_of(nist, ours(nist, "pvgis5")).modelled_kwh_per_kwp == pytest.approx(
        1275.9, abs=1
    )
