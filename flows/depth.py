"""The side questions of any case of a run, worked out from the lake when its report is asked for.

A run answers them only for its first case, which keeps a sweep quick.
"""

import logging
from dataclasses import dataclass

import polars as pl
from pydantic import ValidationError

from flows.session import BUILDERS, CaseResult, CaseSession
from flows.steps.orders import Inputs, Order
from model.errors import InputError
from model.study import Case, Study
from model.study.inputs import Solver
from publish.lake.lake import Lake
from publish.schema.registry import TABLES
from publish.view import HasResults, RunView

# Tables in which every case has rows, and the key by which a first case's rows say more.
PARTLY_FILLED = {"cases": [], "figures": ["name"], "scenarios": ["prices", "weather_year"]}
# Two solves of one case agree far better than this share of CAPEX, unless the model has changed.
SAME_NPV = 1e-3


@dataclass(frozen=True)
class _Deepened:
    """The stored tables, with what the case lacks. No stored figure is replaced."""

    stored: HasResults
    case: CaseResult

    def results(self, table: str, run_id: str) -> pl.DataFrame:
        stored, order = self.stored.results(table, run_id), self.case.order
        is_missing = table in BUILDERS and order.case_id not in stored["case_id"]
        if not (is_missing or table in PARTLY_FILLED):
            return stored
        new = TABLES[table].from_rows([order.keys(run_id) | row for row in self.case.rows(table)])
        keys = ["case_id", *PARTLY_FILLED.get(table, ())]
        if is_missing:
            return pl.concat([stored, new])
        first = pl.all().drop_nulls().first()
        merged = pl.concat([stored, new]).group_by(keys, maintain_order=True).agg(first)
        return merged.select(stored.columns)


def in_depth(tables: HasResults, lake: Lake, run_id: str, case_id: int | None) -> HasResults:
    """The run's tables, complete for the case that a report describes. Nothing is stored."""
    view = RunView(tables, run_id, case_id)
    case = view.case
    if case["case_id"] == 0 or case["npv"] is None:
        return tables
    try:
        result = CaseSession(lake).solve(_order(view), in_depth=True)
    except (InputError, OSError, ValidationError, IndexError):
        result = None
    npv = result.analysis.figures["npv"] if result and result.analysis else None
    if result and npv is not None and abs(npv - case["npv"]) <= SAME_NPV * case["capex"] + 1:
        return _Deepened(tables, result)
    logging.getLogger("pvmix").warning(
        "Case %d lacks the side questions, as the lake no longer gives its answer again. For "
        "those, run the study again.",
        case["case_id"],
    )
    return tables


def _order(view: RunView) -> Order:
    case, study = view.case, Study.model_validate(view.study)
    solver = Solver(gap=study.solver.gap, time_limit_seconds=study.solver.time_limit_seconds)
    return Order(
        case_id=case["case_id"],
        case=Case({}, study.changed("solver", to=solver)),
        inputs=Inputs.model_validate_json(view.own("datasets")["curated"][0]),
        is_alone=False,
        design_mw=view.built_mw if case["status"] == "evaluated" else None,
    )
