"""Files dropped on the page: how each was read, its doubts, and the keys that put it in a study."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui
from nicegui.events import MultiUploadEventArguments

from ingest.inspection import inspect
from ingest.study.schema import Shape
from model.study.series import Load, Reading
from publish.formatting.inspection import tables_of
from publish.report import render_part
from publish.report.grid import Grid
from pvmix._app import levers
from pvmix._app.desk import Keys
from pvmix._app.guard import MOST_UPLOAD_BYTES
from pvmix._app.tab import Tab, labelled, set_stale, sheet
from pvmix._app.work import without_folders

_READING = tuple(key for key in Reading.model_fields if key not in ("file", "files"))
# Each kind of file: its title, what it may be, and the keys that settle its doubts.
KINDS = {
    "land": ("Land", "KML, KMZ, GeoJSON, Shapefile or GeoPackage", ()),
    "weather": ("Weather", "PVGIS, TMY, EPW and others", ("timezone", "max_gap_hours")),
    "prices": ("Prices", "A forecast, or a past year", _READING),
    "load": ("Load", "The meter of a home or a factory", (*_READING, "yearly_kwh")),
    "wind": ("Wind", "Speeds, or a farm's output", ("timezone", "column", "year")),
}
_LABELS = {"stamps": "Stamps mark the", "year": "Year, if undated", "decimal": "Decimal mark"}
_LABELS |= {
    "timezone": "Time zone",
    "max_gap_hours": "Longest gap, hours",
    "yearly_kwh": "kWh a year",
}


class Upload:
    def __init__(self, tab: Tab, kind: str) -> None:
        self._tab, self.kind, self._name = tab, kind, f"upload {kind}"
        self.paths: list[str] = []
        self.summary: Keys | None = None
        title, about, keys = KINDS[kind]
        with ui.element("section").classes("upload").props(f"data-kind={kind}"):
            self._drop = ui.upload(
                label=f"{title}: {about}",
                multiple=True,
                auto_upload=True,
                max_total_size=MOST_UPLOAD_BYTES - 100_000,
                on_multi_upload=self._received,
                on_rejected=lambda: tab.refuse(
                    self._name, f"Files may have {MOST_UPLOAD_BYTES // 10**6} MB."
                ),
            ).props("flat bordered no-thumbnails color=white text-color=primary")
            labelled(self._drop, f"{title} file")
            tab.error_label(self._name)
            with ui.element() as self._details:
                self._sheet = sheet("read")
                with ui.element().classes("fields small"):
                    self._options = {key: self._option(key) for key in keys}
                    self.features = ui.select([], multiple=True, label="Parcels to use").props(
                        "dense outlined use-chips"
                    )
                    self.features.classes("wide").visible = kind == "land"
                    self._repeat = ui.switch("Repeat its years over the plant's life").props(
                        "dense"
                    )
                    self._repeat.visible = kind == "prices"
                ui.button("Remove", on_click=self.remove).props("flat dense no-caps")
        self._details.visible = False
        tab.on_change.append(lambda: set_stale(self._sheet, self._name in tab.queue.asked))

    def changes(self, study: Keys) -> Keys:
        """The keys that put these files into that study."""
        read = {"files": self.paths} | self._given()
        if self.kind == "land":
            main = next((it for it in self.paths if it.lower().endswith(".shp")), self.paths[0])
            parcels = {
                f"limits.parcels.{at.replace('.', ' ')}": {"file": main, "feature": at}
                for at in self.features.value or []
            }
            cleared = {"limits.area_ha": None, "limits.parcels": None, "site.land_overhead": None}
            return cleared | (parcels or {"limits.parcels.site": {"file": main}})
        if self.kind == "weather":
            losses = {
                k: v for k, v in study.get("resource", {}).items() if k in ("losses", "system_loss")
            }
            own = {"weather_files": self.paths} | self._given() | losses
            return {"resource": None} | {f"resource.{key}": value for key, value in own.items()}
        if self.kind == "prices":
            name = next(iter(study.get("prices") or {}), "central")
            return {"prices": None, f"prices.{name}": read | {"repeat": self._repeat.value}}
        if self.kind == "load":
            return {"load": None} | {f"load.{key}": value for key, value in read.items()}
        farm = dict(levers.hybrid()["wind"]["ridge"], speed=read)
        if self.summary and self.summary["unit"] != "m/s":
            farm |= {"speed": None, "turbine": None, "hub_height_m": None, "profile": read}
        return {"wind": None, "wind.farm": farm}

    @property
    def yearly_kwh(self) -> float | None:
        """Of a load that has been read."""
        if self.kind != "load" or not self.summary:
            return None
        return round(self.summary["mean"] * 365 * 24 * 60 / self.summary["step_minutes"])

    def suggest_zone(self, zone: str | None) -> None:
        """The site's, for a file that could not be read without one."""
        option = self._options.get("timezone")
        if (
            zone
            and option
            and not option.value
            and "zone" in self._tab.queue.errors.get(self._name, "")
        ):
            option.value = zone
            self._read()

    def remove(self) -> None:
        self.paths, self.summary, self._details.visible = [], None, False
        for option in self._options.values():
            option.value = None
        self._tab.refuse(self._name, "")

    def _option(self, key: str) -> Any:
        label = _LABELS.get(key, key.replace("_", " ").capitalize())
        if choices := Shape([Load]).child(key).choices:
            field: Any = ui.select(choices, label=label, clearable=True, on_change=self._read)
        else:
            field = ui.input(label).on("change", self._read)
        return field.props("dense outlined").tooltip(Load.meanings()[key].replace("`", ""))

    def _given(self) -> Keys:
        return {key: option.value.strip() for key, option in self._options.items() if option.value}

    async def _received(self, event: MultiUploadEventArguments) -> None:
        contents = {file.name: await file.read() for file in event.files}
        self._drop.reset()
        self.remove()
        self._tab.ask(self._name, partial(self._tab.desk.keep, contents), self._kept)

    def _kept(self, paths: list[str]) -> None:
        self.paths, self._details.visible = paths, True
        self._read()

    def _read(self) -> None:
        if self.paths:
            self.summary, names = None, ", ".join(Path(path).name for path in self.paths)
            self._sheet.content = render_part("read", names, [], [])
            work = partial(inspect, self.paths, self.kind, self._given())
            self._tab.ask(self._name, work, partial(self._show, names, self.paths))

    def _show(self, names: str, paths: list[str], summary: Any) -> None:
        if paths is not self.paths:
            return
        self.summary = found = asdict(summary)
        grids = [Grid(head, rows, left) for head, rows, left in tables_of(found)]
        doubts = list(map(without_folders, found["warnings"]))
        self._sheet.content = render_part("read", names, grids, doubts)
        if self.kind == "land":
            parcels = [parcel["name"] for parcel in found["parcels"]]
            self.features.set_options(parcels, value=parcels[:1])
