"""The lake's tables. This one list drives the writer, its checks and the data dictionary."""

# ruff: noqa: E501

from publish.schema.table import Column, Table, columns

FORMAT_VERSION = 1

RUN = columns("""
    study   | text | | The study's name.
    run_id  | text | | The run. Join on `runs` to see finished runs only.
""")
CASE = RUN + columns("case_id | integer | | The case's place in the run, from 0.")
DATASET = columns("dataset | text | | Hash of the inputs behind the file, and the file's name.")
SCENARIO = columns("""
    prices       | text    | | The price entry.
    weather_year | integer | | The weather year. A typical year is 2001.
""")
FLOWS = columns("""
    generated_mwh            | number | MWh   | Output of the field, after losses and degradation.
    inverter_loss_mwh        | number | MWh   | Lost to the inverter's efficiency.
    clipped_mwh              | number | MWh   | Lost to the inverter's size.
    curtailed_connection_mwh | number | MWh   | Lost to the connection's limit.
    curtailed_price_mwh      | number | MWh   | Withheld because the price was negative.
    sold_mwh                 | number | MWh   | Exported.
    imported_mwh             | number | MWh   | Drawn from the grid by the battery.
    load_mwh                 | number | MWh   | A site's consumption.
    self_used_mwh            | number | MWh   | The part of it that field and battery serve.
    charged_mwh              | number | MWh   | Put into the battery.
    discharged_mwh           | number | MWh   | Given by the battery.
    market_revenue           | number | money | What is sold, at the market price.
    revenue                  | number | money | Earned, after contracts, fees, the revenue tax, and the battery's purchases, wear and capacity payment. For a site: the saving and the incentives, spread evenly over each year.
    untaxed_revenue          | number | money | The part of a site's revenue that the taxes of `incentives` leave alone.
""")
SIZING = columns("""
    size_kw                   | number | kWp      | The field's size.
    mean_npv                  | number | money    | The NPV's mean.
    npv_deviation             | number | money    | Its standard deviation, with every hour taken as independent.
    loss_chance               | number | fraction | The chance that it is negative.
    capex                     | number | money    | The cost of building.
    generated_kwh             | number | kWh      | A year's output.
    self_sufficiency          | number | fraction | The share of the load that it serves.
    profitability_index       | number |          | NPV plus CAPEX, over CAPEX.
    payback_years             | number | years    | When the discounted total turns positive.
    approximate_payback_years | number | years    | The life over the profitability index.
    monthly_irr               | number | fraction | The internal rate of return, a month.
""")
# The rows of the `figures` table. A released table keeps its columns, so new figures go here.
FIGURES = columns("""
    levelised_revenue_per_mwh | number | money/MWh | A farm's discounted revenue over its discounted deliverable energy: the basis of the LCOE.
    capture_rate              | number | fraction  | A farm's sales at market prices, over what all that it could sell would fetch at each year's mean price.
    curtailed_share           | number | fraction  | The share of the field's output that is clipped or curtailed.
    withheld_mwh              | number | MWh       | The part of the first year's P50 that is withheld at negative prices.
    battery_break_even_share  | number | fraction  | For a run's first case, if it has no battery: the share of the battery's CAPEX at which a small one would pay.
    battery_break_even_hours  | number | h         | That battery's duration.
""")


def _result(name: str, meaning: str, lines: str, *shared: tuple[Column, ...]) -> Table:
    return Table(name, "results", meaning, CASE + columns(lines) + sum(shared, ()))


def _curated(name: str, meaning: str, lines: str) -> Table:
    return Table(name, "curated", meaning, DATASET + columns(lines))


