"""A run's case as a project-finance model. Its formulas mirror `model.finance`."""

from publish.workbook.finance.cash import add_equity_cash, add_project_cash
from publish.workbook.finance.checks import add_checks, add_losses
from publish.workbook.finance.costs import add_costs
from publish.workbook.finance.debt import add_debt
from publish.workbook.finance.returns import add_returns
from publish.workbook.finance.revenue import add_revenue
from publish.workbook.finance.support import add_support
from publish.workbook.finance.tax import add_tax
from publish.workbook.finance.timing import add_timing
from publish.workbook.ledger import Ledger
from publish.workbook.results import Results


def financial_model(results: Results) -> Ledger:
    ledger = Ledger(len(results.terms.finance.periods), results.is_site)
    ledger.caveat(
        "The design, its dispatch and its curtailment stay as in the run, as does every green "
        "cell. A price that moves the hours in which the plant sells or stores needs pvmix "
        "evaluate. Summary, Losses and the sheets after Checks show the run."
    )
    for add in (
        add_timing,
        add_revenue,
        add_costs,
        add_support,
        add_tax,
        add_project_cash,
        add_debt,
        add_equity_cash,
        add_returns,
        add_losses,
        add_checks,
    ):
        add(ledger, results)
    return ledger
