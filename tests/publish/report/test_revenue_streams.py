"""Revenue by stream in the terminal and the report, whatever the streams' names."""

import shutil

import numpy as np
import pytest

import pvmix
from publish.formatting.revenue import life_table
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.view import RunView
from pvmix._show import show_run
from tests.making import write_study

STREAMS = {"fees": [-100, -100], "market": [400, 500], "tides": [0, 300], "idle": [0, 0]}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("streams")
    return pvmix.run(write_study(folder), lake=folder / "lake")


@pytest.fixture
def with_streams(solved):
    """The run, with these amounts in 2026 and 2027 in place of its own streams."""

    def store(streams):
        folder = f"results/revenue_streams/{solved.run_id}"
        shutil.rmtree(f"{solved.lake}/{folder}", ignore_errors=True)
        keys = {"study": "study", "run_id": solved.run_id, "case_id": 0}
        rows = [
            keys | {"year": year, "stream": name, "revenue": float(amount)}
            for name, amounts in streams.items()
            for year, amount in enumerate(amounts, 2026)
        ]
        if rows:
            frame = TABLES["revenue_streams"].from_rows(rows)
            Lake(solved.lake).write(f"{folder}/0.parquet", "revenue_streams", frame)
        return solved

    return store


def printed(run, capsys):
    show_run(run)
    return " ".join(capsys.readouterr().out.split())


def test_totals_shares_and_years_are_as_by_hand(with_streams, capsys, report_of):
    run = with_streams(STREAMS)
    rows = "market 900 90.0 % tides 300 30.0 % fees -200 -20.0 % Total 1,000 100.0 %"
    assert rows in printed(run, capsys)
    assert rows in report_of(run).text("revenue")


def test_one_stream_is_left_out_of_the_terminal_only(with_streams, capsys, report_of):
    run = with_streams({"market": [1, 2], "idle": [0, 0]})
    assert "Revenue over the life" not in printed(run, capsys)
    assert "market 3 100.0 %" in report_of(run).text("revenue")


def test_a_run_without_the_table_shows_nothing(with_streams, capsys, report_of):
    run = with_streams({})
    assert "Revenue over the life" not in printed(run, capsys)
    assert "revenue" not in report_of(run).sections


def test_names_stay_text(with_streams, capsys, report_of):
    names = ["=1+1", "<script>", "[bold]x[/]", "year", "Total", "http://x", "^a.*$"]
    run = with_streams({name: [90 - at, 0] for at, name in enumerate(names)})
    report = report_of(run)
    for text in (printed(run, capsys), report.text("revenue")):
        assert all(f"{name} {90 - at} " in text for at, name in enumerate(names))
    assert "<script>" not in report.html


@pytest.mark.parametrize("seed", range(12))
def test_the_figures_as_printed_add_up(with_streams, seed):
    amounts = np.random.default_rng(seed).normal(2e5, 1e6, (7, 2))
    run = with_streams({f"s{at}": years for at, years in enumerate(amounts)})
    head, rows = life_table(RunView(Lake(run.lake), run.run_id))
    shown = np.array([[float(c.strip(" %").replace(",", "")) for c in row[1:]] for row in rows])
    assert shown[:-1].sum(axis=0) == pytest.approx(shown[-1], abs=1e-6)
    assert shown[:-1, 0] == pytest.approx(sorted(amounts.sum(axis=1), reverse=True), abs=1)
    assert shown[-1, 0] == round(amounts.sum())
    assert ("Share" in head) == (amounts.sum() > 0)
