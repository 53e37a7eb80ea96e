"""What holds a design back."""

from publish import formatting
from publish.formatting import figures
from publish.formatting.figures import Pairs
from publish.report.view import ReportView


def binding(run: ReportView) -> Pairs:
    """Each limit that the design meets, with what more of it is worth where that is known."""
    case = run.case
    worth = [
        key for key in ("value_per_extra_poi_mw", "value_per_extra_ha") if (case[key] or 0) >= 0.5
    ]
    found = figures.pairs(case, run.currency, *worth)
    if (cost := case["simplicity_cost"]) and cost > 1e-6 * abs(case["objective"] or 0):
        found += figures.pairs(case, run.currency, "simplicity_cost")
    for key, value in run.own("binding_limits")["key", "value"].rows():
        own = run.keys.at(key)
        found.append((f"Limit reached: {own.full_label}", own.text(value)))
    return found or [("No limit binds", f"more would not add to the {formatting.aim(case)}")]
