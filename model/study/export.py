"""The section of a connection whose limit varies."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from model.study.base import BY_NAME, Share, Year
from model.study.series import Reading

Day = Annotated[tuple[Share, ...], Field(min_length=24, max_length=24)]


class ExportLimit(Reading):
    unit: str | None = None
    """Not used: the values are shares of `poi_mw`, from 0 to 1."""
    by_month_and_hour: Annotated[tuple[Day, ...], Field(min_length=1, max_length=12)] | None = None
    """Instead of a file: 12 rows (or one) of 24 shares, by month and local hour."""
    last_year: Year | None = None
    """The last calendar year in which the file or that table holds. Default: the life's."""
    by_year: Annotated[dict[Year, Share], Field(min_length=1), BY_NAME] | None = None
    """`{year: share}`. Each holds until the next year given, and the share is 1 before the first.
    It multiplies the file's shares, or those by month and hour."""

    @model_validator(mode="after")
    def _forms_fit_together(self) -> Self:
        if self.unit:
            raise ValueError("its values are shares of poi_mw, from 0 to 1; remove unit")
        within_year = [key for key in ("file", "files", "by_month_and_hour") if getattr(self, key)]
        if len(within_year) > 1:
            raise ValueError(f"has {' and '.join(within_year)}; keep one and set the rest to null")
        if not (within_year or self.by_year):
            raise ValueError("needs a file, by_month_and_hour or by_year")
        if self.last_year and not within_year:
            raise ValueError("last_year ends a file or by_month_and_hour; add one, or remove it")
        if self.by_month_and_hour and len(self.by_month_and_hour) not in (1, 12):
            raise ValueError("by_month_and_hour needs a row for each of 12 months, or one for all")
        return self
