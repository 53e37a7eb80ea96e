"""The section of a wind farm."""

import re
from typing import Annotated, Self

from pydantic import Field, model_validator

from model.study.base import BY_NAME, IsPath, Loss, NonNegative, Number, Positive, Section, Year
from model.study.series import Reading

# The name by which contracts and tables know the solar field.
PV = "pv"
DEFAULT_LOSSES = {"wakes": 0.08, "other": 0.13}

Height = Annotated[Number, Field(gt=0, le=500)]


class IsPathOrName(IsPath):
    """Marks a field whose text is a path only if it has a folder or an ending such as `.csv`."""

    @staticmethod
    def is_name(text: str) -> bool:
        return not re.search(r"(?i)[/\\]|\.[a-z]+$", text)


class _WindReading(Reading):
    max_gap_hours: NonNegative = 24.0
    """The longest gap that is filled. A longer one is an error."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.files is None):
            raise ValueError("needs exactly one of file and files")
        return self


class WindProfile(_WindReading):
    unit: str | None = None
    """`W`, `kW`, `MW`, `Wh`, `kWh` or `MWh`, for a farm's own output. Default: the unit in the
    column's title, or else kW per kW."""
    capacity_mw: Positive | None = None
    """The size of the farm whose output that is. Default: the file's own, or `existing_mw`."""


class WindSpeed(_WindReading):
    column: str | None = None
    """The one column of speeds to read. Default: those whose titles give a height."""
    unit: str | None = None
    """`m/s`, `km/h`, `mph` or `kn`. Default: the unit in the column's title, or else m/s."""
    height_m: Height | None = None
    """The height of a column of speeds whose title gives none."""
    shear_exponent: Annotated[Number, Field(ge=0, le=1)] | None = None
    """Raises the speed from the height nearest the hub. Default: each interval's own, from the two
    nearest heights; with one height, 1/7 and a warning."""
    air_density: bool = True
    """Correct the power curve for the density of the air at the hub."""
    elevation_m: Annotated[Number, Field(ge=-500, le=6000)] | None = None
    """The ground's height above the sea, for a file without air pressure. Default: the file's."""
    long_term_mean_m_s: Annotated[Number, Field(gt=0, le=20)] | None = None
    """The long-term mean speed at the hub, to which the record's speeds are scaled."""


class Wind(Section):
    profile: WindProfile | None = None
    """Its net output, in kW per kW."""
    speed: WindSpeed | None = None
    """Wind speeds, from which its output is computed."""
    turbine: Annotated[str, Field(min_length=1), IsPathOrName()] | None = None
    """With `speed`: the name of a reference turbine, or a file with a power curve."""
    hub_height_m: Height | None = None
    """With `speed`: the height of the hub."""
    losses: Loss | Annotated[dict[str, Loss], BY_NAME] | None = None
    """With `speed`: one share, or several by name. Default: `{wakes: 0.08, other: 0.13}`."""
    turbine_mw: Positive | None = None
    """Whole turbines of this size are built. Default: the size of `turbine`, or else any MW."""
    min_mw: NonNegative = 0.0
    """Build at least this much."""
    max_mw: NonNegative | None = None
    """Build at most this much; 0 rules it out."""
    existing_mw: Positive | None = None
    """It is built already, and its CAPEX is sunk. Money is then the gain over it running alone."""
    last_year: Year | None = None
    """With `existing_mw`: the last calendar year in which it runs. Default: the life's."""
    capex_per_mw: NonNegative | None = None
    """Its cost, before `capex_factor`. Needed unless it exists."""
    opex_per_mw: NonNegative = 0.0
    """Its yearly cost, before inflation."""
    opex_per_mwh: NonNegative = 0.0
    """The cost of each MWh that is not curtailed, before inflation."""
    area_ha_per_mw: NonNegative = 0.0
    """The land that its pads and roads take from the field; about 0.3."""
    degradation_yearly: Loss = 0.0
    """Share of output lost in each year, felt from the next."""
    yearly_variability: Loss | None = None
    """Standard deviation of one year's yield, for P90. Default: that of its record."""
    yield_uncertainty: Loss = 0.0
    """Standard deviation of its long-term yield, for P90."""

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        if (self.profile is None) == (self.speed is None):
            raise ValueError("needs exactly one of profile and speed; set the other to null")
        if self.existing_mw:
            if self.min_mw or self.max_mw is not None:
                raise ValueError("existing_mw fixes its size; remove min_mw and max_mw")
        elif self.capex_per_mw is None:
            raise ValueError("needs capex_per_mw, or existing_mw if it is built already")
        elif self.last_year:
            raise ValueError("last_year is for a farm with existing_mw; remove it")
        return self

    @model_validator(mode="after")
    def _speed_has_its_turbine(self) -> Self:
        if self.speed and not (self.turbine and self.hub_height_m):
            raise ValueError(
                "speed needs a turbine and its hub_height_m, such as IEA_Reference_3.4MW_130 at 110"
            )
        given = [k for k in ("turbine", "hub_height_m", "losses") if getattr(self, k) is not None]
        if self.profile and given:
            raise ValueError(f"a profile is net output, used as it is; remove {', '.join(given)}")
        return self

    @property
    def losses_by_name(self) -> dict[str, float]:
        if self.losses is None:
            return DEFAULT_LOSSES
        return self.losses if isinstance(self.losses, dict) else {"losses": self.losses}

    @property
    def reading(self) -> WindProfile | WindSpeed:
        return self.profile or self.speed  # type: ignore[return-value]
