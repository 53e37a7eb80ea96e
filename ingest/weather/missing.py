"""Values missing from rows that are there: PVGIS's silent zeros, and missing-value codes."""

from dataclasses import replace

import numpy as np

from ingest.weather.file import BEAM, WeatherFile
from ingest.weather.sun import height_deg
from model.calendar import Bools, Floats, Ints
from model.errors import InputError
from model.study.inputs import Site

# A lower sun gives little, and may be behind a hill.
_HIGH_SUN_DEG = 10
_LIGHT = ("P", "G(i)", "Gd(i)")
_WORDS = {
    "P": "power",
    "G(i)": "light",
    "Gd(i)": "diffuse light",
    "T2m": "temperature",
    "WS10m": "wind",
}
# Nights break up a satellite's outage, so its whole span has a limit of its own.
_LONGEST_OUTAGE_HOURS = 7 * 24
_RULE = "filled from the same time of day on the nearest days before and after"


def silent_zeros(file: WeatherFile) -> Bools:
    """The rows in which PVGIS lacked a satellite image: no light and no sun, in full day."""
    if file.place is None or "H_sun" not in file.columns:
        return np.zeros(len(file.stamps.minute), dtype=bool)
    names = [name for name in ("H_sun", *_LIGHT) if name in file.columns]
    is_zero = np.all([file.columns[name] == 0 for name in names], axis=0)
    is_zero[is_zero] = height_deg(file.stamps.minute[is_zero], *file.place) > _HIGH_SUN_DEG
    return is_zero


def missing_warnings(file: WeatherFile) -> list[str]:
    found = {
        "in daylight are zero, with H_sun 0, where PVGIS lacked an image": silent_zeros(file),
        "have a value that is marked as missing": np.isnan([*_needed(file).values()]).any(axis=0),
    }
    unit = "hours" if file.step_minutes == 60 else "rows"
    return [
        f"{file.name}: {rows.sum():,} {unit} {problem} (the first at line "
        f"{file.table.lines[rows.argmax()]}); they are {_RULE}"
        for problem, rows in found.items()
        if rows.any()
    ]


def is_night(minute: Floats, site: Site) -> Bools:
    return height_deg(minute, site.latitude, site.longitude) < 0


def filled(file: WeatherFile, max_gap_hours: float, site: Site) -> WeatherFile:
    file = _without_empty_ends(file, max_gap_hours) if file.is_plain else file
    is_silent, columns = silent_zeros(file), dict(file.columns)
    lacked_light = file.stamps.minute[is_silent | np.isnan(columns.get("G(i)", 0.0))]
    if is_silent.any():
        is_day = is_silent | (file.columns["H_sun"] > _HIGH_SUN_DEG)
        longest_hours = max(max_gap_hours, _LONGEST_OUTAGE_HOURS)
        _refuse_long(file, "light", np.flatnonzero(is_day), is_silent, longest_hours)
    for name, values in _needed(file).items():
        is_missing, word = np.isnan(values) | (is_silent & (name in _LIGHT)), _WORDS.get(name, name)
        if is_missing.any():
            _refuse_long(file, word, np.arange(len(values)), is_missing, max_gap_hours)
            if file.is_plain and name in _LIGHT:
                # Some loggers leave every night empty.
                is_dark = is_missing & is_night(file.held_minutes, site)
                values, is_missing = np.where(is_dark, 0, values), is_missing & ~is_dark
            columns[name] = _from_other_days(file, word, values, is_missing)
    warnings = (*file.warnings, *missing_warnings(file))
    return replace(file, columns=columns, warnings=warnings, filled_minutes=lacked_light)


def _without_empty_ends(file: WeatherFile, max_gap_hours: float) -> WeatherFile:
    """A download up to today ends in months of rows that have no light yet."""
    minute, reach = file.stamps.minute, 60 * max_gap_hours
    known = minute[~np.isnan(file.columns.get("G(i)", file.columns.get("P", minute)))]
    if not len(known):
        raise InputError(f"{file.name}: every value is marked as missing; use another file")
    keep = (minute >= known.min()) | (known.min() - minute.min() <= reach)
    keep &= (minute <= known.max()) | (minute.max() - known.max() <= reach)
    if keep.all():
        return file
    warning = f"{file.name}: the {(~keep).sum():,} rows without light at its ends are left out"
    return replace(file.rows(keep), warnings=(*file.warnings, warning))


def _needed(file: WeatherFile) -> dict[str, Floats]:
    """A missing beam is not filled: the row's other light gives a better one."""
    return {name: values for name, values in file.columns.items() if name != BEAM}


def _refuse_long(file: WeatherFile, name: str, rows: Ints, is_missing: Bools, hours: float) -> None:
    """Refuse a run of missing values among these rows that spans more than `hours`."""
    minute = file.stamps.minute
    rows = rows[np.argsort(minute[rows], kind="stable")]
    edges = np.flatnonzero(np.diff(is_missing[rows], prepend=False, append=False))
    first, last = rows[edges[::2]], rows[edges[1::2] - 1]
    span_hours = (minute[last] - minute[first] + file.step_minutes) / 60
    if span_hours.max() > hours:
        raise InputError(
            f"{file.name}, line {file.table.lines[first[span_hours.argmax()]]}: {name} is missing "
            f"for {span_hours.max():.0f} hours from here; use another file, or raise "
            "`resource.max_gap_hours` to have it filled"
        )


def _from_other_days(file: WeatherFile, name: str, values: Floats, is_missing: Bools) -> Floats:
    minute, values = file.stamps.minute, values.copy()
    step_minutes = file.step_minutes
    clock = minute % 1440 // step_minutes * step_minutes
    for at in np.unique(clock[is_missing]):
        known = np.flatnonzero((clock == at) & ~is_missing)
        if not len(known) and step_minutes < 60:
            # Some loggers lose the same few minutes every day, which their neighbours bridge.
            known = np.flatnonzero(~is_missing & (np.abs((clock - at + 720) % 1440 - 720) < 60))
        if not len(known):
            raise InputError(
                f"{file.name}: {name} is missing at {at // 60}:{at % 60:02} UTC on every day; "
                "use another file"
            )
        known, wanted = known[np.argsort(minute[known])], (clock == at) & is_missing
        values[wanted] = np.interp(minute[wanted], minute[known], values[known])
    return values
