"""Killed runs, a full disk and two runs at once."""

import errno
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

import pvmix
from flows.session import CaseSession
from model import progress
from publish.lake import store
from publish.lake.store import Folder
from publish.schema.registry import RESULTS
from tests.making import write_study
from tests.servers import background, wait_until

SWEEP = {"limits.poi_mw": [5, 10]}

# Runs the study once for each write, move or removal in it, killing a forked copy at that one.
KILLER = """
import itertools, os, signal, sys
import pvmix, flows.pipeline, ingest.study
from publish.lake.store import Folder
study, lake = sys.argv[1:]

def deadly(act):
    def call(self, key, *rest):
        if key.startswith(("staging", "results")) and next(count) == at:
            os.kill(os.getpid(), signal.SIGKILL)
        return act(self, key, *rest)
    return call

for name in ("write", "move", "remove"):
    setattr(Folder, name, deadly(getattr(Folder, name)))
for at in itertools.count():
    count = itertools.count()
    if not os.fork():
        pvmix.run(study, lake=lake, overrides={"description": str(at)})
        os._exit(0)
    was_killed = os.WIFSIGNALED(os.wait()[1])
    print(was_killed, flush=True)
    if not was_killed or not sys.stdin.readline():
        break
"""


def rows_by_run(lake):
    """What a reader that joins on `runs` sees."""
    seen = {}
    for table in RESULTS:
        if list(lake.glob(f"results/{table}/**/*.parquet")):
            joined = "read_parquet(?) as rows_ join read_parquet(?) as runs using (run_id)"
            query = f"select run_id, count(*) from {joined} group by 1"
            globs = [f"{lake}/results/{name}/**/*.parquet" for name in (table, "runs")]
            for run_id, count in duckdb.execute(query, globs).fetchall():
                seen.setdefault(run_id, {})[table] = count
    return seen


@pytest.fixture
def earlier(tmp_path):
    """A study, a lake with one run of it, and a check that the lake shows only whole runs."""
    study, lake = write_study(tmp_path, sweep=SWEEP), tmp_path / "lake"
    first = pvmix.run(study, lake=lake)
    files = {path: path.read_bytes() for path in lake.glob("results/**/*.parquet")}
    whole = rows_by_run(lake)[first.run_id]

    def check():
        assert files == {path: path.read_bytes() for path in files}
        seen = rows_by_run(lake)
        assert all(counts == whole for counts in seen.values())
        return len(seen)

    return study, lake, check


@pytest.mark.skipif(not hasattr(os, "fork"), reason="kills forked copies of a run")
def test_a_run_killed_at_any_point_is_never_seen_in_part(earlier):
    study, lake, check = earlier
    command, kills = [sys.executable, "-c", KILLER, study, lake], 0
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as killer:
        while killer.stdout.readline() == "True\n":
            kills += 1
            check()
            print(file=killer.stdin, flush=True)
    assert kills > 35
    assert killer.returncode == 0
    finished = set(rows_by_run(lake))
    assert check() >= 2
    assert {path.name for path in (lake / "results" / "cases").iterdir()} == finished


