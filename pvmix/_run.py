"""A finished run, read back from the lake."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from model.errors import InputError

if TYPE_CHECKING:
    import polars as pl

NOT_IN_JSON = ("study", "run_id", "resolved_study", "profiles_dataset")

# Figures that follow from the design, and had no part in choosing it.
EVALUATED_ONLY = ["debt", "gearing", "equity_irr", "min_dscr", "llcr", "day_ahead_npv"]
EVALUATED_ONLY += ["own_price_fall_per_mwh", "own_price_npv_loss"]
EVALUATED_ONLY += ["part_load_loss_mwh", "part_load_npv_loss"]
EVALUATED_ONLY += ["sizing_min_dscr", "bid_project_per_mwh", "bid_equity_per_mwh"]
EVALUATED_ONLY += ["drawn_mw", "drawn_npv"]


class Tables(ABC):
    """What a run offers, in a lake or in memory. The data dictionary describes the tables."""

    def table(self, name: str) -> pl.DataFrame:
        """The run's rows of a result table, as a Polars frame.

        Args:
            name: The table, such as `monthly` or `hourly`.
        """
        from publish.schema.registry import RESULTS

        if name not in RESULTS:
            raise InputError(f"there is no table {name!r}; choose from {', '.join(RESULTS)}")
        return self._table(name)

    @abstractmethod
    def _table(self, name: str) -> pl.DataFrame: ...

    def _built_mw(self) -> dict[int, dict[str, float]]:
        built: dict[int, dict[str, float]] = defaultdict(dict)
        for case_id, name, mw in self.capacity.select("case_id", "candidate", "capacity_mw").rows():
            if mw > 0:
                built[case_id][name] = mw
        return built

    @property
    def cases(self) -> pl.DataFrame:
        """One row per case, with its status and headline figures."""
        return self.table("cases")

    @property
    def capacity(self) -> pl.DataFrame:
        """The MW of each candidate in each case."""
        return self.table("capacity")

    @property
    def cash_flows(self) -> pl.DataFrame:
        """Each case's yearly cash flows."""
        return self.table("cash_flows")

    @property
    def warnings(self) -> list[str]:
        """The warnings of all cases, each given once."""
        return self.table("warnings")["message"].unique(maintain_order=True).to_list()

    def _about(self) -> dict[str, Any]:
        return self.table("runs").select("study", "run_id", "currency").row(0, named=True)

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        from publish.view import with_figures

        built = self._built_mw()
        cases = [
            case
            | {"parameters": json.loads(case["parameters"]), "capacity_mw": built[case["case_id"]]}
            for case in with_figures(self.cases.drop(NOT_IN_JSON), self.table("figures"))
        ]
        contracts = self.table("contracted_power").select("case_id", "contracted_kw")
        contracted = contracts.rows_by_key("case_id")
        named = self.table("price_years").select("case_id", "prices", "reference")
        references = named.unique().sort("prices").rows_by_key("case_id")
        for case in cases:
            case["capture_reference"] = dict(references.get(case["case_id"], []))
            if case["total_kw"] is not None:
                case["capacity_kw"] = {name: 1000 * mw for name, mw in case["capacity_mw"].items()}
                case["contracted_kw"] = [kw for (kw,) in contracted.get(case["case_id"], [])]
            case["evaluated_only"] = [key for key in EVALUATED_ONLY if case[key] is not None]
        about = self._about()
        return about | {"cases": cases, "warnings": self.warnings}


@dataclass(frozen=True)
class Run(Tables):
    """A finished run in a lake. `run` and `evaluate` return one, and you can open an earlier one.

    Args:
        lake: The lake's folder, or `s3://bucket/prefix`.
        run_id: The run's whole id, as `pvmix runs` lists it.
    """

    lake: str
    run_id: str

    def _table(self, name: str) -> pl.DataFrame:
        from publish.lake.lake import Lake

        lake = Lake(self.lake)
        if self.run_id not in lake.run_ids():
            raise InputError(f"{self.lake}: has no finished run {self.run_id}")
        return lake.results(name, self.run_id)
