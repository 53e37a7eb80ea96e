import re
from html import unescape

import polars as pl
import pytest

import pvmix
from publish.lake.lake import Lake
from publish.report import render_report
from tests.making import write_study


class Report:
    """A run's report, with its tables changed first by any `edits`."""

    def __init__(self, run, **edits):
        class Edited(Lake):
            def results(self, table, run_id):
                return edits.get(table, pl.DataFrame.clone)(super().results(table, run_id))

        self.run = run
        self.html = render_report(Edited(str(run.lake)), run.run_id)
        self.sections = re.findall(r'<section id="(\w+)"', self.html)

    def text(self, part=None):
        pattern = (
            rf'<(section|header) id="{part}"[^>]*>(.*?)</\1>' if part else r"<(main)>(.*)</main>"
        )
        inner = re.search(pattern, self.html, re.DOTALL)[2]
        return " ".join(unescape(re.sub(r"<[^>]+>", " ", inner)).split())


@pytest.fixture(scope="session")
def report_of():
    return Report


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """The report of the small written study, with these changes."""

    def make(design=None, **changes):
        folder = tmp_path_factory.mktemp("report")
        study, lake = write_study(folder, **changes), folder / "lake"
        if design:
            return Report(pvmix.evaluate(study, design, lake=lake))
        return Report(pvmix.run(study, lake=lake, workers=1))

    return make
