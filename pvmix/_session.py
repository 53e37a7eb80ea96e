"""A study held in memory, and the results that it gives."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from model import progress
from pvmix import _api
from pvmix._api import Location, Overrides, StudyLike
from pvmix._run import Run, Tables

if TYPE_CHECKING:
    import polars as pl

    from flows.session import CaseResult
    from model.study import Case, Study
    from publish.lake.lake import Lake
    from publish.lake.store import Memory
    from publish.view import HasResults

# A session keeps the curated data of this many calls.
RECENT_CALLS = 8


class Session:
    """A study that is solved again after any override, reusing all that the override leaves alone.

    It needs no lake and writes no file. Use one session from one thread at a time.

    Args:
        study: A YAML file, a workbook, or a mapping with the same keys. It is read once, now.
        overrides: Values by dotted key, as `--set` gives them. They hold for every call.
    """

    def __init__(self, study: StudyLike, *, overrides: Overrides = None) -> None:
        from flows.pipeline import DIRECT, Curator
        from flows.session import CaseSession
        from publish.lake.lake import Lake
        from publish.lake.store import Memory

        self._overrides, self._recent = dict(overrides or {}), deque[set[str]](maxlen=RECENT_CALLS)
        self._open(study)
        # A fault in the study shows now, and not at the first solve.
        self._cases({})
        self._memory = Memory()
        self._curator = Curator(self._memory.root, DIRECT)
        self._solver = CaseSession(Lake(self._memory.root))

    def solve(self, overrides: Overrides = None) -> Result:
        """Optimise every case of the study.

        Args:
            overrides: Values by dotted key, for this call alone.
        """
        return self._execute(overrides or {}, None)

    def evaluate(
        self,
        design: Mapping[str, float],
        overrides: Overrides = None,
        *,
        battery_mw: float | None = None,
        battery_mwh: float | None = None,
    ) -> Result:
        """Value a given design. A limit that it breaks gives a warning.

        Args:
            design: MW by candidate.
            overrides: Values by dotted key, for this call alone.
            battery_mw: The power of the design's battery. It needs `battery_mwh`.
            battery_mwh: Its energy.
        """
        with_sizes = _api.with_battery(self._cases, overrides, battery_mw, battery_mwh)
        return self._execute(with_sizes, dict(design))

    def _open(self, study: StudyLike) -> None:
        """Take another study, and keep all that it shares with this one."""
        from ingest.study import open_study

        self._study = study
        self._opened = open_study(study if isinstance(study, Mapping) else Path(study))

    def _solve_afresh(self, overrides: Mapping[str, Any]) -> Result:
        """To the last digit of `pvmix run`, whatever was solved before."""
        self._solver.forget_cuts()
        return self.solve(overrides)

    def _reuse_downloads(self, lake: Lake) -> None:
        self._memory.behind = lake.store

    def _cases(self, overrides: Mapping[str, Any]) -> list[Case]:
        # Overrides apply in order, so a call's own come last.
        standing = {key: value for key, value in self._overrides.items() if key not in overrides}
        return self._opened({**standing, **overrides})

    def _execute(self, overrides: Mapping[str, Any], design_mw: dict[str, float] | None) -> Result:
        from flows.pipeline import orders_of

        started_at = datetime.now(UTC)
        self._curator.forget_failures()
        orders = orders_of(self._cases(overrides), self._curator, design_mw)
        with _api.naming(self._study):
            cases = [self._solver.solve(order) for order in progress.track(orders, "Cases")]
        return Result(
            cases, self._set_aside({n for it in orders for n in it.stored_names}), started_at
        )

    def _set_aside(self, used: set[str]) -> Memory:
        """The files that a result needs. The session forgets curated data that has gone unused."""
        from publish.lake.store import Memory

        self._recent.append(used)
        recent, files = set().union(*self._recent), self._memory.files
        for key in [key for key in files if key.startswith("curated/")]:
            if Path(key).stem not in recent:
                del files[key]
        self._curator.keep_only(recent)
        return Memory(
            {
                key: data
                for key, data in files.items()
                if key in used or Path(key).stem in used or key.startswith("raw/requests/")
            }
        )


class Result(Tables):
    """A run in memory. It reads like a `Run`, and works out each table when first asked for."""

    def __init__(self, cases: list[CaseResult], memory: Memory, started_at: datetime) -> None:
        from publish.lake.staging import new_run_id

        self._cases, self._memory, self._started_at = cases, memory, started_at
        self._tables: dict[str, pl.DataFrame] = {}
        self.run_id = new_run_id()

    def save(self, lake: Location = _api.DEFAULT_LAKE) -> Run:
        """Store it as a new run, with the raw and curated data behind it.

        Args:
            lake: The lake's folder, or `s3://bucket/prefix`.
        """
        from flows.pipeline import DIRECT, run_orders
        from flows.steps.optimise import solve_batch
        from publish.lake.lake import Lake

        root, orders = _api.lake_root(lake), [case.order for case in self._cases]
        store = Lake(root).store
        for key, data in self._memory.files.items():
            if not store.exists(key):
                store.write(key, data)

        def stage(root: str, run_id: str, batches: list[str], _: int | None) -> None:
            for batch in batches:
                solve_batch(root, run_id, batch, lambda order: self._cases[order.case_id])

        return Run(root, run_orders(orders, root, steps=replace(DIRECT, optimise=stage)))

    def report(self, path: Location, *, case: int | None = None) -> Path:
        """Write the HTML report, and return its full path.

        Args:
            path: The file to write.
            case: The case to describe. Default: the first that has a design.
        """
        from publish.report import render_report
        from pvmix._deliver import write

        return write(Path(path), render_report(self._in_full(case), self.run_id, case).encode())

    @property
    def _study(self) -> Study:
        return self._cases[0].order.case.study

    def _as_tables(self) -> HasResults:
        return SimpleNamespace(results=lambda table, _: self.table(table))

    def _in_full(self, case: int | None) -> HasResults:
        from flows.depth import in_depth
        from flows.session import ROW_TABLES
        from publish.lake.lake import Lake

        # The report reads its warnings first, so every side question is settled before it.
        for name in ROW_TABLES:
            self.table(name)
        return in_depth(self._as_tables(), Lake(self._memory.root), self.run_id, case)

    def _at_a_glance(self, *, draws: bool = False) -> Result:
        """Without the side questions, which take further solves."""
        cases = [case.at_a_glance(draws=draws) for case in self._cases]
        return Result(cases, self._memory, self._started_at)

    def _table(self, name: str) -> pl.DataFrame:
        # The warnings can grow, as a later table's side question may run out of time.
        if name not in self._tables or name == "warnings":
            self._tables[name] = self._worked_out(name)
        return self._tables[name]

    def _worked_out(self, name: str) -> pl.DataFrame:
        import polars as pl

        from flows.pipeline import fingerprint_of, run_row
        from publish.schema.registry import TABLES

        table, orders = TABLES[name], [case.order for case in self._cases]
        if name == "runs":
            return table.from_rows(
                [run_row(orders, self.run_id, self._started_at, fingerprint_of(orders))]
            )
        if name == "hourly":
            parts = [
                table.conform(part) for case in self._cases for part in case.hourly(self.run_id)
            ]
            return pl.concat([table.from_rows([]), *parts])
        rows = [
            case.order.keys(self.run_id) | row for case in self._cases for row in case.rows(name)
        ]
        return table.from_rows(rows)

    def _built_mw(self) -> dict[int, dict[str, float]]:
        """Without the `capacity` table, whose entry gaps take further solves."""
        from publish.tables.case_tables import built_mw

        return {
            at: built_mw(case.analysis) if case.analysis else {}
            for at, case in enumerate(self._cases)
        }

    def _about(self) -> dict[str, Any]:
        return {"study": self._study.name, "run_id": self.run_id, "currency": self._study.currency}
