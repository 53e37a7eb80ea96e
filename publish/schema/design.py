"""The result tables about what is built, and what else could be."""

# ruff: noqa: E501

from publish.schema.common import result

TABLES = (
    result(
        "capacity",
        "One row per candidate, built or not.",
        """
        candidate        | text   |           |       |              | The candidate's name.
        configuration    | text   |           |       |              | The configuration it comes from.
        structure        | text   |           |       |              | Its mounting, or `wind`.
        tilt_deg         | number | degrees   | 0.0   | Tilt         | Tilt of the modules, or of a single axis.
        azimuth_deg      | number | degrees   | 0.0   | Azimuth      | Compass bearing.
        gcr              | number | fraction  | 0.00  | Ground cover | Ground cover ratio, where given.
        bifaciality      | number | fraction  | 0.00  |              | Rear efficiency over front.
        p50_kwh_per_kwp  | number | kWh/kWp   | 0     | P50          | Long-term yearly yield.
        area_ha_per_mw   | number | ha/MWp    |       | Land         | Land per MW; 0 where the study gives none.
        capacity_mw      | number | MWp       |       | Built        | What is built, or for existing wind what stands. Wind is in MW.
        land_ha          | number | ha        | 0.0   | Land         | The land it takes.
        entry_gap_per_mw | number | money/MWp | money | Would enter if cheaper by | If left out: the cut in its CAPEX at which it enters. Negative where only a base cost or a limit keeps it out; null where it was not worked out.
        """,
    ),
    result(
        "land",
        "One way to place the design on the parcels.",
        """
        parcel             | text   |          |       |                       | The parcel; `site` for `limits.area_ha`.
        structure          | text   |          |       |                       | A structure allowed on it.
        land_ha            | number | ha       | 0.0   | Land                  | What that structure takes of it.
        value_per_extra_ha | number | money/ha | money | An extra hectare adds | What a larger parcel adds, at the margin.
        """,
    ),
    result(
        "binding_limits",
        "The limits on size and money that the design reaches. For land and the connection, see `cases`.",
        """
        key   | text   | | The limit's key in the study.
        value | number | | Its value, in that key's unit.
        """,
    ),
    result(
        "alternatives",
        "For a run's first case: the best design from one configuration alone, for the nearest few.",
        """
        configuration | text   |          | |     | The only one allowed.
        design        | text   |          | | Best mix within one entry of the study | The design, in words.
        total_mw      | number | MWp      | |     | Its size.
        objective     | number |          | |     | Its objective.
        npv           | number | money    | | NPV | Its NPV.
        irr           | number | fraction | | IRR | Its IRR.
        """,
    ),
    result(
        "size_curve",
        "For a run's first case: the optimum's field made smaller and larger.",
        """
        scale            | number  |       | The factor on every candidate's MW.
        total_mw         | number  | MWp   | The field's size.
        npv              | number  | money | The NPV, with the same inverter and battery.
        is_within_limits | boolean |       | Whether it keeps to every limit.
        """,
    ),
)
