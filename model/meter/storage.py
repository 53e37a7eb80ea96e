"""A site as its battery sees it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from model.calendar import Floats
from model.dispatch.kernel import Plant
from model.offtake.retail.bill import Bill
from model.plant.storage import Bus

if TYPE_CHECKING:
    from model.offtake.retail.meter import Site


class SiteBus:
    def __init__(self, site: "Site", bill: Bill) -> None:
        assert site.problem.study.battery
        self.battery, self._bill = site.problem.study.battery, bill
        self.bus = Bus(site.problem, self.battery)
        self._load_mw = site.demand.mwh / site.problem.step_hours
        self.has_export_limit = bool(bill.takes_export.any() and np.isfinite(site.problem.poi_mw))

    def year(
        self, size: Mapping[str, float], field_mw: Floats, y: int
    ) -> tuple[Plant, Floats, Floats, Floats, Floats]:
        """The kernel's arguments: plant, field, load, and the prices to sell and to buy."""
        takes, plant = self._bill.takes_export[y], self.bus.plant(size, y)
        if not self.has_export_limit:
            beyond_reach_mw = 2 * (float(field_mw.max()) + plant.power) + 1e-3
            plant = plant._replace(export_limit=beyond_reach_mw * bool(takes.any()))
        on_used, on_sold = self._bill.premiums
        buy = self._bill.import_price[y] + on_used[y]
        sell = self._bill.export_price[y] + on_sold[y]
        if self.battery.import_mw:
            # Energy from the grid earns no incentive, so none may tempt the battery to buy it.
            sell = np.minimum(sell, np.maximum(self._bill.export_price[y], max(buy.min(), 0)))
        # A negative price keeps the battery and the field from exporting where the site may not.
        sell = np.where(takes, sell, np.minimum(buy, 0) - 1.0)
        return plant, field_mw, self._load_mw, sell, buy
