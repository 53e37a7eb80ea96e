"""The sections about the land and the tables of modules that stand on it."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from model.study.base import File, Loss, NonNegative, Number, Section, Whole, listed

Structure = Literal["fixed", "east_west", "single_axis", "vertical_axis", "dual_axis"]
Names = Annotated[tuple[str, ...], BeforeValidator(listed), Field(min_length=1)]
Distance = Annotated[Number, Field(ge=0, le=5000)]
Count = Annotated[Whole, Field(ge=1, le=1000)]

DEFAULT_SETBACK_M = 5.0


class Exclusion(Section):
    file: File | None = None
    """The file that has it. Default: the parcel's own."""
    feature: Names | None = None
    """The names of its shapes, or of their folder or layer. Default: all that the file has."""
    buffer_m: Distance = 0.0
    """Also keep this far from it. A line or a point needs this."""

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if not (self.file or self.feature):
            raise ValueError("needs a file, or a feature of the parcel's own file")
        return self


class Roads(Section):
    width_m: Annotated[Number, Field(gt=0, le=50)]
    """The width of each road, which runs across the rows."""
    every_m: Annotated[Number, Field(ge=20, le=5000)]
    """The longest row between two roads. It is rounded down to whole tables, at least one."""


class Parcel(Section):
    area_ha: NonNegative | None = None
    """Its area, where there is no outline."""
    file: File | None = None
    """Its outline: KML, KMZ, GeoJSON, or with the `gis` extra a Shapefile or a GeoPackage."""
    feature: Names | None = None
    """The names of its shapes in that file. Default: all that are not exclusions."""
    setback_m: Distance = DEFAULT_SETBACK_M
    """The strip that stays free along its edge and around its exclusions, as for a fence and a
    perimeter road."""
    exclusions: dict[str, Exclusion] = Field(default_factory=dict)
    """What must stay free, by the reason that the plan should give. Shapes in the parcel's file
    with "exclusion" or "keep out" in their name stay free without being listed."""
    roads: Roads | None = None
    """Roads inside the field."""
    terrain: File | None = None
    """A GeoTIFF of heights, for each structure's `max_slope`. It needs the `gis` extra."""
    structures: tuple[Structure | Literal["wind"], ...] | None = None
    """The structures that may stand on it, with `wind` for turbines. Default: all."""

    def allows(self, structure: str) -> bool:
        return self.structures is None or structure in self.structures

    @model_validator(mode="after")
    def _is_an_area_or_an_outline(self) -> Self:
        if (self.area_ha is None) == (self.file is None):
            raise ValueError("needs either area_ha or a file, and not both; set one to null")
        for key in ("feature", "exclusions", "roads", "terrain"):
            if getattr(self, key) and not self.file:
                raise ValueError(f"{key} needs an outline; give a file in place of area_ha")
        return self


class Slopes(Section):
    north: Loss | None = None
    """For ground that falls towards the north."""
    south: Loss | None = None
    """Towards the south."""
    east: Loss | None = None
    """Towards the east."""
    west: Loss | None = None
    """Towards the west."""


class Table(Section):
    modules: Annotated[tuple[Count, ...], BeforeValidator(listed), Field(min_length=1)] | None = (
        None
    )
    """The modules on one table, or several sizes of it. Default: 84, 56 and 28 for `single_axis`,
    56 for the two sides of `east_west`, and else 28."""
    modules_up: Annotated[Whole, Field(ge=1, le=12)] | None = None
    """The modules from a table's lower edge to its upper one. Default: 1 for `single_axis`, 4 for
    `vertical_axis` and `dual_axis`, and else 2."""
    orientation: Literal["portrait", "landscape"] = "portrait"
    """In `portrait`, a module's long side runs up the table."""
    module_gap_m: Annotated[Number, Field(ge=0, le=1)] = 0.02
    """The space between two modules."""
    drive_m: Annotated[Number, Field(ge=0, le=20)] | None = None
    """The length that a table has beside its modules. Default: 1 for `single_axis`, and else 0."""
    gap_m: Annotated[Number, Field(ge=0, le=50)] | None = None
    """The space between two tables of a row. Default: 1 for `single_axis`, and else 0.5."""
    max_slope: Loss | Slopes | None = None
    """The steepest ground that it takes, as rise over run: one value, or one for each direction.
    It applies to the parcels that have `terrain`."""


_PLAIN = Table(modules=(28,), modules_up=2, drive_m=0, gap_m=0.5)
_USUAL = {
    "fixed": _PLAIN,
    "east_west": _PLAIN.changed("modules", to=(56,)),
    "single_axis": Table(modules=(84, 56, 28), modules_up=1, drive_m=1, gap_m=1),
}


def table_of(tables: dict[Structure, Table], structure: str) -> Table:
    """With every default filled in."""
    usual = _USUAL.get(structure, _PLAIN.changed("modules_up", to=4))
    given = next((table for name, table in tables.items() if name == structure), Table())
    return usual.model_copy(update={key: value for key, value in given if value is not None})
