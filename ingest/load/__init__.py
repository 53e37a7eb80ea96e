"""A site's load, from meter exports, standard profiles and plain tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from ingest.load.curve import Curve, power_part
from ingest.load.files import is_load, read_curves
from ingest.sources import Source
from ingest.summary import Summary
from ingest.tables.series import joined
from ingest.tables.stamps import no_zone_error
from model.calendar import Bools, Floats, Ints
from model.errors import InputError
from model.study.series import Load

__all__ = ["LoadSeries", "describe_load", "is_load", "read_load"]

_YEAR_MINUTES = 365 * 1440
_NEEDS_YEARLY_KWH = "is a standard profile, whose values are relative; set `yearly_kwh` to scale it"


@dataclass(frozen=True)
class LoadSeries:
    """Intervals in order, in UTC minutes since 1970."""

    name: str
    start: Ints
    end: Ints
    kwh: Floats
    # Whether the file has no value for the interval.
    is_filled: Bools
    # How far ahead of UTC the file's own clock is.
    offset_minutes: Ints
    warnings: list[str]


def read_load(sources: Iterable[Source], entry: Load, zone: str | None) -> LoadSeries:
    """`zone` is the site's, for files that neither state nor imply one."""
    curves = read_curves(sources, entry, zone)
    for curve in curves:
        name = curve.part.table.name
        if curve.unit is None and entry.yearly_kwh is None:
            raise InputError(f"{name}: {_NEEDS_YEARLY_KWH}")
        if curve.zone is None:
            raise no_zone_error(curve.part.table)
    return _series(curves, entry, keep_long_gaps=False)


def describe_load(sources: Iterable[Source], entry: Load) -> Summary:
    curves = read_curves(sources, entry, None)
    series, first = _series(curves, entry, keep_long_gaps=True), curves[0]
    known = ~series.is_filled
    summary = Summary(
        kind="load",
        format=first.format,
        column=first.column,
        unit="kWh per interval",
        zone=first.zone,
        rows=int(known.sum()),
        start=datetime.fromtimestamp(60 * int(series.start[0]), UTC),
        end=datetime.fromtimestamp(60 * int(series.start[-1]), UTC),
        step_minutes=int((series.end - series.start).min()),
        mean=float(series.kwh[known].mean()),
        warnings=series.warnings,
    )
    if first.zone is None:
        warnings = [*summary.warnings, f"{series.name}: a study needs its `timezone`"]
        summary = replace(summary, start=None, end=None, warnings=warnings)
    if first.unit is not None or entry.yearly_kwh is not None:
        return summary
    warnings = [*summary.warnings, f"{series.name}: {_NEEDS_YEARLY_KWH}"]
    summary = replace(summary, unit="the profile's own units", warnings=warnings)
    if (own := first.undated) is None:
        return summary
    return replace(summary, zone=None, start=None, end=None, rows=len(own), mean=float(own.mean()))


def _series(curves: Sequence[Curve], entry: Load, *, keep_long_gaps: bool) -> LoadSeries:
    is_profile = curves[0].unit is None
    for curve in curves:
        if (curve.unit is None) != is_profile:
            raise InputError(
                f"{curve.part.table.name}: cannot be joined to {curves[0].part.table.name}; "
                "name either standard profiles or measured load"
            )
    parts = [power_part(curve) for curve in curves]
    series = joined(parts, entry.max_gap_hours, keep_long_gaps=keep_long_gaps)
    minutes = series.end - series.start
    kwh = series.values[:, 0] * (minutes / 60)
    warnings = [warning for curve in curves for warning in curve.warnings] + series.warnings
    if minutes.max() > 60:
        warnings.append(
            f"{series.name}: has steps over an hour, too coarse to show the day's shape"
        )
    if entry.yearly_kwh is not None:
        share, doubts = _year_share(series.name, kwh, int(minutes.sum()), is_profile=is_profile)
        kwh, warnings = share * entry.yearly_kwh, warnings + doubts
    warnings = list(dict.fromkeys(warnings))
    return LoadSeries(
        series.name,
        series.start,
        series.end,
        kwh,
        series.is_filled,
        series.offset_minutes,
        warnings,
    )


def _year_share(
    name: str, values: Floats, minutes: int, *, is_profile: bool
) -> tuple[Floats, list[str]]:
    """Each interval's share of a year's energy."""
    if not values.any():
        raise InputError(f"{name}: is zero throughout, so `yearly_kwh` cannot scale it")
    years = minutes / _YEAR_MINUTES
    # Leap days aside.
    if abs(years - round(years)) <= round(years) / 360:
        return values / values.sum() * round(years), []
    if is_profile:
        return values, []
    warning = (
        f"{name}: is not whole years, so `yearly_kwh` sets its mean power, whatever the season"
    )
    return values / values.sum() * years, [warning]
