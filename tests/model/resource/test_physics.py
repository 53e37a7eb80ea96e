"""The shared-sky shortcuts against a plain pvlib chain."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest
from pvlib.bifacial import infinite_sheds

from benchmarks.pvgis import compare
from model.resource import rows
from model.resource.candidates import Layout
from model.resource.geometry import faces_of
from model.resource.pv import _blocked_share, output_of
from model.resource.records import Timeline, Weather
from model.resource.sky import sky_of
from model.study.inputs import Resource, Site

LATITUDE, LONGITUDE = 36.1, -79.95
SITE = Site(latitude=LATITUDE, longitude=LONGITUDE)


@pytest.fixture(scope="module")
def weather():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    data, _ = pvlib.iotools.read_tmy3(path, coerce_year=2001)
    time = (data.index - pd.Timedelta("30min")).tz_convert(None).to_numpy()
    columns = (data[name].to_numpy(float) for name in ("ghi", "dhi", "temp_air", "wind_speed"))
    return Weather(Timeline(time), *columns)


def plain_pvlib(weather, orient):
    time = pd.DatetimeIndex(weather.timeline.time, tz="UTC")
    sun = pvlib.solarposition.get_solarposition(time, LATITUDE, LONGITUDE, 0)
    zenith, azimuth = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    ghi, dhi, dni = weather.global_w_m2, weather.diffuse_w_m2, weather.beam_normal_w_m2
    tilt, bearing = orient(zenith, azimuth)
    light = pvlib.irradiance.get_total_irradiance(
        tilt,
        bearing,
        zenith,
        azimuth,
        dni=(ghi - dhi) / np.cos(np.radians(zenith)) if dni is None else dni,
        ghi=ghi,
        dhi=dhi,
        dni_extra=pvlib.irradiance.get_extra_radiation(time).to_numpy(),
        albedo=0.2,
        model="perez",
    )
    passed = pvlib.iam.martin_ruiz_diffuse(tilt)
    absorbed = (
        light["poa_direct"]
        * pvlib.iam.martin_ruiz(pvlib.irradiance.aoi(tilt, bearing, zenith, azimuth))
        + light["poa_sky_diffuse"] * passed["sky"]
        + light["poa_ground_diffuse"] * passed["ground"]
    )
    hot = pvlib.temperature.faiman(
        light["poa_global"], weather.temperature_c, weather.wind_m_s, 26.9, 6.2
    )
    power = np.nan_to_num(pvlib.pvarray.huld(absorbed, hot, 1, cell_type="csi")).clip(0)
    return power, zenith < 85


def one_axis(zenith, azimuth):
    turned = pvlib.tracking.singleaxis(zenith, azimuth, 0, 180, 90, backtrack=False)
    return np.nan_to_num(turned["surface_tilt"]), np.nan_to_num(turned["surface_azimuth"])


@pytest.mark.parametrize(
    ("layout", "orients"),
    [
        (Layout("fixed", 35, 150), [lambda z, a: (35, 150)]),
        (Layout("fixed", 90, 270), [lambda z, a: (90, 270)]),
        (Layout("east_west", 12, 90), [lambda z, a: (12, 90), lambda z, a: (12, 270)]),
        (Layout("vertical_axis", 50, 180), [lambda z, a: (50, a)]),
        (Layout("dual_axis", 0, 180), [lambda z, a: (z.clip(0, 90), a)]),
        (Layout("single_axis", 0, 180), [one_axis]),
    ],
)
def test_each_structure_equals_pvlib(weather, layout, orients):
    faces = [plain_pvlib(weather, orient) for orient in orients]
    expected, sun_is_up = np.mean([power for power, _ in faces], axis=0), faces[0][1]
    got = output_of(layout, sky_of(weather, SITE), Resource()).kw_per_kwp
    assert got[sun_is_up] == pytest.approx(0.86 * expected[sun_is_up], abs=2e-5)
    assert not got[weather.global_w_m2 == 0].any()


@pytest.mark.parametrize(("shift_minutes", "tolerance"), [(0, 0.002), (30, 0.01), (-30, 0.01)])
@pytest.mark.parametrize(
    ("layout", "orient"),
    [
        (Layout("fixed", 90, 90), lambda z, a: (90, 90)),
        (Layout("fixed", 90, 270), lambda z, a: (90, 270)),
        (Layout("single_axis", 0, 180), one_axis),
    ],
)
def test_the_files_own_beam_is_used(weather, layout, orient, shift_minutes, tolerance):
    data, _ = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    timeline = weather.timeline.shifted(shift_minutes)
    own = replace(weather, timeline=timeline, beam_normal_w_m2=data["dni"].to_numpy(float))
    got = output_of(layout, sky_of(own, SITE), Resource()).kw_per_kwp
    assert got.sum() == pytest.approx(0.86 * plain_pvlib(own, orient)[0].sum(), rel=tolerance)


@pytest.mark.parametrize("shift_minutes", [-240, -90, 60, 120, 240])
@pytest.mark.parametrize("beam_w_m2", [None, 1600.0])
def test_no_clock_makes_the_sun_brighter_than_in_space(weather, shift_minutes, beam_w_m2):
    wrong = replace(
        weather,
        timeline=weather.timeline.shifted(shift_minutes),
        beam_normal_w_m2=beam_w_m2 and np.full(8760, beam_w_m2),
    )
    sky = sky_of(wrong, SITE)
    assert (sky.beam_normal_w_m2 + sky.circumsolar_normal_w_m2).max() < 1415
    assert (sky.beam_normal_w_m2 * sky.up <= sky.global_w_m2 + 1e-9).all()
    assert output_of(Layout("dual_axis", 0, 180), sky, Resource()).kw_per_kwp.max() < 1.5


@pytest.fixture(scope="module")
def sky(weather):
    return sky_of(weather, SITE)


def sun_angles(sky):
    return np.degrees(np.arccos(sky.up)), np.degrees(np.arctan2(sky.east, sky.north)) % 360


@pytest.mark.parametrize(
    ("tilt", "azimuth", "limit", "gcr"),
    [(0, 180, 60, 0.4), (0, 20, 45, 0.7), (0, 90, 55, None), (25, 180, 90, None)],
)
def test_tracking_equals_pvlib(sky, tilt, azimuth, limit, gcr):
    layout = Layout("single_axis", tilt, azimuth, gcr, limit, backtracking=bool(gcr))
    [face] = faces_of(layout, sky)
    turned = pvlib.tracking.singleaxis(*sun_angles(sky), tilt, azimuth, limit, bool(gcr), gcr)
    assert face.cos_incidence == pytest.approx(np.cos(np.radians(turned["aoi"])), abs=1e-9)
    assert face.cos_tilt == pytest.approx(np.cos(np.radians(turned["surface_tilt"])), abs=1e-9)


@pytest.mark.parametrize(
    ("tilt", "azimuth", "gcr"), [(30, 180, 0.5), (10, 120, 0.8), (90, 90, 0.2)]
)
@pytest.mark.parametrize("is_rear", [False, True])
def test_rows_equal_pvlibs_infinite_sheds(sky, tilt, azimuth, gcr, is_rear):
    # pvlib's sheds have an even sky, so give ours one too.
    diffuse, none = sky.global_w_m2 - sky.beam_normal_w_m2 * sky.up, np.zeros_like(sky.up)
    even = replace(sky, isotropic_w_m2=diffuse, circumsolar_normal_w_m2=none, horizon_w_m2=none)
    [face] = faces_of(Layout("fixed", tilt, azimuth), even)
    reflected = rows.ground_light(even, [face], gcr)
    ours = rows.side_light(even, face.rear if is_rear else face, gcr, reflected)
    plane = (180 - tilt, azimuth + 180) if is_rear else (tilt, azimuth)
    light = (sky.global_w_m2, diffuse, sky.beam_normal_w_m2)
    theirs = infinite_sheds.get_irradiance_poa(
        *plane, *sun_angles(sky), gcr, 2, 2 / gcr, *light, 0.2
    )
    high = sky.up > 0.1
    assert ours.beam[high] == pytest.approx(theirs["poa_direct"][high], abs=1e-6)
    assert ours.sky[high] == pytest.approx(theirs["poa_sky_diffuse"][high], abs=1e-6)
    assert ours.ground[high] == pytest.approx(theirs["poa_ground_diffuse"][high], rel=0.02, abs=0.3)


def test_back_to_back_rows_with_no_gap_catch_exactly_the_light_on_their_ground(sky):
    gcr = 1 / np.cos(np.radians(20)) / 2
    faces = faces_of(Layout("east_west", 20, 90), sky)
    caught = sum(rows.side_light(sky, face, gcr, 0 * sky.up).beam for face in faces)
    assert gcr * caught == pytest.approx(sky.beam_normal_w_m2 * sky.up)
    assert rows.ground_light(sky, faces, gcr) == pytest.approx(0, abs=1e-9)


def test_the_electrical_effect_equals_pvlibs_block_model(sky):
    [face] = faces_of(Layout("fixed", 40, 180), sky)
    light = rows.side_light(sky, face, 0.7, 0 * sky.up)
    shaded = (light.lit_share < 0.999) & (light.sunward < light.total)
    f, total = 1 - light.lit_share[shaded], light.total[shaded]
    direct = light.sunward[shaded] / (1 - f)
    unshaded = total + f * direct
    kept = unshaded * (1 - pvlib.shading.direct_martinez(unshaded, direct, f, f * 3, 3))
    assert shaded.sum() > 100
    assert total * (1 - _blocked_share(light, light.total, 3)[shaded]) == pytest.approx(kept)


def test_backtracking_rows_touch_no_cells(sky):
    layout = Layout("single_axis", 0, 180, 0.5, backtracking=True)
    plain, blocks = (output_of(replace(layout, bypass_blocks=n), sky, Resource()) for n in (0, 2))
    assert blocks.kw_per_kwp == pytest.approx(plain.kw_per_kwp)


def test_itemised_losses_multiply_and_soiling_follows_the_month(sky):
    layout = Layout("fixed", 30, 180)
    lossless = output_of(layout, sky, Resource(system_loss=0)).kw_per_kwp[sky.lit]
    losses = {"soiling": [0] * 6 + [0.1] + [0] * 5, "wiring": 0.02, "transformer": 0.01}
    output = output_of(layout, sky, Resource(losses=losses))
    power, july = output.kw_per_kwp[sky.lit], sky.month == 6
    assert power[~july] == pytest.approx(0.98 * 0.99 * lossless[~july])
    assert power[july].sum() == pytest.approx(0.9 * 0.98 * 0.99 * lossless[july].sum(), rel=5e-3)
    assert output.after["transformer"] == pytest.approx(power.sum())


@pytest.mark.parametrize(("latitude", "equator", "pole"), [(35, 180, 0), (-35, 0, 180)])
def test_global_irradiance_alone_works_in_both_hemispheres(latitude, equator, pole):
    time = pd.date_range("2023-01-01 00:30", periods=8760, freq="h", tz="UTC")
    clear = pvlib.location.Location(latitude, 20).get_clearsky(time, "simplified_solis")
    mild = np.full(8760, 2.0)
    line = Timeline(time.tz_convert(None).to_numpy())
    site = Site(latitude=latitude, longitude=20)
    split, given = (
        sky_of(Weather(line, clear["ghi"].to_numpy(), diffuse, mild, mild), site)
        for diffuse in (None, clear["dhi"].to_numpy())
    )

    def energy(sky, azimuth):
        return output_of(Layout("fixed", 30, azimuth, 0.4), sky, Resource()).kw_per_kwp.sum()

    assert energy(split, equator) == pytest.approx(energy(given, equator), rel=0.02)
    assert energy(split, equator) > 1.6 * energy(split, pole)


def test_yields_from_the_horizontal_are_close_to_pvgis(shared):
    compared = compare()
    assert len(compared) == 15
    for tilt, azimuth, ours, theirs, _ in compared:
        if azimuth != 1:
            assert ours == pytest.approx(theirs, rel=0.025 if tilt <= 45 else 0.05)
