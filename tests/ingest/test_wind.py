"""Wind files and power curves, as a farm's output."""

import gzip

import numpy as np
import pytest

from ingest.inspection import inspect
from ingest.sources import Source, read_sources
from ingest.wind import curve_path, read_farm
from ingest.wind.turbine import read_curve, reference_curves
from model.errors import InputError
from tests.ingest.wind_files import slot, study_with, table

# A twentieth of 2 MW for each m/s.
CURVE = "Wind Speed [m/s],Power [kW]\n0,0\n10,1000\n20,2000\n25,2000\n"
NINJA = (
    "# Renewables.ninja Wind (Point API) - 40.000, 0.000 - Version: 1.3\n"
    "# Units: time in UTC, local_time in Europe/Madrid, electricity in kW, wind_speed in m/s\n"
    '# {"units": {"time": "UTC", "electricity": "kW"}, "params": {"lat": "40.0", "lon": "0.0", '
    '"capacity": "2000", "height": "100", "turbine": "Vestas V90 2000"}}\n'
    "time,electricity,wind_speed"
)
MADRID = {"site": {"timezone": "Europe/Madrid"}}


def farm(text, kind="speed", years=(2023,), study=None, entry=None, typical=False, **reading):
    keys = {kind: {"file": "w.csv"} | reading, "capex_per_mw": 1}
    if kind == "speed":
        keys[kind].setdefault("air_density", False)
        keys |= {"turbine": "c.csv", "hub_height_m": 100, "losses": 0}
    made = study_with(wind={"w": keys | (entry or {})}, **study or {})
    sources = [Source("w.csv", gzip.compress(text.encode(), 1))], [Source("c.csv", CURVE.encode())]
    return read_farm(*sources, made.wind["w"], made, years, is_solar_typical=typical)


def p50(made):
    return sum(made.stages_kwh_per_kw.values())


def warned(made, words):
    return any(words in warning for warning in made.warnings)


def test_a_profile_keeps_its_hours_in_the_site_s_zone():
    text = table("time,kw_per_kw", np.arange(24) == 5).replace("True", "1").replace("False", "0")
    made = farm(text, "profile", study={"site": {"timezone": "Etc/GMT-2"}})
    assert made.kw_per_kw[0].reshape(366, 24).mean(0).tolist() == [h == 3 for h in range(24)]
    assert made.record_kwh_per_kw == {2023: pytest.approx(365)}


@pytest.mark.parametrize(
    ("header", "value", "reading", "entry"),
    [
        ("time,export (MWh)", 1.25, {"capacity_mw": 20}, None),
        ("time,export", 5000, {"capacity_mw": 20, "unit": "kW"}, None),
        ("time,power_MW", 5, {}, {"existing_mw": 20}),
    ],
)
def test_metered_output_is_divided_by_its_capacity(header, value, reading, entry):
    text = table(header, value, minutes=15, rows=35_040)
    assert farm(text, "profile", entry=entry, **reading).kw_per_kw == pytest.approx(0.25)


def test_renewables_ninja_gives_its_capacity_its_height_and_utc():
    text = table(NINJA, [500, 1500], [4, 8])
    assert farm(text, "profile", study=MADRID).kw_per_kw[0, :2] == pytest.approx([0.25, 0.75])
    assert farm(text, study=MADRID).kw_per_kw[0, :2] == pytest.approx([0.2, 0.4])


def test_open_meteo_has_instants_in_km_h_on_a_fixed_clock():
    header = (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "41.0,0.0,900.0,7200,Europe/Madrid,CEST\n\n"
        "time,wind_speed_10m (km/h),wind_speed_100m (km/h),wind_gusts_10m (km/h)"
    )
    text = table(header, [3, 4], 36 * (np.arange(24) == 12), 99, stamp="%Y-%m-%dT%H:%M")
    made = farm(text, study=MADRID, air_density=True)
    # 10 m/s at 10:00 UTC, shared by the hours on either side, in the standard air of 1,000 m.
    half = 0.25 * (1.1116 / 1.225) ** (1 / 3)
    assert made.kw_per_kw[0, 8:12] == pytest.approx([0, half, half, 0], abs=1e-4)
    assert warned(made, "111 km from the site")


def test_an_srw_file_is_in_winter_time_and_skips_29_february():
    head = "1,city,TX,US,2012,40.0,0.0,Not Available,1,8760\nnote\n"
    head += "Temperature,Pressure,Speed,Direction\nC,atm,m/s,Degrees\n100,100,100,100\n"
    rows = [f"15.0,1.0,{10 * (at == 59 * 24 + 12)}.0,90.0\n" for at in range(8760)]
    made = farm(head + "".join(rows), years=[2012], study=MADRID, air_density=True)
    assert np.flatnonzero(made.kw_per_kw[0]).tolist() == [slot("2012-03-01T11:00")]
    assert p50(made) == pytest.approx(0.5, rel=1e-4)
    assert warned(made, "winter time of Europe/Madrid")
    assert not warned(made, "different years")


def test_a_mast_s_twelve_months_serve_despite_bad_values():
    speed, pressure = np.resize([4.0, 6.0], 8760), np.full(8760, 1013.25)
    speed[101], pressure[200], speed[1000:1010] = -999, 592, 5
    header = "Timestamp,Spd100mN,Spd100mNStd,Spd60mN,T100m,P100m"
    made = farm(table(header, speed, 1, "", 15, pressure, start="2016-06-01"), air_density=True)
    assert p50(made) == pytest.approx(0.25 * 8760 - 0.1, rel=2e-5)
    assert made.kw_per_kw[0, slot("2016-06-05T05:00")] == pytest.approx(0.2, rel=1e-4)
    for words in ("line 103", "is no air pressure", "iced", "no calendar year"):
        assert warned(made, words), words