@pytest.mark.parametrize("room", [0, 3, 8, 20, -1])
def test_a_full_disk_damages_nothing_and_the_run_can_be_repeated(earlier, monkeypatch, room):
    study, lake, check = earlier
    write, written = Folder.write, []

    def no_space(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def filling(self, key, data):
        # A full disk shows itself when the bytes are flushed, with the file already begun.
        if len(written) == room or (room < 0 and key.startswith("results/runs")):
            monkeypatch.setattr(os, "fsync", no_space)
        written.append(key)
        write(self, key, data)

    monkeypatch.setattr(Folder, "write", filling)
    with pytest.raises(OSError, match="No space"):
        pvmix.run(study, lake=lake)
    monkeypatch.undo()
    assert check() == 1
    assert not list(lake.rglob("*.tmp"))
    pvmix.run(study, lake=lake)
    assert check() == 2
    assert not list((lake / "staging").iterdir())


def test_runs_at_once_leave_each_other_alone(earlier, tmp_path):
    study, lake, check = earlier
    command = ("pvmix", "run", study, "--lake", lake)
    with (
        background(*command, log=tmp_path / "a.log") as a,
        background(*command, log=tmp_path / "b.log") as b,
    ):
        wait_until(lambda: a.poll() is not None and b.poll() is not None)
        assert (a.returncode, b.returncode) == (0, 0)
    assert check() == 3


def test_a_living_run_is_neither_cleared_nor_taken_over(earlier, monkeypatch):
    study, lake, check = earlier
    move, inner = Folder.move, []

    def run_another_midway(self, folder, target):
        move(self, folder, target)
        if not inner:
            inner.append(None)
            inner.append(pvmix.run(study, lake=lake))

    monkeypatch.setattr(Folder, "move", run_another_midway)
    assert pvmix.run(study, lake=lake).run_id != inner[1].run_id
    assert check() == 3


def test_an_interrupted_study_resumes_without_redoing_finished_cases(tmp_path, monkeypatch):
    study = write_study(tmp_path, sweep={"limits.poi_mw": list(range(1, 18))})
    solve, solved = CaseSession.solve, []

    def counted(session, order):
        solved.append(order.case_id)
        if solved == list(range(6)):
            raise KeyboardInterrupt
        return solve(session, order)

    monkeypatch.setattr(CaseSession, "solve", counted)
    with pytest.raises(KeyboardInterrupt):
        pvmix.run(study, lake=tmp_path / "lake", workers=1)
    run = pvmix.run(study, lake=tmp_path / "lake", workers=1)
    assert solved == [*range(6), *range(5, 17)]
    assert run.cases["npv"].to_list() == pytest.approx([92_000 * mw for mw in range(1, 18)])


def test_a_killed_worker_is_explained_and_the_run_resumes(tmp_path):
    study = write_study(tmp_path, sweep={"limits.poi_mw": list(range(1, 41))})
    lake, killed = tmp_path / "lake", []

    def kill_a_worker(stage, done, _):
        if stage == "Optimising" and done and not killed:
            killed.extend(p.pid for p in multiprocessing.active_children() if "Loky" in p.name)
            os.kill(killed[0], signal.SIGKILL)

    token = progress.listener.set(kill_a_worker)
    try:
        with pytest.raises(RuntimeError, match="run the study again to resume"):
            pvmix.run(study, lake=lake, workers=2)
    finally:
        progress.listener.reset(token)
    [interrupted] = (path.name for path in (lake / "staging").glob("[!.]*"))
    run = pvmix.run(study, lake=lake, workers=1)
    assert run.run_id == interrupted
    assert run.cases["npv"].to_list() == pytest.approx([92_000 * mw for mw in range(1, 41)])


def hold_open(monkeypatch, method, part, times):
    """Refuse some renames into `results/`, as Windows does while a file is open."""
    rename, refusals = getattr(Path, method), iter(range(times))

    def refusing(self, target):
        if f"results/{part}" in target.as_posix() and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied", str(self))
        return rename(self, target)

    monkeypatch.setattr(store, "RENAME_WAITS_SECONDS", (0, 0))
    monkeypatch.setattr(Path, method, refusing)


RENAMES = [("rename", "monthly"), ("replace", "runs")]


@pytest.mark.parametrize("rename", RENAMES)
def test_a_refused_rename_is_tried_again(earlier, monkeypatch, rename):
    study, lake, check = earlier
    hold_open(monkeypatch, *rename, times=2)
    pvmix.run(study, lake=lake)
    assert check() == 2


@pytest.mark.parametrize("rename", RENAMES)
def test_a_commit_that_fails_keeps_every_case_and_resumes(earlier, monkeypatch, caplog, rename):
    study, lake, check = earlier
    hold_open(monkeypatch, *rename, times=3)
    with pytest.raises(OSError, match="close any program that has it open") as error:
        pvmix.run(study, lake=lake)
    assert error.value.__notes__ == ["Finished cases are kept: run the study again to resume."]
    assert check() == 1
    monkeypatch.setattr(CaseSession, "solve", lambda *_: pytest.fail("solved again"))
    run = pvmix.run(study, lake=lake)
    assert caplog.messages == [f"Resuming run {run.run_id}: 2 of 2 cases are finished."]
    assert run.cases["npv"].to_list() == pytest.approx([92_000 * 5, 92_000 * 10])
    assert check() == 2
    assert not list((lake / "staging").iterdir())


def test_a_cut_commit_whose_tables_were_deleted_is_solved_afresh(earlier, monkeypatch):
    study, lake, check = earlier
    hold_open(monkeypatch, "replace", "runs", times=3)
    with pytest.raises(OSError, match="denied"):
        pvmix.run(study, lake=lake)
    [cut] = (lake / "staging").glob("[!.]*")
    shutil.rmtree(cut / "tables" / "monthly")
    assert pvmix.run(study, lake=lake).run_id != cut.name
    assert check() == 2
