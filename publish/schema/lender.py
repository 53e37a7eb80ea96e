"""The result tables that a lender and a committee ask for."""

# ruff: noqa: E501

from publish.schema.common import result

TABLES = (
    result(
        "cost_items",
        "CAPEX, and a whole year's OPEX before inflation, line by line.",
        """
        kind   | text   |       | | | `capex` or `opex`.
        item   | text   |       | | | An item's name, or `field`, `wind`, `inverter`, `battery`, `rent`, `VAT` or `share of CAPEX`.
        amount | number | money | | | Those of `capex` sum to the case's.
        """,
    ),
    result(
        "years",
        "Each calendar year's energy and price, as means over the scenarios.",
        """
        year                 | integer |           |      |                      | Calendar year.
        share_of_year        | number  | fraction  | 0%   |                      | The part of it in which the plant runs, by months.
        generated_mwh        | number  | MWh       |      |                      | Output of all generators, after losses and degradation.
        deliverable_mwh      | number  | MWh       |      | At the meter         | After clipping and the connection, with what is withheld at a loss.
        sold_mwh             | number  | MWh       |      | Sold; Exported       | Exported.
        baseload_per_mwh     | number  | money/MWh |      | Baseload             | A farm's mean market price while it runs.
        market_per_mwh       | number  | money/MWh |      | Sales at market      | The market's mean price for what is sold.
        capture_rate         | number  | fraction  | 0.0% |                      | As the case's own figure, for this year.
        performance_ratio    | number  | fraction  | 0.0% |                      | The field's output after its inverter, over its MWp times the light on the front of an unshaded module. Null where power is given.
        """,
    ),
    result(
        "stream_parts",
        "What lies behind each row of `revenue_streams`.",
        """
        year        | integer |       | | | Calendar year.
        stream      | text    |       | | | As in `revenue_streams`.
        on_sizes    | number  | money | | | The part that is paid whatever energy flows, as a toll is.
        covered_mwh | number  | MWh   | | | For a contract on a share of output: the energy that it covers.
        contracted  | number  | money | | | What a contract or a capacity payment secures: that energy at the contract's price or floor, and `on_sizes`.
        """,
    ),
    result(
        "side_streams",
        "The streams of the price entry that sizes the loan, and of an existing plant on its own, both at P50.",
        """
        is_lenders  | boolean |       | | | Whether it is on `debt.prices`, or else the scenarios' mean.
        is_alone    | boolean |       | | | Whether it is of the existing plant with nothing new, or else of the whole site.
        year        | integer |       | | | Calendar year.
        stream      | text    |       | | | As in `revenue_streams`.
        revenue     | number  | money | | | As in `revenue_streams`.
        on_sizes    | number  | money | | | As in `stream_parts`.
        covered_mwh | number  | MWh   | | | As in `stream_parts`.
        contracted  | number  | money | | | As in `stream_parts`.
        sold_mwh    | number  | MWh   | | | All that is exported in the year, whatever the stream.
        imported_mwh | number | MWh   | | | All that the battery draws from the grid in the year.
        """,
    ),
    result(
        "debt_sizing",
        "Where there is debt: the lender's case, on which the loan is sized, with its fees and reserve.",
        """
        period             | integer |          |      |                      | As in `cash_flows`.
        year               | integer |          |      |                      | The calendar year in which it ends.
        share_in_term      | number  | fraction | 0%   |                      | The part of the period that lies in the loan's term.
        early_share        | number  | fraction | 0.0% |                      | The part of its revenue that comes before the anniversary of the start.
        revenue            | number  | money    |      |                      | Revenue in the lender's case.
        contracted_share   | number  | fraction | 0.0% |                      | The share of its gross revenue that contracts secure.
        cfads              | number  | money    |      | CFADS                | Its cash flow available for debt service, within the term.
        target_dscr        | number  |          |      | DSCR asked for       | `dscr` and `merchant_dscr`, blended by that share.
        dscr               | number  |          |      | DSCR, lender's case  | Its cover.
        fees               | number  | money    |      |                      | The lender's fee and the closing cost.
        to_service_reserve | number  | money    |      | To the debt service reserve | Below 0, released from it.
        service_reserve    | number  | money    |      | Debt service reserve | What it holds at the period's end.
        """,
    ),
    result(
        "sources_and_uses",
        "The money that is raised and spent up to the start of operation. The two sides are equal.",
        """
        side   | text   |       | | | `source` or `use`.
        item   | text   |       | | | Such as `debt`, `equity`, `CAPEX` or `interest during construction`.
        amount | number | money | | | Nominal.
        """,
    ),
    result(
        "drivers",
        "For a run's first case: the design's returns when one thing changes. The design and its dispatch stay, and the loan is sized again.",
        """
        driver     | text   |          | | | Such as `merchant revenue`, `energy`, `CAPEX` or `interest rate`.
        change     | number | fraction | | | By how much.
        unit       | text   |          | | | `share` of its value, or `points` of a rate.
        npv        | number | money    | | NPV | The project's NPV then.
        irr        | number | fraction | | IRR | Its IRR.
        equity_irr | number | fraction | | Equity IRR | The owners' IRR, where there is debt.
        """,
    ),
)
