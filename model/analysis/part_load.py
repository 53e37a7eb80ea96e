"""What the inverter's part-load curve takes, beyond its flat efficiency.

It is evaluated after the design is chosen: output that is not concave in the sizes has no proof.
"""

from dataclasses import replace

from model.analysis.appraisal import Appraisal, appraise
from model.memo import Memo
from model.plant.sizes import Design
from model.problem import Problem


def figures(problem: Problem, design: Design, appraisal: Appraisal) -> dict[str, float]:
    inverter = problem.study.inverter
    if not (inverter and inverter.part_load and design.inverter_mw_ac and problem.has_hours):
        return {}
    curved = appraise(replace(problem, at_part_load=True, memo=Memo()), design)
    before, after = (
        each.figures["inverter_loss_mwh"] + each.figures["clipped_mwh"]
        for each in (appraisal, curved)
    )
    return {
        "part_load_loss_mwh": after - before,
        "part_load_npv_loss": appraisal.valuation.npv - curved.valuation.npv,
    }
