"""Between the model's arrays and the lake's curated tables."""

from calendar import isleap
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from model import calendar
from model.calendar import Floats, Times
from model.resource.records import Weather, WindOutput, Yields
from publish.lake.lake import Lake
from publish.schema.registry import TABLES


def utc(time: Times) -> pl.Series:
    return pl.Series(time.astype("datetime64[us]").view(np.int64)).cast(pl.Datetime("us", "UTC"))


def real_intervals(
    years: Sequence[int], step_minutes: int, phase_minutes: int
) -> tuple[Times, np.ndarray]:
    """The intervals of some years, and their places in a flattened [year, slot] array."""
    per_day = calendar.slots_per_day(step_minutes)
    exists = np.ones((len(years), calendar.DAYS, per_day), dtype=bool)
    exists[:, calendar.LEAP_DAY] = [[isleap(year)] for year in years]
    starts = [calendar.interval_starts(year, step_minutes, phase_minutes) for year in years]
    return np.concatenate(starts), np.flatnonzero(exists)


def write_weather(lake: Lake, dataset: str, weather: Weather) -> None:
    names = ("global_w_m2", "diffuse_w_m2", "temperature_c", "wind_m_s")
    columns = {name: getattr(weather, name) for name in names}
    frame = pl.DataFrame({"time": utc(weather.timeline.time)} | columns)
    lake.write_curated("weather", dataset, frame)


def write_profiles(
    lake: Lake,
    dataset: str,
    names: list[str],
    power: Floats,
    notes: dict[str, Any],
    table: str = "profiles",
) -> None:
    """Store [candidate, weather year, slot]. The notes hold the arguments of `real_intervals`."""
    time, places = real_intervals(notes["years"], notes["step_minutes"], notes["phase_minutes"])
    stamps, listed = utc(time), pl.Series(names, dtype=pl.Enum(names))
    _, name, _, value = TABLES[table].schema.names()
    # A frame for each candidate, so that all of them share one column of stamps.
    frames = [
        pl.DataFrame(
            {
                name: listed.new_from_index(at, len(time)),
                "time": stamps,
                value: own.take(places),
            }
        )
        for at, own in enumerate(power)
    ]
    frame = pl.concat(frames, rechunk=False)
    lake.write_curated(table, dataset, frame, notes)


def read_profiles(lake: Lake, dataset: str, table: str = "profiles") -> dict[int, Floats]:
    """[candidate, slot] by weather year. In a common year, 29 February takes the 28th."""
    frame, notes = lake.read_curated(table, dataset, [TABLES[table].columns[-1].name])
    per_day = calendar.slots_per_day(notes["step_minutes"])
    days = [365 + isleap(year) for year in notes["years"]]
    power = frame.to_series().to_numpy().reshape(-1, sum(days), per_day)
    profiles, first = {}, 0
    for year, count in zip(notes["years"], days, strict=True):
        own, leap = power[:, first : first + count], calendar.LEAP_DAY
        parts = [own] if count == calendar.DAYS else [own[:, :leap], own[:, leap - 1 :]]
        profiles[year] = np.concatenate(parts, axis=1, dtype=float).reshape(len(power), -1)
        first += count
    return profiles


def write_prices(lake: Lake, dataset: str, price: Floats, notes: dict[str, Any]) -> None:
    """Store [year, slot]. The notes hold the arguments of `real_intervals`."""
    time, places = real_intervals(notes["years"], notes["step_minutes"], notes["phase_minutes"])
    frame = pl.DataFrame({"time": utc(time), "price_per_mwh": price.ravel()[places]})
    lake.write_curated("prices", dataset, frame.drop_nans(), notes)


def read_prices(lake: Lake, dataset: str) -> Floats:
    frame, notes = lake.read_curated("prices", dataset, ["time", "price_per_mwh"])
    years, step_minutes = notes["years"], notes["step_minutes"]
    price = np.full((len(years), calendar.DAYS * calendar.slots_per_day(step_minutes)), np.nan)
    # Each day that has prices has them all, so one stamp places a day.
    per_day = calendar.slots_per_day(step_minutes)
    first = frame["time"].gather_every(per_day)
    row, day = first.dt.year().to_numpy() - years[0], calendar.slot_of(first.to_numpy(), 24 * 60)
    by_day = frame["price_per_mwh"].to_numpy().reshape(-1, per_day)
    price.reshape(len(years), calendar.DAYS, per_day)[row, day] = by_day
    return price


def read_yields(lake: Lake, dataset: str) -> Yields:
    def grouped(table: str, key: str, value: str) -> dict[Any, Floats]:
        frame, _ = lake.read_curated(table, dataset)
        return {
            k: np.array(v) for k, v in frame.group_by(key, maintain_order=True).agg(value).rows()
        }

    stages = grouped("yield_stages", "stage", "change_kwh_per_kwp")
    count = len(next(iter(stages.values())))
    years = [
        v for v in grouped("yields", "weather_year", "kwh_per_kwp").values() if len(v) == count
    ]
    return Yields(stages, np.array(years).reshape(-1, count))


def read_wind(lake: Lake, dataset: str) -> WindOutput:
    stages, _ = lake.read_curated("wind_yield_stages", dataset, ["stage", "change_kwh_per_kw"])
    record, notes = lake.read_curated("wind_yields", dataset, ["kwh_per_kw"])
    yields = Yields({stage: np.array([it]) for stage, it in stages.rows()}, record.to_numpy())
    profiles = read_profiles(lake, dataset, "wind_profiles")
    for array in (*profiles.values(), *yields.stages.values(), yields.record):
        array.flags.writeable = False
    return WindOutput(profiles, yields, notes["turbine_mw"])


def write_export_limit(lake: Lake, dataset: str, share: Floats, notes: dict[str, Any]) -> None:
    """Store [year, slot]. The notes hold the arguments of `real_intervals`."""
    time, places = real_intervals(notes["years"], notes["step_minutes"], notes["phase_minutes"])
    frame = pl.DataFrame({"time": utc(time), "share": share.take(places)})
    lake.write_curated("export_limit", dataset, frame, notes)


def read_export_limit(lake: Lake, dataset: str) -> Floats:
    """By [year, slot]. In a common year, 29 February takes the 28th."""
    share = np.concatenate(list(read_profiles(lake, dataset, "export_limit").values()))
    share.flags.writeable = False
    return share
