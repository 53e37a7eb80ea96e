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
        generated_mw  | number  | MW        | Output of all generators.
        load_mw       | number  | MW        | A site's consumption.
        sold_mw       | number  | MW        | Exported.
        curtailed_mw  | number  | MW        | Clipped or curtailed.
        charged_mw    | number  | MW        | Into the battery.
        discharged_mw | number  | MW        | Out of the battery.
        """,
    ),
    result(
        "hybrid_days",
        "Beside `typical_days`, for a study with wind or a varying export limit.",
        """
        month           | integer |    | 1 to 12.
        hour            | number  | h  | Start of the interval, on the site's standard time.
        wind_mw         | number  | MW | The part of `generated_mw` that is wind.
        export_limit_mw | number  | MW | The mean of the limit, where it varies.
        """,
    ),
    result(
        "generators",
        "For a study with wind: the solar field, as `pv`, and each wind farm, over the life.",
        """
        generator            | text    |           |     |                | Its name.
        is_existing          | boolean |           |     |                | Whether it was built already.
        capacity_mw          | number  | MW        | 0.0 | Size           | MWp for the field.
        turbines             | integer |           | 0   |                | Their number, where a new farm comes in whole turbines.
        generated_mwh        | number  | MWh       |     |                | Its output, before any inverter.
        used_mwh             | number  | MWh       |     | Sold or stored | What it puts into the bus. Generators of equal cost share curtailment in proportion.
        curtailed_mwh        | number  | MWh       |     | Clipped or curtailed | What it could have given beyond that.
        market_price_per_mwh | number  | money/MWh |     | Market price when it runs | The market's price, weighted by `used_mwh`.
        """,
    ),
    result(
        "generator_months",
        "The same by UTC month, as means over the scenarios.",
        """
        generator     | text    |       | |                | Its name.
        year          | integer |       | |                | Calendar year.
        month         | integer |       | |                | 1 to 12.
        generated_mwh | number  | MWh   | |                | Its output, before any inverter.
        used_mwh      | number  | MWh   | | Sold or stored | What it puts into the bus.
        curtailed_mwh | number  | MWh   | | Clipped or curtailed | What it could have given beyond that.
        market_value  | number  | money | | At market prices | `used_mwh` at the market's price of each interval.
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
