"""The sections that say where the site is and where its weather and prices come from."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.calendar import Floats
from model.study.base import (
    File,
    Files,
    Loss,
    NonNegative,
    Number,
    Positive,
    Section,
    Share,
    Shift,
    Year,
    Zone,
    spread,
)

DEFAULT_LOSS = 0.14


class Site(Section):
    latitude: Annotated[Number, Field(ge=-90, le=90)]
    """Degrees, south negative."""
    longitude: Annotated[Number, Field(ge=-180, le=180)]
    """Degrees, west negative."""
    timezone: Zone | None = None
    """The local clock, such as `Europe/Madrid`. Files that state no zone are read in it."""
    albedo: Share | Annotated[tuple[Share, ...], Field(min_length=12, max_length=12)] = 0.2
    """The share of light that the ground reflects: one value, or one per month."""
    land_overhead: Annotated[Number, Field(ge=0, le=5)] = 0.0
    """Roads, fences and margins, as a share of the rows' land, where that comes from `gcr`."""


class Pvgis(Section):
    first_year: Year
    """First year to download."""
    last_year: Year
    """Last year to download. PVGIS 5.3 has 2005 to 2023."""
    per_configuration: bool = False
    """Ask PVGIS for each configuration's own power, instead of computing it from one download."""
    version: Literal["5.3", "5.2"] = "5.3"
    """The PVGIS release."""
    database: str | None = None
    """Radiation database, such as `PVGIS-ERA5`. By default PVGIS picks one for the region."""
    base_url: str | None = None
    """Where the API lives. Default: the `PVMIX_PVGIS_URL` variable, else the JRC's service."""

    @model_validator(mode="before")
    @classmethod
    def _version_as_text(cls, data: object) -> object:
        if isinstance(data, dict) and isinstance(data.get("version"), float):
            return data | {"version": str(data["version"])}
        return data

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.first_year > self.last_year:
            raise ValueError("first_year is after last_year; swap them")
        return self


class Losses(Section):
    soiling: Loss | Annotated[tuple[Loss, ...], Field(min_length=12, max_length=12)] = 0.0
    """Light lost to dirt on the front: one share, or one per month."""
    mismatch: Loss = 0.0
    """Share lost to unequal modules."""
    wiring: Loss = 0.0
    """Share lost in cables."""
    availability: Loss = 0.0
    """Share lost to outages: 0.01 for a plant that is 99 % available."""
    transformer: Loss = 0.0
    """Share lost in transformers."""

    @model_validator(mode="after")
    def _is_a_loss(self) -> Self:
        if self.availability > 0.5:
            raise ValueError(f"availability is the share lost; write {1 - self.availability:.4g}")
        return self


class WeatherPlane(Section):
    tilt_deg: Annotated[Number, Field(ge=0, le=90)]
    """Its tilt."""
    azimuth_deg: Annotated[Number, Field(ge=0, le=360)]
    """Its compass bearing, 180 being south."""


class Resource(Section):
    pvgis: Pvgis | None = None
    """Download the weather from PVGIS."""
    weather_files: Files | None = None
    """Weather, from files or globs."""
    weather_plane: WeatherPlane | None = None
    """The fixed plane of the light in `weather_files`, where it is tilted and they do not say how.
    The light is turned back to the horizontal."""
    profiles: File | None = None
    """A table of kW per kWp with one column per configuration, stamped at interval start."""
    monthly_kwh_per_kwp: (
        Annotated[tuple[NonNegative, ...], Field(min_length=12, max_length=12)] | None
    ) = None
    """Twelve net yields, for a site whose load is also monthly."""
    timezone: Zone | None = None
    """The zone of `profiles`, or of plain `weather_files`, that state none. Default: the site's."""
    shift_minutes: Shift = 0
    """Added to the source's stamps, where its light is out of step with the sun. A warning gives
    the value. It does not move a configuration's own `profile_files`."""
    shape_years: Annotated[tuple[Year, ...], Field(min_length=1)] | None = None
    """The weather years to optimise on. Default: the latest three."""
    system_loss: Loss | None = None
    """Share lost, where power is computed from weather; files of power are net. Default: 0.14."""
    losses: Losses | None = None
    """Itemised losses, instead of `system_loss`. The inverter's is `inverter.efficiency`."""
    max_gap_hours: NonNegative = 24.0
    """The longest gap in weather or power that is filled. A longer one is an error."""
    normalise: bool = True
    """Scale each shape year to the long-term (P50) yield. `false` keeps each year's own."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if len(named := self.sources) > 1:
            raise ValueError(f"names {' and '.join(named)}; keep one and set the rest to null")
        if self.timezone and not (self.profiles or self.weather_files):
            raise ValueError("timezone describes a table of profiles or of weather; remove it")
        if self.weather_plane and not self.weather_files:
            raise ValueError("weather_plane describes weather_files; add them, or remove it")
        if self.shift_minutes and not (self.pvgis or self.weather_files or self.profiles):
            raise ValueError(
                "shift_minutes moves pvgis, weather_files or profiles; remove it. A "
                "configuration's own files take profile_shift_minutes"
            )
        if self.losses and self.system_loss is not None:
            raise ValueError("has both system_loss and losses; set one of them to null")
        if self.losses and self.pvgis and self.pvgis.per_configuration:
            raise ValueError("PVGIS's own power takes one system_loss; remove losses")
        return self

    @property
    def sources(self) -> list[str]:
        keys = ("pvgis", "weather_files", "profiles", "monthly_kwh_per_kwp")
        return [key for key in keys if getattr(self, key)]

    @property
    def flat_loss(self) -> float:
        return DEFAULT_LOSS if self.system_loss is None else self.system_loss

    @property
    def soiling_by_month(self) -> Floats:
        return spread(self.losses.soiling if self.losses else 0.0, 12)

    @property
    def electrical_losses(self) -> dict[str, float]:
        if self.losses:
            return self.losses.model_dump(exclude={"soiling"})
        return {"system loss": self.flat_loss}


class Solver(Section):
    method: Literal["decomposition", "full"] = "decomposition"
    """`full` writes out every hour: the same optimum, far more slowly."""
    gap: Annotated[Number, Field(ge=1e-9, le=0.1)] = 1e-6
    """Relative gap at which a design counts as proven. A gap under 1 in money always does."""
    time_limit_seconds: Positive | None = None
    """For each case, with its side questions. A solve that it stops is `best_found`."""
    export: File | None = None
    """Write the `full` model to this `.lp` or `.mps` file."""

    @model_validator(mode="after")
    def _exportable(self) -> Self:
        if self.export and self.method != "full":
            raise ValueError("export needs `method: full`")
        if self.export and not self.export.lower().endswith((".lp", ".mps")):
            raise ValueError("export must end in .lp or .mps")
        return self


class Output(Section):
    hourly: bool | None = None
    """Write the `hourly` table. Default: only for a single case of up to 5 million intervals."""
