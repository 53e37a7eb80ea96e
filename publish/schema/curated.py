"""The curated tables: inputs in the form that the model reads."""

from publish.schema.table import Table, columns

DATASET = columns("dataset | text | | Hash of the inputs behind the file, and the file's name.")


def curated(name: str, meaning: str, lines: str) -> Table:
    return Table(name, "curated", meaning, DATASET + columns(lines))


TABLES = (
    curated(
        "weather",
        "The weather record as read.",
        """
        time          | time   | UTC  | The instant of a sample, or the middle of a mean.
        global_w_m2   | number | W/m² | Global horizontal irradiance.
        diffuse_w_m2  | number | W/m² | Diffuse horizontal irradiance, where given.
        temperature_c | number | °C   | Air temperature.
        wind_m_s      | number | m/s  | Wind speed at 10 m.
        """,
    ),
    curated(
        "profiles",
        "Each candidate's output in the weather years in use, at P50.",
        """
        candidate  | text    |        | The candidate.
        time       | time    | UTC    | Start of the interval.
        kw_per_kwp | float32 | kW/kWp | Mean output, net of losses.
        """,
    ),
    curated(
        "reference_profile",
        "The output of the plane that weights capture rates, where power is computed from weather.",
        """
        candidate  | text    |        | The plane, in words.
        time       | time    | UTC    | Start of the interval.
        kw_per_kwp | float32 | kW/kWp | Mean output at P50, net of losses.
        """,
    ),
    curated(
        "p50_coefficients",
        "The factors that bring each weather year to the long-term yield.",
        """
        candidate    | text    | | The candidate.
        weather_year | integer | | The weather year.
        month        | integer | | 1 to 12, in UTC.
        coefficient  | number  | | Long-term mean daily energy over the year's own.
        """,
    ),
    curated(
        "yields",
        "Each candidate's yield in each complete year of the record.",
        """
        candidate       | text    |         | The candidate.
        weather_year    | integer |         | The year.
        kwh_per_kwp     | number  | kWh/kWp | Its yield over 365 days.
        p50_kwh_per_kwp | number  | kWh/kWp | The long-term yield.
        """,
    ),
    curated(
        "yield_stages",
        "Each candidate's year from sunlight to its P50 yield.",
        """
        candidate          | text   |         | The candidate.
        stage              | text   |         | What happens.
        change_kwh_per_kwp | number | kWh/kWp | The gain or loss.
        """,
    ),
    curated(
        "load",
        "The year of a site's load that is used, in the order of its local calendar.",
        """
        time           | time    | UTC     | Start of the interval.
        offset_minutes | integer | minutes | How far the local clock is ahead.
        load_kwh       | number  | kWh     | Consumed in it.
        """,
    ),
    curated(
        "prices",
        "A price entry over the plant's life, before its `factor`.",
        """
        time          | time   | UTC       | Start of the interval.
        price_per_mwh | number | money/MWh | Nominal price.
        """,
    ),
    curated(
        "wind_profiles",
        "A wind farm's output when new, laid on the weather years in use.",
        """
        farm      | text    |       | The entry of `wind`.
        time      | time    | UTC   | Start of the interval.
        kw_per_kw | float32 | kW/kW | Mean output, net of losses.
        """,
    ),
    curated(
        "wind_yields",
        "A wind farm's yield in each whole year of its own record.",
        """
        farm           | text    |        | The entry of `wind`.
        wind_year      | integer |        | The year; 2001 for a record that is no calendar year.
        kwh_per_kw     | number  | kWh/kW | Its mean output, times 8,760 hours.
        p50_kwh_per_kw | number  | kWh/kW | The long-term yield.
        """,
    ),
    curated(
        "wind_yield_stages",
        "A wind farm's year from the power curve to its P50 yield.",
        """
        farm              | text   |        | The entry of `wind`.
        stage             | text   |        | What happens.
        change_kwh_per_kw | number | kWh/kW | The gain or loss.
        """,
    ),
    curated(
        "export_limit",
        "The part of the connection that may be used, over the plant's life.",
        """
        time  | time   | UTC      | Start of the interval.
        share | number | fraction | Of `limits.poi_mw`.
        """,
    ),
)
