"""The life's energy from sunlight to sale, as changes that add up."""

from collections.abc import Mapping

import numpy as np

from model.analysis.appraisal import Appraisal
from model.calendar import Floats
from model.problem import Design, Problem


def loss_table(
    problem: Problem, design: Design, appraisal: Appraisal, per_kwp: Mapping[str, Floats]
) -> dict[str, float]:
    """MWh gained or lost at each stage. They sum to the energy sold.

    `per_kwp` holds each candidate's change at each stage up to its P50 yield, in kWh/kWp a year.
    """
    years = problem.study.finance.lifetime_years
    table = {stage: years * float(change @ design.mw) for stage, change in per_kwp.items()}
    yearly = appraisal.yearly
    new_mwh = float(np.sum(yearly["generated_mwh"] / problem.degradation))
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
    "curtailment for negative prices": "curtailed_price_mwh",
}
