"""The design and its figures, filled in as they are worked out."""

from collections.abc import Callable
from functools import partial

from nicegui import ui

from publish.plan import render_plan
from publish.report import palette, render_part
from publish.report.view import ReportView
from pvmix._app.guard import TILES
from pvmix._app.tab import Tab, set_stale, sheet
from pvmix._session import Result

# What each follow-up fills, quickest first, and how much of the result it needs.
STAGES: dict[str, tuple[tuple[str, ...], Callable[[Result], Result]]] = {
    "figures": (
        ("decision", "mix", "key_figures", "limits", "pinned"),
        lambda it: it._at_a_glance(),
    ),
    "days": (("days",), lambda it: it._at_a_glance()),
    "cash": (("cash_flows",), lambda it: it._at_a_glance()),
    "drawing": (("land",), lambda it: it._at_a_glance(draws=True)),
    "questions": (("considered",), lambda it: it),
}


_DRAW = f"""(map, plan) => {{
    const style = ({{properties: it}}) =>
        ({{color: it.fill, weight: 1, fillOpacity: it.layer === "outline" ? 0 : 0.8}});
    map.fitBounds(L.geoJSON(plan, {{style}}).addTo(map).getBounds(), {{animate: false}});
    const credit = {{attribution: "© OpenStreetMap contributors"}};
    L.tileLayer("{TILES}/{{z}}/{{x}}/{{y}}.png", credit).addTo(map);
}}"""


def view_of(result: Result) -> ReportView:
    view = ReportView(result._as_tables(), result.run_id, None)
    if len(names := view.own("capacity")["candidate"]) <= len(palette.CANDIDATES):
        # A layout keeps its colour as the sliders move, where the report goes by size.
        own = dict(zip(names, palette.CANDIDATES, strict=False))
        view.colours = {name: own.get(name, palette.OTHER) for name in view.colours}
    return view


class Answer:
    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        self.pinned: ReportView | None = None
        self._parts: dict[str, ui.html] = {}
        # The result that each stage shows.
        self._shown: dict[str, Result | None] = {}
        self._place("decision")
        for stage in STAGES:
            tab.error_label(stage)
        with ui.element().classes("columns"):
            with ui.element():
                self._place("mix", "land")
                BaseMap(tab)
                self._place("limits", "pinned", "key_figures")
            with ui.element():
                self._place("days", "cash_flows", "considered")
        tab.on_answer.append(self._follow)
        tab.on_change.append(self._mark)

    def pin(self, view: ReportView | None) -> None:
        self.pinned = view
        self._shown.pop("figures", None)
        self._follow()
        self._tab.queue.start()

    def _place(self, *names: str) -> None:
        self._parts |= {name: sheet(name) for name in names}

    def _follow(self) -> None:
        follow_ups = self._tab.queue.follow_ups
        others = {name: follow_ups.pop(name) for name in list(follow_ups) if name not in STAGES}
        follow_ups.clear()
        for stage in STAGES:
            if (result := self._tab.desk.result) and self._shown.get(stage) is not result:
                work = partial(_rendered, stage, result, self.pinned)
                self._tab.follow_up(stage, work, partial(self._show, stage, result))
        follow_ups |= others

    def _show(self, stage: str, result: Result, parts: dict[str, str]) -> None:
        self._shown[stage] = result
        for name, html in parts.items():
            self._parts[name].content = html

    def _mark(self) -> None:
        for stage, (names, _) in STAGES.items():
            is_old = self._shown.get(stage) is not self._tab.desk.result
            for name in names:
                set_stale(self._parts[name], self._tab.is_editing or is_old)


def _rendered(stage: str, result: Result, pinned: ReportView | None) -> dict[str, str]:
    names, depth = STAGES[stage]
    view = view_of(depth(result))
    return {name: render_part(name, view, pinned) for name in names}


class BaseMap:
    """The plan over OpenStreetMap, which sees the site's place. So it is off until asked for."""

    def __init__(self, tab: Tab) -> None:
        self._tab = tab
        label = "Show the plan on a map, fetched from OpenStreetMap"
        self._switch = ui.switch(label, on_change=self._asked).props("dense").classes("quiet")
        self._switch.visible, self._box = False, ui.element()
        tab.error_label("map")
        tab.on_answer.append(self._follow)

    def _asked(self) -> None:
        self._follow()
        self._tab.queue.start()

    def _follow(self) -> None:
        desk = self._tab.desk
        self._switch.visible = bool(desk.study and desk.study.limits.outlines)
        self._box.clear()
        if self._switch.visible and self._switch.value and (result := desk.result):
            self._tab.follow_up(
                "map",
                lambda: render_plan(view_of(result._at_a_glance(draws=True)), ".geojson"),
                self._show,
            )

    def _show(self, plan: bytes) -> None:
        if not self._switch.value:
            return
        with self._box.clear():
            picture = ui.leaflet(options={"preferCanvas": True}).classes("map")
        picture.clear_layers()
        draw = f"({_DRAW})(getElement({picture.id}).map, {plan.decode()})"
        picture.on("init", lambda: ui.run_javascript(draw))
