"""The flows, on a real Prefect server."""

import json
import os
import subprocess
import sys

import polars as pl
import pytest
import requests
import yaml
from polars.testing import assert_frame_equal
from s3fs import S3FileSystem

import pvmix
from flows.settings import prefect_is_configured
from tests.making import WRITTEN_NPV, write_study
from tests.servers import answers, background, free_port, only_error, wait_until

LOGIN = ("ana", "secret")


@pytest.fixture(scope="module")
def prefect(tmp_path_factory):
    """The environment of a client of a fresh server."""
    home, port = tmp_path_factory.mktemp("prefect"), free_port()
    env = {"PREFECT_HOME": str(home), "PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
    env |= {
        "PREFECT_SERVER_API_AUTH_STRING": ":".join(LOGIN),
        "PREFECT_API_AUTH_STRING": ":".join(LOGIN),
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "2",
        "PREFECT_RUNNER_POLL_FREQUENCY": "1",
    }
    start = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui"]
    with background(*start, log=home / "server.log", env=env):
        wait_until(lambda: answers(env["PREFECT_API_URL"] + "/health"))
        yield env


def query(prefect, kind, **body):
    return requests.post(
        f"{prefect['PREFECT_API_URL']}/{kind}/filter", json=body, auth=LOGIN, timeout=30
    ).json()


def test_a_configured_api_runs_every_step_as_a_flow(cli, prefect, tmp_path):
    [case] = cli("run", write_study(tmp_path), "--json", env=prefect).document["cases"]
    assert case["npv"] == pytest.approx(WRITTEN_NPV)
    completed = query(prefect, "flows", flow_runs={"state": {"type": {"any_": ["COMPLETED"]}}})
    steps = ("ingest", "p50", "prices", "optimise", "study")
    assert {flow["name"] for flow in completed} == {f"pvmix-{step}" for step in steps}


def test_wind_and_the_export_limit_are_flows_too(cli, prefect, tmp_path):
    farm = {"profile": {"file": "profiles.csv", "column": "a"}, "capex_per_mw": 1e9}
    study = write_study(tmp_path, wind={"w": farm}, limits={"export": {"by_year": {2026: 0.5}}})
    [case] = cli("run", study, "--json", env=prefect).document["cases"]
    assert case["npv"] == pytest.approx(WRITTEN_NPV / 2)
    completed = query(prefect, "flows", flow_runs={"state": {"type": {"any_": ["COMPLETED"]}}})
    assert {"pvmix-wind", "pvmix-export-limit"} <= {flow["name"] for flow in completed}


def test_bad_input_fails_the_flow_with_the_usual_message(cli, prefect, tmp_path):
    study = write_study(tmp_path, limits={"poi_mw": None})
    assert "unbounded" in cli("run", study, "--prefect", env=prefect, code=2).stderr
    assert query(prefect, "flow_runs", flow_runs={"state": {"type": {"any_": ["FAILED"]}}})


def test_a_study_larger_than_a_flow_s_parameters_runs(prefect, tmp_path):
    study = yaml.safe_load(write_study(tmp_path).read_text())
    study["description"] = "Two thousand layouts take as much room as this. " * 12_000
    script = "import json, pvmix, sys; print(pvmix.run(json.load(sys.stdin)).cases['npv'].item())"
    out = subprocess.check_output(
        [sys.executable, "-c", script],
        input=json.dumps(study).encode(),
        cwd=tmp_path,
        env=os.environ | prefect,
    )
    assert float(out) == pytest.approx(WRITTEN_NPV)


def test_a_server_that_refuses_or_is_down_is_one_message(cli, prefect, tmp_path):
    study, env = write_study(tmp_path), prefect | {"PREFECT_API_AUTH_STRING": "ana:outdated"}
    for command in (["run"], ["serve", "--cron", "0 6 * * *"]):
        message = only_error(cli(*command, study, env=env, code=1))
        assert "answered HTTP 401" in message
        assert "PREFECT_API_AUTH_STRING=USER:PASSWORD" in message
    env["PREFECT_API_URL"] = f"http://127.0.0.1:{free_port()}/api"
    assert "prefect server start" in only_error(cli("run", study, env=env, code=1))
    cli("run", study, "--no-prefect", env=env)


def test_a_scheduler_that_is_down_is_one_message(cli, prefect, tmp_path):
    env = prefect | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
    address = f"tcp://127.0.0.1:{free_port()}"
    done = cli("run", write_study(tmp_path), "--dask", address, env=env, code=1)
    assert f"--dask {address}: no scheduler answers" in only_error(done)


def test_a_lake_that_fails_inside_a_flow_gives_no_traceback(cli, prefect, tmp_path):
    study = write_study(tmp_path)
    done = cli("run", study, "--lake", study / "lake", env=prefect, code=1)
    assert done.stderr.splitlines()[-1].startswith("Error: the lake cannot be used")


def test_the_active_profile_counts_as_configured(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL")
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    assert not prefect_is_configured()
    profile = 'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "http://127.0.0.1:1/api"'
    (tmp_path / "profiles.toml").write_text(profile)
    assert prefect_is_configured()


def test_a_schedule_fires_skips_unchanged_inputs_and_takes_a_new_forecast(prefect, tmp_path):
    study = write_study(tmp_path, name="daily", prices={"central": {"file": None, "files": "drop"}})
    (tmp_path / "drop").mkdir()
    forecast = (tmp_path / "prices.csv").read_text()
    (tmp_path / "drop" / "first.csv").write_text(forecast)

    def stored():
        return list(tmp_path.glob("data_lake/results/runs/*.parquet"))

    def fired():
        done = {"state": {"type": {"any_": ["COMPLETED"]}}}
        runs = query(
            prefect, "flow_runs", flow_runs=done, deployments={"name": {"any_": ["daily"]}}
        )
        return sum(run["auto_scheduled"] for run in runs)

    def summary():
        return [a["data"] for a in query(prefect, "artifacts") if "second.csv" in str(a["data"])]

    # The sixth field counts seconds.
    with background(
        "pvmix", "serve", study, "--cron", "* * * * * */5", log=tmp_path / "log", env=prefect
    ):
        wait_until(lambda: fired() >= 2, 300)
        assert len(stored()) == 1
        (tmp_path / "second.csv").write_text(forecast.replace("50.0", "100.0"))
        (tmp_path / "second.csv").rename(tmp_path / "drop" / "second.csv")
        [text] = wait_until(summary, 300)
    assert len(stored()) == 2
    assert "second.csv is new" in text
    assert "+2.92 M" in text


def test_serve_names_what_it_lacks(cli, prefect, tmp_path):
    study = write_study(tmp_path)
    assert "prefect server start" in cli("serve", study, "--cron", "0 6 * * *", code=2).stderr
    assert "--cron" in cli("serve", study, "--cron", "daily", env=prefect, code=2).stderr


def test_a_dask_cluster_on_s3_gives_the_serial_results(cli, prefect, tmp_path, monkeypatch):
    study = write_study(tmp_path, sweep={"limits.area_ha": [5, 10, 20, 40]})
    s3_port, port, host = free_port(), free_port(), ("--host", "127.0.0.1")
    aws = {
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{s3_port}",
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "HOME": str(tmp_path),
    }
    for name, value in aws.items():
        monkeypatch.setenv(name, value)
    address, local = (
        f"tcp://127.0.0.1:{port}",
        (*host, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    worker = ("dask", "worker", address, "--nworkers", 2, "--nthreads", 1, *local)
    with (
        background("moto.server", *host, "--port", s3_port, log=tmp_path / "s3.log"),
        background("dask", "scheduler", "--port", port, *local, log=tmp_path / "scheduler.log"),
        background(*worker, log=tmp_path / "workers.log", env=prefect),
    ):
        wait_until(lambda: (tmp_path / "scheduler.log").read_text().count("Register worker") == 2)
        wait_until(lambda: answers(aws["AWS_ENDPOINT_URL"]))
        bucket = S3FileSystem(skip_instance_cache=True)
        bucket.mkdir("bucket")
        lake = "s3://bucket/lake"
        out = cli("run", study, "--dask", address, "--lake", lake, "--json", env=prefect).stdout
        remote, serial = (
            pvmix.Run(lake, json.loads(out)["run_id"]),
            pvmix.run(study, lake=tmp_path / "lake"),
        )
        for table in ("cases", "capacity", "cash_flows", "monthly"):
            frames = (
                run.table(table).select(pl.exclude("run_id", "solve_seconds"))
                for run in (remote, serial)
            )
            assert_frame_equal(*frames)
        assert bucket.find("bucket/lake/staging") == []
    assert (tmp_path / "workers.log").read_text().count("Finished in state Completed") == 4
