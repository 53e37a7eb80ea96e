"""The real files, against the figures in their SOURCES.md."""

import re

import numpy as np
import pytest

from ingest.inspection import inspect
from ingest.sources import read_sources
from ingest.weather import (
    describe_weather,
    is_weather,
    read_power,
    read_profile_table,
    read_weather,
)
from model.errors import InputError
from model.resource.candidates import Layout
from model.resource.pv import output_of
from model.resource.sky import sky_of
from model.study.series import Reading
from tests.ingest.builders import study_with


def sources(shared, pattern):
    return read_sources([str(shared / "data" / pattern)])


def test_every_file_gives_its_rows_and_mean_and_a_true_noon(shared):
    lines = (shared / "data/pvgis/SOURCES.md").read_text("utf-8").splitlines()
    listed = [line.split(" | ") for line in lines if re.match(r"\| \S+\.\w+ \|", line)]
    assert len(listed) > 40
    for name, *_, rows, mean, _, _ in listed:
        found = sources(shared, f"pvgis/**/{name[2:]}")
        if rows == "0":
            with pytest.raises(InputError):
                describe_weather(found, Reading())
            continue
        summary = describe_weather(found, Reading())
        assert is_weather(found), name
        assert summary.rows == int(rows), name
        assert mean == "-" or summary.mean == pytest.approx(float(mean.split()[1]), abs=0.0051), (
            name
        )
        assert "solar noon" not in " ".join(summary.warnings), name


def test_measured_weather_has_a_true_noon(shared):
    paths = [*shared.glob("samples/measured/*_weather*"), *shared.glob("samples/*/real/tmy3*")]
    assert len(paths) == 4
    for path in [*paths, "pvlib:723170TYA.CSV", "pvlib:703165TY.csv"]:
        summary = describe_weather(read_sources([str(path)]), Reading())
        assert "solar noon" not in " ".join(summary.warnings), path


def test_the_table_of_profiles(shared):
    found = sources(shared, "derived/guadix_2023_profiles.csv")
    expected = np.genfromtxt(found[0].name, delimiter=",", skip_header=1)[:, 6].mean()
    summary = describe_weather(found, Reading(column="Inc0"))
    assert (summary.rows, summary.mean) == (8760, pytest.approx(1000 * expected))
    assert is_weather(found)
    for name in ("Fx35Az-30", "Fx35Az30", "Twoaxis"):
        assert read_profile_table(found, study_with(), [name])[1] == []


# Bratislava has 340 at its true site, and one fewer above 10° at the site fitted to H_sun.
@pytest.mark.parametrize(("pattern", "hours"), [("spain/guadix*", 7), ("multiyear/*.gz", 339)])
def test_silent_zeros_are_counted_and_pass_by_default(shared, pattern, hours):
    found, study = sources(shared, f"pvgis/{pattern}"), study_with()
    read = read_weather(found, study) if hours == 7 else read_power(found, study, "south")
    assert any(f": {hours} hours in daylight are zero" in warning for warning in read[1])


def test_the_forms_of_a_typical_year_agree(shared):
    study = study_with({"site.latitude": 45, "site.longitude": 8})
    yields = []
    for ending in (".csv", ".json", ".epw", "_basic.txt"):
        weather, _ = read_weather(sources(shared, f"pvgis/tmy/*2005_2023{ending}"), study)
        assert str(weather.timeline.time[0]) == "2001-01-01T00:11:00", ending
        east = output_of(Layout("fixed", 40, 90), sky_of(weather, study.site), study.resource)
        yields.append(east.kw_per_kwp.sum())
    assert yields == pytest.approx([yields[0]] * 4, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "rows", "start", "mean"),
    [
        ("made/nsrdb.csv", 48, "2001-06-13 07:00", 283.0),
        ("made/solargis.csv", 48, "2001-06-13 07:00", 283.0),
        ("made/nasa_power.csv", 48, "2001-06-13 07:00", 283.0),
        ("made/pvwatts.csv", 48, "2001-06-13 07:00", 217.871),
        ("made/ninja.csv", 48, "2001-06-13 07:00", 217.871),
        ("real/sam_csv_srrl_2020_pysam.csv.gz", 8760, "2020-01-01 07:00", 197.696),
        ("real/tmy3_layout_15min_measured.csv.gz", 5857, "2020-05-01 06:45", 282.283),
        ("real/pvwatts_hourly_sgws.csv.gz", 8760, "2001-01-01 05:00", 173.033),
    ],
)
def test_the_files_of_other_publishers(shared, name, rows, start, mean):
    summary = inspect([str(shared / "samples/formats" / name)], None, {})
    assert (summary.kind, summary.rows, f"{summary.start:%F %R}") == ("weather", rows, start)
    assert summary.mean == pytest.approx(mean, abs=1e-3)


def test_tilted_files_give_the_horizontal_of_their_site(shared):
    study = study_with({"site.latitude": 49.915, "site.longitude": 21.866})
    level, *tilted = (
        read_weather(sources(shared, f"pvgis/**/*_21.866_*_14_{plane}_*"), study)[0].global_w_m2
        for plane in ("0deg_0deg", "15deg_0deg", "30deg_-30deg", "30deg_30deg", "60deg_0deg")
    )
    for found in tilted:
        assert found.mean() == pytest.approx(level.mean(), rel=0.015)
        assert (found - level).std() < 20


def test_a_tilted_file_without_its_header_agrees_with_pvlibs_reverse_transposition(shared):
    site = {"site.latitude": 36.931, "site.longitude": -2.472}
    plane = {"tilt_deg": 22, "azimuth_deg": 178}
    resource = {"resource": {"pvgis": None, "weather_files": ["x"], "weather_plane": plane}}
    found, expected = (
        read_weather(read_sources([str(shared / "samples/measured" / name)]), study_with(keys))[0]
        for name, keys in (
            ("almeria_2023_pvgis_tilted.csv.gz", site | resource),
            ("almeria_2023_weather.csv.gz", site),
        )
    )
    assert found.global_w_m2.mean() == pytest.approx(expected.global_w_m2.mean(), rel=0.003)
