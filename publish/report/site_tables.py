"""The tables that only a site has, from the rows that the terminal shows."""

from publish.formatting import site
from publish.report.grid import Grid
from publish.report.view import ReportView


def bills(run: ReportView) -> Grid:
    *months, year = site.bill_rows(run.own("bills").to_dicts())
    return Grid([f"First year, {run.currency}", "Before", "After", "Saved"], months, total=year)


def contract(run: ReportView) -> Grid:
    return Grid(*site.contract(run))


def choices(run: ReportView) -> Grid:
    return Grid(*site.choices(run), note=site.CHOICE_NOTE)
