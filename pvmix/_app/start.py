"""Files, and a new study from a coordinate or an outline."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from zoneinfo import available_timezones

import yaml
from nicegui import ui

from pvmix._app.desk import Keys, example_keys
from pvmix._app.tab import Tab, button
from pvmix._app.uploads import KINDS, Upload
from pvmix._starter import starter_text

EXAMPLES = {
    "demo": "Solar farm",
    "parcels": "On a parcel",
    "hybrid": "Hybrid",
    "home": "Home",
    "factory": "Factory",
}
_USES = {"farm": ("land", "weather", "prices", "wind"), "site": ("weather", "load")}
_FARM = {"poi_mw": "Connection, MW", "area_ha": "Land, ha"}
_SITE = {"yearly_kwh": "Consumption, kWh a year", "area_m2": "Roof, m²"}


class Start:
    def __init__(self, tab: Tab, studies: dict[str, Keys], opened: Callable[[], None]) -> None:
        """`opened` is called once another study has its design."""
        self._tab, self._opened = tab, opened
        with ui.element().classes("columns"):
            with ui.element():
                ui.label("Your files").classes("title")
                ui.label("Drop files here, and check how each is read. All are optional.").classes(
                    "lead"
                )
                self._uploads = [Upload(tab, kind) for kind in KINDS]
            with ui.element():
                self._new_study()
                ui.label("Or keep the present study").classes("title")
                button("Use the files in it", self._use)
                tab.error_label("use")
                self._examples(studies)

    def _new_study(self) -> None:
        ui.label("Start a new study").classes("title")
        ui.label(
            "It uses your files; a home or a factory, only its weather and load. Without a weather "
            "file, that is downloaded from PVGIS. Costs and any missing prices are illustrative."
        ).classes("lead")
        self._kind = ui.toggle({"farm": "Solar farm", "site": "Home or factory"}, value="farm")
        self._kind.props("no-caps unelevated").on_value_change(self._choose)
        with ui.element().classes("fields"):
            self._name = ui.input("Name", value="My plant").props("dense outlined")
            self._zone = ui.select(
                sorted(available_timezones()), label="Time zone", with_input=True
            )
            self._zone.props("dense outlined")
            for upload in self._uploads:
                self._zone.on_value_change(lambda it, own=upload: own.suggest_zone(it.value))
            labels = {"latitude": "Latitude", "longitude": "Longitude"} | _FARM | _SITE
            self._numbers = {
                key: ui.number(label).props("dense outlined") for key, label in labels.items()
            }
        ui.label(
            "South and west are negative. A land file gives the place and the area, and a load "
            "file the consumption, by which the tariff and costs are a home's or a factory's."
        ).classes("lead")
        button("Find the design", self._start, is_main=True)
        self._tab.error_label("start")
        self._choose()

    def _examples(self, studies: dict[str, Keys]) -> None:
        ui.label("Or open another").classes("title")
        with ui.element().classes("fields"):
            for name, label in EXAMPLES.items():
                button(label, partial(self._open, partial(example_keys, name)))
            if len(studies) > 1:
                cases = ui.select(list(studies), label="A case of your study", with_input=True)
                cases.props("dense outlined").classes("wide")
                cases.on_value_change(
                    lambda it: self._open(lambda: studies[it.value]) if it.value else None
                )
        self._tab.error_label("example")

    def _choose(self) -> None:
        for key in _FARM | _SITE:
            self._numbers[key].visible = (key in _FARM) == (self._kind.value == "farm")

    def _open(self, study: Callable[[], Keys]) -> None:
        self._tab.edit("example", lambda: self._tab.desk.open(study()), self._opened)

    def _staged(self, name: str, kinds: Collection[str] = KINDS) -> list[Upload] | None:
        staged = [upload for upload in self._uploads if upload.paths and upload.kind in kinds]
        for upload in (upload for upload in staged if not upload.summary):
            self._tab.refuse(
                name, f"The {upload.kind} file is not read yet; settle that, or remove it."
            )
            return None
        return staged

    def _use(self) -> None:
        if (staged := self._staged("use")) == []:
            self._tab.refuse("use", "Drop a file first.")
        elif staged:
            changes = _changes(staged, self._tab.desk.keys)
            self._tab.edit("use", partial(self._tab.desk.change, changes), self._opened)

    def _start(self) -> None:
        if (staged := self._staged("start", _USES[self._kind.value])) is None:
            return
        given = {key: it.value if it.visible else None for key, it in self._numbers.items()}
        for upload in staged:
            found = upload.summary or {}
            if upload.yearly_kwh:
                given["yearly_kwh"] = self._numbers["yearly_kwh"].value = upload.yearly_kwh
            if upload.kind == "land" and found["parcels"]:
                chosen = [
                    it for it in found["parcels"] if it["name"] in upload.features.value
                ] or found["parcels"]
                given |= {
                    key: chosen[0][key] for key in ("latitude", "longitude") if given[key] is None
                }
                given["area_ha"] = chosen[0]["area_ha"]
        needed = ["latitude", "longitude", "poi_mw" if self._kind.value == "farm" else "yearly_kwh"]
        missing = [self._numbers[key].label or key for key in needed if given[key] is None]
        missing += ["Time zone"] * (self._kind.value == "site" and not self._zone.value)
        if missing:
            self._tab.refuse("start", f"Fill in: {'; '.join(missing)}.")
            return
        name, options = self._name.value or "study", given | {"timezone": self._zone.value}

        def work() -> None:
            study = yaml.safe_load(starter_text(name, options, Path.cwd())[0])
            study["description"] = "Costs, and whatever no file gave, are illustrative."
            self._tab.desk.open(study, _changes(staged, study))

        self._tab.edit("start", work, self._opened)


def _changes(staged: list[Upload], study: Keys) -> Keys:
    return {key: value for upload in staged for key, value in upload.changes(study).items()}
