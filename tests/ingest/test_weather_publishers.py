"""Each publisher's file gives the same hours."""

import gzip
import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pvmix
from ingest.inspection import inspect
from ingest.weather import describe_weather, is_weather, read_power, read_weather
from ingest.wind import is_wind
from model.errors import InputError
from model.study.series import Reading
from tests.ingest import published_files as made
from tests.ingest.builders import STUDY, source, study_with
from tests.making import merged

FLAT = {"structure": "fixed", "tilt_deg": 0, "profile_files": ["file.csv"]}
SITE = study_with({"configurations.south": FLAT})
WRITERS = made.WEATHER | made.POWER
MIDDLES = np.datetime64("2000-12-31T23:30") + np.timedelta64(1, "h") * np.arange(8760)


@pytest.mark.parametrize("kind", made.WEATHER)
def test_weather(kind):
    weather, warnings = read_weather([source(made.WEATHER[kind]())], SITE)
    # A year that begins in another hour is filled out to its edge.
    rows = np.isin(weather.timeline.time, MIDDLES)
    assert weather.timeline.is_typical == (kind.endswith("typical") or kind == "pvwatts")
    assert weather.global_w_m2[rows] == pytest.approx(made.GLOBAL, abs=1)
    assert weather.temperature_c == pytest.approx(15)
    assert weather.wind_m_s == pytest.approx(3)
    assert [it for it in warnings if "no radiation comp" not in it and "edge of" not in it] == []


@pytest.mark.parametrize("kind", made.POWER)
def test_power(kind):
    power, warnings = read_power([source(made.POWER[kind]())], SITE, "south")
    assert (power.timeline.time[:8760] == MIDDLES).all()
    assert power.kw_per_kwp[:8760] == pytest.approx(made.KW_PER_KWP, abs=1e-4)
    assert [it for it in warnings if "edge of" not in it] == []
    tilted = study_with({"configurations.south": FLAT | {"tilt_deg": 30}})
    assert "differs from" in " ".join(read_power([source(made.POWER[kind]())], tilted, "south")[1])


@pytest.mark.parametrize("kind", WRITERS)
def test_inspect_needs_no_options(tmp_path, kind):
    (path := tmp_path / "file").write_text(WRITERS[kind](72), "utf-8")
    summary = inspect([str(path)], None, {})
    values = 1000 * made.KW_PER_KWP if kind in made.POWER else made.GLOBAL
    assert (summary.kind, summary.rows, summary.step_minutes) == ("weather", 72, 60)
    assert summary.mean == pytest.approx(values[:72].mean(), rel=2e-3)
    # Three days of one month are no typical year.
    year = 2010 if kind == "nsrdb_typical" else 2000
    assert summary.start == datetime(year, 12, 31, 23, tzinfo=UTC)


@pytest.mark.filterwarnings("ignore")
def test_a_study_takes_them_together(tmp_path):
    for name, text in (("sun", made.nsrdb()), ("watts", made.pvwatts()), ("ninja", made.ninja())):
        (tmp_path / name).write_text(text, "utf-8")
    resource = {"pvgis": None, "weather_files": [str(tmp_path / "sun")]}
    study = merged(STUDY, {"resource": resource})
    study["configurations"] |= {
        name: FLAT | {"profile_files": [str(tmp_path / name)]} for name in ("watts", "ninja")
    }
    found = dict(pvmix.profiles(study, lake=tmp_path / "lake")[:, :2].rows())
    assert [found["watts"], found["ninja"]] == pytest.approx([made.KW_PER_KWP.sum()] * 2, rel=1e-4)


def test_each_is_sent_to_its_own_key():
    with pytest.raises(InputError, match="`profile_files`"):
        read_weather([source(made.ninja(48))], SITE)
    with pytest.raises(InputError, match=r"`resource\.weather_files`"):
        read_power([source(made.nsrdb(48))], SITE, "south")
    resource = {"pvgis": None, "weather_files": ["file.csv"], "timezone": "UTC"}
    with pytest.raises(InputError, match="states its own zone"):
        read_weather([source(made.nsrdb(48))], study_with({"resource": resource}))


def test_nsrdb_rows_finer_than_an_hour_are_instants():
    head, _, rows = made.nsrdb(48).partition("Speed,,\n")
    both = "".join(f"{row.replace(',30,7,', ',0,7,')}\n{row}\n" for row in rows.splitlines())
    weather, _ = read_weather([source(f"{head}Speed\n{both}")], SITE)
    assert str(weather.timeline.time[0]) == "2000-12-31T23:00:00"


def test_minus_nine_is_missing_light_at_solargis_but_a_true_frost():
    text = (
        made.solargis(72).replace(f"12:30;{made.GLOBAL[36]};", "12:30;-9;").replace(";15;", ";-9;")
    )
    weather, _ = read_weather([source(text)], SITE)
    assert weather.global_w_m2 == pytest.approx(made.GLOBAL[:72], abs=0.5)
    assert weather.temperature_c == pytest.approx(-9)


def test_solargis_states_the_plane_of_its_tilted_light():
    text = made.solargis(72).replace("GHI;DNI;DIF", "a;b;c").replace("ion: 0", "ion: 33")
    assert "slope 33 and PVGIS azimuth 0" in " ".join(read_weather([source(text)], SITE)[1])


