"""What a solve maximises, and what it returns."""

import time
from dataclasses import dataclass

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import discount_weights
from model.problem import Design
from model.study import Study
from model.study.commercial import Risk
from model.study.money import Finance


@dataclass(frozen=True)
class Goal:
    """A concave value of a design: by default its cash flows after tax, discounted at `rate`."""

    rate: float
    # Pay this for each deliverable MWh instead, with no contracts and no tax.
    energy_price: float | None = None
    # Count this year of operation alone, and no costs.
    only_year: int | None = None
    # Take this much off for each unit of CAPEX.
    capex_charge: float = 0.0
    risk: Risk | None = None
    must_build: bool = False
    # For a goal whose optimum is near 0: the money against which its gap is measured.
    scale: float = 0.0
    # For a goal that is required, not maximised: the least that it may be.
    floor: float = -np.inf

    @property
    def counts_costs(self) -> bool:
        return self.only_year is None

    def weights(self, finance: Finance) -> Floats:
        if self.only_year:
            return 1.0 * (np.array(finance.periods) == self.only_year)
        return discount_weights(finance, self.rate)


def requirements(study: Study) -> list[Goal]:
    limits, life, found = study.limits, study.finance.lifetime_years, []
    if limits.min_irr is not None:
        found.append(Goal(limits.min_irr, floor=0.0))
    if limits.min_yearly_mwh:
        # Output only fades, so the leanest year is the last, or the one before a last leap year.
        years = range(max(life - 1, 1), life + 1)
        found += [Goal(0.0, 1.0, only_year=year, floor=limits.min_yearly_mwh) for year in years]
    return found


@dataclass(frozen=True)
class Margins:
    """Rates of change of the goal at the optimum, with the same structures and tranches in use."""

    per_poi_mw: float | None
    per_ha: dict[str, float]
    # The cut in each candidate's CAPEX at which its next MW would pay, after the room that it takes
    # from the others. NaN where a limit of 0 rules it out.
    entry_gap_per_mw: Floats
    # What a unit of CAPEX takes off the goal.
    per_capex: float


@dataclass(frozen=True)
class Optimum:
    design: Design
    value: float
    # No design is worth more than this.
    bound: float
    margins: Margins | None = None
    # The planes that bind, weighted by their duals. With nothing required, a plane itself.
    gradient: Floats | None = None


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._end = time.perf_counter() + (seconds or np.inf)

    @property
    def seconds_left(self) -> float:
        return max(self._end - time.perf_counter(), 0.0)

    @property
    def is_past(self) -> bool:
        return not self.seconds_left
