"""Questions beside the optimum: a design of one's own, a sweep, and any key of the study."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

from ingest.study import parse_overrides
from ingest.study.schema import Shape
from model.errors import InputError
from model.resource.candidates import candidates_of
from publish.report import render_part
from publish.report.grid import MOST_ROWS
from pvmix._app import levers
from pvmix._app.answer import view_of
from pvmix._app.desk import SCHEMA
from pvmix._app.tab import Tab, button, labelled, set_stale, sheet


class OwnDesign:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._shown, self._is_site = tab, None, False
        self._design: tuple[dict[str, float], dict[str, float]] | None = None
        self._sizes: dict[str, ui.number] = {}
        ui.label("Enter a design, and see what it gives up beside the best one.").classes("lead")
        self._choice = ui.select([], multiple=True, with_input=True, label="What to build")
        self._choice.props("dense outlined use-chips").classes("wide").on_value_change(self._fields)
        self._box = ui.element().classes("fields")
        button("Value this design", self._ask, is_main=True)
        tab.error_label("own")
        self._sheet = sheet("own")
        tab.on_answer.append(self._follow)
        tab.on_change.append(
            lambda: set_stale(self._sheet, tab.is_editing or self._shown is not tab.desk.result)
        )

    def _follow(self) -> None:
        if not ((study := self._tab.desk.study) and (result := self._tab.desk.result)):
            return
        names = [it.name for it in candidates_of(study)] + ["battery"] * bool(study.battery)
        names += [name for name, farm in study.wind.items() if not farm.existing_mw]
        if names != self._choice.options or self._is_site != bool(study.load):
            self._is_site = bool(study.load)
            kept = [name for name in self._choice.value or [] if name in names]
            built_mw = result._built_mw()[0]
            built = [name for name in names if name in built_mw]
            self._design, self._sheet.content = None, ""
            self._choice.set_options(names, value=kept or built or names[:1])
            self._fields()
        if self._design:
            self._tab.follow_up("own", partial(self._valued, *self._design), self._show)

    def _fields(self) -> None:
        unit, before = (
            "kW" if self._is_site else "MW",
            {k: it.value for k, it in self._sizes.items()},
        )
        labels = [f"{name}, {unit}" for name in self._choice.value or []]
        labels += [f"battery, {unit}h"] * (f"battery, {unit}" in labels)
        with self._box.clear():
            self._sizes = {
                it: ui.number(it, value=before.get(it)).props("dense outlined") for it in labels
            }

    def _ask(self) -> None:
        if not self._sizes or any(field.value is None for field in self._sizes.values()):
            self._tab.refuse("own", "Choose what to build, and give each a size.")
            return
        scale = 1000 if self._is_site else 1
        sizes = [(field.value or 0) / scale for field in self._sizes.values()]
        design = dict(zip(self._choice.value, sizes, strict=False))
        battery = (
            {"battery_mw": design.pop("battery"), "battery_mwh": sizes[-1]}
            if "battery" in design
            else {}
        )
        self._design = design, battery
        self._tab.ask("own", partial(self._valued, design, battery), self._show)

    def _valued(self, design: dict[str, float], battery: dict[str, float]) -> tuple[Any, str]:
        desk = self._tab.desk
        if desk.study and desk.study.battery and not battery:
            battery = {"battery_mw": 0.0, "battery_mwh": 0.0}
        own = view_of(desk.session.evaluate(design, None, **battery)._at_a_glance())
        assert desk.result
        return desk.result, render_part("own", own, view_of(desk.result._at_a_glance()))

    def _show(self, answer: tuple[Any, str]) -> None:
        self._shown, self._sheet.content = answer


class Sweep:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._shown = tab, None
        self._levers: dict[str, levers.Slider] = {}
        ui.label(
            "Solve again at several values of one key, to see where the design switches."
        ).classes("lead")
        with ui.element().classes("fields"):
            self._key = ui.select({}, with_input=True, label="Key to sweep", on_change=self._span)
            self._key.props("dense outlined").classes("wide")
            self._ends = [ui.number(name).props("dense outlined") for name in ("From", "To")]
            self._count = ui.number("Values", value=11, min=2, max=MOST_ROWS, precision=0).props(
                "dense outlined"
            )
            button("Sweep", self._ask, is_main=True)
        tab.error_label("sweep")
        self._sheet = sheet("swept")
        tab.on_answer.append(self._offer)
        tab.on_change.append(self._mark)

    def _mark(self) -> None:
        tab = self._tab
        is_old = tab.is_editing or "sweep" in tab.queue.asked or self._shown is not tab.desk.result
        set_stale(self._sheet, is_old)

    def _offer(self) -> None:
        if not (study := self._tab.desk.study):
            return
        own = {
            it.key: it for group in levers.sliders(study).values() for it in group if not it.given
        }
        others = {
            key: levers.Slider(key, key, "", value)
            for key, value, _ in keys_of(study.model_dump(mode="json", by_alias=True))
            if type(value) in (int, float) and key not in own
        }
        self._levers = own | others
        options = {key: lever.label for key, lever in self._levers.items()}
        if options != self._key.options:
            chosen = self._key.value if self._key.value in options else next(iter(options))
            self._key.set_options(options, value=chosen)

    def _span(self) -> None:
        if lever := self._levers.get(self._key.value):
            shown = lever.value * lever.scale
            for field, end in zip(self._ends, lever.span or (shown / 2, shown * 1.5), strict=True):
                field.value, field.suffix = round(end, 8), lever.unit

    def _ask(self) -> None:
        (low, high), lever = (it.value for it in self._ends), self._levers.get(self._key.value)
        if low is None or high is None or not lever or not self._count.value:
            self._tab.refuse("sweep", "Choose a key, its two ends and the number of values.")
            return
        count = min(max(int(self._count.value), 2), MOST_ROWS)
        digits = 0 if isinstance(lever.value, int) else 10
        values = (np.linspace(low, high, count) / lever.scale).round(digits).tolist()
        self._tab.ask(
            "sweep", partial(self._swept, lever.key, list(dict.fromkeys(values))), self._show
        )

    def _swept(self, key: str, values: list[float]) -> tuple[Any, str]:
        result = self._tab.desk.sweep(key, values)
        return self._tab.desk.result, render_part("swept", view_of(result._at_a_glance()))

    def _show(self, answer: tuple[Any, str]) -> None:
        self._shown, self._sheet.content = answer


def keys_of(value: Any, shape: Shape = SCHEMA, path: str = "") -> Iterator[tuple[str, Any, str]]:
    """Each dotted key that the schema allows in this study, with its value and its meaning."""
    held = value if isinstance(value, dict) else {}
    if isinstance(value, list) and shape.item.keys:
        for at, item in enumerate(value):
            yield from keys_of(item, shape.item, f"{path}{at}.")
    elif not isinstance(value, list):
        for name in shape.keys or (held if shape.has_names else ()):
            yield f"{path}{name}", held.get(name), shape.meaning(name)
            yield from keys_of(held.get(name), shape.child(name), f"{path}{name}.")


class AnyKey:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._known = tab, dict[str, tuple[Any, str]]()
        ui.label(
            "Every key of the study is here. Type to search. A value is in the study's own units, "
            "so 7 % is 0.07; a list is [20, 30], a section is {interest: 0.05, years: 15}, and "
            "null removes it."
        ).classes("lead")
        with ui.element().classes("fields"):
            self._key = ui.select(
                [], label="Key", new_value_mode="add-unique", on_change=self._describe
            )
            self._key.props("dense outlined").classes("wide")
            self._value = ui.input("Value").props("dense outlined").classes("wide")
            self._value.on("keydown.enter", self._ask)
            button("Apply", self._ask, is_main=True)
        self._meaning = ui.label().classes("lead meaning")
        tab.error_label("key")
        self._yaml = labelled(ui.label().classes("yaml"), "The study as YAML")
        tab.on_answer.append(self._offer)

    def _offer(self) -> None:
        if study := self._tab.desk.study:
            found = keys_of(study.model_dump(mode="json", by_alias=True))
            before, self._known = (
                list(self._known),
                {key: (value, says) for key, value, says in found},
            )
            if before != list(self._known):
                self._key.set_options(list(self._known))
            self._yaml.text = self._tab.desk.as_yaml().decode()

    def _describe(self) -> None:
        value, meaning = self._known.get(self._key.value, (None, ""))
        self._meaning.text = f"{self._key.value}: {meaning or 'An entry of its section.'}"
        self._value.value = "" if value is None else json.dumps(value, ensure_ascii=False)

    def _ask(self) -> None:
        key, text = self._key.value, self._value.value
        if not (key and text.strip()):
            self._tab.refuse("key", "Choose a key, and give it a value.")
            return

        def work() -> None:
            try:
                [value] = parse_overrides([f"value={text}"]).values()
            except InputError as error:
                raise InputError(str(error).removeprefix(f"--set value={text}: ")) from None
            self._tab.desk.change({key: value})

        self._tab.edit("key", work, lambda: ui.notify(f"{key} is set.", type="positive"))
