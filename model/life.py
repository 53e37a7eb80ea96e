"""A plant's life on the calendar. One that starts after January has a part year at each end.

Terms, ageing and inflation count years of operation, from the start. Prices, dispatch, cash and tax
go by calendar years. This turns the first into the second.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model import calendar
from model.calendar import Floats, Ints


@dataclass(frozen=True)
class Life:
    years: int = 1
    first_month: int = 1

    @property
    def has_part_years(self) -> bool:
        return self.first_month > 1

    @property
    def calendar_years(self) -> int:
        return self.years + self.has_part_years

    @cached_property
    def shares(self) -> Floats:
        """The part of each calendar year in which the plant runs."""
        return self.accrued(np.ones(self.years))

    @property
    def whole(self) -> slice:
        """The calendar years that it runs through."""
        return slice(1, -1) if self.has_part_years else slice(None)

    def accrued(self, by_year: Floats) -> Floats:
        """Amounts that build up evenly over each year of operation, by calendar year."""
        if not self.has_part_years:
            return by_year
        later = (self.first_month - 1) / 12
        return np.convolve(by_year, [1 - later, later])

    def mean(self, by_year: Floats) -> Floats:
        """Levels that hold through each year of operation, as each calendar year's mean."""
        return self.accrued(by_year) / self.shares

    def at_ends(self, by_year: Floats) -> Floats:
        """Amounts due at the end of each year of operation, by calendar year."""
        return np.r_[0.0, by_year] if self.has_part_years else by_year

    def by_year_of_operation(self, by_month: Floats) -> Floats:
        """From amounts by [calendar year, month]."""
        months = by_month.ravel()[self.first_month - 1 :][: 12 * self.years]
        return months.reshape(-1, 12).sum(axis=1)

    def year_of(self, step_minutes: int) -> Ints:
        """The year of operation, from 1, by [calendar year, slot]; one column where that serves."""
        year = np.arange(1, self.calendar_years + 1)[:, None]
        if self.has_part_years:
            year = year - (calendar.month_of_slot(step_minutes) < self.first_month - 1)
        return year

    def within(self, by_slot: Floats, step_minutes: int) -> Floats:
        """Values by [calendar year, slot], with NaN before the start and after the end."""
        if not self.has_part_years:
            return by_slot
        year = self.year_of(step_minutes)
        return np.where((year < 1) | (year > self.years), np.nan, by_slot)
