"""The section of a wind farm."""

from typing import Annotated, Self

from pydantic import model_validator

from model.study.base import BY_NAME, Loss, NonNegative, Positive, Section, Year
from model.study.series import Reading

# The name by which contracts and tables know the solar field.
PV = "pv"


class WindProfile(Reading):
    pass


class WindSpeed(Reading):
    pass


class Wind(Section):
    profile: WindProfile | None = None
    """Its net output, in kW per kW."""
    speed: WindSpeed | None = None
    """Wind speeds, from which its output is computed."""
    turbine: str | None = None
    """With `speed`: the name of a reference turbine, or a file with a power curve."""
    hub_height_m: Positive | None = None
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
