"""One case beside another: their figures, their mixes and what differs in their studies."""

from publish import formatting
from publish.lake.history import changed_keys
from publish.report.grid import MOST_ROWS, Grid
from publish.report.study_keys import capital
from publish.report.view import ReportView

_FIGURES = (
    "npv irr equity_irr capex payback_years lcoe_per_mwh curtailed_share land_ha battery_mw "
    "battery_mwh self_sufficiency bill_after"
)


def change(before: ReportView, after: ReportView, key: str) -> str:
    old, new, label = before.case[key], after.case[key], after.labels.of("cases", key)
    if old is None or new is None or before.currency != after.currency:
        return ""
    text = label.cell(abs(new - old))
    if not any(digit in text for digit in "123456789"):
        return "same"
    return ("+" if new > old else "−") + text.replace(" %", " points")


def figures(before: ReportView, after: ReportView, *names: str) -> Grid:
    """`names` are the headings of the two."""
    rows = []
    for candidate in after.built_mw | before.built_mw:
        words = (after if candidate in after.built_mw else before).layouts.words[candidate]
        old, new = (after.scale * run.built_mw.get(candidate, 0.0) for run in (before, after))
        sizes = [formatting.number(size, digits=1) for size in (old, new)]
        moved = f"{new - old:+,.1f}".replace("-", "−") if round(new - old, 1) else "same"
        rows.append((f"{words}, {after.prefix}W", *sizes, moved))
    for key in _FIGURES.split():
        if before.case[key] or after.case[key]:
            label = after.labels.of("cases", key)
            cells = [label.cell(run.case[key]) for run in (before, after)]
            rows.append((label.heading, *cells, change(before, after, key)))
    mixed = f"The first is in {before.currency}, and nothing is converted."
    return Grid(["", *names, "Difference"], rows, note=mixed * (before.currency != after.currency))


def keys(before: ReportView, after: ReportView, *names: str) -> Grid:
    found = []
    for change in changed_keys(before.study, after.study):
        key, values = after.keys.at(change["name"]), (change["before"], change["after"])
        if key.name == "max_mw" and 0 in values and key.parent:
            found.append(
                (f"{key.parent.label} may be built", *(key.text(it != 0) for it in values))
            )
        elif any(values):
            found.append((key.full_label, *map(key.text, values)))
    rows = found[: MOST_ROWS // 2]
    more = len(found) - len(rows)
    return Grid(["What was changed", *names], rows, note=f"{more:,} more keys differ." * bool(more))


def broken_limits(run: ReportView) -> list[str]:
    said = (it for it in run.own("warnings")["message"] if it.startswith("the design"))
    return [f"{capital(run.keys.in_words(it))}." for it in said]


def given_up(best: ReportView, own: ReportView) -> str:
    objectives = best.case["objective"], own.case["objective"]
    if None in objectives:
        return ""
    lost = (objectives[0] - objectives[1]) * (
        -1 if formatting.objective_of(own.case) == "lcoe" else 1
    )
    amount = formatting.objective_change(own.case, abs(lost), own.currency)
    amount += f" of {formatting.aim(own.case)}"
    if lost >= -1e-6 * abs(objectives[0]):
        return f"It gives up {amount} beside the best design."
    return f"It has {amount} more than the best design."
