"""Long work says what it is doing."""

import os
import re
import subprocess
import sys

import pytest

import pvmix
from pvmix import _progress
from tests.making import WRITTEN_NPV, write_study


def test_a_log_gets_each_stage_and_a_solve_s_value_and_bound(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(_progress, "LOG_EVERY_SECONDS", 0.0)
    with _progress.shown():
        pvmix.run(write_study(tmp_path), lake=tmp_path / "lake")
    lines = capsys.readouterr().err.splitlines()
    assert f"Solving: best {WRITTEN_NPV:,}, bound {WRITTEN_NPV:,}" in lines
    assert {"Weather: 0 of 1", "Working out the size curve", "Writing the tables"} <= set(lines)


def test_quick_work_leaves_a_log_alone(capsys):
    with _progress.shown():
        _progress.progress.stage("Solving")
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_the_stage_and_not_a_bar_at_zero(tmp_path):
    reader, terminal = os.openpty()
    command = [sys.executable, "-m", "pvmix", "run", str(write_study(tmp_path))]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.DEVNULL, stderr=terminal
    ):
        os.close(terminal)
        shown = b""
        try:
            while chunk := os.read(reader, 65536):
                shown += chunk
        except OSError:
            os.close(reader)
    assert b"Writing the tables" in shown
    assert not re.search(rb"Optimising[^\n]* 0%", shown)
