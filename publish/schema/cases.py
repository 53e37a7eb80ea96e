"""The result tables about a run and its cases as a whole."""

# ruff: noqa: E501

from publish.schema.common import FLOWS, RUN, result
from publish.schema.table import Table, columns

# The rows of the `figures` table. A released table keeps its columns, so new figures go here.
FIGURES = columns("""
    levelised_revenue_per_mwh | number | money/MWh |      | Levelised revenue    | A farm's discounted revenue over its discounted deliverable energy: the basis of the LCOE.
    capture_rate              | number | fraction  | 0.0% |                      | A farm's sales at market prices, over what all that it could sell would fetch at each year's mean price.
    curtailed_share           | number | fraction  | 0.0% | Clipped or curtailed | The share of all generators' output that is clipped or curtailed.
    withheld_mwh              | number | MWh       |      |                      | The part of the first year's P50 that is withheld rather than sold at a loss.
    battery_break_even_share  | number | fraction  |      |                      | For a run's first case, if it has no battery: the share of the battery's CAPEX at which a small one would pay.
    battery_break_even_hours  | number | h         |      |                      | That battery's duration.
    wind_mw                   | number | MW        | 0.0  | New wind             | The wind that is built, beside the field's `total_mw`.
    existing_mw               | number | MW        | 0.0  | Existing wind        | What was built already. Revenue, cash flows and returns are then the gain over it running alone.
    existing_npv              | number | money     |      | NPV of the existing plant alone | Its revenue less its OPEX and any tax, discounted. It is no part of the NPV.
    added_mwh                 | number | MWh       |      | Energy added over the life | The deliverable energy, less that of the existing plant alone. Figures per MWh are on this.
    added_curtailment_mwh     | number | MWh       |      | Clipping and curtailment added | That of the whole site over the life, less that of the existing plant alone.
    firm_connection_npv       | number | money     |      | Lifting the export limit would add | For a run's first case, unless the objective is a ratio: the whole site's NPV without `limits.export`, designed again, less its NPV now.
    own_price_fall_per_mwh    | number | money/MWh |      | Own sales lower the price by | Where prices come from a market's curves: what a farm's own sales take off the price, weighted by those sales. Evaluated after the design is chosen.
    own_price_npv_loss        | number | money     |      | That fall would take off the NPV | What the same sales would lose at those lower prices, after contracts and tax. `npv` leaves it out.
    part_load_loss_mwh        | number | MWh       |      | Loss at part load, over the life    | With `inverter.part_load`: the inverter's output at its flat efficiency, less that on its curve. Evaluated after the design is chosen; below 0 where the curve is the better.
    part_load_npv_loss        | number | money     |      | NPV lost at part load            | The NPV, less that of the same design on the curve. `npv` leaves it out.
    sizing_min_dscr           | number |           |      | Lowest DSCR in the lender's case | With `debt.yield_level` or `debt.prices`. `min_dscr` is that of the scenarios' mean at P50.
    sizing_yield_share        | number | fraction  | 0.0% | Energy in the lender's case, of P50 | The P-value of `debt.yield_level` over the P50.
    bid_project_per_mwh       | number | money/MWh |      | Bid for the target project IRR | The contract's first-year price at which this design earns `finance.bid.project_irr`.
    bid_equity_per_mwh        | number | money/MWh |      | Bid for the target equity IRR | The same for `finance.bid.equity_irr`, with the loan sized again.
    drawn_mw                  | number | MWp       |      | Field as drawn       | For a run's first case, with outlines: the field in the whole tables of its plan.
    drawn_npv                 | number | money     |      | NPV as drawn         | The NPV of that field, with the same inverter, battery and wind.
""")

