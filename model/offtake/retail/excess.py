"""The penalty for importing more than the contracted power."""

import numpy as np

from model.calendar import Floats, Ints
from model.offtake.retail.netting import share
from model.plant.clock import Clock
from model.study.tariff import Excess

METERING_HOURS = 0.25


class Penalty:
    """That of one power period, before tax, in the months in which the period occurs."""

    def __init__(self, terms: Excess, price_per_kw: float, steps: Ints, clock: Clock) -> None:
        self.steps = steps
        self.months, self._starts, self.month_of_step = np.unique(
            clock.month[steps], return_index=True, return_inverse=True
        )
        self.is_maximum = terms.method == "maximum"
        self.allowance = 1 + terms.tolerance
        self.kw_per_mwh = 1000 / clock.hours[steps]
        # A longer step stands for several equal readings.
        self._readings = clock.hours[steps] / METERING_HOURS
        days = np.round(clock.by_month(clock.hours) / 24)[self.months]
        self.price = price_per_kw * (days if terms.per_day else np.ones(len(days)))

    def demand_kw(self, imported_mwh: Floats) -> Floats:
        """By [year, step of this period]."""
        return imported_mwh.take(self.steps, axis=1) * self.kw_per_mwh

    def cost(self, demand_kw: Floats, contracted_kw: float) -> Floats:
        """By [year, month of this period]."""
        return self.price * self._charged_kw(self._over_kw(demand_kw, contracted_kw))

    def slopes(self, demand_kw: Floats, contracted_kw: float) -> tuple[Floats, Floats]:
        """A year's rise per MWh imported in each of the period's steps, and per kW contracted."""
        over_kw = self._over_kw(demand_kw, contracted_kw)
        charged_kw = self._charged_kw(over_kw)
        if self.is_maximum:
            # Equal peaks share the slope.
            weight = ((over_kw > 0) & (over_kw == charged_kw[:, self.month_of_step])) * 1.0
            whole = np.add.reduceat(weight, self._starts, axis=1)
        else:
            weight, whole = over_kw * self._readings, charged_kw
        price = share(np.broadcast_to(self.price, whole.shape), whole)
        per_kw = weight * price[:, self.month_of_step]
        return per_kw * self.kw_per_mwh, -self.allowance * per_kw.sum(axis=1)

    def _over_kw(self, demand_kw: Floats, contracted_kw: float) -> Floats:
        return np.maximum(demand_kw - self.allowance * contracted_kw, 0)

    def _charged_kw(self, over_kw: Floats) -> Floats:
        if self.is_maximum:
            return np.maximum.reduceat(over_kw, self._starts, axis=1)
        return np.sqrt(np.add.reduceat(over_kw**2 * self._readings, self._starts, axis=1))
