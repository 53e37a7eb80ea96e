"""What the readers understand of a wind file, with no study to go by."""

from dataclasses import replace
from datetime import UTC, datetime

from ingest.sources import Source
from ingest.summary import Summary
from ingest.tables import Table, unpacked
from ingest.tables.series import joined
from ingest.tables.stamp_columns import stamp_columns
from ingest.text import listing
from ingest.weather import columns, describe_weather, titles
from ingest.weather.open_meteo import any_table
from ingest.weather.publishers import NASA, NINJA, Stated, opened
from ingest.weather.record import step_minutes_of
from ingest.wind.profile import output_column, profile_part
from ingest.wind.speeds import LOWEST_M, read_speeds, speed_titles
from model.errors import InputError
from model.study.series import Reading
from model.study.wind import WindProfile, WindSpeed

# Stands for the hub of a file that does not state its height.
_USUAL_HUB_M = 100


def is_wind(sources: list[Source]) -> bool:
    """Whether the first file has speeds well above the ground, or a simulated farm's output."""
    try:
        table, stated = opened(any_table(next(unpacked(sources))))
    except InputError:
        return False
    # Its downloads for solar work often have the wind at 50 m ticked too.
    if stated.format == NASA and columns.has_light(columns.by_quantity(table)):
        return False
    heights = [stated.height_m, *(it.height_m for it in titles.titled(table, titles.SPEED))]
    return any((height or 0) >= LOWEST_M for height in heights)


def describe_wind(sources: list[Source], reading: Reading, capacity_mw: float | None) -> Summary:
    """Of the speeds nearest a usual hub, or of the output where the column is no speed."""
    # One table may hold a site's wind and its light.
    if columns.quantity_of(reading.column or "") in columns.LIGHTS:
        return describe_weather(sources, reading)
    files = [opened(any_table(source)) for source in unpacked(sources)]
    (table, stated), warnings = files[0], []
    given = reading.model_dump(include=reading.model_fields_set & set(Reading.model_fields))
    # Undated rows can be counted in any zone.
    is_unplaced = not (stamp_columns(table) or reading.timezone)
    zone = "UTC" if is_unplaced else None
    options: WindSpeed | WindProfile
    if _shows_speeds(table, stated, reading):
        options = WindSpeed(**given, shear_exponent=0)
        if not any(title.height_m for title in titles.titled(table, titles.SPEED)):
            options = options.model_copy(update={"height_m": stated.height_m or _USUAL_HUB_M})
            warnings += [] if stated.height_m else [f"{table.name}: a study needs its `height_m`"]
        read = [read_speeds(*file, options, zone, _USUAL_HUB_M) for file in files]
        by_height = speed_titles(table, stated, options)
        parts = [replace(it.part, values=it.part.values[:, :1]) for it in read]
        column, unit = by_height[read[0].sensors[0][1]][0].column, "m/s"
        heights = listing(f"{height:g}" for height in sorted(by_height))
        layout = stated.format + ("" if warnings else f", with speeds at {heights} m")
    else:
        options = WindProfile(**given, capacity_mw=capacity_mw)
        parts = [profile_part(*file, options, zone, None) for file in files]
        column, unit, layout = output_column(table, stated, options), "kW per kW", stated.format
    if is_unplaced:
        parts = [replace(part, stamps=replace(part.stamps, warnings=())) for part in parts]
        warnings.append(f"{table.name}: has no stamps, so a study needs its `timezone`")
    series = joined(parts, options.max_gap_hours, keep_long_gaps=True)
    first, last = (datetime.fromtimestamp(60 * int(at), UTC) for at in series.start[[0, -1]])
    return Summary(
        kind="wind",
        format=layout,
        column=table.header[column],
        unit=unit,
        zone=None if is_unplaced else parts[0].stamps.zone,
        rows=int((~series.is_filled).sum()),
        start=None if is_unplaced else first,
        end=None if is_unplaced else last,
        step_minutes=step_minutes_of(series),
        mean=float(series.values[~series.is_filled, 0].mean()),
        warnings=series.warnings + warnings,
    )


def _shows_speeds(table: Table, stated: Stated, reading: Reading) -> bool:
    speeds = [title.column for title in titles.titled(table, titles.SPEED)]
    if reading.column:
        return table.require(reading.column) in speeds
    return bool(speeds) and stated.format != NINJA
