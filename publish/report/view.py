"""A run as the report sees it, with a colour for each candidate."""

import calendar
import json
from typing import Any

import polars as pl

from publish.formatting import new_mw
from publish.formatting.layouts import Layouts
from publish.report import palette
from publish.report.study_keys import Key
from publish.view import HasResults, RunView


class ReportView(RunView):
    def __init__(self, lake: HasResults, run_id: str, case_id: int | None) -> None:
        super().__init__(lake, run_id, case_id)
        self.is_chosen = case_id is not None
        # The lake is in MW and MWh; a site is shown in kW and kWh.
        self.scale, self.prefix = (1000, "k") if self.is_site else (1, "M")
        self.has_plant = bool(new_mw(self.built_mw, self.case) or self.case["battery_mw"])
        self.layouts, self.keys = Layouts(self), Key(self.labels)

        finance = self.study["finance"]
        first, self.first_month = finance["first_year"], finance.get("first_month", 1)
        # The calendar years in which the plant runs for only some months, with those months.
        self.part_years: dict[int, str] = {}
        if self.first_month > 1:
            end, start = calendar.month_abbr[self.first_month - 1 : self.first_month + 1]
            self.part_years = {
                first: f"from {start}",
                first + finance["lifetime_years"]: f"to {end}",
            }

        totals = self.built.group_by("candidate").agg(pl.sum("capacity_mw"))
        by_use = totals.sort("capacity_mw", "candidate", descending=[True, False])["candidate"]
        # The detailed case chooses first, so that its own candidates are told apart.
        ranked = dict.fromkeys([*self.built_mw, *by_use])
        self.colours = dict(zip(ranked, palette.CANDIDATES, strict=False))
        self.minor_count = len(ranked) - len(self.colours)

    def colour(self, candidate: str) -> str:
        return self.colours.get(candidate, palette.OTHER)

    def mw_by_colour(self, case: dict[str, Any]) -> dict[str, float]:
        """A case's mix, with the minor candidates as one."""
        sizes = dict.fromkeys([*self.colours.values(), palette.OTHER], 0.0)
        for name, mw in self.mix_mw(case).items():
            sizes[self.colour(name)] += mw
        return sizes

    def name(self, case: dict[str, Any]) -> str:
        """What sets a case apart, in words."""
        values = [
            f"{self.keys.at(dotted).full_label}: {self.keys.at(dotted).text(value)}"
            for dotted, value in json.loads(case["parameters"]).items()
            # The others are what a site's or a scenario's name stands for.
            if f", {dotted}=" in f", {case['label']}"
        ]
        return ", ".join(filter(None, [case["site"], case["scenario"], *values])) or "base"

    def rates(self, cases: list[dict[str, Any]]) -> dict[str, str]:
        """The rates of return to show for these cases, with their headings."""
        if any(case["debt"] for case in cases):
            return {"irr": "Project IRR", "equity_irr": "Equity IRR"}
        return {"irr": "IRR"}

    def year_name(self, year: int) -> str:
        return f"{year} {self.part_years.get(year, '')}".strip()