_TABLES = (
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
    _result(
        "cases",
        "One row per case. Energy and revenue are means over the scenarios, summed over the life.",
        """
        label                  | text   |           | What sets the case apart, in words.
        site                   | text   |           | Its entry in `sites`.
        scenario               | text   |           | Its entry in `scenarios`.
        varied                 | text   |           | The key that `sensitivity` moves in it; null for the reference case before it.
        parameters             | text   |           | JSON: the swept keys and their values.
        status                 | text   |           | `optimal`, `best_found`, `evaluated`, `infeasible`, `unbounded` or `failed`.
        message                | text   |           | Why there is no design, where there is none.
        gap                    | number | fraction  | The most by which any design could beat this one.
        objective              | number |           | The value of the study's objective.
        npv                    | number | money     | The project's net present value, after any tax.
        irr                    | number | fraction  | The project's internal rate of return; null if it has none.
        irr_note               | text   |           | Why there is no IRR, or that there are several.
        cvar                   | number | money     | The mean value of the worst `risk.cvar_share` of the scenarios.
        debt                   | number | money     | The loan. Like the next five, evaluated after the design is chosen.
        gearing                | number | fraction  | The loan over CAPEX.
        equity_irr             | number | fraction  | The owners' internal rate of return.
        equity_irr_note        | text   |           | Why there is none, or that there are several.
        min_dscr               | number |           | The lowest debt service cover ratio of the mean cash flows.
        llcr                   | number |           | The loan life cover ratio.
        break_even_ppa_per_mwh | number | money/MWh | The price of a PPA for all output and the whole life, in place of all contracts and of grid charging, at which this design's NPV is zero.
        capex                  | number | money     | The cost of building.
        lcoe_per_mwh           | number | money/MWh | Discounted cost, with the battery's wear, over discounted deliverable energy.
        payback_years          | number | years     | When the undiscounted total turns positive for good.
        discounted_payback_years | number | years   | The same for the discounted total.
        npv_per_capex          | number |           | The NPV for each unit invested.
        total_kw               | number | kWp       | A site's field. This and the next 17 are null without a `load`.
        battery_kw             | number | kW        | Its battery's power.
        battery_kwh            | number | kWh       | Its battery's energy.
        yearly_load_kwh        | number | kWh       | Its consumption in a year.
        first_year_kwh         | number | kWh       | The field's output in the first year.
        bill_before            | number | money     | The first year's bill on today's contract, without a plant.
        bill_after             | number | money     | The first year's bill with the design.
        contract_saving        | number | money     | The part of the difference that a better contract gives without a plant. Not in the NPV.
        self_consumption       | number | fraction  | The share of the first year's output that is used on site.
        self_sufficiency       | number | fraction  | The share of the first year's load that it serves.
        owner_lcoe_per_mwh     | number | money/MWh | The LCOE with the owner's interest and taxes.
        electricity_cost_before_per_mwh | number | money/MWh | The discounted bill over the discounted load, without a plant.
        electricity_cost_after_per_mwh | number | money/MWh | The same with the plant and its costs.
        net_electricity_cost_per_mwh | number | money/MWh | The bill after, less the NPV, over the load. It counts the saving twice.
        embodied_co2_t         | number | t         | Emitted to make the field.
        avoided_co2_t          | number | t         | Not emitted by the grid, over the life.
        carbon_payback_years   | number | years     | The time in which the one makes up for the other.
        energy_payback_years   | number | years     | The time in which the field gives the energy that made it.
        total_mw               | number | MWp       | The field's size.
        inverter_mw_ac         | number | MW        | The inverter's size, where the study has one.
        dc_ac_ratio            | number | MWp/MW    | The field's size over the inverter's.
        battery_mw             | number | MW        | The battery's power.
        battery_mwh            | number | MWh       | The battery's energy.
        battery_cycles_per_year | number |          | Full cycles of its usable energy when new.
        battery_added_npv      | number | money     | The NPV, less that of the best design without a battery.
        curtailment_recovered_mwh | number | MWh    | Clipping and curtailment that the same field would have more without it.
        day_ahead_npv          | number | money     | The NPV if the battery plans one day at a time.
        day_ahead_revenue      | number | money     | The life's revenue then.
        mw_per_poi_mw          | number | MWp/MW    | The field's size over the connection's.
        land_ha                | number | ha        | Land used.
        captured_price_per_mwh | number | money/MWh | The life's revenue over its deliverable energy.
        value_per_extra_poi_mw | number | money/MW  | What more connection adds, at the margin.
        value_per_extra_ha     | number | money/ha  | What more land adds, at the margin, on the best parcel.
        simplicity_cost        | number |           | What `max_configurations` and `min_block_mw` take off the objective.
        best_single            | text   |           | The best candidate on its own, for a run's first case.
        best_single_mw         | number | MWp       | Its best size.
        best_single_objective  | number |           | Its objective.
        solve_seconds          | number | s         | From arrays in memory to the proven design.
        profiles_dataset       | text   |           | Joins `dataset` in the curated profile tables.
        resolved_study         | text   |           | JSON: the study with every default filled in.
        """,
        FLOWS,
    ),
    _result(
        "figures",
        "Further figures of each case, one to a row. A figure that does not apply has no row.",
        """
        name  | text   | | One of the names below.
        value | number | | Its value.
        unit  | text   | | Its unit.
        """,
    ),
    _result(
        "parameters",
        "The swept values of each case.",
        """
        key          | text   | | The dotted study key.
        value_text   | text   | | The value as text.
        value_number | number | | The value, where it is a number.
        """,
    ),
    _result(
        "capacity",
        "One row per candidate, built or not.",
        """
        candidate       | text   |         | The candidate's name.
        configuration   | text   |         | The configuration it comes from.
        structure       | text   |         | Its mounting.
        tilt_deg        | number | degrees | Tilt of the modules, or of a single axis.
        azimuth_deg     | number | degrees | Compass bearing.
        gcr             | number | fraction | Ground cover ratio, where given.
        bifaciality     | number | fraction | Rear efficiency over front.
        p50_kwh_per_kwp | number | kWh/kWp | Long-term yearly yield.
        area_ha_per_mw  | number | ha/MWp  | Land per MW; 0 where the study gives none.
        capacity_mw     | number | MWp     | What is built.
        land_ha         | number | ha      | The land it takes.
        entry_gap_per_mw | number | money/MWp | If left out: the cut in its CAPEX at which it enters. Negative where only a base cost or a limit keeps it out; null where it was not worked out.
        """,
    ),
    _result(
        "land",
        "One way to place the design on the parcels.",
        """
        parcel             | text   |          | The parcel; `site` for `limits.area_ha`.
        structure          | text   |          | A structure allowed on it.
        land_ha            | number | ha       | What that structure takes of it.
        value_per_extra_ha | number | money/ha | What a larger parcel adds, at the margin.
        """,
    ),
    _result(
        "losses",
        "The life's energy from sunlight to sale. Sunlight counts at the modules' rated efficiency.",
        """
        position      | integer |     | The stage's order.
        stage         | text    |     | What happens.
        change_mwh    | number  | MWh | The gain or loss. Sums to the energy sold.
        remaining_mwh | number  | MWh | What is left after it.
        """,
    ),
    _result(
        "cash_flows",
        "Yearly cash flows in nominal money, as means over the scenarios.",
        """
        period         | integer |       | 0 is the start of operation; y is the end of year y.
        year           | integer |       | The calendar year that ends then.
        revenue        | number  | money | Earned.
        capex          | number  | money | Spent on building.
        opex           | number  | money | Spent on running.
        replacements   | number  | money | Spent on later investments.
        end_of_life    | number  | money | Decommissioning, less the residual value.
        grants         | number  | money | Received under `incentives`.
        loan           | number  | money | The loan of `incentives`: drawn, less instalments.
        depreciation   | number  | money | Written off for tax; not cash.
        tax            | number  | money | Income tax of the project without debt.
        net            | number  | money | The project's cash flow.
        discounted_net | number  | money | The same at time 0. Sums to the NPV.
        debt_drawn     | number  | money | Borrowed.
        interest       | number  | money | Interest paid.
        principal      | number  | money | Debt repaid.
        debt_balance   | number  | money | Owed at the period's end.
        dscr           | number  |       | Debt service cover ratio, where any is due.
        equity         | number  | money | The owners' cash flow: `net` and `debt_drawn`, less `interest` and `principal`, plus `tax_saved` and less `reserved` of `financing`.
        """,
    ),
    _result(
        "financing",
        "Where there is debt or a loan: what lies between the project's cash and the owners'.",
        """
        period        | integer |       | As in `cash_flows`.
        year          | integer |       | The calendar year that ends then.
        cfads         | number  | money | Cash flow available for debt service, in the years of the debt's term.
        tax_saved     | number  | money | The tax that the debt's interest saves.
        reserved      | number  | money | Paid into the reserve for replacements; below 0, taken out of it.
        loan_interest | number  | money | The interest in the instalments of the loan of `incentives`.
        """,
    ),
    _result(
        "scenarios",
        "The design's result in each scenario.",
        """
        probability | number | fraction | The scenario's weight.
        npv         | number | money    | The project's NPV in it.
        irr         | number | fraction | The project's IRR in it.
        min_dscr    | number |          | The lowest cover of the common loan.
        own_design  | text   |          | Its own best design. See `risk.regret`.
        own_mw      | number | MWp      | That design's size.
        own_objective | number | money  | That design's value in it.
        regret      | number | money    | That value, less the common design's.
        """,
        SCENARIO,
    ),
    _result(
        "frontier",
        "The optimum at each risk weight. See `risk.frontier_points`.",
        """
        weight   | number | fraction | The weight on CVaR.
        mean     | number | money    | The mean value over the scenarios.
        cvar     | number | money    | The mean of the worst ones.
        design   | text   |          | The design, in words.
        total_mw | number | MWp      | Its size.
        """,
    ),
    _result(
        "alternatives",
        "For a run's first case: the best design from one configuration alone, for the nearest few.",
        """
        configuration | text   |          | The only one allowed.
        design        | text   |          | The design, in words.
        total_mw      | number | MWp      | Its size.
        objective     | number |          | Its objective.
        npv           | number | money    | Its NPV.
        irr           | number | fraction | Its IRR.
        """,
    ),
    _result(
        "size_curve",
        "For a run's first case: the optimum's field made smaller and larger.",
        """
        scale            | number  |       | The factor on every candidate's MW.
        total_mw         | number  | MWp   | The field's size.
        npv              | number  | money | The NPV, with the same inverter and battery.
        is_within_limits | boolean |       | Whether it keeps to every limit.
        """,
    ),
    _result(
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
    _result(
        "bills",
        "A site's bill by local month, as means over the scenarios.",
        """
        stage      | text    |       | `before`: today's contract and no plant. `after`: with the design.
        year       | integer |       | Calendar year.
        month      | integer |       | 1 to 12.
        energy     | number  | money | Charges on energy.
        power      | number  | money | Charges on contracted power.
        excess     | number  | money | Penalties for passing it.
        fixed      | number  | money | Flat fees.
        credit     | number  | money | Taken off for surplus.
        taxes      | number  | money | Taxes that cannot be recovered.
        total      | number  | money | What is paid.
        billed_kwh | number  | kWh   | The energy charged for.
        """,
    ),
    _result(
        "contracted_power",
        "A site's contract, by power period.",
        """
        period           | integer |    | The period's place, from 1.
        today_kw         | number  | kW | The contract in the study.
        without_plant_kw | number  | kW | The best one without a plant, where it is a decision.
        contracted_kw    | number  | kW | The one with the design.
        """,
    ),
    _result(
        "size_map",
        "For a site's first case: its mix at other sizes and other consumptions.",
        """
        yearly_load_kwh | number | kWh   | The load, scaled.
        size_kw         | number | kWp   | The field's size.
        npv             | number | money | The NPV.
        payback_years   | number | years | The simple payback.
        """,
    ),
    _result(
        "uncertainty_choices",
        "For a site's first case: the closed-form optima. See `uncertainty`.",
        """
        choice      | text   |          | From `very cautious` to `very bold`, the ends of the range that pays, and `yours`.
        size_change | number | fraction | Its size against the `expected` optimum's.
        npv_change  | number | fraction | Its mean NPV against that one's.
        """,
        SIZING,
    ),
    Table("uncertainty_curve", "results", "The same figures across sizes.", CASE + SIZING),
    _result(
        "yield_levels",
        "Deliverable energy at the meter: after degradation, the inverter, the battery and the connection, before curtailment for price.",
        """
        level        | integer | %        | The chance of passing it: 50, 75, 90 or 99.
        span_years   | integer | years    | In the first year, or as the mean of the first ten.
        uncertainty  | number  | fraction | The standard deviation behind it.
        mwh_per_year | number  | MWh      | The energy.
        """,
    ),
    _result(
        "monthly",
        "Energy and revenue by UTC month, as means over the scenarios.",
        """
        year  | integer | | Calendar year.
        month | integer | | 1 to 12.
        """,
        FLOWS,
    ),
    _result(
        "price_years",
        "Each price entry by UTC year, in nominal money, before contracts and fees.",
        """
        prices           | text    |           | The price entry.
        year             | integer |           | Calendar year.
        baseload_per_mwh | number  | money/MWh | The mean price.
        capture_rate     | number  | fraction  | The price weighted by the reference's output, over the baseload. Null where the baseload is not above 0, or the study has no hours.
        negative_hours   | number  | hours     | The time for which the price is below 0.
        reference        | text    |           | The plane or candidate whose output weights the capture rate.
        """,
    ),
    _result(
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
    _result(
        "inputs",
        "The files and downloads that a case read.",
        """
        source  | text | | Its path or URL.
        sha256  | text | | Hash of its content.
        raw_key | text | | Its copy in the lake.
        """,
    ),
    _result("warnings", "What deserves a second look.", "message | text | | The warning."),
    _curated(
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
    _curated(
        "profiles",
        "Each candidate's output in the weather years in use, at P50.",
        """
        candidate  | text    |        | The candidate.
        time       | time    | UTC    | Start of the interval.
        kw_per_kwp | float32 | kW/kWp | Mean output, net of losses.
        """,
    ),
    _curated(
        "reference_profile",
        "The output of the plane that weights capture rates, where power is computed from weather.",
        """
        candidate  | text    |        | The plane, in words.
        time       | time    | UTC    | Start of the interval.
        kw_per_kwp | float32 | kW/kWp | Mean output at P50, net of losses.
        """,
    ),
    _curated(
        "p50_coefficients",
        "The factors that bring each weather year to the long-term yield.",
        """
        candidate    | text    | | The candidate.
        weather_year | integer | | The weather year.
        month        | integer | | 1 to 12, in UTC.
        coefficient  | number  | | Long-term mean daily energy over the year's own.
        """,
    ),
    _curated(
        "yields",
        "Each candidate's yield in each complete year of the record.",
        """
        candidate       | text    |         | The candidate.
        weather_year    | integer |         | The year.
        kwh_per_kwp     | number  | kWh/kWp | Its yield over 365 days.
        p50_kwh_per_kwp | number  | kWh/kWp | The long-term yield.
        """,
    ),
    _curated(
        "yield_stages",
        "Each candidate's year from sunlight to its P50 yield.",
        """
        candidate          | text   |         | The candidate.
        stage              | text   |         | What happens.
        change_kwh_per_kwp | number | kWh/kWp | The gain or loss.
        """,
    ),
    _curated(
        "load",
        "The year of a site's load that is used, in the order of its local calendar.",
        """
        time           | time    | UTC     | Start of the interval.
        offset_minutes | integer | minutes | How far the local clock is ahead.
        load_kwh       | number  | kWh     | Consumed in it.
        """,
    ),
    _curated(
        "prices",
        "A price entry over the plant's life, before its `factor`.",
        """
        time          | time   | UTC       | Start of the interval.
        price_per_mwh | number | money/MWh | Nominal price.
        """,
    ),
)
TABLES = {table.name: table for table in _TABLES}
RESULTS = tuple(table.name for table in _TABLES if table.layer == "results")
