import gzip
import re
from contextlib import suppress
from functools import cache
from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pvmix
from ingest.weather import (
    describe_weather,
    is_weather,
    read_power,
    read_profile_table,
    read_weather,
)
from model.errors import InputError
from model.study.series import Reading
from tests.ingest import weather_files as made
from tests.ingest.builders import MADRID, local_year, source, study_with
from tests.pvgis_server import made_up_body

FLAT = {"structure": "fixed", "tilt_deg": 0, "profile_files": ["file.csv"]}
STUDY = study_with({"configurations.south": FLAT})
SIZED = study_with({"configurations.south": FLAT | {"profile_peak_kw": 500}})
WRITERS = {
    "hourly": made.hourly,
    "tmy": lambda: made.pvgis_tmy("csv"),
    "json": lambda: made.pvgis_tmy("json"),
    "epw": made.epw,
    "pvsyst": made.pvsyst,
}


@cache
def text_of(kind):
    return WRITERS[kind]()


def read(kind, data):
    if kind == "pvsyst":
        power, _ = read_power([source(data)], SIZED, "south")
        return power.timeline.time, power.kw_per_kwp
    weather, _ = read_weather([source(data)], STUDY)
    return weather.timeline.time, weather.global_w_m2


@pytest.mark.parametrize("later_minutes", [-5, 12, 30])
@pytest.mark.parametrize("form", ["csv", "json", "old", "basic"])
def test_a_typical_year_holds_at_its_offset_stated_or_not(form, later_minutes):
    weather, warnings = read_weather([source(made.pvgis_tmy(form, later_minutes))], STUDY)
    assert weather.timeline.time[0] == np.datetime64("2001-01-01T00:00") + later_minutes
    assert weather.timeline.is_typical
    assert weather.global_w_m2.tolist() == made.clear_sky(later_minutes)[1].tolist()
    assert ["no irradiance time offset" in it for it in warnings] == [True] * (form in "old basic")


def test_an_ordinary_epw_is_in_local_time_and_its_missing_values_are_filled():
    weather, warnings = read_weather([source(made.epw(missing=[1500, 1501]))], STUDY)
    assert str(weather.timeline.time[0]) == "2000-12-31T23:30:00"
    assert weather.global_w_m2 == pytest.approx(made.clear_sky(-30)[1], abs=0.2)
    (warning,) = warnings
    assert "2 hours have a value that is marked as missing (the first at line 1504)" in warning
    with pytest.raises(InputError, match=r"missing for 30 hours.*max_gap_hours"):
        read_weather([source(made.epw(missing=range(100, 130)))], STUDY)


@pytest.mark.parametrize("header", [True, False])
def test_silent_zeros_are_reported_and_filled(header):
    file = source(made.hourly(zeros=range(2400, 2424), header=header))
    power, warnings = read_power([file], STUDY, "south")
    assert power.kw_per_kwp == pytest.approx(0.0008 * made.clear_sky(10)[1], abs=0.13)
    assert power.kw_per_kwp[2412] == pytest.approx(0.0008 * made.clear_sky(10)[1][2412], abs=1e-4)
    assert any("11 hours in daylight are zero" in warning for warning in warnings)
    with pytest.raises(InputError, match="missing for 11 hours"):
        read_power([file], study_with({"resource.max_gap_hours": 3}), "south")


def test_retyped_titles_still_show_silent_zeros():
    file = source(made.hourly(zeros=[2412]).replace("G(i),H_sun", "g (i) [W/m²],H Sun"))
    assert any("in daylight are zero" in it for it in read_weather([file], STUDY)[1])


def test_weeks_of_silent_zeros_are_refused():
    with pytest.raises(InputError, match=r"light is missing for 4\d\d hours"):
        read_weather([source(made.hourly(zeros=range(2400, 2880)))], STUDY)


def test_a_bare_table_names_each_doubt():
    rows = made.hourly(header=False).partition("\n")[2]
    said = " ".join(read_power([source(rows)], STUDY, "south")[1])
    for doubt in ("no column titles", "default of 1 kWp", "does not state its plane"):
        assert doubt in said
    far = study_with({"site.latitude": 40})
    assert "km from the site" in " ".join(read_power([source(rows)], far, "south")[1])


