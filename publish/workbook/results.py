"""A run's tables, and the case that the detailed sheets are about."""

import json

import polars as pl

from publish.focus import focus_of
from publish.lake import Lake


class Results:
    def __init__(self, lake: Lake, run_id: str, case_id: int | None = None) -> None:
        self._lake, self._run_id = lake, run_id
        self.run = lake.results("runs", run_id).row(0, named=True)
        self.cases = self.of_run("cases").sort("case_id")
        self.rows = self.cases.to_dicts()
        self.case = self.rows[focus_of(self.rows, case_id)]
        self.has_design = self.case["npv"] is not None
        self.study = json.loads(self.case["resolved_study"])
        self.currency: str = self.study["currency"]
        self.is_site = self.study.get("load") is not None
        self.capacity = self.of_run("capacity").sort(
            "capacity_mw", descending=True, maintain_order=True
        )

    def of_run(self, table: str) -> pl.DataFrame:
        return self._lake.results(table, self._run_id)

    def of_case(self, table: str) -> pl.DataFrame:
        return self.of_run(table).filter(case_id=self.case["case_id"])

    def built_mw(self) -> dict[int, dict[str, float]]:
        """By case, then by candidate, the largest first."""
        built: dict[int, dict[str, float]] = {case: {} for case in self.cases["case_id"]}
        rows = self.capacity.filter(pl.col("capacity_mw") > 0)
        for case, name, mw in rows.select("case_id", "candidate", "capacity_mw").iter_rows():
            built[case][name] = mw
        return built

    @property
    def subject(self) -> str:
        if self.cases.height == 1:
            return self.run["study"]
        label = f" ({self.case['label']})" if self.case["label"] else ""
        return f"{self.run['study']}, case {self.case['case_id']}{label}"
