"""What the generators bring to the bus, after ageing and their inverters."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.calendar import Bools, Floats
from model.plant.bus import Bus, Output
from model.plant.generator import Inverter
from model.plant.sizes import Sizes


@dataclass(frozen=True)
class Feed:
    """One source's energy, by [year, step]."""

    # By step alone.
    new_mwh: Floats
    generated_mwh: Floats
    # After its inverter's efficiency, and then its size.
    converted_mwh: Floats
    supplied_mwh: Floats
    inverter: Inverter | None


def feeds(
    bus: Bus,
    output: Output,
    mw: Floats,
    size: Sizes,
    weather_year: int,
    *,
    exists: Bools | None = None,
    on_dc: bool = False,
) -> list[Feed]:
    """With `on_dc` the bus lies behind the inverter, which then takes nothing from a source."""
    found = []
    for source, new_mwh in zip(bus.sources, output.mwh(mw, weather_year), strict=True):
        generated = np.outer(source.ageing, new_mwh)
        if exists is not None:
            generated *= exists
        inverter, converted, supplied = None if on_dc else source.inverter, generated, generated
        if inverter:
            most_mwh = max(size[inverter.size] * inverter.mw_per_unit, 0.0) * output.hours
            converted = inverter.converted(generated, most_mwh)
            supplied = np.minimum(converted, most_mwh)
        found.append(Feed(new_mwh, generated, converted, supplied, inverter))
    return found


class Supply:
    """All sources together in one weather year, with what its scenarios can share."""

    def __init__(self, bus: Bus, fed: list[Feed], size: Sizes) -> None:
        self.bus, self.feeds, self.size = bus, fed, size

    @cached_property
    def mwh(self) -> Floats:
        return total([feed.supplied_mwh for feed in self.feeds])

    @cached_property
    def has_room(self) -> Floats:
        """In daylight: 1 where load and connection take all of it, and 0 where they do not."""
        bus = self.bus
        most_mwh = bus.load_mwh[bus.is_lit] + bus.export_mw(self.size) * bus.daylight.hours
        return (self.mwh <= most_mwh).astype(float)

    @cached_property
    def is_clipped(self) -> list[Floats]:
        """For each source: 1 where its inverter is full, and 0 where it is not."""
        return [(feed.converted_mwh > feed.supplied_mwh).astype(float) for feed in self.feeds]


def total(arrays: list[Floats]) -> Floats:
    """Their sum, without the copy that `sum` would make of a single one."""
    return sum(arrays[1:], arrays[0])
