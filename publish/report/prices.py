"""The tables of each price entry's years."""

from collections.abc import Sequence

from publish.formatting import Row
from publish.formatting.labels import Labels
from publish.report.grid import Grid, cut_note
from publish.report.view import ReportView
from publish.tables import price_years

SIDE_BY_SIDE, MOST_ENTRIES, STEP_YEARS = 2, 6, 5


def _thinned(run: ReportView, years: Sequence[Row]) -> list[Row]:
    """The first and the last whole year, and every fifth between. The chart has them all."""
    whole = [year for year in years if year["year"] not in run.part_years] or years
    return [y for y in whole if y in (whole[0], whole[-1]) or y["year"] % STEP_YEARS == 0]


def grids(run: ReportView) -> list[Grid]:
    every = price_years.by_entry(run.own("price_years"))
    shown, found = [_thinned(run, years) for years in every[:MOST_ENTRIES]], []
    # Market prices are per MWh for a site too.
    baseload, *others = (Labels(run.currency).of("price_years", key) for key in price_years.SHOWN)
    titles = [f"{baseload.name.lower()}, {baseload.unit}", *(each.name.lower() for each in others)]
    for at in range(0, len(shown), SIDE_BY_SIDE):
        entries = shown[at : at + SIDE_BY_SIDE]
        head = [f"{years[0]['prices']}: {title}" for years in entries for title in titles]
        rows = [
            [
                run.year_name(same[0]["year"]),
                *(cell for year in same for cell in price_years.figures(year)),
            ]
            for same in zip(*entries, strict=True)
        ]
        notes = [
            f"The capture rate of {years[0]['prices']} is that of {years[0]['reference']}."
            for years in entries
        ]
        if at + SIDE_BY_SIDE >= len(shown):
            notes.append(cut_note(len(shown), len(every), "the first by name", "price_years"))
        found.append(Grid(["Year", *head], rows, note=" ".join(notes).strip()))
    return found
