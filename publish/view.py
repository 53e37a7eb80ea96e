"""A run's result tables, and the one case that a report or a workbook describes in detail."""

import json
from typing import Any, Protocol

import polars as pl

from model.errors import InputError
from publish.formatting.labels import Label, Labels
from publish.schema.registry import FIGURES, TABLES


class HasResults(Protocol):
    """A lake, or a session's result."""

    def results(self, table: str, run_id: str) -> pl.DataFrame: ...


def with_figures(cases: pl.DataFrame, figures: pl.DataFrame) -> list[dict[str, Any]]:
    """Each case's row, with every name of the `figures` table as one more key."""
    own = figures.select("case_id", "name", "value").rows_by_key("case_id")
    absent = dict.fromkeys(figure.name for figure in FIGURES)
    return [case | absent | dict(own.get(case["case_id"], [])) for case in cases.to_dicts()]


class RunView:
    """On the case asked for, or else on the first that was solved."""

    def __init__(self, lake: HasResults, run_id: str, case_id: int | None = None) -> None:
        self._lake, self._run_id = lake, run_id
        self._tables: dict[str, pl.DataFrame] = {}
        self.about = self.table("runs").row(0, named=True)
        self.cases = with_figures(self.table("cases").sort("case_id"), self.table("figures"))
        weighted = self.table("scenarios").filter(pl.col("probability") > 0)
        for at, count in weighted["case_id"].value_counts().rows():
            if count == 1:
                # The worst of one scenario is only the NPV again.
                self.cases[at]["cvar"] = None
        if case_id is not None and not 0 <= case_id < len(self.cases):
            raise InputError(f"--case {case_id}: this run's cases are 0 to {len(self.cases) - 1}")
        self.solved = [case for case in self.cases if case["npv"] is not None]
        self.case = (self.solved or self.cases)[0] if case_id is None else self.cases[case_id]
        self.study: dict[str, Any] = json.loads(self.case["resolved_study"])
        self.currency: str = self.study["currency"]
        self.is_site = self.study.get("load") is not None
        self.labels = Labels(self.currency, self.is_site)

        built = self.table("capacity").filter(pl.col("capacity_mw") > 0)
        self.built = built.sort("capacity_mw", descending=True, maintain_order=True)
        sizes = self.built.select("case_id", "candidate", "capacity_mw")
        self._sizes = sizes.rows_by_key("case_id")
        self.built_mw = self.mix_mw(self.case)
        # The columns of `capacity` that add up, over all that stands.
        own = self.built.filter(case_id=self.case["case_id"])
        self.totals = {key: float(own[key].sum()) for key in ("capacity_mw", "land_ha")}
        self.has_wind = "wind" in own["structure"]
        self.has_spread = len(weighted.filter(case_id=self.case["case_id"])) > 1

    @property
    def size_unit(self) -> str:
        """Of `capacity_mw`."""
        return "MWp or MW" if self.has_wind else self.labels.of("capacity", "capacity_mw").unit

    def table(self, name: str) -> pl.DataFrame:
        if name not in self._tables:
            self._tables[name] = self._lake.results(name, self._run_id)
        return self._tables[name]

    def own(self, name: str) -> pl.DataFrame:
        """The detailed case's rows of a table."""
        return self.table(name).filter(case_id=self.case["case_id"])

    def cash_flows(self) -> pl.DataFrame:
        """The detailed case's, by period, with columns of `financing` and `debt_sizing` too."""
        flows, names = self.own("cash_flows").sort("period"), ("reserved", "loan_interest")
        financing = self.own("financing").select("period", *names)
        flows = flows.join(financing, "period", "left", maintain_order="left")
        charges = ("fees", "to_service_reserve")
        sizing = self.own("debt_sizing").select("period", *charges)
        flows = flows.join(sizing, "period", "left", maintain_order="left")
        flows = flows.with_columns(pl.col(charges).fill_null(0.0))
        borrowed = pl.col("debt_drawn") - pl.col("interest") - pl.col("principal")
        # Worked out here, so that runs from before `financing` have it too.
        saved = (
            pl.col("equity") - pl.col("net") - borrowed + pl.sum_horizontal("reserved", *charges)
        )
        noise = 1e-9 * pl.col("net").abs().max()
        return flows.with_columns(pl.col(names).fill_null(0.0)).with_columns(
            tax_saved=pl.when(saved.abs() > noise).then(saved).otherwise(0.0)
        )

    def cash_label(self, key: str) -> Label:
        """The label of a column of `cash_flows()`."""
        tables = ("cash_flows", "financing", "debt_sizing")
        return self.labels.of(next(name for name in tables if key in TABLES[name].schema), key)

    def mix_mw(self, case: dict[str, Any]) -> dict[str, float]:
        """What a case builds, largest first."""
        return dict(self._sizes.get(case["case_id"], []))

    @property
    def unsolved_note(self) -> str:
        if not self.solved:
            return "None has a design."
        count = len(self.cases) - len(self.solved)
        return f"{count:,} of them {'has' if count == 1 else 'have'} no design." if count else ""
