"""The result tables of energy and prices over time."""

# ruff: noqa: E501

from publish.schema.common import FLOWS, SCENARIO, result

TABLES = (
    result(
        "losses",
        "The life's energy from sunlight to sale. Sunlight counts at the modules' rated efficiency.",
        """
        position      | integer |     | The stage's order.
        stage         | text    |     | What happens.
        change_mwh    | number  | MWh | The gain or loss. Sums to the energy sold.
        remaining_mwh | number  | MWh | What is left after it.
        """,
    ),
    result(
        "typical_days",
        "For a run's first case: each month's mean day, over the life and the scenarios.",
        """
        month         | integer |           | 1 to 12.
        hour          | number  | h         | Start of the interval, on the site's standard time.
        price_per_mwh | number  | money/MWh | The market price.
        generated_mw  | number  | MW        | Output of the field.
        load_mw       | number  | MW        | A site's consumption.
        sold_mw       | number  | MW        | Exported.
        curtailed_mw  | number  | MW        | Clipped or curtailed.
        charged_mw    | number  | MW        | Into the battery.
        discharged_mw | number  | MW        | Out of the battery.
        """,
    ),
    result(
        "yield_levels",
        "Deliverable energy at the meter: after degradation, the inverter, the battery and the connection, before curtailment for price.",
        """
        level        | integer | %        | The chance of passing it: 50, 75, 90 or 99.
        span_years   | integer | years    | In the first year, or as the mean of the first ten.
        uncertainty  | number  | fraction | The standard deviation behind it.
        mwh_per_year | number  | MWh      | The energy.
        """,
    ),
    result(
        "monthly",
        "Energy and revenue by UTC month, as means over the scenarios.",
        """
        year  | integer | | Calendar year.
        month | integer | | 1 to 12.
        """,
        FLOWS,
    ),
    result(
        "price_years",
        "Each price entry by UTC year, in nominal money, before contracts and fees.",
        """
        prices           | text    |           |      |          | The price entry.
        year             | integer |           |      |          | Calendar year.
        baseload_per_mwh | number  | money/MWh | 0.0  | Baseload | The mean price.
        capture_rate     | number  | fraction  | 0.0% |          | The price weighted by the reference's output, over the baseload. Null where the baseload is not above 0, or the study has no hours.
        negative_hours   | number  | hours     | 0    |          | The time for which the price is below 0.
        reference        | text    |           |      |          | The plane or candidate whose output weights the capture rate.
        """,
    ),
    result(
        "hourly",
        "Every interval of every scenario. See `output.hourly`.",
        """
        time          | time   | UTC       | Start of the interval.
        price_per_mwh | number | money/MWh | The market price.
        stored_mwh    | number | MWh       | In the battery at the interval's end.
        """,
        SCENARIO,
        FLOWS,
    ),
)
