"""Named items of CAPEX and OPEX, and what their shares add to every other line."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Self

from pydantic import Field, model_validator

from model.study.base import Loss, NonNegative, Section

# The lines that the study's other keys give. An item of the same name adds to its line.
FIELD, WIND, INVERTER, BATTERY, RENT = BUILT_IN = ("field", "wind", "inverter", "battery", "rent")


class Item(Section):
    per_mw: NonNegative = 0.0
    """For each MWp of the solar field."""
    per_mw_ac: NonNegative = 0.0
    """For each MW of the inverter."""
    per_ha: NonNegative = 0.0
    """For each hectare that the new field and turbines take."""
    fixed: NonNegative = 0.0
    """Paid once if any field or wind farm is built."""
    share: Loss | None = None
    """Instead of those: a share of other lines, as for contingency."""
    of: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    """Those lines: other items, `field`, `wind`, `inverter`, `battery`, or for OPEX `rent`.
    Default: all that are not shares."""

    @model_validator(mode="after")
    def _is_an_amount_or_a_share(self) -> Self:
        if self.share is None and self.of:
            raise ValueError("`of` needs a share; add it")
        if self.share is not None and (self.per_mw or self.per_mw_ac or self.per_ha or self.fixed):
            raise ValueError("has both a share and an amount; make them two items")
        return self


def shares_of(items: Mapping[str, Item]) -> dict[str, dict[str, float]]:
    """Each item that is a share, as a multiple of each line that is none."""
    amounts = dict.fromkeys([*BUILT_IN, *(n for n, item in items.items() if item.share is None)])
    bases = {name: item.of or amounts for name, item in items.items() if item.share is not None}
    for name, lines in bases.items():
        if name in BUILT_IN:
            raise ValueError(f"{name} is a line already, so it cannot be a share; rename it")
        if unknown := [line for line in lines if line not in amounts and line not in bases]:
            known = ", ".join(line for line in (*amounts, *bases) if line != name)
            raise ValueError(f"{name} is a share of {unknown[0]}, which is none of {known}")
    found = {line: {line: 1.0} for line in amounts}
    try:
        order = [name for name in TopologicalSorter(bases).static_order() if name in bases]
    except CycleError as error:
        raise ValueError(f"{error.args[1][0]} is a share of itself; change its `of`") from None
    for name in order:
        parts, share = [found[line] for line in set(bases[name])], items[name].share or 0.0
        found[name] = {line: share * sum(p.get(line, 0.0) for p in parts) for line in amounts}
    return {name: found[name] for name in bases}


def markup(items: Mapping[str, Item], line: str) -> float:
    """What a unit of this line costs, with all that are shares of it."""
    return 1 + sum(share.get(line, 0.0) for share in shares_of(items).values()) if items else 1.0


def item_price(items: Mapping[str, Item], key: str) -> float:
    """All items' price for one unit, such as `per_mw`, with the shares of them."""
    return sum(getattr(item, key) * markup(items, name) for name, item in items.items())
