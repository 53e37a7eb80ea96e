"""A hybrid's generators, as a table for people."""

from publish.view import RunView

KEYS = ("capacity_mw", "generated_mwh", "used_mwh", "curtailed_mwh", "market_price_per_mwh")


def life_table(run: RunView) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each generator that is built."""
    rows = []
    for row in run.own("generators").to_dicts():
        about = "existing" if row["is_existing"] else f"{row['turbines']} turbines"
        about = about.removesuffix("s") if row["turbines"] == 1 else about
        name = row["generator"] + (f" ({about})" if row["is_existing"] or row["turbines"] else "")
        if row["capacity_mw"]:
            rows.append([name, *run.labels.cells("generators", row, *KEYS)])
    return ["Over the life", *run.labels.headings("generators", *KEYS)], rows
