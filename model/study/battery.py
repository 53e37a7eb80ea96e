"""The battery's section."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from model.study.base import Loss, NonNegative, Number, Section, Years
from model.study.plant import Efficiency


def _as_span(value: Any) -> Any:
    return (value, value) if isinstance(value, int | float) else value


Hours = Annotated[Number, Field(gt=0, le=200)]


class Battery(Section):
    capex_per_mw: NonNegative = 0.0
    """Cost of power, before `capex_factor`."""
    capex_per_mwh: NonNegative = 0.0
    """Cost of energy, before `capex_factor`."""
    opex_per_mw: NonNegative = 0.0
    """Yearly cost of power, before inflation."""
    opex_per_mwh: NonNegative = 0.0
    """Yearly cost of energy, before inflation."""
    round_trip_efficiency: Efficiency
    """Energy out over energy in, split evenly between charging and discharging."""
    hours: Annotated[tuple[Hours, Hours], BeforeValidator(_as_span)] = (0.25, 24.0)
    """The least and the most MWh per MW, or one number. Default: `[0.25, 24]`."""
    usable_depth: Efficiency = 1.0
    """The share of its MWh that may be used."""
    wear_per_mwh: NonNegative = 0.0
    """A cost on each MWh discharged."""
    fade: Loss | tuple[Loss, ...] = 0.0
    """Share of capacity lost in each year, felt from the next: one value, or one per year."""
    replacement_years: tuple[Years, ...] = ()
    """The years of operation at whose end the cells are bought again, and are as new."""
    replacement_per_mwh: NonNegative | None = None
    """Their price then, in nominal money. Default: `capex_per_mwh` times `capex_factor`."""
    capacity_payment_per_mw: NonNegative = 0.0
    """Yearly income for each MW that can be exported."""
    coupling: Literal["ac", "dc"] = "ac"
    """`dc` puts it behind the inverter, where it can store what would be clipped."""
    import_mw: NonNegative = 0.0
    """The most that it may draw from the grid. At 0 it charges from the field alone."""
    import_fee_per_mwh: NonNegative = 0.0
    """Paid on top of the market price for what it draws."""
    dispatch: Literal["optimal", "load_first", "battery_first"] = "optimal"
    """Behind a meter: `load_first` stores the surplus, `battery_first` charges before the load."""
    charge_periods: tuple[str, ...] | None = None
    """The tariff periods in which those two rules may charge. Default: all."""
    discharge_periods: tuple[str, ...] | None = None
    """The tariff periods in which they may discharge. Default: all."""
    mw: NonNegative | None = None
    """Its power. Default: the best."""
    mwh: NonNegative | None = None
    """Its energy. Default: the best."""
    max_mw: NonNegative | None = None
    """The most power that may be built."""

    @model_validator(mode="after")
    def _sizes_fit(self) -> Self:
        least, most = self.hours
        if least > most:
            raise ValueError("hours must be [least, most]; swap them")
        if self.mw is None or self.mwh is None:
            return self
        if not least * self.mw * (1 - 1e-9) <= self.mwh <= most * self.mw * (1 + 1e-9):
            raise ValueError(f"mwh over mw is outside hours, {least:g} to {most:g}; widen hours")
        return self