def test_power_is_averaged_rather_than_speed():
    made = farm(table("time,ws_100", [10, 30], minutes=30, rows=17_520))
    assert made.kw_per_kw == pytest.approx(0.25)


def three_years(*means):
    speed = np.repeat(means, 8760) + np.resize([-1, 1], 3 * 8760)
    return table("time,ws_100", speed, start="2021-01-01", rows=3 * 8760)


def test_speed_is_scaled_to_the_long_term():
    text = three_years(4, 5, 9)
    made = farm(text, years=[2021, 2023], entry={"losses": None})
    net = 0.92 * 0.87 / 20
    assert made.kw_per_kw[:, :2] == pytest.approx(net * np.array([[4.5, 7.5], [16 / 3, 20 / 3]]))
    assert made.record_kwh_per_kw == pytest.approx(
        {year: 8760 * net * mean for year, mean in {2021: 4, 2022: 5, 2023: 9}.items()}
    )
    assert p50(made) == pytest.approx(8760 * net * 6)
    assert list(made.stages_kwh_per_kw)[1:] == ["wind wakes", "wind other"]
    assert not warned(made, "different years")
    # Three times the speed stops at the rating in one hour, and passes the cut-out in the next.
    given = farm(text, study={"resource": {"normalise": False}}, long_term_mean_m_s=18)
    assert given.kw_per_kw[0, :2] == pytest.approx([1, 0])


def test_a_year_that_the_wind_lacks_takes_the_most_ordinary_spare_one():
    text = table("time,ridge", np.repeat([0.2, 0.3, 0.7], 8760), start="2021-01-01", rows=3 * 8760)
    made = farm(text, "profile", years=[2019, 2022])
    assert made.kw_per_kw[:, 0] == pytest.approx([0.2, 0.3])
    assert warned(made, "the sun of 2019 meets the wind of 2021")
    typical = farm(text, "profile", years=[2021], typical=True)
    assert warned(typical, "the sun of a typical year meets the wind of 2022")


def test_one_height_is_raised_by_the_exponent():
    text, reading = table("time,anemometer", [3, 5]), {"column": "anemometer", "height_m": 25}
    assert p50(farm(text, shear_exponent=0.5, **reading)) == pytest.approx(8760 * 8 / 20)
    assumed = farm(text, unit="kn", **reading)
    assert p50(assumed) == pytest.approx(8760 * 4 * 0.514444 * 4 ** (1 / 7) / 20, rel=1e-5)
    assert warned(assumed, "exponent of 1/7")
    assert warned(assumed, "far below the hub")


@pytest.mark.parametrize(
    ("kind", "header", "value", "message"),
    [
        ("speed", "time,WS10m", 5, "only 10 m.*peaks by day"),
        ("speed", "time,wind_speed", 5, "set `height_m`"),
        ("speed", "time,v100", 5, "set `column`"),
        ("speed", "time,ws_100 (furlongs)", 5, "no unit of speed"),
        ("speed", "time,ws_100", -999, "no row with usable values"),
        ("speed", "time,ws_100", 5, "no twelve whole months"),
        ("profile", "time,ridge", 35, "line 2.*35 kW per kW.*`capacity_mw`"),
        ("profile", "time,ridge", 0.001, "peaks at only"),
        ("profile", "time,power kW", 35, "set `capacity_mw`"),
    ],
)
def test_bad_files_are_refused_with_the_fix(kind, header, value, message):
    with pytest.raises(InputError, match=f"w.csv.*{message}"):
        farm(table(header, value, rows=100), kind)


def test_every_reference_curve_is_read():
    curves = {name: read_curve(read_sources([curve_path(name)]))[0] for name in reference_curves()}
    assert len(curves) > 70
    assert all(0.1 < curve.at(np.array(8.0)) < 1 for curve in curves.values())
    assert curves["VestasV82_1.65MW_82"].turbine_mw == 1.65
    assert curves["WTK_Validation_IEC-1_normalized"].turbine_mw is None


@pytest.mark.parametrize("name", ["IEA_Reference_3.4MW_13O", "3.4mw"])
def test_a_turbine_s_name_gets_a_suggestion(name):
    with pytest.raises(InputError, match=r"did you mean IEA_Reference_3\.4MW_130\?"):
        curve_path(name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CURVE.replace("20,", "9,"), "line 4: speeds must rise"),
        (CURVE.replace(" [kW]", ""), "true unit"),
        (CURVE.replace("kW", "MW"), "true unit"),
        (CURVE.replace("Power [kW]", "Cp"), "Power \\[kW\\]"),
    ],
)
def test_bad_curves_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_curve([Source("c.csv", text.encode())])


def test_inspect_describes_speeds_and_output(tmp_path):
    (path := tmp_path / "w.csv").write_text(table(NINJA, [500, 1500], [4, 8], rows=48))
    output, speed = (inspect([str(path)], None, it) for it in ({}, {"column": "wind_speed"}))
    assert (output.kind, output.unit, output.mean, output.rows) == ("wind", "kW per kW", 0.5, 48)
    assert (speed.format, speed.mean) == ("renewables.ninja, with speeds at 100 m", 6)
