"""A design, and the linking variables through which the master and the subproblem speak of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from model.calendar import Floats

# The contracted power of each of a tariff's periods.
CONTRACTS = tuple(f"contracted_mw_{period}" for period in range(1, 7))
# All that a design's value depends on, beside each candidate's MW, with its unit.
LINKING = {
    # 0 where exports have no limit.
    "poi_mw": "MW",
    "import_mw": "MW",
    "inverter_mw_ac": "MW",
    "battery_mw": "MW",
    "battery_mwh": "MWh",
    # The solar field's.
    "total_mw": "MW",
    # 1 if any new generator is built.
    "built": "",
    # Always 1. It carries the part of a value that no size changes.
    "intercept": "",
    **dict.fromkeys(CONTRACTS, "MW"),
    "capex": "money",
    "opex": "money",
}

# Those of no plant at all.
NOTHING = dict.fromkeys(LINKING, 0.0) | {"intercept": 1.0}

Sizes = Mapping[str, float]


def split(point: Floats) -> tuple[Floats, dict[str, float]]:
    """A point, or a cut, as its part for the candidates and that for the linking variables."""
    count = len(LINKING)
    return point[:-count], dict(zip(LINKING, point[-count:].tolist(), strict=True))


@dataclass(frozen=True)
class Design:
    """What is built. `mw` follows the order of the candidates."""

    mw: Floats
    # None where the study has no inverter.
    inverter_mw_ac: float | None = None
    battery_mw: float = 0.0
    battery_mwh: float = 0.0
    # By power period, where the contract is a decision.
    contracted_kw: tuple[float, ...] = ()

    @property
    def is_empty(self) -> bool:
        """Whether there is no new generator. A battery may still stand alone."""
        return not self.mw.any()

    @property
    def built(self) -> float:
        return float(not self.is_empty)
