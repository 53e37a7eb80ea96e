"""The section about a support scheme, and the owner's taxes and loan under it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from model.study.base import (
    BY_NAME,
    Loss,
    NonNegative,
    Number,
    Positive,
    Rate,
    Section,
    Share,
    Years,
    check_ends,
)
from model.study.money import Finance


class Band(Section):
    up_to_kw: Positive | None = None
    """The largest plant in this band. The last band has no end."""
    value: Number
    """Holds for the whole of a plant whose size falls in the band, unless a stream blends them."""


def _in_order(bands: tuple[Band, ...]) -> tuple[Band, ...]:
    check_ends([band.up_to_kw for band in bands], "band", "up_to_kw", "value")
    return bands


def _not_negative(bands: tuple[Band, ...]) -> tuple[Band, ...]:
    if any(band.value < 0 for band in bands):
        raise ValueError("no band's value may be below 0")
    return bands


def _fractions(bands: tuple[Band, ...]) -> tuple[Band, ...]:
    if (most := max(band.value for band in bands)) >= 1:
        raise ValueError(f"rates are fractions: write {most / 100:g} for {most:g} %")
    return bands


Bands = Annotated[tuple[Band, ...], Field(min_length=1), AfterValidator(_in_order)]
AmountBands = Annotated[Bands, AfterValidator(_not_negative)]
RateBands = Annotated[AmountBands, AfterValidator(_fractions)]


def plain(value: float | tuple[Band, ...]) -> float:
    """A value of a study whose band has been chosen."""
    if isinstance(value, tuple):
        raise TypeError("the value depends on the plant's size; take the study `in_band` first")
    return value


class Stream(Section):
    energy: Literal["generated", "exported", "self_used", "exchanged"]
    """What is paid for. `exchanged` is the lesser of each month's export and import."""
    per_mwh: Number | Bands
    """The rate in the first year, or its size bands. Below 0 it is a fee."""
    blend: bool = False
    """Each band's rate holds only for the share of the plant that falls in it, as in Germany."""
    factor: NonNegative | Annotated[tuple[NonNegative, ...], Field(min_length=1)] = 1.0
    """Multiplies the energy, as a bonus does: one value, or one per year and then 0."""
    whole_certificates: bool = False
    """Each MWh earns `factor` certificates at `per_mwh` each. A fraction waits for next year."""
    years: Years | None = None
    """How long it is paid. Default: the whole life."""
    escalation: Rate = 0.0
    """Yearly growth of the rate, from the second year on."""
    escalating_share: Share = 1.0
    """The part of the rate that grows."""
    taxable: bool = True
    """Whether `incentives.taxes` fall on it."""

    @model_validator(mode="after")
    def _blends_bands(self) -> Self:
        if self.blend and not isinstance(self.per_mwh, tuple):
            raise ValueError("blend needs size bands in per_mwh; add them, or remove it")
        return self


class Grant(Section):
    fixed: NonNegative | AmountBands = 0.0
    """An amount for any plant that is built, or its size bands."""
    per_kw: NonNegative | AmountBands = 0.0
    """An amount for each kW of the field, or its size bands."""
    capex_share: Share | RateBands = 0.0
    """A share of CAPEX before VAT, or its size bands."""
    max_capex: Positive | None = None
    """The most CAPEX that `capex_share` applies to."""
    years: Years = 1
    """The sum of the three is given in full in each of this many years, from the first."""
    paid_as: Literal["cash", "deduction"] = "cash"
    """Untaxed cash, as a tax credit is too, or a cut in the base of `incentives.taxes`."""


class OwnerTax(Section):
    rate: Loss | RateBands
    """On taxable streams less OPEX and depreciation, or its size bands. Savings are not taxed."""
    deducts_interest: bool = True
    """Whether the interest of `incentives.loan` lowers the base."""
    refunds_losses: bool = True
    """Whether a year's loss saves tax on the owner's other income. If not, it is lost."""


class OwnerLoan(Section):
    capex_share: Share
    """The share of CAPEX with VAT that is borrowed, at the start of operation."""
    interest: Loss
    """A year."""
    years: Years
    """The number of equal yearly instalments."""


class Incentives(Section):
    preset: str | None = None
    """A shipped scheme's name, or a YAML file. The keys beside it are laid over it."""
    description: str = ""
    """The scheme's date and source, and which of its figures are in doubt."""
    max_kw: Positive | None = None
    """The largest plant that the scheme covers."""
    streams: Annotated[dict[str, Stream], BY_NAME] = Field(default_factory=dict)
    """Payments for each MWh, by name."""
    grants: Annotated[dict[str, Grant], BY_NAME] = Field(default_factory=dict)
    """Grants, tax credits and deductions, by name."""
    vat: Loss | RateBands = 0.0
    """Added to CAPEX and not recovered, or its size bands."""
    taxes: Annotated[dict[str, OwnerTax], BY_NAME] = Field(default_factory=dict)
    """The owner's income taxes, by name. They take the place of `finance.tax`."""
    depreciation_years: Years | None = None
    """For `taxes`: a straight line from an asset's first year, cut off when the life ends."""
    loan: OwnerLoan | None = None
    """An annuity loan. Unlike `finance.debt`, it counts in the NPV and so moves the design."""

    @model_validator(mode="after")
    def _deductions_have_a_tax(self) -> Self:
        for name, grant in self.grants.items():
            if grant.paid_as == "deduction" and not self.taxes:
                raise ValueError(f"grants.{name} is a deduction, so it needs `taxes` to lower")
        return self

    def conflict(self, finance: Finance) -> str | None:
        """Why this section cannot stand beside that one."""
        if self.taxes and finance.tax:
            return "`taxes` and finance.tax would tax the same income twice; remove one"
        if self.loan and finance.debt:
            return "`loan` and finance.debt would borrow for the same plant twice; remove one"
        if self.taxes and finance.debt:
            return "`taxes` cannot deduct the interest of finance.debt; use `loan` in its place"
        if self.loan and self.loan.years > finance.lifetime_years:
            return "loan.years is longer than finance.lifetime_years; shorten the loan"
        return None
