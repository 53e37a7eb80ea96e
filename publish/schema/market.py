"""The tables of a market's curves, and of what `pvmix market` finds in them."""

# ruff: noqa: E501

from publish.schema.curated import curated
from publish.schema.table import Table, columns

RUN = columns("run_id | text | | The run. Join on `market_runs` to see finished runs only.")
PERIOD = """
    start   | time    | UTC     | Start of the period.
    minutes | integer | minutes | Its length."""
RESULT = columns("""
    price_per_mwh          | number | money/MWh | |  Price            | The base price.
    new_price_per_mwh      | number | money/MWh | |  New price        | The price after the change, with rejected offers staying out.
    low_price_per_mwh      | number | money/MWh | |  Low              | The same if rejected offers come back at the base price.
    high_price_per_mwh     | number | money/MWh | |  High             | The same if the other unmatched offers of their units stay out too.
    volume_mwh             | number | MWh       | |  Volume           | Matched, with flows.
    new_volume_mwh         | number | MWh       | |                   | The same after the change.
    buyer_surplus          | number | money     | |  Buyers' surplus  | What buyers had bid, less what they pay.
    new_buyer_surplus      | number | money     | |                   | The same after the change.
    seller_surplus         | number | money     | |  Sellers' surplus | What sellers are paid, less what they had asked. An added offer counts.
    new_seller_surplus     | number | money     | |                   | The same after the change.
    flow_surplus           | number | money     | |  Flows' surplus   | The same for imports and exports. Their prices are fictitious, so only its change has meaning.
    new_flow_surplus       | number | money     | |                   | The same after the change.
    welfare                | number | money     | |                   | The sum of the three surpluses.
    new_welfare            | number | money     | |                   | The same after the change.
    added_mwh              | number | MWh       | |  New supply offered | What the added offer holds, whether or not it is accepted.
    removed_mwh            | number | MWh       | |  Sales removed    | What the removed offers had sold.
    avoided_co2_t          | number | t         | 0 | CO₂ avoided, gross | What those sales had emitted, with nothing for the plants that step in.
    net_avoided_co2_t      | number | t         | 0 | CO₂ avoided, net | The fall in what all accepted offers emit, for the technologies that have a factor.
    abatement_cost_per_t   | number | money/t   | |  Cost of a gross tonne | The welfare lost, over `avoided_co2_t`; null where that is 0, or supply is added.
""")

TABLES = (
    curated(
        "market_steps",
        "The offers and bids of one curve file. Those of one unit, side and price are one step.",
        PERIOD
        + """
        zone          | text    |           | `MI` for Iberia as one zone, `ES` or `PT`, or a plain table's own.
        price_per_mwh | number  | money/MWh | The step's price.
        is_offer      | boolean |           | Whether it sells.
        unit          | text    |           | The bidding unit, where the file names it.
        technology    | text    |           | As a plain table gives it.
        kind          | text    |           | `simple`, `complex` or `flow`.
        offered_mw    | number  | MW        | Its size.
        matched_mw    | number  | MW        | The part that was accepted; null for a plain table.
        """,
    ),
    curated(
        "market_curves",
        "A price entry's year of curves, as far as they bear on a fall in price.",
        PERIOD
        + """
        base_price_per_mwh | number | money/MWh | The price with nothing added.
        demand_mw          | number | MW        | All of the period's bids.
        price_per_mwh      | number | money/MWh | A price level. Dearer steps count at the base price.
        mw                 | number | MW        | Offered and bid at that level.
        """,
    ),
    Table(
        "market_runs",
        "market",
        "One row per finished `pvmix market`, written last.",
        RUN
        + columns("""
        finished_at        | time   | UTC      | When it ended.
        change             | text   |          | What was removed and added, in words.
        zone               | text   |          | The zone that takes the added offer, and whose prices are averaged.
        timezone           | text   |          | The clock of its months and years.
        currency           | text   |          | The unit of its money, where the files state it.
        restoring_mw       | number | MW       | The least new supply that brings the mean price back after the removal; null if none does, or nothing is removed.
        unclassified_share | number | fraction | The share of matched sales that have no technology, where any has one.
        options            | text   |          | JSON: the command's options.
        inputs             | text   |          | JSON: each file that was read, and its copy in the lake.
        warnings           | text   |          | JSON: what deserves a second look.
        """),
    ),
    Table(
        "market_periods",
        "market",
        "Each period of each zone, before and after the change.",
        RUN + columns(PERIOD + "\n zone | text | | The zone, as in `market_steps`.") + RESULT,
    ),
    Table(
        "market_totals",
        "market",
        "The same by month, by year and in all. Prices are the run's zone's means over time; the rest is summed over all zones.",
        RUN
        + columns("""
        year                   | integer |           | | | Null in the row for all periods.
        month                  | integer |           | | | 1 to 12; null in the row for a year.
        hours                  | number  | h         | 0 | | The time that the curves cover.
        least_change_per_mwh   | number  | money/MWh | | | The lowest change in one period's price.
        most_change_per_mwh    | number  | money/MWh | | | The highest.
        captured_price_per_mwh | number  | money/MWh | | New price, weighted by the added offer | The new price, weighted by `added_mwh`.
        """)
        + RESULT,
    ),
)
