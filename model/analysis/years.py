"""Each calendar year's energy, price and performance ratio."""

import numpy as np

from model.analysis.appraisal import Appraisal
from model.analysis.losses import output_when_new
from model.analysis.market_value import baseload_and_its_worth
from model.calendar import Floats
from model.plant.sizes import Design
from model.problem import Problem
from model.resource.records import GIVEN

ON_THE_PLANE = ("sunlight on the horizontal", "tilt and tracking")


def yearly_figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, Floats]:
    """NaN where a figure does not apply."""
    yearly = appraisal.yearly
    none = np.full(len(yearly["sold_mwh"]), np.nan)
    baseload, worth = (none, none) if problem.demand else baseload_and_its_worth(problem, appraisal)
    return {
        "share_of_year": problem.study.finance.life.shares,
        "generated_mwh": yearly["generated_mwh"],
        "deliverable_mwh": appraisal.deliverable_mwh,
        "sold_mwh": yearly["sold_mwh"],
        "baseload_per_mwh": baseload,
        "market_per_mwh": none
        if problem.demand
        else _over(yearly["market_revenue"], yearly["sold_mwh"]),
        "capture_rate": _over(yearly["market_revenue"], worth),
        "performance_ratio": _performance_ratio(problem, design, appraisal),
    }


def _performance_ratio(problem: Problem, design: Design, appraisal: Appraisal) -> Floats:
    """The light of a year is taken to follow its output when new, as the P50's does."""
    plant, yearly = problem.plant, appraisal.yearly
    mw, yields = plant.sizes_mw(design)[0], plant.yields[0]
    stages = {stage: float(change @ mw) for stage, change in yields.stages.items()}
    new_mwh = output_when_new(problem, design)[0]
    if stages.get(GIVEN) or not mw.any():
        return np.nan * new_mwh
    light_mwh = new_mwh * sum(stages[stage] for stage in ON_THE_PLANE) / sum(stages.values())
    lost_mwh = yearly["inverter_loss_mwh"] + yearly["clipped_mwh"]
    return _over(new_mwh * plant.bus.sources[0].ageing - lost_mwh, light_mwh)


def _over(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.full(len(top), np.nan), where=bottom > 0)
