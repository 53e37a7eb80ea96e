"""The tables about parcels that have an outline."""

# ruff: noqa: E501

from publish.schema.common import result
from publish.schema.curated import curated

TABLES = (
    result(
        "land_fit",
        "For a run's first case: what each candidate alone can fit on each outline that allows it.",
        """
        parcel      | text    |          |      |       | The parcel.
        candidate   | text    |          |      |       | The candidate.
        pitch_m     | number  | m        |      | Pitch | From one row to the next.
        modules     | integer |          | 0    |       | The modules that fit.
        fit_mw      | number  | MWp      |      | Fits  | Their power, which is the candidate's limit there.
        fill_factor | number  | fraction | 0%   | Fill  | Their area, over the parcel's area times the ground cover ratio.
        """,
    ),
    result(
        "blocks",
        "For a run's first case: each candidate that is built on each outline.",
        """
        parcel    | text    |     |   |        | The parcel.
        candidate | text    |     |   |        | The candidate.
        chosen_mw | number  | MWp |   | Chosen | What the design puts there.
        drawn_mw  | number  | MWp |   | Drawn  | What the drawing has room for, in whole tables.
        tables    | integer |     | 0 |        | The tables that are drawn.
        modules   | integer |     | 0 |        | Their modules.
        pitch_m   | number  | m   |   | Pitch  | From one row to the next.
        """,
    ),
    result(
        "plan",
        "For a run's first case: the shapes of its drawing.",
        """
        parcel       | text    |    |      |      | The parcel.
        layer        | text    |    |      |      | `outline`, `exclusion`, `setback`, `slope`, `road` or `tables`.
        name         | text    |    |      |      | An exclusion's reason, the structure for which a slope is too steep, or the candidate.
        modules_each | integer |    | 0    |      | For `tables`: the modules on each of its polygons.
        area_ha      | number  | ha | 0.00 | Area | Its area in plan.
        wkt          | text    |    |      |      | A multipolygon in WGS 84. Across the date line, its longitudes run on past 180°.
        """,
    ),
    curated(
        "land_shapes",
        "Each outline as repaired, with what is taken off it.",
        """
        parcel    | text   |         | The parcel.
        longitude | number | degrees | Of its centre.
        latitude  | number | degrees | Of its centre.
        layer     | text   |         | `outline`, `exclusion` or `slope`.
        name      | text   |         | As in `plan`.
        wkt_m     | text   | m       | Its shape east and north of the centre, on the azimuthal equidistant projection.
        """,
    ),
)
