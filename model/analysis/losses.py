"""The life's energy from sunlight to sale, as changes that add up."""

from collections import defaultdict

import numpy as np

from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.plant.sizes import Design
from model.problem import Problem


def output_when_new(problem: Problem, design: Design) -> Floats:
    """Mean MWh by [generator, year], had nothing aged."""
    bus = problem.plant.bus
    mwh = np.zeros((len(bus.sources), bus.years))
    for scenario in problem.scenarios:
        by_step = np.array(bus.output.mwh(design.mw, scenario.weather_year))
        exists = problem.offtake.exists(scenario.prices)
        mwh += scenario.probability * (
            by_step.sum(axis=1, keepdims=True) if exists is None else by_step @ exists.T
        )
    # A farm that has closed gives nothing, which is no degradation.
    return mwh * [source.ageing > 0 for source in bus.sources]


def loss_table(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float]:
    """MWh gained or lost at each stage. They sum to the energy sold."""
    plant, table = problem.plant, defaultdict[str, float](float)
    life = problem.study.finance.life
    for source, yields, mw in zip(
        plant.bus.sources, plant.yields, plant.sizes_mw(design), strict=True
    ):
        for stage, change in yields.stages.items():
            table[stage] += float(life.shares @ (source.ageing > 0) * (change @ mw))
    yearly, new_mwh = appraisal.yearly, float(output_when_new(problem, design).sum())
    table["leap days and weather years"] = new_mwh - sum(table.values())
    table["degradation"] = float(yearly["generated_mwh"].sum()) - new_mwh
    for stage, flow in DOWNSTREAM.items():
        is_surplus = problem.demand and flow == "curtailed_connection_mwh"
        table["surplus that is not exported" if is_surplus else stage] = -float(yearly[flow].sum())
    table["bought from the grid"] = float(yearly["imported_mwh"].sum())
    table["battery losses"] = float((yearly["discharged_mwh"] - yearly["charged_mwh"]).sum())
    table["used on site"] = -float(yearly["self_used_mwh"].sum())
    noise_mwh = 1e-7 * new_mwh
    return {stage: mwh for stage, mwh in table.items() if abs(mwh) > noise_mwh}


DOWNSTREAM = {
    "inverter efficiency": "inverter_loss_mwh",
    "clipping": "clipped_mwh",
    "curtailment at the connection": "curtailed_connection_mwh",
    "curtailment at a price below zero, after fees": "curtailed_price_mwh",
}
