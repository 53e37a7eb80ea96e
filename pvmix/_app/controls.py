"""The sliders and switches, beside the answer."""

from math import ceil, floor, isfinite, log10

from nicegui import ui

from pvmix._app import levers
from pvmix._app.desk import Keys
from pvmix._app.tab import Tab, labelled


class SliderRow:
    """A slider and a field for one value. The field takes values beyond the slider's ends."""

    def __init__(self, tab: Tab, lever: levers.Slider) -> None:
        self._tab, self.lever, self._shown = tab, lever, round(lever.value * lever.scale, 8)
        low, high = lever.span or (0, 2 * abs(self._shown) or 100)
        step = 10 ** floor(log10((high - low) / 30))
        with ui.element().classes("lever") as self.box:
            self.box.props["data-key"] = lever.key
            ui.label(lever.label)
            self._field = ui.number(value=self._shown, suffix=lever.unit, format="%.10g")
            labelled(self._field, f"{lever.label}, {lever.unit}").props("dense borderless step=any")
            self._slider = ui.slider(min=low, max=round(ceil(high / step) * step, 10), step=step)
            labelled(self._slider, lever.label).props("dense")
            tab.error_label(lever.key)
        self._place(self._shown)
        # In the browser, so that the number follows the thumb without asking the server.
        follow = (
            f"value => {{ getHtmlElement({self._field.id}).querySelector('input').value = value }}"
        )
        self._slider.on("update:model-value", js_handler=follow)
        self._slider.on("change", lambda event: self._set(event.args))
        self._field.on("change", lambda event: self._set(event.args))

    def show(self, lever: levers.Slider) -> None:
        """Follow the study, unless the field holds a value that waits or was refused."""
        self.lever, queue = lever, self._tab.queue
        shown = round(lever.value * lever.scale, 8)
        if shown != self._shown and lever.key not in queue.asked | queue.errors:
            self._place(shown)

    def _place(self, shown: float) -> None:
        if self.lever.key not in self._tab.queue.errors and shown > self._slider.max:
            self._slider.max = shown
        self._shown = self._field.value = self._slider.value = shown

    def _set(self, typed: object) -> None:
        try:
            shown = float(str(typed))
        except ValueError:
            shown = float("nan")
        if not isfinite(shown):
            self._tab.refuse(self.lever.key, "Give a number.")
        elif shown != self._shown or self.lever.key in self._tab.queue.errors:
            self._tab.edit(self.lever.key, lambda: self._change(shown))
            self._place(shown)

    def _change(self, shown: float) -> None:
        desk = self._tab.desk
        # As the study is by now, since another job may have added this key's section.
        groups = levers.sliders(desk.study) if desk.study else {}
        for lever in (it for group in groups.values() for it in group if it.key == self.lever.key):
            desk.change(lever.changes(shown))


class Controls:
    def __init__(self, tab: Tab) -> None:
        self._tab, self._box = tab, ui.element()
        self._remembered: Keys = {}
        self._rows: dict[str, SliderRow] = {}
        self._groups: dict[str, ui.element] = {}
        self._switches: dict[str, tuple[ui.switch, levers.Switch]] = {}
        tab.on_change.append(self._show)

    def reset(self) -> None:
        """For another study, whose sliders need other ends."""
        self._box.clear()
        for kept in (
            self._remembered,
            self._rows,
            self._groups,
            self._switches,
            self._tab.queue.errors,
        ):
            kept.clear()

    def _show(self) -> None:
        tab = self._tab
        if not tab.desk.study or tab.is_editing:
            return
        groups = levers.sliders(tab.desk.study)
        wanted = {lever.key for group in groups.values() for lever in group}
        for key in self._rows.keys() - wanted:
            self._rows.pop(key).box.delete()
        for title, group in groups.items():
            for at, lever in enumerate(group):
                if lever.key not in self._rows:
                    with self._group(title):
                        self._rows[lever.key] = SliderRow(tab, lever)
                    self._rows[lever.key].box.move(target_index=at + 1)
                self._rows[lever.key].show(lever)
        self._show_switches(list(levers.switches(tab.desk.study, tab.desk.keys, self._remembered)))

    def _group(self, title: str) -> ui.element:
        if title not in self._groups:
            with self._box, ui.element("section") as self._groups[title]:
                ui.label(title).classes("group").props("role=heading aria-level=2")
        return self._groups[title]

    def _show_switches(self, found: list[levers.Switch]) -> None:
        if [lever.key for lever in found] != list(self._switches):
            group, self._switches = self._group("What may be built").classes("switches"), {}
            for child in group.default_slot.children[1:]:
                child.delete()
            with group:
                for lever in found:
                    switch = ui.switch(lever.label, value=lever.value).props("dense")
                    switch.on_value_change(
                        lambda event, key=lever.key: self._flip(key, event.value)
                    )
                    self._tab.error_label(lever.key)
                    self._switches[lever.key] = switch, lever
                ui.label("A battery or wind that the study lacks gets made-up figures.").classes(
                    "quiet"
                )
        for lever in found:
            switch, _ = self._switches[lever.key]
            self._switches[lever.key] = switch, lever
            switch.value = lever.value

    def _flip(self, key: str, is_on: bool) -> None:
        _, lever = self._switches[key]
        if is_on != lever.value or key in self._tab.queue.asked:
            self._tab.edit(key, lambda: self._tab.desk.change(lever.on if is_on else lever.off))
