"""Each month's mean day, over the life and the scenarios."""

import numpy as np

from model import calendar
from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.dispatch.flows import CURTAILED
from model.problem import Problem
from model.study import Study


def typical_days(problem: Problem, appraisal: Appraisal) -> dict[str, Floats]:
    """Means by [month, step of the day], on the site's standard time."""
    per_day, flows = calendar.slots_per_day(problem.study.step_minutes), appraisal.by_slot
    totals = {"count": 0 * flows["sold_mwh"], "price_per_mwh": 0 * flows["sold_mwh"]}
    for entry, price in sorted(problem.prices.items()):
        chance = sum(each.probability for each in problem.scenarios if each.prices == entry)
        exists = ~np.isnan(price)
        totals["count"] += chance * problem.step_hours * exists.sum(axis=0)
        totals["price_per_mwh"] += chance * problem.step_hours * price.sum(axis=0, where=exists)
    totals |= {
        f"{n}_mw": flows[f"{n}_mwh"] for n in ("generated", "load", "sold", "charged", "discharged")
    }
    totals["curtailed_mw"] = np.sum([flows[name] for name in CURTAILED], axis=0)
    if (generation := appraisal.generation) and not problem.demand:
        totals["wind_mw"] = generation.by_step[1:].sum(axis=0)
    if problem.export_share is not None:
        exists = ~np.isnan(problem.prices[problem.likeliest.prices])
        share = (problem.export_share * exists).sum(axis=0) / exists.sum(axis=0).clip(1)
        totals["export_limit_mw"] = totals["count"] * share * problem.plant.poi_mw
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
