"""A run's result tables, and the one case that the report describes in detail."""

import json
from typing import Any

import polars as pl

from publish.focus import focus_of
from publish.lake import Lake
from publish.report import palette


class RunView:
    def __init__(self, lake: Lake, run_id: str, case_id: int | None) -> None:
        self._lake, self._run_id = lake, run_id
        self._tables: dict[str, pl.DataFrame] = {}
        self.about = self.table("runs").row(0, named=True)
        self.cases = self.table("cases").sort("case_id").to_dicts()
        self.solved = [case for case in self.cases if case["npv"] is not None]
        self.case, self.is_chosen = self.cases[focus_of(self.cases, case_id)], case_id is not None
        self.study: dict[str, Any] = json.loads(self.case["resolved_study"])
        self.currency: str = self.study["currency"]
        self.is_site = self.study.get("load") is not None
        # The lake is in MW and MWh; a site is shown in kW and kWh.
        self.scale, self.prefix = (1000, "k") if self.is_site else (1, "M")

        built = self.table("capacity").filter(pl.col("capacity_mw") > 0)
        built = built.sort("capacity_mw", descending=True, maintain_order=True)
        self._sizes = built.select("case_id", "candidate", "capacity_mw").rows_by_key("case_id")
        self.built_mw = self.mix_mw(self.case)
        self.has_plant = bool(self.built_mw or self.case["battery_mw"])

        totals = built.group_by("candidate").agg(pl.sum("capacity_mw"))
        by_use = totals.sort("capacity_mw", "candidate", descending=[True, False])["candidate"]
        # The detailed case chooses first, so that its own candidates are told apart.
        ranked = dict.fromkeys([*self.built_mw, *by_use])
        self.colours = dict(zip(ranked, palette.CANDIDATES, strict=False))
        self.minor_count = len(ranked) - len(self.colours)

    def table(self, name: str) -> pl.DataFrame:
        if name not in self._tables:
            self._tables[name] = self._lake.results(name, self._run_id)
        return self._tables[name]

    def own(self, name: str) -> pl.DataFrame:
        """The detailed case's rows of a table."""
        return self.table(name).filter(case_id=self.case["case_id"])

    def mix_mw(self, case: dict[str, Any]) -> dict[str, float]:
        """What a case builds, largest first."""
        return dict(self._sizes.get(case["case_id"], []))

    def colour(self, candidate: str) -> str:
        return self.colours.get(candidate, palette.OTHER)

    def mw_by_colour(self, case: dict[str, Any]) -> dict[str, float]:
        """A case's mix, with the minor candidates as one."""
        sizes = dict.fromkeys([*self.colours.values(), palette.OTHER], 0.0)
        for name, mw in self.mix_mw(case).items():
            sizes[self.colour(name)] += mw
        return sizes

    def name(self, case: dict[str, Any]) -> str:
        return case["label"] or "base"
