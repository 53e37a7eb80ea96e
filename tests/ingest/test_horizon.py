import json

import numpy as np
import pytest

import pvmix
from ingest.horizon import read_skyline
from ingest.sources import Source
from model.errors import InputError
from model.study.inputs import Site
from model.study.physics import Horizon
from tests.pvmix.rich import ROOT

SITE = Site(latitude=45, longitude=8)
# North, east, south and west.
HEIGHTS = [1.5, 2.5, 3.5, 14.5]
FROM_SOUTH = list(zip([-180, -90, 0, 90, 180], [*HEIGHTS, 1.5], strict=True))
PVGIS = (
    "Latitude (deg.): 45.000\r\nLongitude (deg.): 8.000\r\n\r\n"
    "A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\r\n"
    + "".join(f"{a:.1f}\t\t{h}\t\t{a:.1f}\t\t0.0\r\n" for a, h in FROM_SOUTH)
    + "\r\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\r\nH_hor: Horizon height (degree)\r\n"
)
NEGATIVE = "Azimuth;Height\n" + "".join(f"{a};{h}\n" for a, h in FROM_SOUTH)
FILES = {
    "PVGIS": PVGIS,
    "PVGIS, saved again": PVGIS.replace("\t\t", ";;").replace(".", ","),
    "JSON": json.dumps(
        {"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in FROM_SOUTH]}}
    ),
    "heights alone": "1.5\n2.5\n3.5\n14.5\n",
    "heights in a row": "1.5,2.5,3.5,14.5\n",
    "no titles": "0,1.5\n90,2.5\n180,3.5\n270,14.5\n",
    "spaces": "From a survey\n0 1.5\n90 2.5\n180 3.5\n270 14.5\n",
    "any order": "horizon_elevation,horizon_azimuth\n14.5,270\n1.5,0\n3.5,180\n2.5,90\n",
}


def read(text, site=SITE, **keys):
    return read_skyline(Horizon(file="h.csv", **keys), [Source("h.csv", text.encode())], site)


@pytest.mark.parametrize("name", FILES)
def test_each_form_gives_compass_bearings(name):
    skyline, warnings = read(FILES[name])
    assert skyline.at(np.array([0, 90, 180, 270, 315])) == pytest.approx([*HEIGHTS, 8])
    assert warnings == []


def test_azimuths_below_zero_are_a_doubt_that_the_key_settles():
    with pytest.raises(InputError, match=r"h\.csv: has azimuths below 0.*horizon\.zero_azimuth"):
        read(NEGATIVE)
    assert read(NEGATIVE, zero_azimuth="south")[0].at(270) == 14.5
    assert read(NEGATIVE, zero_azimuth="north")[0].at(90) == 14.5


def test_another_sites_horizon_is_warned_of():
    assert "km from the site" in read(PVGIS, Site(latitude=40, longitude=8))[1][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("azimuth,height\n0,1\n90,850\n", r"line 3, column 'height': '850' is beyond 90"),
        ("x,y\n0,1\n90,8\n", "title one column azimuth and one height"),
        ('{"message": "over the sea"}', "is not PVGIS's horizon profile"),
        ("azimuth,height\n0,1\n90,2\n90,12\n180,1\n", r"line 4.*repeats"),
    ],
)
def test_a_bad_file_is_named_with_its_fix(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_changed_file_changes_the_run_and_is_among_its_inputs(tmp_path):
    path, lost = tmp_path / "horizon.txt", []
    keys = {"horizon.file": str(path)}
    keys["configurations"] = {"a": {"structure": "fixed", "tilt_deg": 30, "gcr": 0.4}}
    for height in (5, 15):
        path.write_text(f"{height}\n{height}\n")
        run = pvmix.evaluate(ROOT / "configs/demo.yaml", {"a": 9}, lake=tmp_path, overrides=keys)
        lost.append(run.table("losses").filter(stage="horizon")["change_mwh"].item())
    assert lost[1] < 3 * lost[0] < 0
    assert "horizon.txt" in str(run.table("inputs").rows())
