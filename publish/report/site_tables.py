"""The tables that only a site has, from the rows that the terminal shows."""

from publish.formatting import site as site_words
from publish.report.grid import Grid
from publish.report.view import RunView


def bills(run: RunView) -> Grid:
    *months, year = site_words.bill_rows(run.own("bills").to_dicts())
    return Grid([f"First year, {run.currency}", "Before", "After", "Saved"], months, total=year)


def contract(run: RunView) -> Grid:
    periods = site_words.named_periods(run.own("contracted_power"), run.study)
    return Grid(site_words.CONTRACT_HEAD, site_words.contract_rows(periods.to_dicts()))


def choices(run: RunView) -> Grid:
    rows = site_words.choice_rows(run.own("uncertainty_choices").to_dicts())
    return Grid(site_words.CHOICE_HEAD, rows, note=site_words.CHOICE_NOTE)