@pytest.mark.parametrize("order", [(2, 1, 0), (1, 2)])
def test_the_wall_clock_of_a_ninja_file_is_not_taken_for_utc(order):
    lines = made.ninja(48).splitlines()
    rows = [",".join(line.split(",")[at] for at in order) for line in lines[3:]]
    power, _ = read_power([source("\n".join(lines[:3] + rows))], SITE, "south")
    assert power.timeline.time[0] == MIDDLES[0]


def test_a_ninja_file_without_its_header_needs_its_peak_power():
    file = source(made.ninja().split("\n", 3)[3])
    assert is_weather([file])
    with pytest.raises(InputError, match="profile_peak_kw"):
        read_power([file], SITE, "south")
    sized = study_with({"configurations.south": FLAT | {"profile_peak_kw": 10}})
    power, warnings = read_power([file], sized, "south")
    assert power.timeline.time[0] == MIDDLES[0]
    assert "`(UTC+0)`" in " ".join(warnings)
    settled = source(b"Tilt: 0\nAzimuth: 180\n" + file.data.replace(b"time", b"time (UTC+0)", 1))
    assert [it for it in read_power([settled], sized, "south")[1] if "edge of" not in it] == []


@pytest.mark.parametrize("kind", ["nsrdb", "pvwatts"])
def test_a_zone_in_the_title_of_the_hours_settles_a_file_without_one(kind):
    text = "Year" + made.nsrdb(72).partition("Year")[2] if kind == "nsrdb" else made.pvwatts(72)
    doubted = describe_weather(
        [source(text)], Reading(timezone="Europe/Paris" * (kind == "nsrdb") or None)
    )
    assert "`(UTC+01:00)` in the title" in " ".join(doubted.warnings)
    settled = describe_weather([source(text.replace(",Hour", ",Hour (UTC+01:00)"))], Reading())
    assert (settled.start, settled.warnings) == (doubted.start, [])


def test_a_column_of_light_is_shown_beside_the_wind_of_a_hub(tmp_path):
    (path := tmp_path / "both.json").write_text(made.open_meteo_json(48).replace("10m", "100m"))
    assert inspect([str(path)], None, {}).kind == "wind"
    summary = inspect([str(path)], None, {"column": "diffuse_radiation (W/m²)"})
    assert summary.mean == pytest.approx(made.DIFFUSE[:48].mean())


@pytest.mark.parametrize("years", [1, 2])
def test_measurements_in_the_layout_of_tmy3_keep_their_dates(years):
    head = ["0,Guadix,ES,1,37.32,-3.071,0", "Date,Time,GHI (W/m^2),Dry-bulb (C)"]
    hours = made.HOURS[:72] if years == 1 else made.HOURS
    rows = [
        f"{time:%m/%d}/{2021 + year},{time.hour + 1:02}:00,{light},15"
        for year in range(years)
        for time, light in zip(hours, made.GLOBAL, strict=False)
    ]
    weather, _ = read_weather([source("\n".join(head + rows))], SITE)
    assert str(weather.timeline.time[0]) == "2020-12-31T23:30:00"
    assert len(weather.global_w_m2) == len(rows)


def read(kind, data):
    if kind in made.POWER:
        power, _ = read_power([source(data)], SITE, "south")
        return power.timeline.time, power.kw_per_kwp
    weather, _ = read_weather([source(data)], SITE)
    return weather.timeline.time, weather.global_w_m2, weather.temperature_c, weather.wind_m_s


# A typical year must be whole, which would make these slow.
DATED = ["nsrdb", "sam", "solargis", "nasa", "open_meteo", "solaranywhere", "ninja"]


@given(
    kind=st.sampled_from([*DATED, "pvwatts"]),
    separator=st.sampled_from(",;\t"),
    has_decimal_comma=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n"]),
    is_packed=st.booleans(),
)
def test_dialects_give_the_same_record(
    kind, separator, has_decimal_comma, encoding, newline, is_packed
):
    clean = WRITERS[kind](72 if kind in DATED else 8760)
    text = clean.replace(";", ",").replace(",", separator)
    if has_decimal_comma and separator != ",":
        text = re.sub(r"(?<![.\d])(\d+)\.(\d+)(?![.\d])", r"\1,\2", text)
    data = text.replace("\n", newline).encode(encoding)
    found = read(kind, gzip.compress(data, 1) if is_packed else data)
    assert all(map(np.array_equal, found, read(kind, clean)))


@pytest.mark.parametrize("kind", WRITERS)
@given(
    at=st.integers(0, 600) | st.integers(0, 3000),
    length=st.sampled_from([0, 1, 7, 60, 10**7]),
    junk=st.sampled_from([b"", b",", b"\n", b'"', b"\xff\x00", b"9" * 25, b"-", b"nan", b"1e999"]),
)
def test_a_mangled_file_is_read_or_is_bad_input(kind, at, length, junk):
    data = WRITERS[kind](48).encode()
    data = data[:at] + junk + data[at + length :]
    is_wind([source(data)])
    is_weather([source(data)])
    with suppress(InputError):
        assert np.isfinite(describe_weather([source(data)], Reading(timezone="UTC")).mean)
    with suppress(InputError):
        assert np.isfinite(read(kind, data)[1]).all()
