"""The words for a drawing, which the terminal, the report and the map files share."""

from publish import formatting
from publish.formatting import Row
from publish.formatting.layouts import MOUNTINGS, Layouts
from publish.view import RunView


def layer(row: Row, layouts: Layouts) -> str:
    """Of a row of `plan`."""
    name = row["name"]
    if row["layer"] == "tables":
        return layouts.words[name]
    return {
        "outline": f"Parcel {name}",
        "exclusion": f"Excluded: {name}",
        "setback": f"Setback of {name}",
        "slope": f"Too steep for {MOUNTINGS.get(name)}",
        "road": "Roads",
    }[row["layer"]]


def as_drawn(run: RunView) -> str | None:
    case = run.case
    if case["drawn_mw"] is None:
        return None
    digits = 2 if case["total_mw"] >= 5 else 3
    drawn, chosen = (
        formatting.number(1000 * mw, "kWp", 1)
        if run.is_site
        else formatting.number(mw, "MWp", digits)
        for mw in (case["drawn_mw"], case["total_mw"])
    )
    npvs = [formatting.money(case[key], run.currency) for key in ("drawn_npv", "npv")]
    proof = "The proof is for the chosen MW; the" if case["status"] == "optimal" else "The"
    undrawn_mw = case["total_mw"] - run.own("blocks")["chosen_mw"].sum()
    rest = ""
    if undrawn_mw > 1e-3:
        rest = f" Of the chosen, {formatting.size(case, undrawn_mw, 'Wp')} are on no outline."
    return (
        f"Drawn in whole tables, the field has {drawn} and an NPV of {npvs[0]}, against {chosen} "
        f"and {npvs[1]} as chosen.{rest} {proof} drawing is not optimised."
    )
