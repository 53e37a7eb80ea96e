"""Shear, density and the power curve, against hand arithmetic."""

import numpy as np
import pytest

from model.resource.wind import Air, PowerCurve, hub_density_kg_m3, hub_speed_m_s, wind_output

CURVE = PowerCurve(np.array([4.0, 12, 25]), np.array([0.2, 1, 1]), 2.0)


def speeds(**by_height):
    return Air({float(key[1:]): np.array(value, float) for key, value in by_height.items()})


def test_shear_comes_from_the_two_nearest_heights():
    # Four times as high is twice as fast: an exponent of a half.
    air = speeds(m1=[50], m25=[4], m100=[8])
    assert hub_speed_m_s(air, 64) == pytest.approx([6.4])
    assert hub_speed_m_s(air, 144) == pytest.approx([9.6])
    assert hub_speed_m_s(air, 200, exponent=1) == pytest.approx([16])
    assert hub_speed_m_s(speeds(m1=[3]), 128) == pytest.approx([6])


def test_a_stalled_anemometer_makes_no_storm():
    assert hub_speed_m_s(speeds(m60=[0, 0], m80=[8, 0]), 100) == pytest.approx([10, 0])


def test_density_is_the_standard_atmosphere_s_unless_it_is_measured():
    assert hub_density_kg_m3(Air({}, elevation_m=900), 100) == pytest.approx(1.1116, abs=1e-4)
    measured = Air({}, {100: np.array([300.0])}, {100: np.array([86_117.4])}, elevation_m=3000)
    assert hub_density_kg_m3(measured, 100) == pytest.approx([1])
    # A sea-level barometer and thermometer on a standard day, carried up 1,000 m.
    ground = Air({}, {0: np.array([288.15])}, {0: np.array([101_325.0])})
    assert hub_density_kg_m3(ground, 1000) == pytest.approx([1.1116], abs=1e-4)


def test_the_turbine_stands_still_outside_its_curve():
    assert CURVE.at(np.array([3.9, 4, 8, 25, 25.1])) == pytest.approx([0, 0.2, 0.6, 1, 0])


def test_each_stage_has_its_share():
    output = wind_output(np.array([8.0, 16]), CURVE, {"wakes": 0.1}, 1.225 / 8, speed_factor=1.25)
    # 8 and 16 m/s become 10 and 20, which count as 5 and 10 in air an eighth as dense.
    assert output.kw_per_kwp == pytest.approx([0.27, 0.72])
    assert output.changes(0.99) == pytest.approx(
        {
            "wind at the power curve": 1.6,
            "wind at its long-term speed": 0.2,
            "wind air density": -0.7,
            "wind wakes": -0.11,
        }
    )
