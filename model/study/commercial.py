"""The sections about how energy is sold, and about risk."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import BY_NAME, Loss, NonNegative, Number, Rate, Section, Share, Whole, Years


class Contract(Section):
    type: Literal["ppa", "baseload_ppa", "cfd", "floor", "tolling"]
    """Pay-as-produced, a fixed MW in every hour, a two-way contract for difference, a floor, or a
    share of the battery let to another party or held for reserve."""
    price_per_mwh: Number | None = None
    """The fixed price, strike or floor in the contract's first year. Not for `tolling`."""
    price_per_mw_year: NonNegative | None = None
    """For `tolling`: the yearly price of each MW that is let, in the contract's first year."""
    share: Share | None = None
    """The share of output or battery that it covers. Default: all. Not for `baseload_ppa`."""
    mw: NonNegative | None = None
    """The MW that a `baseload_ppa` delivers."""
    years: Years | None = None
    """Its term. Default: to the end of the life."""
    start_year: Years = 1
    """The year of operation in which it starts."""
    escalation: Rate = 0.0
    """Yearly growth of its price."""
    metered_at: Literal["connection", "generator"] = "connection"
    """At `generator`, it settles the difference from the market's price on what is generated and
    not curtailed. All exports then earn the market's price, so a battery trades freely."""
    generators: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """With `metered_at: generator`: `pv`, and names under `wind`. Default: all."""

    @model_validator(mode="after")
    def _has_its_volume(self) -> Self:
        if self.type == "baseload_ppa" and (self.mw is None or self.share is not None):
            raise ValueError("a baseload_ppa takes mw, and no share")
        if self.type != "baseload_ppa" and self.mw is not None:
            raise ValueError(f"a {self.type} takes a share, not mw")
        own, other = "price_per_mwh", "price_per_mw_year"
        own, other = (other, own) if self.type == "tolling" else (own, other)
        if getattr(self, own) is None or getattr(self, other) is not None:
            raise ValueError(f"a {self.type} contract takes {own}, and no {other}")
        if self.is_at_generator and self.type in ("baseload_ppa", "tolling"):
            raise ValueError(f"a {self.type} contract follows no meter; remove metered_at")
        if self.generators and not self.is_at_generator:
            raise ValueError("generators needs `metered_at: generator`; add it")
        return self

    @property
    def is_at_generator(self) -> bool:
        return self.metered_at == "generator"

    def covers(self, generator: str) -> bool:
        return self.generators is None or generator in self.generators

    def is_active(self, year: int) -> bool:
        """Whether it runs in a year of operation, the first being 1."""
        return self.start_year <= year and (not self.years or year < self.start_year + self.years)

    @property
    def covered_share(self) -> float:
        """Of the output."""
        if self.type in ("baseload_ppa", "tolling"):
            return 0.0
        return 1.0 if self.share is None else self.share

    @property
    def tolled_share(self) -> float:
        """Of the battery."""
        if self.type != "tolling":
            return 0.0
        return 1.0 if self.share is None else self.share


class Sales(Section):
    guarantees_per_mwh: NonNegative | tuple[NonNegative, ...] = 0.0
    """Guarantees of origin, for each MWh sold: one value, or one per year. Beside a battery that
    charges from the grid, they are paid on what is generated and not curtailed."""
    fees_per_mwh: NonNegative | tuple[NonNegative, ...] = 0.0
    """Market, balancing and grid fees, for each MWh sold: one value, or one per year."""
    revenue_tax: Loss = 0.0
    """Share of gross revenue, before fees, that is paid as tax."""


class Risk(Section):
    cvar_share: Annotated[Number, Field(ge=1e-6, le=1)] = 0.2
    """CVaR is the mean of this worst share of the scenarios."""
    weight: Share = 0.0
    """The objective is `(1 − weight) · mean + weight · CVaR`."""
    frontier_points: Annotated[Whole, Field(ge=0, le=101)] = 5
    """Also solve at this many weights from 0 to 1. For a run's first case."""
    regret: bool = True
    """Also solve each scenario on its own. For a run's first case."""
    yield_uncertainty: Annotated[dict[str, Loss], BY_NAME] = Field(default_factory=dict)
    """Independent standard deviations of long-term yield by name, as `{resource: 0.03}`."""
    yearly_variability: Loss | None = None
    """Standard deviation of one year's yield. Default: that of the weather record."""
