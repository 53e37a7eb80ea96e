"""The result tables of cash and of risk."""

# ruff: noqa: E501

from publish.schema.common import SCENARIO, result

TABLES = (
    result(
        "cash_flows",
        "Yearly cash flows in nominal money, as means over the scenarios.",
        """
        period         | integer |       | |               | 0 is the start of operation; y is the end of the yth calendar year, or of the life.
        year           | integer |       | |               | The calendar year that ends then.
        revenue        | number  | money | | Revenue; Savings and income | Earned.
        capex          | number  | money | | CAPEX         | Spent on building.
        opex           | number  | money | | OPEX          | Spent on running.
        replacements   | number  | money | |               | Spent on later investments.
        end_of_life    | number  | money | |               | Decommissioning, less the residual value.
        grants         | number  | money | |               | Received under `incentives`.
        loan           | number  | money | |               | The loan of `incentives`: drawn, less instalments.
        depreciation   | number  | money | |               | Written off for tax; not cash.
        tax            | number  | money | |               | Income tax of the project without debt.
        net            | number  | money | | Net cash flow | The project's cash flow.
        discounted_net | number  | money | |               | The same at time 0. Sums to the NPV.
        debt_drawn     | number  | money | | Borrowed      | Borrowed.
        interest       | number  | money | |               | Interest paid.
        principal      | number  | money | | Repaid        | Debt repaid.
        debt_balance   | number  | money | |               | Owed at the period's end.
        dscr           | number  |       | |               | Debt service cover ratio, where any is due.
        equity         | number  | money | | To the owners | The owners' cash flow: `net` and `debt_drawn`, less `interest` and `principal`, plus `tax_saved` and less `reserved` of `financing`, and less `fees` and `to_service_reserve` of `debt_sizing`.
        """,
    ),
    result(
        "revenue_streams",
        "Each year's revenue by where it comes from, in nominal money, as means over the scenarios.",
        """
        year    | integer |       | | | Calendar year.
        stream  | text    |       | | | The stream's name, such as `market` or `contract: NAME`.
        revenue | number  | money | | Revenue; Savings and income | What it earns. A cost, such as a fee, is negative. Sums to `revenue` of `cash_flows` in each year.
        """,
    ),
    result(
        "financing",
        "Where there is debt or a loan: what lies between the project's cash and the owners'.",
        """
        period        | integer |       | |                | As in `cash_flows`.
        year          | integer |       | |                | The calendar year that ends then.
        cfads         | number  | money | |                | Cash flow available for debt service, in the years of the debt's term.
        tax_saved     | number  | money | |                | The tax that the debt's interest and fees save.
        reserved      | number  | money | | To the reserve | Paid into the reserve for replacements; below 0, taken out of it.
        loan_interest | number  | money | | Interest in the instalments | The interest in the instalments of the loan of `incentives`.
        """,
    ),
    result(
        "scenarios",
        "The design's result in each scenario.",
        """
        probability   | number | fraction | 0.0% |                     | The scenario's weight.
        npv           | number | money    |      | NPV                 | The project's NPV in it.
        irr           | number | fraction |      | IRR                 | The project's IRR in it.
        min_dscr      | number |          |      |                     | The lowest cover of the common loan.
        own_design    | text   |          |      | Its own best design | Its own best design. See `risk.regret`.
        own_mw        | number | MWp      |      |                     | That design's size.
        own_objective | number | money    |      |                     | That design's value in it.
        regret        | number | money    |      |                     | That value, less the common design's.
        """,
        SCENARIO,
    ),
    result(
        "frontier",
        "The optimum at each risk weight. See `risk.frontier_points`.",
        """
        weight   | number | fraction | 0.00 | Risk weight | The weight on CVaR.
        mean     | number | money    |      |             | The mean value over the scenarios.
        cvar     | number | money    |      | CVaR        | The mean of the worst ones.
        design   | text   |          |      |             | The design, in words.
        total_mw | number | MWp      |      |             | Its size.
        """,
    ),
)
