"""How a file was read, as the tables that the terminal and the live page show."""

from collections.abc import Sequence
from datetime import datetime

from publish import formatting
from publish.formatting import Row

# The headings, the rows, and the columns that hold words.
Table = tuple[Sequence[str], Sequence[Sequence[str]], tuple[int, ...]]


def tables_of(found: Row) -> list[Table]:
    if found["kind"] == "land":
        return _land(found)
    start, end = (
        f"{it:%Y-%m-%dT%H:%M:%SZ}" if isinstance(it, datetime) else it or "undated"
        for it in (found["start"], found["end"])
    )
    rows = [
        ("Format", found["format"]),
        ("Column", found["column"]),
        ("Time zone", found["zone"] or "not stated"),
        ("Step", f"{found['step_minutes']} minutes"),
        ("Intervals", f"{found['rows']:,}"),
        ("First starts", start),
        ("Last starts", end),
        ("Mean", f"{found['mean']:,.6g} {found['unit']}"),
    ]
    return [(["Kind", found["kind"]], rows, (0, 1))]


def _land(found: Row) -> list[Table]:
    shown = {"area_ha": "Area, ha", "excluded_ha": "Excluded, ha", "parts": "Parts"}
    shown |= {"latitude": "Latitude", "longitude": "Longitude"}
    if any("cells" in parcel for parcel in found["parcels"]):
        shown |= {"mean_slope": "Mean slope", "steepest_slope": "Steepest"}

    def cell(key: str, value: float | None) -> str:
        if value is None or key.endswith("slope"):
            return formatting.percent(value, 1)
        return formatting.number(value, digits=0 if key == "parts" else 4)

    rows = [(it["name"], *(cell(key, it.get(key)) for key in shown)) for it in found["parcels"]]
    tables: list[Table] = [([f"Land, as {found['format']}", *shown.values()], rows, (0,))]
    for key, head in (("exclusions", "Exclusions"), ("lines_and_points", "Lines and points")):
        if found[key]:
            tables.append(([head], [[formatting.listed(found[key], 5)]], (0,)))
    return tables
