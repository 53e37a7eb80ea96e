"""Each month's mean day, over the life and the scenarios."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from model import calendar
from model.calendar import Floats
from model.operation import simulate
from model.problem import Design, Problem
from model.study import Study


def typical_days(problem: Problem, design: Design) -> dict[str, Floats]:
    """Means by [month, step of the day], on the site's standard time."""
    per_day = calendar.slots_per_day(problem.study.step_minutes)
    totals: dict[str, Floats] = {}
    for scenario in problem.scenarios:
        run, price = simulate(problem, design, scenario), problem.prices[scenario.prices]
        flows = {
            "count": ~np.isnan(price) * problem.step_hours,
            "price_per_mwh": np.nan_to_num(price) * problem.step_hours,
            "generated_mw": run.generated_mwh,
            "load_mw": run.load_mwh,
            "sold_mw": run.sold_mwh,
            "curtailed_mw": run.clipped_mwh
            + run.curtailed_connection_mwh
            + run.curtailed_price_mwh,
            "charged_mw": run.charged_mwh,
            "discharged_mw": run.discharged_mwh,
        }
        for name, flow in flows.items():
            totals[name] = totals.get(name, 0.0) + scenario.probability * flow.sum(axis=0)
    shift = round(_standard_offset_hours(problem.study) * per_day / 24)
    starts = np.searchsorted(calendar.MONTH_OF_DAY, np.arange(12))
    by_month = {
        name: np.add.reduceat(np.roll(total, shift).reshape(-1, per_day), starts)
        for name, total in totals.items()
    }
    hours = by_month.pop("count")
    return {name: total / hours for name, total in by_month.items()}


def _standard_offset_hours(study: Study) -> float:
    if study.site.timezone is None:
        return round(study.site.longitude / 15)
    zone, year = ZoneInfo(study.site.timezone), study.finance.first_year
    offsets = (datetime(year, month, 1, tzinfo=zone).utcoffset() for month in (1, 7))
    return min(offset.total_seconds() for offset in offsets if offset is not None) / 3600
