"""The tables that only a site has, from the rows that the terminal shows."""

from publish.formatting import site
from publish.report.grid import Grid
from publish.report.view import ReportView


def bills(run: ReportView) -> Grid:
    *months, year = site.bill_rows(run.own("bills").to_dicts())
    return Grid([f"First year, {run.currency}", "Before", "After", "Saved"], months, total=year)


def contract(run: ReportView) -> Grid:
    periods = site.named_periods(run.own("contracted_power"), run.study)
    return Grid(site.CONTRACT_HEAD, site.contract_rows(periods.to_dicts()))


def choices(run: ReportView) -> Grid:
    rows = site.choice_rows(run.own("uncertainty_choices").to_dicts())
    return Grid(site.CHOICE_HEAD, rows, note=site.CHOICE_NOTE)