@pytest.mark.parametrize("options", [{}, {"dates": "%m/%d/%y", "unit": "W", "per_kw": 1000}])
def test_pvsyst_is_in_winter_time_and_needs_its_peak_power(options):
    file = source(made.pvsyst(**options).encode("cp1252"))
    power, warnings = read_power([file], SIZED, "south")
    assert (str(power.timeline.time[0]), warnings) == ("2000-12-31T23:30:00", [])
    assert power.kw_per_kwp == pytest.approx(0.0008 * made.clear_sky(-30)[1], abs=1e-6)
    with pytest.raises(InputError, match="profile_peak_kw"):
        read_power([file], STUDY, "south")
    with pytest.raises(InputError, match="does not write its time zone"):
        describe_weather([file], Reading())


def test_a_typical_year_stands_beside_real_ones(tmp_path):
    (tmp_path / "own.csv").write_text(made.pvsyst(), "utf-8")
    query = {"lat": 37.32, "lon": -3.071, "startyear": 2019, "endyear": 2020, "components": "1"}
    (tmp_path / "weather.csv").write_bytes(made_up_body(query))
    overrides = {
        "resource.pvgis": None,
        "resource.shape_years": None,
        "resource.weather_files": [str(tmp_path / "weather.csv")],
        "configurations.Fx30Az0.profile_files": [str(tmp_path / "own.csv")],
        "configurations.Fx30Az0.profile_peak_kw": 500,
    }
    with pytest.warns(UserWarning) as said:
        found = pvmix.profiles(
            files("configs") / "ciudad-real.yaml", lake=tmp_path / "lake", overrides=overrides
        )
    assert any("stands for every shape year" in str(it.message) for it in said)
    expected = 0.0008 * made.clear_sky(-30)[1].sum()
    assert dict(found[:, :2].rows())["Fx30Az0"] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("shift_hours", "expected"),
    [
        (0, None),
        (1, "noon comes .* later"),
        (-1, "earlier"),
        (9, "later"),
        ("summer", "from April"),
    ],
)
def test_a_shifted_noon_is_noticed(shift_hours, expected):
    rows = ["time,south"]
    for time, total in zip(local_year(2023), made.clear_sky(-30)[1], strict=True):
        hours = MADRID.dst(time).seconds // 3600 if shift_hours == "summer" else shift_hours
        stamp = np.datetime64(int(time.timestamp()) + 3600 * hours, "s")
        rows.append(f"{stamp}Z,{total / 1000:.4f}")
    # Summer time repeats an hour of the night.
    table = source("\n".join(dict.fromkeys(rows)))
    said = [it for it in read_profile_table([table], STUDY, ["south"])[1] if "solar noon" in it]
    assert bool(said) == bool(expected)
    assert not expected or re.search(expected, said[0])
    assert is_weather([table])


@given(
    kind=st.sampled_from(["hourly", "tmy", "epw", "pvsyst"]),
    separator=st.sampled_from(",;\t"),
    has_decimal_comma=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    is_packed=st.booleans(),
)
def test_dialects_give_the_same_record(
    kind, separator, has_decimal_comma, encoding, newline, is_packed
):
    text = text_of(kind).replace("\r", "").replace(";", ",").replace(",", separator)
    if has_decimal_comma and separator != ",":
        text = text.replace(".", ",")
    data = text.replace("\n", newline).encode(encoding)
    found = read(kind, gzip.compress(data, 1) if is_packed else data)
    assert all(map(np.array_equal, found, read(kind, text_of(kind))))


@pytest.mark.parametrize("kind", WRITERS)
@given(
    at=st.integers(0, 700) | st.integers(0, 200_000),
    length=st.sampled_from([0, 1, 7, 60, 10**7]),
    junk=st.sampled_from([b"", b",", b"\n", b'"', b"\xff\x00", b"9" * 25, b"-", b"nan", b"1e999"]),
)
def test_a_mangled_file_is_read_or_is_bad_input(kind, at, length, junk):
    data = text_of(kind).encode()
    data = data[:at] + junk + data[at + length :]
    is_weather([source(data)])
    with suppress(InputError):
        describe_weather([source(data[:30_000])], Reading(timezone="UTC"))
    with suppress(InputError):
        assert np.isfinite(read(kind, data)[1]).all()


@pytest.mark.parametrize("kind", ["tmy", "json", "epw", "pvsyst"])
def test_half_a_typical_year_is_refused(kind):
    text = text_of(kind)
    with pytest.raises(InputError):
        read(kind, text[: len(text) // 2].rpartition("\n")[0])
