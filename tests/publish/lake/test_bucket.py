"""A lake on S3 that fails, on a stand-in at loopback."""

import os
import re
import shutil
import tempfile
import uuid

import pytest
from botocore.exceptions import EndpointConnectionError
from s3fs import S3FileSystem

import pvmix
from flows.session import CaseSession
from tests.making import write_study
from tests.servers import answers, background, free_port, only_error, refusing, wait_until

KEYS = {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test"}
NPVS = [92_000 * mw for mw in (1, 2, 3)]


@pytest.fixture(scope="module")
def endpoint(tmp_path_factory):
    port, log = free_port(), tmp_path_factory.mktemp("s3") / "log"
    with background("moto.server", "--host", "127.0.0.1", "--port", port, log=log):
        wait_until(lambda: answers(f"http://127.0.0.1:{port}"))
        yield f"http://127.0.0.1:{port}"


@pytest.fixture
def lake(endpoint, tmp_path, monkeypatch):
    """A new bucket, seen from an account with an empty home folder."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    home = {"HOME": str(tmp_path), "USERPROFILE": str(tmp_path)}
    aws = {"AWS_ENDPOINT_URL": endpoint, "AWS_EC2_METADATA_DISABLED": "true"}
    for name, value in (home | aws | KEYS | {"AWS_MAX_ATTEMPTS": "2"}).items():
        monkeypatch.setenv(name, value)
    S3FileSystem(skip_instance_cache=True).mkdir(bucket := uuid.uuid4().hex)
    return f"s3://{bucket}/lake"


@pytest.fixture
def study(tmp_path):
    return write_study(tmp_path, sweep={"limits.poi_mw": [1, 2, 3]})


def staged(lake):
    return S3FileSystem(skip_instance_cache=True).find(f"{lake}/staging")


def test_no_credentials_are_one_message_whose_advice_works(cli, lake, study, monkeypatch):
    for name in KEYS:
        monkeypatch.delenv(name)
    message = only_error(cli("run", study, "--lake", lake, code=1))
    assert all(name in message for name in (lake, *KEYS))
    assert cli("runs", "--lake", lake, "--json", env=KEYS).document == {"runs": []}


def test_an_endpoint_that_is_down_or_refuses_is_one_message(cli, lake):
    down = {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{free_port()}"}
    assert "check AWS_ENDPOINT_URL" in only_error(cli("runs", "--lake", lake, env=down, code=1))
    with refusing(403) as address:
        done = cli("runs", "--lake", lake, env={"AWS_ENDPOINT_URL": f"http://{address}"}, code=1)
    assert "credentials are current" in only_error(done)


def test_a_bucket_that_does_not_exist_is_bad_input(cli, lake, study):
    assert "no such bucket" in only_error(cli("runs", "--lake", "s3://absent/lake", code=2))
    for url in ("s3://absent", "s3://my bucket/lake", "s3://"):
        with pytest.raises(pvmix.InputError, match="bucket"):
            pvmix.run(study, lake=url)


def test_a_run_resumes_after_a_reboot_and_says_so(cli, lake, study, tmp_path, monkeypatch):
    solve, temporary = CaseSession.solve, tmp_path / "temporary"

    def interrupted(session, order):
        if order.case_id == 2:
            raise KeyboardInterrupt
        return solve(session, order)

    temporary.mkdir()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(tempfile, "tempdir", str(temporary))
        patch.setattr(CaseSession, "solve", interrupted)
        pvmix.run(study, lake=lake, workers=1)
    run_id = staged(lake)[0].split("/")[3]
    shutil.rmtree(temporary)
    temporary.mkdir()
    done = cli("run", study, "--lake", lake, "--json", env={"TMPDIR": str(temporary)})
    assert done.stderr == f"Resuming run {run_id}: 2 of 3 cases are finished.\n"
    assert [case["npv"] for case in done.document["cases"]] == pytest.approx(NPVS)
    assert staged(lake) == []
    assert list((tmp_path / ".pvmix").iterdir()) == []


@pytest.mark.parametrize(
    ("request_name", "part", "is_lasting"),
    [("get_object", "curated/profiles", False), ("copy_object", "monthly/.*000001", True)],
)
def test_an_outage_fails_no_case_and_the_run_resumes(
    lake, study, monkeypatch, request_name, part, is_lasting
):
    solve, begun, solved, outages = CaseSession.solve, [], [], []
    call = S3FileSystem._call_s3

    async def failing(self, action, *rest, **named):
        is_hit = action == request_name and re.search(part, named["Key"])
        if (is_hit and begun) or (is_lasting and outages):
            outages.append(action)
            raise EndpointConnectionError(endpoint_url="the stand-in")
        return await call(self, action, *rest, **named)

    def counted(session, order):
        begun.append(order.case_id)
        result = solve(session, order)
        solved.append(order.case_id)
        return result

    monkeypatch.setattr(CaseSession, "solve", counted)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="check AWS_ENDPOINT_URL"):
        patch.setattr(S3FileSystem, "_call_s3", failing)
        pvmix.run(study, lake=lake, workers=1)
    run = pvmix.run(study, lake=lake, workers=1)
    assert solved == [0, 1, 2]
    assert run.cases["npv"].to_list() == pytest.approx(NPVS)
    assert run.table("monthly")["case_id"].unique().sort().to_list() == [0, 1, 2]
    assert staged(lake) == []
