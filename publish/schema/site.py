"""The result tables that only a site behind its meter has."""

# ruff: noqa: E501

from publish.schema.common import CASE, result
from publish.schema.table import Table, columns

SIZING = columns("""
    size_kw                   | number | kWp      | 0.0 | Field            | The field's size.
    mean_npv                  | number | money    |     | Mean NPV         | The NPV's mean.
    npv_deviation             | number | money    |     | Spread           | Its standard deviation, with every hour taken as independent.
    loss_chance               | number | fraction | 0%  | Chance of a loss | The chance that it is negative.
    capex                     | number | money    |     | CAPEX            | The cost of building.
    generated_kwh             | number | kWh      |     |                  | A year's output.
    self_sufficiency          | number | fraction |     |                  | The share of the load that it serves.
    profitability_index       | number |          |     |                  | NPV plus CAPEX, over CAPEX.
    payback_years             | number | years    |     |                  | When the discounted total turns positive.
    approximate_payback_years | number | years    |     |                  | The life over the profitability index.
    monthly_irr               | number | fraction |     |                  | The internal rate of return, a month.
""")

TABLES = (
    result(
        "bills",
        "A site's bill by local month, as means over the scenarios.",
        """
        stage      | text    |       | |        | `before`: today's contract and no plant. `after`: with the design.
        year       | integer |       | |        | Calendar year.
        month      | integer |       | |        | 1 to 12.
        energy     | number  | money | |        | Charges on energy.
        power      | number  | money | |        | Charges on contracted power.
        excess     | number  | money | |        | Penalties for passing it.
        fixed      | number  | money | |        | Flat fees.
        credit     | number  | money | |        | Taken off for surplus.
        taxes      | number  | money | |        | Taxes that cannot be recovered.
        total      | number  | money | |        | What is paid.
        billed_kwh | number  | kWh   | | Billed | The energy charged for.
        """,
    ),
    result(
        "contracted_power",
        "A site's contract, by power period.",
        """
        period           | integer |    |     | Power period         | The period's place, from 1.
        today_kw         | number  | kW | 0.0 | Today                | The contract in the study.
        without_plant_kw | number  | kW | 0.0 | Best without a plant | The best one without a plant, where it is a decision.
        contracted_kw    | number  | kW | 0.0 | With the design      | The one with the design.
        """,
    ),
    result(
        "size_map",
        "For a site's first case: its mix at other sizes and other consumptions.",
        """
        yearly_load_kwh | number | kWh   | The load, scaled.
        size_kw         | number | kWp   | The field's size.
        npv             | number | money | The NPV.
        payback_years   | number | years | The simple payback.
        """,
    ),
    result(
        "uncertainty_choices",
        "For a site's first case: the closed-form optima. See `uncertainty`.",
        """
        choice      | text   |          |      | Under uncertainty | From `very cautious` to `very bold`, the ends of the range that pays, and `yours`.
        size_change | number | fraction |      |                   | Its size against the `expected` optimum's.
        npv_change  | number | fraction | 0.0% | Against expected  | Its mean NPV against that one's.
        """,
        SIZING,
    ),
    Table("uncertainty_curve", "results", "The same figures across sizes.", CASE + SIZING),
)
