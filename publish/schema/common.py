"""Columns that several result tables share."""

# ruff: noqa: E501

from publish.schema.table import Column, Table, columns

RUN = columns("""
    study   | text | | The study's name.
    run_id  | text | | The run. Join on `runs` to see finished runs only.
""")
CASE = RUN + columns("case_id | integer | | | Case | The case's place in the run, from 0.")
SCENARIO = columns("""
    prices       | text    | | The price entry.
    weather_year | integer | | The weather year. A typical year is 2001.
""")
FLOWS = columns("""
    generated_mwh            | number | MWh   | |                  | Output of the field, after losses and degradation.
    inverter_loss_mwh        | number | MWh   | |                  | Lost to the inverter's efficiency.
    clipped_mwh              | number | MWh   | |                  | Lost to the inverter's size.
    curtailed_connection_mwh | number | MWh   | | Curtailed: connection; Curtailed: export limit | Lost to the connection's limit.
    curtailed_price_mwh      | number | MWh   | | Curtailed: price | Withheld because the price, after contracts and fees, was below zero.
    sold_mwh                 | number | MWh   | | Sold; Exported   | Exported.
    imported_mwh             | number | MWh   | | Imported; Charged from the grid | Drawn from the grid by the battery.
    load_mwh                 | number | MWh   | |                  | A site's consumption.
    self_used_mwh            | number | MWh   | | Used on site     | The part of it that field and battery serve.
    charged_mwh              | number | MWh   | |                  | Put into the battery.
    discharged_mwh           | number | MWh   | |                  | Given by the battery.
    market_revenue           | number | money | |                  | What is sold, at the market price.
    revenue                  | number | money | | Revenue; Savings and income | Earned, after contracts, fees, the revenue tax, and the battery's purchases, wear and capacity payment. For a site: the saving and the incentives, spread evenly over each year.
    untaxed_revenue          | number | money | | Of which untaxed | The part of a site's revenue that the taxes of `incentives` leave alone.
""")


def result(name: str, meaning: str, lines: str, *shared: tuple[Column, ...]) -> Table:
    """A table with rows for each case: the case's keys, its own columns, then shared ones."""
    return Table(name, "results", meaning, CASE + columns(lines) + sum(shared, ()))
