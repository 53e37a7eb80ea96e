"""Exported kWh cancel imported ones: within the hour, or by net metering."""

import numpy as np

from model.calendar import Bools, Floats
from model.plant.clock import Clock
from model.study.tariff import Export, Tariff


class Metering:
    """The spans in which the meter nets its two flows: hours, or else the steps themselves."""

    def __init__(self, tariff: Tariff, clock: Clock) -> None:
        # A site that may not export has nothing to net.
        is_hourly = tariff.hourly_netting and tariff.export.scheme != "none"
        self.steps = max(round(1 / clock.hours[0]), 1) if is_hourly else 1

    def mean(self, by_step: Floats) -> Floats:
        """Each step gets the mean of its interval."""
        if self.steps == 1:
            return by_step
        # Far quicker than a reduction over so short an axis.
        total = sum(by_step[..., at :: self.steps] for at in range(self.steps))
        return np.repeat(np.asarray(total) / self.steps, self.steps, axis=-1)

    def is_short(
        self, flows: dict[str, Floats], drawn_mwh: Floats, most_export_mwh: Floats
    ) -> Bools:
        """The steps of the intervals whose surplus does not cancel all of their imports."""
        spare = np.minimum(flows["sold_mwh"] + flows["curtailed_connection_mwh"], most_export_mwh)
        return self.mean(spare) < self.mean(drawn_mwh)

    def netted(
        self, flows: dict[str, Floats], drawn_mwh: Floats, most_export_mwh: Floats
    ) -> dict[str, Floats]:
        """Surplus that cancels an import counts as used on site, in the step that produced it.

        It is worth exporting at any price, so it may come from what would be curtailed.
        """
        if self.steps == 1:
            return flows
        sold, curtailed = flows["sold_mwh"], flows["curtailed_connection_mwh"]
        spare = np.minimum(sold + curtailed, most_export_mwh)
        moved = spare * np.minimum(share(self.mean(drawn_mwh), self.mean(spare)), 1)
        unsold = np.minimum(moved, sold)
        return flows | {
            "self_used_mwh": flows["self_used_mwh"] + moved,
            "sold_mwh": sold - unsold,
            "curtailed_connection_mwh": np.maximum(curtailed - (moved - unsold), 0),
        }


def netted(terms: Export, imported_mwh: Floats, exported_mwh: Floats) -> Floats:
    """The MWh left to bill, all by [year, month]."""
    net_mwh = imported_mwh - exported_mwh
    if terms.netting == "year":
        # Each month bears the year's balance in proportion to its imports.
        due_mwh = np.maximum(net_mwh.sum(axis=1, keepdims=True), 0)
        return imported_mwh * share(due_mwh, imported_mwh.sum(axis=1, keepdims=True))
    if terms.bank_months and net_mwh.min() < 0 < net_mwh.max():
        return _after_bank(net_mwh.ravel(), terms.bank_months).reshape(net_mwh.shape)
    return np.maximum(net_mwh, 0)


def share(part: Floats, whole: Floats) -> Floats:
    """`part` over `whole`, or 0 where `whole` is 0."""
    return np.divide(part, whole, out=np.zeros(part.shape), where=whole > 0)


def _after_bank(net_mwh: Floats, months: int) -> Floats:
    # As the oldest go first, the bank is all deposits so far less those used or expired.
    deposited = np.cumsum(np.maximum(-net_mwh, 0)).tolist()
    expired = [0.0] * (months + 1) + deposited
    billed = np.maximum(net_mwh, 0)
    gone = 0.0
    for month, due in enumerate(billed.tolist()):
        if due:
            gone = max(gone, expired[month])
            drawn = min(due, deposited[month] - gone)
            gone += drawn
            billed[month] = due - drawn
    return billed
