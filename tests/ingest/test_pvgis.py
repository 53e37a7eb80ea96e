from urllib.parse import parse_qsl, urlsplit

import pytest

from ingest.pvgis import PvgisError, client, download, power_requests, weather_request
from model.errors import InputError
from model.resource.candidates import Layout
from model.study.physics import Horizon
from tests.ingest.builders import study_with
from tests.pvgis_server import PvgisServer, made_up_body


@pytest.fixture
def server(monkeypatch):
    with PvgisServer() as server:
        monkeypatch.setenv("PVMIX_PVGIS_URL", server.url)
        monkeypatch.setenv("PVMIX_PVGIS_BACKOFF_SECONDS", "0")
        yield server


def test_the_weather_request(monkeypatch):
    monkeypatch.delenv("PVMIX_PVGIS_URL", raising=False)
    assert weather_request(study_with({"resource.pvgis.database": "PVGIS-ERA5"})).url == (
        "https://re.jrc.ec.europa.eu/api/v5_3/seriescalc?lat=37.32&lon=-3.071&startyear=2023"
        "&endyear=2023&components=1&angle=0&aspect=0&raddatabase=PVGIS-ERA5&outputformat=csv"
    )


@pytest.mark.parametrize("suffix", ["", "/", "/v5_2", "/v5_2/seriescalc"])
def test_the_version_is_appended_once(server, suffix):
    settings = {"base_url": f"{server.url}/own{suffix}", "version": 5.2}
    settings |= {"first_year": 2020, "last_year": 2020}
    url = weather_request(study_with({"resource.pvgis": settings})).url
    assert url.startswith(f"{server.url}/own/v5_2/seriescalc?")


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        (Layout("fixed", 35, 150), [("0", "35", "-30")]),
        (Layout("fixed", 20.5, 0), [("0", "20.5", "180")]),
        (Layout("east_west", 10, 90), [("0", "10", "-90"), ("0", "10", "90")]),
        (Layout("single_axis", 0, 180), [("1", None, None)]),
        (Layout("single_axis", 0, 90), [("4", None, None)]),
        (Layout("single_axis", 20, 180), [("5", "20", None)]),
        (Layout("vertical_axis", 50, 180), [("3", "50", None)]),
        (Layout("dual_axis", 0, 180), [("2", None, None)]),
    ],
)
def test_layouts_in_the_terms_of_pvgis(layout, expected):
    queries = [dict(parse_qsl(urlsplit(r.url).query)) for r in power_requests(study_with(), layout)]
    assert [(q["trackingtype"], q.get("angle"), q.get("aspect")) for q in queries] == expected
    assert [queries[0][key] for key in ("pvcalculation", "peakpower", "loss")] == ["1", "1", "14"]


def test_a_skewed_axis_is_refused():
    with pytest.raises(InputError, match="no single axis with tilt 0 and azimuth 200"):
        power_requests(study_with(), Layout("single_axis", 0, 200))


@pytest.mark.parametrize("fault", [429, 529, 503, "timeout", "cut", "short", "html", "empty"])
def test_a_passing_fault_is_retried(server, monkeypatch, fault):
    if fault == "timeout":
        monkeypatch.setenv("PVMIX_PVGIS_TIMEOUT_SECONDS", "0.5")
    server.queue(fault)
    request = weather_request(study_with())
    found = download(request)
    assert (found.name, found.data) == (request.url, made_up_body(server.requests[0]))
    assert server.paths == ["/api/v5_3/seriescalc"] * 2
    assert server.headers[0]["User-Agent"].startswith("pvmix")


def test_waits_double_until_it_gives_up(server, monkeypatch):
    waits = []
    monkeypatch.setenv("PVMIX_PVGIS_BACKOFF_SECONDS", "3")
    monkeypatch.setattr(client.time, "sleep", waits.append)
    server.queue(*[529] * 9)
    with pytest.raises(PvgisError, match="failed 5 times; the last time, it answered HTTP 529"):
        download(weather_request(study_with()))
    assert waits == [3, 6, 12, 24]


def test_a_refusal_is_bad_input_and_not_retried(server):
    server.queue(400)
    with pytest.raises(InputError, match="Location over the sea"):
        download(weather_request(study_with()))
    assert len(server.requests) == 1


def test_an_answer_must_hold_what_was_asked(server):
    server.body = lambda query: made_up_body(query | {"endyear": 2022, "pvcalculation": "0"})
    study = study_with({"resource.pvgis.first_year": 2022})
    with pytest.raises(PvgisError, match="only 0 hours of 2023"):
        download(weather_request(study))
    with pytest.raises(PvgisError, match="no column 'P'"):
        download(power_requests(study, Layout("fixed", 30, 180))[0])


def test_a_year_may_begin_just_before_new_year(server):
    def early(query):
        lines = made_up_body(query).replace(b"10,", b"55,").split(b"\r\n")
        first = next(at for at, line in enumerate(lines) if line.startswith(b"2023"))
        lines.insert(first, lines.pop(first + 8759).replace(b"2023", b"2022"))
        return b"\n".join(lines)

    server.body = early
    assert b"20221231:2355" in download(weather_request(study_with())).data


def test_module_mounting_and_horizon_reach_the_request():
    def asked(request):
        return dict(parse_qsl(urlsplit(request.url).query))

    roof = Layout("fixed", 30, 180, mounting="roof")
    plain = study_with()
    assert "usehorizon" not in asked(weather_request(plain))
    assert not {"pvtechchoice", "mountingplace"} & set(
        asked(*power_requests(plain, Layout("fixed", 30, 180)))
    )
    own = plain.changed("module", "model", to="pvgis6").changed(
        "horizon", to=Horizon(height_deg=[3])
    )
    assert asked(weather_request(own))["usehorizon"] == "0"
    power = asked(*power_requests(own, roof))
    assert (power["pvtechchoice"], power["mountingplace"]) == ("crystSi2025", "building")
    with pytest.raises(InputError, match=r"5\.2 has no pvgis6"):
        power_requests(own.changed("resource", "pvgis", "version", to="5.2"), roof)
