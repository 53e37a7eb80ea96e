"""What people argue about in a study, as sliders and switches."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from model.study import Study
from pvmix._app.desk import Keys, example_keys

MOST_OF_A_KIND = 3
# The starters' illustrative figures.
HOME_BATTERY = {"capex_per_mw": 150_000, "capex_per_mwh": 350_000, "round_trip_efficiency": 0.9}
NEW_PPA = {"type": "ppa", "share": 0.0, "price_per_mwh": 55.0, "years": 10}


@dataclass(frozen=True)
class Slider:
    key: str
    label: str
    unit: str
    # In the study's unit. The page shows `scale` times as much.
    value: float
    scale: float = 1
    # In the page's unit. Default: from nothing to twice the value.
    span: tuple[float, float] | None = None
    # What must be set first, where the key's section is not in the study yet.
    given: Keys = field(default_factory=dict)

    def changes(self, shown: float) -> Keys:
        return self.given | {self.key: round(shown / self.scale, 10)}


@dataclass(frozen=True)
class Switch:
    key: str
    label: str
    value: bool
    on: Keys
    off: Keys


@cache
def hybrid() -> Keys:
    """The example whose made-up battery and wind stand in where a study has none."""
    return example_keys("hybrid")


def sliders(study: Study) -> dict[str, list[Slider]]:
    groups = {"Site": _site(study), "Prices": _prices(study), "Costs": _costs(study)}
    return {title: own for title, found in groups.items() if (own := list(found))}


def _few(entries: dict[str, Any]) -> Iterator[tuple[str, Any, str]]:
    """The first entries, each with its name for a label if there are several."""
    for name, entry in list(entries.items())[:MOST_OF_A_KIND]:
        yield name, entry, f", {name}" * (len(entries) > 1)


def _site(study: Study) -> Iterator[Slider]:
    limits = study.limits
    if limits.poi_mw is not None:
        unit = ("kW", limits.poi_mw, 1000) if study.load else ("MW", limits.poi_mw, 1)
        yield Slider("limits.poi_mw", "Connection", *unit)
    if limits.area_ha is not None:
        yield Slider("limits.area_ha", "Land", "ha", limits.area_ha)
    for name, parcel, which in _few(limits.parcels):
        key = f"limits.parcels.{name}"
        if parcel.file:
            yield Slider(f"{key}.setback_m", f"Setback{which}", "m", parcel.setback_m, 1, (0, 50))
        else:
            yield Slider(f"{key}.area_ha", f"Land{which}", "ha", parcel.area_ha)
    roofs = {name: it for name, it in study.configurations.items() if it.area_m2 is not None}
    for name, roof, which in _few(roofs):
        yield Slider(f"configurations.{name}.area_m2", f"Roof{which}", "m²", roof.area_m2)
    if study.load and study.load.yearly_kwh:
        yield Slider("load.yearly_kwh", "Consumption", "kWh", study.load.yearly_kwh)


def _prices(study: Study) -> Iterator[Slider]:
    for name, entry, which in _few(study.prices):
        key = f"prices.{name}"
        yield Slider(f"{key}.factor", f"Price level{which}", "%", entry.factor, 100, (50, 150))
        if entry.curve and not entry.curve.shape:
            dip = entry.curve.midday_dip
            yield Slider(f"{key}.curve.midday_dip", f"Midday dip{which}", "%", dip, 100, (0, 150))
        if entry.targets and isinstance(rate := entry.targets.capture_rate, float):
            yield Slider(
                f"{key}.targets.capture_rate", f"Capture rate{which}", "%", rate, 100, (20, 120)
            )
    if study.tariff:
        tariff = study.tariff.model_dump(by_alias=True)
        for side in ("import", "export"):
            price, key = tariff[side].get("price_per_mwh"), f"tariff.{side}.price_per_mwh"
            by_period = price if isinstance(price, dict) else {"": price}
            for name, value, which in _few(by_period):
                if isinstance(value, float):
                    label, unit = f"{side.capitalize()} price{which}", f"{study.currency}/kWh"
                    yield Slider(f"{key}.{name}".rstrip("."), label, unit, value, 1e-3)
        return
    yield from _contract(study)


def _contract(study: Study) -> Iterator[Slider]:
    name = next(iter(study.energy_contracts), "ppa" + "_" * ("ppa" in study.contracts))
    key, unit = f"contracts.{name}", f"{study.currency}/MWh"
    contract = study.contracts.get(name)
    given = {} if contract else {key: NEW_PPA}
    own: Keys = dict(contract) if contract else NEW_PPA
    kind = {"cfd": "CfD", "floor": "Floor"}.get(own["type"], "PPA")
    if own["type"] != "baseload_ppa":
        share, term = 1.0 if own["share"] is None else own["share"], own["years"]
        label = f"{kind} share" + f", {term} years" * bool(term)
        yield Slider(f"{key}.share", label, "%", share, 100, (0, 100), given)
    yield Slider(f"{key}.price_per_mwh", f"{kind} price", unit, own["price_per_mwh"], given=given)


def _costs(study: Study) -> Iterator[Slider]:
    yield Slider("costs.capex_factor", "CAPEX", "%", study.costs.capex_factor, 100, (50, 150))
    if battery := study.battery:
        unit = f"{study.currency}/kWh"
        yield Slider("battery.capex_per_mwh", "Battery cost", unit, battery.capex_per_mwh, 1e-3)
    rate = study.finance.discount_rate
    yield Slider("finance.discount_rate", "Discount rate", "%", rate, 100, (0, 15))


def switches(study: Study, keys: Keys, remembered: Keys) -> Iterator[Switch]:
    """`remembered` keeps what each switch had while it was on."""
    for section in ("configurations", "wind"):
        for name, entry in getattr(study, section).items():
            if getattr(entry, "existing_mw", None):
                continue
            key = f"{section}.{name}"
            if is_on := entry.max_mw != 0:
                remembered[key] = {"min_mw": entry.min_mw, "max_mw": entry.max_mw}
            on, off = remembered.get(key, {"max_mw": None}), {"min_mw": 0, "max_mw": 0}
            if keys[section][name] == hybrid()["wind"].get(name) and len(study.wind) == 1:
                # The made-up farm leaves as it came.
                yield Switch(key, "Wind", True, {}, {"wind": None})
                continue
            label = name if section != "wind" else "Wind" + f", {name}" * (len(study.wind) > 1)
            yield Switch(key, label, is_on, {key: on}, {key: off})
    place = {"latitude": study.site.latitude, "longitude": study.site.longitude}
    if place.items() <= hybrid()["site"].items() and not (study.wind or study.load):
        # The made-up wind belongs to the demo's site alone.
        yield Switch("wind.ridge", "Wind", False, {"wind": hybrid()["wind"]}, {})
    if study.battery:
        remembered["battery"] = keys["battery"]
    battery = remembered.get("battery") or (HOME_BATTERY if study.load else hybrid()["battery"])
    yield Switch("battery", "Battery", bool(study.battery), {"battery": battery}, {"battery": None})
