"""What a solve returns."""

from dataclasses import dataclass

from model.calendar import Floats
from model.optimize.objective import Objective
from model.plant.sizes import Design
from model.tolerances import ABS_GAP


@dataclass(frozen=True)
class ShadowPrices:
    """Rates of change of the objective at the optimum, with the same tranches in use."""

    per_poi_mw: float | None
    per_ha: dict[str, float]
    # The cut in each candidate's CAPEX at which its next MW would pay, after the room that it takes
    # from the others. NaN where a limit of 0 rules it out.
    entry_gap_per_mw: Floats
    # What a unit of CAPEX takes off the objective.
    per_capex: float


@dataclass(frozen=True)
class Optimum:
    design: Design
    # What `value` and `bound` measure.
    objective: Objective
    value: float
    # No design is worth more than this, unless there is a reason in `why_unproven`.
    bound: float
    shadow_prices: ShadowPrices | None = None
    # The cuts that bind, weighted by their duals. With nothing required, it is a cut itself.
    gradient: Floats | None = None
    why_unproven: str | None = None
    # The best design without the limits on the number and the size of blocks.
    unrestricted: Design | None = None

    def gap(self, tolerance: float) -> float:
        """The most by which a design could be better, as a share. Small change is within any."""
        open_money = max(0.0, self.bound - self.value)
        least = ABS_GAP / tolerance if open_money <= ABS_GAP else ABS_GAP
        return open_money / max(abs(self.value), self.objective.scale, least)
