"""Each month's mean day, over the life and the scenarios."""

import numpy as np

from model import calendar
from model.calendar import Floats
from model.dispatch.dispatch import simulate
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
    shift, _ = _first_slot(problem.study)
    starts = np.searchsorted(calendar.MONTH_OF_DAY, np.arange(12))
    by_month = {
        name: np.add.reduceat(np.roll(total, shift).reshape(-1, per_day), starts)
        for name, total in totals.items()
    }
    hours = by_month.pop("count")
    return {name: total / hours for name, total in by_month.items()}


def start_hours(study: Study) -> Floats:
    """When each step of the day starts, on the site's standard time."""
    _, minutes = _first_slot(study)
    return np.arange(minutes, 1440, study.step_minutes) / 60


def _first_slot(study: Study) -> tuple[int, int]:
    """How long after the site's New Year it starts, in steps and minutes."""
    if zone := study.site.timezone:
        offset = calendar.zone_offsets_minutes(zone, study.finance.first_year)[0]
        return divmod(offset + study.phase_minutes, study.step_minutes)
    hours = round(study.site.longitude / 15 + study.phase_minutes / 60)
    return 60 * hours // study.step_minutes, 0
