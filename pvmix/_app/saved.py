"""The runs in the lake, to open or to compare with."""

from collections.abc import Callable
from functools import partial
from typing import Any

from nicegui import ui

from model.study import Study
from publish import formatting
from publish.lake import history
from publish.lake.lake import Lake
from publish.report.view import ReportView
from pvmix._app.desk import written
from pvmix._app.tab import Tab, button, labelled

MOST_RUNS = 50


class Saved:
    def __init__(
        self, tab: Tab, opened: Callable[[], None], pin: Callable[[ReportView], None]
    ) -> None:
        self._tab, self._opened, self._pin = tab, opened, pin
        ui.label(
            f"The latest runs in {tab.desk.lake_root}, each with its first case. Open solves its "
            "study again, on its files as they are now. Compare pins its stored figures."
        ).classes("lead")
        tab.error_label("runs")
        tab.error_label("run")
        self._box = ui.element().classes("runs")

    def refresh(self) -> None:
        self._tab.ask(
            "runs", lambda: history.listing(Lake(self._tab.desk.lake_root), MOST_RUNS), self._show
        )

    def _show(self, listing: dict[str, Any]) -> None:
        with self._box.clear():
            if not listing["runs"]:
                ui.label("There are none yet.")
            for run in listing["runs"]:
                when = f"{run['finished_at'][:16].replace('T', ' ')} UTC"
                for text in (
                    when,
                    run["study"],
                    run["design"],
                    formatting.money(run["npv"], run["currency"]),
                ):
                    ui.label(text)
                with ui.element().classes("fields"):
                    for text, act in (("Open", self._open), ("Compare", self._compare)):
                        own = button(text, partial(act, run["run_id"])).props("dense")
                        labelled(own, f"{text} the run of {when}")

    def _view(self, run_id: str) -> ReportView:
        return ReportView(Lake(self._tab.desk.lake_root), run_id, None)

    def _open(self, run_id: str) -> None:
        def work() -> None:
            self._tab.desk.open(written(Study.model_validate(self._view(run_id).study)))

        self._tab.edit("run", work, self._opened)

    def _compare(self, run_id: str) -> None:
        self._tab.ask("runs", partial(self._view, run_id), self._pin)
