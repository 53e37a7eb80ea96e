"""P50: give every shape year the long-term yield, month by month, and keep its own weather."""

from calendar import month_name
from dataclasses import dataclass

import numpy as np

from ingest.alignment import Alignment
from model import calendar
from model.calendar import Floats
from model.errors import InputError
from model.study import Study

ADVISED_YEARS = 10
DEFAULT_SHAPE_YEARS = 3
MONTH_STARTS = np.searchsorted(calendar.MONTH_OF_DAY, np.arange(12))
# Full power through every hour of daylight, which is a little over half the year.
MOST_KWH_PER_KWP = 4500
# Scaling a dull month lifts its clear hours, in real weather to well under this.
MOST_SCALED_KW_PER_KWP = 3


@dataclass(frozen=True)
class Statistics:
    """One candidate's long-term figures."""

    # [weather year, month]
    coefficient: Floats
    p50_kwh_per_kwp: float
    # The yield of each complete year of the record, over 365 days.
    record_kwh_per_kwp: dict[int, float]
    # By month: the most that any year of the record yields in a mean day.
    best_daily_kwh_per_kwp: Floats


def pick_years(study: Study, complete: set[int], source: str) -> tuple[list[int], list[int]]:
    """The shape years, and those together with the years that price entries are paired with."""
    if not complete:
        raise InputError(f"{source}: holds no complete calendar year; P50 needs at least one")
    shape = sorted(set(study.resource.shape_years or sorted(complete)[-DEFAULT_SHAPE_YEARS:]))
    asked = dict.fromkeys(shape, "resource.shape_years") | {
        entry.weather_year: f"prices.{name}.weather_year"
        for name, entry in study.prices.items()
        if entry.weather_year
    }
    for year, key in asked.items():
        if year not in complete:
            held = ", ".join(map(str, sorted(complete)))
            raise InputError(f"{key}: {year} is no complete year of {source}; choose from {held}")
    return shape, sorted(asked)


def normalise(
    values: Floats, alignment: Alignment, years: list[int], *, scale: bool
) -> tuple[Floats, Statistics]:
    """The given years' power by [year, slot], and what it was scaled by."""
    power = alignment.apply(values)
    has_leap_day = np.array([alignment.has_leap_day[year] for year in alignment.years])
    by_day = power.reshape(len(power), calendar.DAYS, -1)
    # `einsum` adds up short rows several times faster than `sum` does.
    daily_kwh = np.einsum("yds->yd", by_day).astype(float) * (alignment.step_minutes / 60)
    daily_kwh[~has_leap_day, calendar.LEAP_DAY] = 0
    days = calendar.DAYS_IN_MONTH + np.outer(has_leap_day, np.arange(12) == 1)
    monthly_kwh = np.add.reduceat(daily_kwh, MONTH_STARTS, axis=1)
    own, long_term = monthly_kwh / days, monthly_kwh.sum(axis=0) / days.sum(axis=0)
    rows = [alignment.years.index(year) for year in years]
    coefficient = np.ones((len(rows), 12))
    if scale:
        # A polar month without light has nothing to scale.
        np.divide(long_term, own[rows], out=coefficient, where=own[rows] > 0)
    scaled = power[rows] * coefficient[:, calendar.month_of_slot(alignment.step_minutes)]
    return scaled, Statistics(
        coefficient=coefficient,
        p50_kwh_per_kwp=float(long_term @ calendar.DAYS_IN_MONTH),
        record_kwh_per_kwp=dict(
            zip(alignment.years, (own @ calendar.DAYS_IN_MONTH).tolist(), strict=True)
        ),
        best_daily_kwh_per_kwp=own.max(axis=0),
    )


def check_possible(name: str, statistics: Statistics, scaled: Floats, latitude: float) -> None:
    """Refuse more than full power from sunrise to sunset. `scaled` is by [year, slot]."""
    fix = "check that its values are net and for one kWp"
    if (yearly := max(statistics.record_kwh_per_kwp.values())) > MOST_KWH_PER_KWP:
        raise InputError(
            f"{name} would yield {yearly:,.0f} kWh/kWp in a year, and full power through all "
            f"daylight gives under {MOST_KWH_PER_KWP:,}; {fix}"
        )
    tilt = np.tan(np.radians(abs(latitude))) * np.tan(np.radians(23.44))
    longest_hours = min(24, 24 / np.pi * np.arccos(-min(tilt, 1)) + 0.5)
    daily = statistics.best_daily_kwh_per_kwp
    if daily[month := int(daily.argmax())] > longest_hours:
        raise InputError(
            f"{name} would yield {daily[month] * calendar.DAYS_IN_MONTH[month]:,.0f} kWh/kWp in "
            f"{month_name[month + 1]}, more than full power for {longest_hours:.1f} hours a day, "
            f"the longest at latitude {latitude:g}; {fix}"
        )
    if (peak := scaled.max()) > MOST_SCALED_KW_PER_KWP and statistics.coefficient.max() > 1:
        month = int(statistics.coefficient.max(axis=0).argmax())
        raise InputError(
            f"{name} would reach {peak:.1f} kW per kWp once scaled to P50, as a shape year's "
            f"{month_name[month + 1]} has {1 / statistics.coefficient.max():.0%} of the usual "
            "yield; choose other `resource.shape_years`, or set `resource.normalise: false`"
        )


def short_record_warning(count: int) -> list[str]:
    if count >= ADVISED_YEARS:
        return []
    years = "1 year" if count == 1 else f"{count} years"
    return [f"P50 rests on {years} of weather; a long-term yield needs at least {ADVISED_YEARS}"]
