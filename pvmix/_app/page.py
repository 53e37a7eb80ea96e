"""One tab of the browser: the bar, the controls, and the panels."""

import re
from collections.abc import Callable
from functools import cache, partial

from nicegui import ui

from model.errors import InputError
from publish.plan import render_plan
from publish.report import palette, render_report, template
from publish.report.view import ReportView
from publish.workbook import render_workbook
from pvmix._app import levers
from pvmix._app.answer import Answer, view_of
from pvmix._app.controls import Controls
from pvmix._app.desk import Desk, Keys
from pvmix._app.saved import Saved
from pvmix._app.start import Start
from pvmix._app.tab import Tab, button
from pvmix._app.trials import AnyKey, OwnDesign, Sweep
from pvmix._session import Result

PANELS = ("Design", "Your design", "Sweep", "Any key", "Files and new study", "Saved runs")
DOWNLOADS: dict[str, tuple[str, Callable[[Result], bytes]]] = {
    "Report": (".html", lambda it: render_report(it._in_full(None), it.run_id).encode()),
    "Workbook": (".xlsx", lambda it: render_workbook(it._in_full(None), it.run_id, None)),
    "Plan for Google Earth": (".kml", lambda it: render_plan(view_of(it), ".kml")),
    "Plan for QGIS": (".geojson", lambda it: render_plan(view_of(it), ".geojson")),
}
# Work that ends sooner than this shows no progress.
PROGRESS_SECONDS = 0.4


@cache
def _styles() -> str:
    """The report's own, for what is shown with its parts, and then the page's."""
    report = template("report.css").render(palette=palette).replace(":root", "&")
    return f".sheet {{\n{report}\n}}\n{template('live.css').render(palette=palette)}"


class Page:
    def __init__(self, desk: Desk, studies: dict[str, Keys]) -> None:
        self._tab = tab = Tab(desk)
        ui.add_head_html(f"<style>{_styles()}</style>")
        ui.colors(primary=palette.CANDIDATES[0], positive=palette.BATTERY, negative=palette.LOSS)
        self._studies, self._plans = studies, list[ui.item]()
        self._bar()
        with ui.element("aside").props('aria-label="What if"'):
            self._controls = Controls(tab)
        with ui.element().classes("panels"):
            with ui.element().classes("strip"):
                with ui.tabs().props("dense no-caps align=left") as self._tabs:
                    for name in PANELS:
                        ui.tab(name)
                self._progress()
            tab.error_label("open")
            tab.error_label("bar")
            self._panels(studies)
        tab.on_answer.append(self._name_study)
        desk.allow(levers.hybrid())
        tab.edit("open", partial(desk.open, next(iter(studies.values()))))

    def _bar(self) -> None:
        with ui.element("header").classes("masthead-bar"):
            ui.label("pvmix").classes("brand")
            self._title = ui.label().classes("study")
            self._case = ui.label().classes("study")
            self._pin = button("Pin this case", self._toggle_pin)
            with ui.dropdown_button("Download", auto_close=True).props(
                "no-caps outline toggle-aria-label=Download"
            ):
                ui.item(
                    "Study",
                    on_click=partial(self._download, ".yaml", lambda _: self._tab.desk.as_yaml()),
                )
                for name, (suffix, make) in DOWNLOADS.items():
                    item = ui.item(name, on_click=partial(self._download, suffix, make))
                    self._plans += [item] * name.startswith("Plan")
            button("Save to the lake", self._save, is_main=True)

    def _panels(self, studies: dict[str, Keys]) -> None:
        design, own, sweep, key, files, runs = PANELS
        with ui.tab_panels(self._tabs, value=design, animated=False):
            with ui.tab_panel(design):
                self._answer = Answer(self._tab)
            with ui.tab_panel(own):
                OwnDesign(self._tab)
            with ui.tab_panel(sweep):
                Sweep(self._tab)
            with ui.tab_panel(key):
                AnyKey(self._tab)
            with ui.tab_panel(files):
                Start(self._tab, studies, self._opened)
            with ui.tab_panel(runs):
                self._saved = Saved(self._tab, self._opened, self._pinned)
        self._tabs.on_value_change(
            lambda event: self._saved.refresh() if event.value == runs else None
        )

    def _progress(self) -> None:
        queue, seen = self._tab.queue, list[object]([None])
        with ui.element().classes("progress").props("role=status") as box:
            ui.spinner(size="1.1em")
            stage = ui.label()
            ui.button("Cancel", on_click=queue.cancel).props("flat dense no-caps")
        box.visible = False

        def look() -> None:
            is_long = queue.running is not None and queue.running is seen[0]
            box.visible = bool(queue.asked or queue.follow_ups) and (is_long or box.visible)
            seen[0] = queue.running
            if box.visible:
                stage.text = queue.stage + ("" if queue.share is None else f" ({queue.share:.0%})")

        ui.timer(PROGRESS_SECONDS, look)

    def _name_study(self) -> None:
        if not (study := self._tab.desk.study):
            return
        self._title.text, self._case.text = study.name, ""
        for item in self._plans:
            item.visible = bool(study.limits.outlines)
        for at, (label, keys) in enumerate(self._studies.items(), 1):
            if len(self._studies) > 1 and keys == self._tab.desk.keys:
                self._case.text = f"Case {at} of {len(self._studies)}: {label}"

    def _opened(self) -> None:
        self._controls.reset()
        self._tabs.value = PANELS[0]

    def _with_result(self, work: Callable[[Result], object]) -> Callable[[], object]:
        """It runs in its turn, so on the answer to every change that came before it."""

        def job() -> object:
            if not (result := self._tab.desk.result):
                raise InputError("there is no design yet; open a study, or start one")
            return work(result)

        return job

    def _toggle_pin(self) -> None:
        if self._answer.pinned:
            self._pinned(None)
        else:
            self._tab.ask(
                "bar: pin", self._with_result(lambda it: view_of(it._at_a_glance())), self._pinned
            )

    def _pinned(self, view: ReportView | None) -> None:
        self._pin.text, self._tabs.value = "Unpin" if view else "Pin this case", PANELS[0]
        self._answer.pin(view)

    def _download(self, suffix: str, make: Callable[[Result], bytes]) -> None:
        def send(data: bytes) -> None:
            ui.download.content(
                data, (re.sub(r"[^\w -]", "-", self._title.text)[:80] or "study") + suffix
            )

        self._tab.ask(f"bar: {suffix}", self._with_result(make), send)

    def _save(self) -> None:
        def saved(run_id: str) -> None:
            ui.notify(f"Saved as run {run_id}.", type="positive")
            self._saved.refresh()

        self._tab.ask(
            "bar: save",
            self._with_result(lambda it: it.save(self._tab.desk.lake_root).run_id),
            saved,
        )
