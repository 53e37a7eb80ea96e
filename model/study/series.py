"""The sections that name time series: prices and load."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from model.study.base import (
    File,
    Files,
    NonNegative,
    Number,
    Positive,
    Rate,
    Section,
    Share,
    Year,
    Zone,
)


class Reading(Section):
    """Files, and the options that settle what they leave in doubt."""

    file: File | None = None
    """The file."""
    files: Files | None = None
    """Several files, folders or globs, read as one series."""
    timezone: Zone | None = None
    """The zone of stamps that carry no offset. Default: the format's own, else the site's."""
    column: str | None = None
    """The column or series to read, where the file has several."""
    unit: str | None = None
    """The values' unit, where the file does not state it. Prices: `per_mwh` (the default),
    `per_kwh` or `cents_per_kwh`. Load: `Wh`, `kWh`, `MWh`, `W`, `kW` or `MW`."""
    stamps: Literal["start", "end"] | None = None
    """Which end of its interval a stamp marks. Default: what the format or the file shows."""
    clock: Literal["elapsed", "wall"] | None = None
    """How a file with 24 hours in every day runs where clocks change: `elapsed` ignores summer
    time and `wall` follows it. Default, with a warning: `elapsed` if undated, else `wall`."""
    year: Year | None = None
    """The year of a file that has no dates."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a file whose numbers all look like `1.234`."""
    date_order: Literal["day_first", "month_first"] | None = None
    """How to read `01/02/2024`, for a file whose dates leave it open."""
    max_gap_hours: NonNegative = 3.0
    """The longest gap that is filled. A longer one is an error."""

    @property
    def patterns(self) -> tuple[str, ...]:
        return (self.file,) if self.file else self.files or ()


Day = Annotated[tuple[Number, ...], Field(min_length=24, max_length=24)]


class PriceCurve(Section):
    baseload_per_mwh: Number | dict[Year, Number]
    """The year's mean price: one number, or `{year: price}`, straight between the years given."""
    shape: Annotated[tuple[Day, ...], Field(min_length=1, max_length=12)] | None = None
    """Relative prices by local hour: 12 rows (or one) of 24, scaled to a mean of 1. Default: an
    illustrative shape with a midday dip."""
    midday_dip: Annotated[Number, Field(ge=0, le=2)] = 0.6
    """Depth of the default shape's dip in spring, as a share of the price."""


Months = Annotated[tuple[Number, ...], Field(min_length=12, max_length=12)]
Target = Number | Months | Annotated[dict[Year, Number | Months], Field(min_length=1)]


class Targets(Section):
    baseload_per_mwh: Target
    """The mean price: a number, 12 monthly numbers, or either by year, straight between years."""
    capture_rate: Target | None = None
    """The solar-weighted price over the baseload, in the same forms. Default: the file's own."""
    reference: str | None = None
    """The candidate whose output weights the capture rate. Default: a fixed plane that faces the
    equator or, where all power is given, the candidate most like it."""
    add_negative_prices: bool = False
    """Meet the capture rate by a shift that may take more hours below 0. Otherwise no price
    changes its sign."""


class MarketCurves(Section):
    curves: Files
    """Twelve months of the market's offers and bids: files, folders, zips or globs."""
    prices: Files | None = None
    """The prices that the market published for them. Default: each period's dearest accepted
    offer, with a warning."""
    added_solar_mw: NonNegative | Annotated[dict[Year, NonNegative], Field(min_length=1)]
    """The solar MWp that the market has beyond that of the curves, without this plant: one number,
    or `{year: MWp}`, straight between the years given."""
    offer_per_mwh: Number = 0.0
    """The price at which that solar, and this plant, are offered."""
    reference: str | None = None
    """The candidate whose output the added solar follows. Default: as for `targets.reference`."""
    zone: str | None = None
    """The plant's zone, where the curves have several. Default: `ES` in OMIE's."""


class Prices(Reading):
    curve: PriceCurve | None = None
    """A parametric curve, for those who have no forecast."""
    market: MarketCurves | None = None
    """Build a forecast: clear a year of the market's curves again, with more solar each year."""
    targets: Targets | None = None
    """Build a forecast: keep the hourly shape of the file's years, and meet these levels."""
    money_year: Year | None = None
    """The prices are in real money of this year. Index them by `finance.inflation`."""
    weight: NonNegative = 1.0
    """The scenario's weight. Weights are scaled to sum to 1."""
    factor: Positive = 1.0
    """Multiplies every price."""
    weather_year: Year | None = None
    """Pair with this weather year alone, instead of with every shape year."""
    repeat: bool = False
    """Cycle the file's whole years over the life."""
    escalation: Rate = 0.0
    """Yearly growth of prices from `finance.first_year`."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(it is not None for it in (self.file, self.files, self.curve, self.market)) != 1:
            raise ValueError(
                "needs exactly one of file, files, curve and market; set the rest to null"
            )
        if self.market and self.targets:
            raise ValueError("targets would undo what the market's curves give; remove one")
        return self


Shape = Annotated[tuple[NonNegative, ...], Field(min_length=24, max_length=24)]


class Load(Reading):
    yearly_kwh: Positive | None = None
    """Scale the load to this energy a year. A standard profile needs it."""
    monthly_kwh: Annotated[tuple[NonNegative, ...], Field(min_length=12, max_length=12)] | None = (
        None
    )
    """Twelve monthly figures, where there is no meter file."""
    daytime_share: Share | None = None
    """With `monthly_kwh`: the share of each month's load that solar output can serve."""
    weekday_shape: Shape | None = None
    """Without a file: a weekday's 24 local hours in any unit, scaled to `yearly_kwh`."""
    weekend_shape: Shape | None = None
    """The same for Saturday and Sunday. Default: a weekday's."""
