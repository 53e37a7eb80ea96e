"""Net metering: exported kWh cancel imported ones."""

import numpy as np

from model.calendar import Floats
from model.study.tariff import Export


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
    """Zero where the whole is."""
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
