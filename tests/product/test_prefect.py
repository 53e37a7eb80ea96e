"""The flows, on a real Prefect server."""

import pytest
import requests

from flows.settings import prefect_is_configured
from tests.making import WRITTEN_NPV, write_study
from tests.servers import answers, background, free_port, wait_until


@pytest.fixture(scope="module")
def prefect(tmp_path_factory):
    """The environment of a client of a fresh server."""
    home, port = tmp_path_factory.mktemp("prefect"), free_port()
    env = {"PREFECT_HOME": str(home), "PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
    start = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui"]
    with background(*start, log=home / "server.log", env=env):
        wait_until(lambda: answers(env["PREFECT_API_URL"] + "/health"))
        yield env


def query(prefect, kind, **body):
    return requests.post(
        f"{prefect['PREFECT_API_URL']}/{kind}/filter", json=body, timeout=30
    ).json()


def test_a_configured_api_runs_every_step_as_a_flow(cli, prefect, tmp_path):
    [case] = cli("run", write_study(tmp_path), "--json", env=prefect).document["cases"]
    assert case["npv"] == pytest.approx(WRITTEN_NPV)
    completed = query(prefect, "flows", flow_runs={"state": {"type": {"any_": ["COMPLETED"]}}})
    steps = ("ingest", "p50", "prices", "optimise", "study")
    assert {flow["name"] for flow in completed} == {f"pvmix-{step}" for step in steps}


def test_bad_input_fails_the_flow_with_the_usual_message(cli, prefect, tmp_path):
    study = write_study(tmp_path, limits={"poi_mw": None})
    assert "unbounded" in cli("run", study, "--prefect", env=prefect, code=2).stderr
    assert query(prefect, "flow_runs", flow_runs={"state": {"type": {"any_": ["FAILED"]}}})


def test_the_active_profile_counts_as_configured(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL")
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    assert not prefect_is_configured()
    profile = 'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "http://127.0.0.1:1/api"'
    (tmp_path / "profiles.toml").write_text(profile)
    assert prefect_is_configured()
