"""A comparison with a meter, as the rows that the terminal, the JSON and the page share."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from model.analysis.measured import Comparison
from model.calendar import Bools

Row = dict[str, Any]


@dataclass(frozen=True)
class MeterRun:
    meter: str
    design_mw: dict[str, float]
    # The clock of the hours and months.
    timezone: str
    comparison: Comparison
    # The study's `system_loss`, where that is the key that would take up a bias.
    system_loss: float | None
    warnings: list[str]

    @cached_property
    def all_days(self) -> Row:
        return self._total(np.ones_like(self.comparison.is_normal))

    @cached_property
    def normal_days(self) -> Row:
        return self._total(self.comparison.is_normal)

    def _total(self, hours: Bools) -> Row:
        further, own = self.comparison.further_loss(hours), self.system_loss
        whole = None if further is None or own is None else 1 - (1 - own) * (1 - further)
        return {
            "days": len(np.unique(self.comparison.solar_day[hours])),
            **asdict(self.comparison.errors(hours)),
            "further_loss": further,
            "system_loss": whole,
        }

    @property
    def days_left_out(self) -> list[str]:
        days = np.unique(self.comparison.solar_day[~self.comparison.is_normal])
        return [str(day) for day in days.astype("datetime64[D]")]

    @cached_property
    def by_hour(self) -> list[Row]:
        groups = self.comparison.grouped((self.comparison.local + 29) // 60 % 24)
        return [{"hour": hour, **asdict(each)} for hour, each in groups.items()]

    @cached_property
    def by_month(self) -> list[Row]:
        month = self.comparison.local.astype("datetime64[m]").astype("datetime64[M]")
        groups = self.comparison.grouped(month.astype(np.int64))
        return [
            {"month": str(np.datetime64(at, "M")), **asdict(each)} for at, each in groups.items()
        ]
