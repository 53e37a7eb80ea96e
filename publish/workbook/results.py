"""A run as the workbook's sheets see it."""

from functools import cached_property

import polars as pl

from model.calendar import Floats
from model.offtake.retail.incentives import in_band
from model.study import Study
from publish.view import RunView


class Results(RunView):
    @property
    def has_design(self) -> bool:
        return self.case["npv"] is not None

    @property
    def subject(self) -> str:
        if len(self.cases) == 1:
            return self.about["study"]
        label = f" ({self.case['label']})" if self.case["label"] else ""
        return f"{self.about['study']}, case {self.case['case_id']}{label}"

    @cached_property
    def terms(self) -> Study:
        """The study, with the incentives of the size that is built."""
        return in_band(Study.model_validate(self.study), 1000 * self.case["total_mw"])

    @cached_property
    def flows(self) -> dict[str, Floats]:
        """The run's cash flows, by period."""
        return {column.name: column.to_numpy() for column in self.cash_flows()}

    @property
    def has_scenarios(self) -> bool:
        return self.own("scenarios").filter(pl.col("probability") > 0).height > 1

    def yearly(self, flow: str) -> Floats:
        """A column of `monthly`, by calendar year."""
        return self.own("monthly").group_by("year").agg(pl.sum(flow)).sort("year")[flow].to_numpy()
