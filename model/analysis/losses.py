"""The life's energy from sunlight to sale, as changes that add up."""

import numpy as np

from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.plant.sizes import Design
from model.problem import Problem


def output_when_new(problem: Problem, design: Design) -> Floats:
    """Each year's mean MWh, had nothing aged."""
    bus, mwh = problem.plant.bus, np.zeros(problem.plant.bus.years)
    for scenario in problem.scenarios:
        by_step = np.sum(bus.output.mwh(design.mw, scenario.weather_year), axis=0)
        exists = problem.offtake.exists(scenario.prices)
        mwh += scenario.probability * (by_step.sum() if exists is None else exists @ by_step)
    return mwh


def loss_table(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float]:
    """MWh gained or lost at each stage. They sum to the energy sold."""
    years, stages = problem.study.finance.lifetime_years, problem.plant.yields.stages
    table = {stage: years * float(change @ design.mw) for stage, change in stages.items()}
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
