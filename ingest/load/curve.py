"""What each layout's reader hands to the one path that joins and scales."""

from dataclasses import dataclass, replace

import numpy as np

from ingest.load.units import Unit
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.series import Part
from ingest.tables.stamps import Stamps
from ingest.tables.steps import interval_ends, step_of_rows
from ingest.tables.zones import new_year_minute, offsets_at
from model.calendar import Floats
from model.errors import InputError

DEFAULT_YEAR = 2025


@dataclass(frozen=True)
class Curve:
    part: Part
    format: str
    column: str
    # None for a standard profile, whose values are relative.
    unit: Unit | None
    # None for undated rows that nothing gives a zone.
    zone: str | None
    warnings: list[str]
    # The file's values by [row, column], where they were laid on a year that it does not state.
    undated: Floats | None = None


def power_part(curve: Curve) -> Part:
    """The rows that have a value, in kW: gaps between unlike steps can be filled only as power."""
    table, stamps, values = curve.part.table, curve.part.stamps, curve.part.values
    keep = ~np.isnan(values[:, 0])
    if stamps.is_void is not None:
        keep &= ~stamps.is_void
    if not keep.any():
        raise InputError(f"{table.name}: column {curve.column!r} is empty; set `column` to another")
    if len(edges := table.lines[[0, -1]][np.isnan(values[[0, -1], 0])]):
        warning = f"{table.name}, line {edges[0]}: has no value; such rows at an end are left out"
        table = replace(table, warnings=(*table.warnings, warning))
    step = step_of_rows(stamps.minute) if stamps.step_minutes is None else stamps.step_minutes
    unit = curve.unit or Unit(1.0, is_power=False)
    if not unit.is_power:
        minutes = interval_ends(stamps.minute, step, stamps.offset_minutes) - stamps.minute
        values = values / (minutes.clip(1)[:, None] / 60)
    stamps = replace(
        stamps,
        minute=stamps.minute[keep],
        offset_minutes=stamps.offset_minutes[keep],
        step_minutes=step[keep],
        is_void=None,
    )
    return Part(replace(table, lines=table.lines[keep]), stamps, values[keep] * unit.in_kilo)


def load_values(table: Table, column: int, decimal: str | None, *, blanks: bool) -> Floats:
    values = numbers(table, column, decimal=decimal, blanks=blanks)
    if (is_odd := (values < 0) | (values > 1e15)).any():
        problem = "cannot be load; give consumption alone, or set `column` to the one that has it"
        raise table.cell_error(int(is_odd.argmax()), column, problem)
    return values


def year_stamps(year: int, zone: str, step_minutes: int) -> Stamps:
    """Every interval of a local year."""
    wall = np.array([new_year_minute(year), new_year_minute(year + 1)])
    first, end = wall - offsets_at(wall, zone)
    minute = np.arange(first, end, step_minutes)
    return Stamps(minute, offsets_at(minute, zone), zone)


def format_zone(
    name: str, own: str, option: str | None, site_zone: str | None
) -> tuple[str, list[str]]:
    """The zone of a format that has its own, and a warning if the site keeps another clock."""
    if option is None and site_zone is not None:
        seasons = new_year_minute(DEFAULT_YEAR) + np.array([0, 180 * 1440])
        if (offsets_at(seasons, own) != offsets_at(seasons, site_zone)).any():
            advice = f"if it keeps the site's clock, set `timezone` to {site_zone}"
            return own, [f"{name}: is read in {own} time; {advice}"]
    return option or own, []


def with_autumn_hour(stamps: Stamps) -> Stamps:
    """Mends a 25-hour day numbered 1, 2, 2, 3: by the clock once it has been put back."""
    minute, offset = stamps.minute.copy(), stamps.offset_minutes.copy()
    steps = np.diff(minute)
    is_twice = (steps[:-2] == 0) & (steps[1:-1] == 60) & (steps[2:] == 120)
    for row in np.flatnonzero(is_twice & (offset[3:] < offset[:-3])):
        minute[row + 1 : row + 3] += 60
        offset[row + 2] = offset[row + 3]
    return replace(stamps, minute=minute, offset_minutes=offset)