TABLES = (
    Table(
        "runs",
        "results",
        "One row per finished run, written last.",
        RUN
        + columns("""
        command          | text    |     | `run` or `evaluate`.
        started_at       | time    | UTC | When the run began.
        finished_at      | time    | UTC | When its last case was done.
        case_count       | integer |     | Number of cases.
        currency         | text    |     | The unit of its money. A case in another has a warning.
        description      | text    |     | The study's note.
        fingerprint      | text    |     | Hash of the resolved study, its input files and the code.
        package_versions | text    |     | JSON: pvmix and the libraries that computed the run.
        format_version   | integer |     | The lake format of its files.
        """),
    ),
    result(
        "cases",
        "One row per case. Energy and revenue are means over the scenarios, summed over the life.",
        """
        label                     | text   |            |       |                          | What sets the case apart, in words.
        site                      | text   |            |       |                          | Its entry in `sites`.
        scenario                  | text   |            |       |                          | Its entry in `scenarios`.
        varied                    | text   |            |       |                          | The key that `sensitivity` moves in it; null for the reference case before it.
        parameters                | text   |            |       |                          | JSON: the swept keys and their values.
        status                    | text   |            |       |                          | `optimal`, `best_found`, `evaluated`, `infeasible`, `unbounded` or `failed`.
        message                   | text   |            |       | Why no design            | Why there is no design, where there is none.
        gap                       | number | fraction   |       |                          | The most by which any design could beat this one.
        objective                 | number |            |       |                          | The value of the study's objective.
        npv                       | number | money      |       | NPV                      | The project's net present value, after any tax.
        irr                       | number | fraction   |       | IRR                      | The project's internal rate of return; null if it has none.
        irr_note                  | text   |            |       |                          | Why there is no IRR, or that there are several.
        cvar                      | number | money      |       | CVaR, the mean of the worst scenarios | The mean value of the worst `risk.cvar_share` of the scenarios.
        debt                      | number | money      |       |                          | The loan. Like the next five, evaluated after the design is chosen.
        gearing                   | number | fraction   | 0.0%  |                          | The loan over CAPEX, with any fees and debt service reserve.
        equity_irr                | number | fraction   |       | Equity IRR               | The owners' internal rate of return.
        equity_irr_note           | text   |            |       |                          | Why there is none, or that there are several.
        min_dscr                  | number |            |       | Minimum DSCR             | The lowest debt service cover ratio of the mean cash flows.
        llcr                      | number |            |       | LLCR                     | The loan life cover ratio.
        break_even_ppa_per_mwh    | number | money/MWh  |       | Break-even PPA price     | The price of a PPA for all output and the whole life, in place of all contracts and of grid charging, at which this design's NPV is zero.
        capex                     | number | money      |       | CAPEX                    | The cost of building.
        lcoe_per_mwh              | number | money/MWh  |       | LCOE; Cost of solar electricity | Discounted cost, with the battery's wear, over discounted deliverable energy.
        payback_years             | number | years      | 0.0   | Payback                  | When the undiscounted total turns positive for good.
        discounted_payback_years  | number | years      | 0.0   | Discounted payback       | The same for the discounted total.
        npv_per_capex             | number |            |       | NPV per unit invested    | The NPV for each unit invested.
        total_kw                  | number | kWp        |       |                          | A site's field. This and the next 17 are null without a `load`.
        battery_kw                | number | kW         |       |                          | Its battery's power.
        battery_kwh               | number | kWh        |       |                          | Its battery's energy.
        yearly_load_kwh           | number | kWh a year |       | Consumption              | Its consumption in a year.
        first_year_kwh            | number | kWh        |       | Output in the first year | The field's output in the first year.
        bill_before               | number | money      |       | First year's bill, before | The first year's bill on today's contract, without a plant.
        bill_after                | number | money      |       | First year's bill, after | The first year's bill with the design.
        contract_saving           | number | money      |       | Saved by the contract alone, not in the NPV | The part of the difference that a better contract gives without a plant. Not in the NPV.
        self_consumption          | number | fraction   | 0.0%  | Self-consumption         | The share of the first year's output that is used on site.
        self_sufficiency          | number | fraction   | 0.0%  | Self-sufficiency         | The share of the first year's load that it serves.
        owner_lcoe_per_mwh        | number | money/MWh  |       |                          | The LCOE with the owner's interest and taxes.
        electricity_cost_before_per_mwh | number | money/MWh  |       | Cost of all electricity, before | The discounted bill over the discounted load, without a plant.
        electricity_cost_after_per_mwh | number | money/MWh  |       | Cost of all electricity, after | The same with the plant and its costs.
        net_electricity_cost_per_mwh | number | money/MWh  |       |                          | The bill after, less the NPV, over the load. It counts the saving twice.
        embodied_co2_t            | number | t          |       |                          | Emitted to make the field.
        avoided_co2_t             | number | t          |       |                          | Not emitted by the grid, over the life.
        carbon_payback_years      | number | years      | 0.0   | Carbon payback           | The time in which the one makes up for the other.
        energy_payback_years      | number | years      | 0.0   | Energy payback           | The time in which the field gives the energy that made it.
        total_mw                  | number | MWp        |       | Field                    | The field's size.
        inverter_mw_ac            | number | MW AC      | 0.0   | Inverter                 | The inverter's size, where the study has one.
        dc_ac_ratio               | number | MWp/MW     | ratio | DC/AC ratio              | The field's size over the inverter's.
        battery_mw                | number | MW         | 0.0   | Battery power            | The battery's power.
        battery_mwh               | number | MWh        | 0.0   | Battery energy           | The battery's energy.
        battery_cycles_per_year   | number |            | 0     | Cycles a year            | Full cycles of its usable energy when new.
        battery_added_npv         | number | money      |       | NPV added over the best design without a battery | The NPV, less that of the best design without a battery.
        curtailment_recovered_mwh | number | MWh        |       |                          | Clipping and curtailment that the same field would have more without it.
        day_ahead_npv             | number | money      |       | NPV planning a day ahead | The NPV if the battery plans one day at a time.
        day_ahead_revenue         | number | money      |       |                          | The life's revenue then.
        mw_per_poi_mw             | number | MWp/MW     | ratio | MWp per MW of connection | The field's size over the connection's.
        land_ha                   | number | ha         | 0.0   | Land used                | Land used.
        captured_price_per_mwh    | number | money/MWh  |       | Captured price           | The life's revenue over its deliverable energy.
        value_per_extra_poi_mw    | number | money/MW   | money | An extra MW of connection adds | What more connection adds, at the margin.
        value_per_extra_ha        | number | money/ha   | money | An extra hectare adds    | What more land adds, at the margin, on the best parcel.
        simplicity_cost           | number |            |       | Keeping it simple costs  | What `max_configurations` and `min_block_mw` take off the objective.
        best_single               | text   |            |       |                          | The best design of one layout, with whatever wind and battery suit it: that layout. For a run's first case.
        best_single_mw            | number | MWp        |       |                          | Its best size.
        best_single_objective     | number |            |       |                          | Its objective.
        solve_seconds             | number | s          |       |                          | From arrays in memory to the proven design.
        profiles_dataset          | text   |            |       |                          | Joins `dataset` in the curated profile tables.
        resolved_study            | text   |            |       |                          | JSON: the study with every default filled in.
        """,
        FLOWS,
    ),
    result(
        "figures",
        "Further figures of each case, one to a row. A figure that does not apply has no row.",
        """
        name  | text   | | One of the names below.
        value | number | | Its value.
        unit  | text   | | Its unit.
        """,
    ),
    result(
        "parameters",
        "The swept values of each case.",
        """
        key          | text   | | The dotted study key.
        value_text   | text   | | The value as text.
        value_number | number | | The value, where it is a number.
        """,
    ),
    result(
        "datasets",
        "The curated data that each case was solved on, so that a report can go back to it.",
        "curated | text | | JSON, for pvmix's own use.",
    ),
    result(
        "inputs",
        "The files and downloads that a case read.",
        """
        source  | text | | Its path or URL.
        sha256  | text | | Hash of its content.
        raw_key | text | | Its copy in the lake.
        """,
    ),
    result("warnings", "What deserves a second look.", "message | text | | The warning."),
)
