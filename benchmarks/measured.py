"""Three measured plants, beside PVWatts on the same weather. Nothing is fitted."""

import tempfile
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from benchmarks.harness import SHARED, markdown
from flows.comparison import field_of
from ingest.sources import read_sources
from ingest.study import load_cases
from ingest.weather import read_weather
from model.analysis.measured import Errors, Field, errors
from model.calendar import Floats, Ints
from model.resource.records import Power
from model.resource.sky import sky_of
from model.study import Study
from publish.lake.lake import Lake

FOLDER = SHARED / "samples" / "measured"
MODULES = ("pvgis6", "pvgis5")


@dataclass(frozen=True)
class Plant:
    stem: str
    site: dict[str, Any]
    layout: dict[str, Any]
    system_loss: float
    # Where the meter is on the AC side: the inverter's kW for each kWp.
    ac_per_kwp: float | None = None
    albedo: tuple[float, ...] = (0.2,) * 12
    is_level_known: bool = True


PLANTS = {
    "NIST": Plant(
        "nist_2017",
        {"latitude": 39.1319, "longitude": -77.2141},
        {"structure": "fixed", "tilt_deg": 20, "azimuth_deg": 180, "gcr": 0.52},
        system_loss=0.14,
        ac_per_kwp=0.9604,
    ),
    "Golden": Plant(
        "golden_2021",
        {"latitude": 39.739, "longitude": -105.172},
        {
            "structure": "single_axis",
            "backtracking": True,
            "max_angle_deg": 50,
            "gcr": 0.35,
            "bifaciality": 0.69,
        },
        system_loss=0.05,
        albedo=(0.25, 0.39, 0.34, 0.24, 0.17, 0.20, 0.19, 0.18, 0.22, 0.23, 0.25, 0.26),
        is_level_known=False,
    ),
    "Almería": Plant(
        "almeria_2023",
        {"latitude": 36.931, "longitude": -2.472},
        {"structure": "fixed", "tilt_deg": 22, "azimuth_deg": 178, "gcr": 0.4, "bifaciality": 0.7},
        system_loss=0.0975,
    ),
}


def study_of(plant: Plant, module: str) -> Study:
    weather = str(FOLDER / f"{plant.stem}_weather.csv.gz")
    study = {
        "site": plant.site | {"albedo": list(plant.albedo)},
        "resource": {"weather_files": [weather], "system_loss": plant.system_loss},
        "module": {"model": module},
        "configurations": {"plant": plant.layout},
        "limits": {"poi_mw": plant.ac_per_kwp},
        "prices": {"unused": {"curve": {"baseload_per_mwh": 50}}},
        "costs": {"capex": {"tranches": [{"per_mw": 1}]}},
        "finance": {"first_year": 2030, "lifetime_years": 1, "discount_rate": 0},
    }
    return load_cases(study, {})[0].study


def clean_hours(plant: Plant) -> tuple[Ints, Floats]:
    """Their UTC minutes and measured kW/kWp: daylight, less the days of snow or outage."""
    rows = pl.read_csv(FOLDER / f"{plant.stem}_measured.csv.gz").filter(clean=1)
    time = rows["time"].str.to_datetime("%Y-%m-%dT%H:%MZ").to_numpy()
    return time.astype("datetime64[m]").astype(np.int64), rows["kw_per_kwp"].to_numpy()


def ours(plant: Plant, module: str) -> Field:
    with tempfile.TemporaryDirectory() as lake:
        return field_of(study_of(plant, module), {"plant": 1.0}, Lake(lake))[0]


def pvwatts(plant: Plant) -> Field:
    """PVWatts 8 with its standard module. At an AC meter it has its own losses and inverter."""
    from PySAM import Pvwattsv8

    study = study_of(plant, MODULES[0])
    weather, _ = read_weather(read_sources(study.resource.weather_files or ()), study)
    sky, line = sky_of(weather, study.site), weather.timeline
    beam = np.zeros(sky.sample_count)
    beam[sky.lit] = sky.beam_normal_w_m2
    local = pl.Series(line.shifted(line.utc_offset_minutes).time.astype("datetime64[ms]")).dt
    parts = ("year", "month", "day", "hour", "minute")
    columns = {part: getattr(local, part)() for part in parts} | {
        "gh": weather.global_w_m2,
        "dn": beam,
        "df": weather.diffuse_w_m2,
        "tdry": weather.temperature_c,
        "wspd": weather.wind_m_s,
    }
    model, layout = Pvwattsv8.default("PVWattsNone"), plant.layout
    place = {"lat": study.site.latitude, "lon": study.site.longitude, "elev": weather.elevation_m}
    model.SolarResource.assign(
        {
            "solar_resource_data": {name: np.array(it).tolist() for name, it in columns.items()}
            | place
            | {"tz": line.utc_offset_minutes / 60},
            "use_wf_albedo": 0,
            "albedo": plant.albedo,
        }
    )
    model.SystemDesign.assign(
        {
            "system_capacity": 1000,
            "dc_ac_ratio": 1 / (plant.ac_per_kwp or 1),
            "array_type": 3 * (layout["structure"] == "single_axis"),
            "module_type": 0,
            "tilt": layout.get("tilt_deg", 0),
            "azimuth": layout.get("azimuth_deg", 180),
            "rotlim": layout.get("max_angle_deg", 45),
            "gcr": layout["gcr"],
            "bifaciality": layout.get("bifaciality", 0),
            **({} if plant.ac_per_kwp else {"losses": 100 * plant.system_loss}),
        }
    )
    model.execute()
    watts = np.array(model.Outputs.ac if plant.ac_per_kwp else model.Outputs.dc)
    return Field(study, [(Power(line, watts / 1e6), 1.0)])


def errors_of(plant: Plant, modelled: Field) -> Errors:
    start, measured = clean_hours(plant)
    return errors(modelled.ac_kw_per_kwp(modelled.dc_kw_per_kwp(start)), measured)


def run(long: bool) -> str:
    rows, scaled = [], []
    for name, plant in PLANTS.items():
        fields = [*(ours(plant, module) for module in MODULES), pvwatts(plant)]
        found = [errors_of(plant, each) for each in fields]
        scaled.append([100 * each.scaled_rmse for each in found])
        biases = [f"{100 * (it.bias or 0):+.1f} %" if plant.is_level_known else "–" for it in found]
        rows.append([name, f"{found[0].hours:,}", *(f"{it:.2f}" for it in scaled[-1]), *biases])
    mean = np.mean(scaled, axis=0)
    rows.append(["Mean", "", *(f"{each:.2f}" for each in mean), "", "", ""])
    tools = [*(f"`{module}`" for module in MODULES), "PVWatts"]
    head = ["Plant", "Hours", *(f"{what}, {tool}" for what in ("RMSE", "Bias") for tool in tools)]
    return (
        f"{markdown(head, rows)}\n\nThe mean RMSE is {mean[0] / mean[-1]:.3f} times PVWatts's with "
        f"`{MODULES[0]}`, and {mean[1] / mean[-1]:.3f} times with `{MODULES[1]}`."
    )
