"""A price entry from a market's curves, cleared again with each year's added solar."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import polars as pl

from flows.provenance import fingerprint
from flows.steps.curves import CuratedCurves, archive_each
from flows.steps.raw import Series, archive_files
from ingest.market.year import periods_by_slot
from ingest.prices.forecast import indexed
from ingest.prices.slots import for_year
from ingest.prices.units import Unit, currency_warnings
from model.calendar import Floats
from model.market.book import combined_book
from model.market.clearing import Curves
from model.market.counterfactual import HELD_FIXED
from model.market.year import MarketYear
from model.study import Study
from model.study.series import Prices
from publish.lake.lake import Lake
from publish.tables import market

Patterns = tuple[str, ...]


def curate_year(
    lake: Lake, patterns: Patterns, prices: Patterns | None, zone: str | None, timezone: str | None
) -> Series:
    """The home zone's curves as one `market_curves` file, which any amount of solar can share."""
    price_files = archive_files(lake, prices or ())
    files = archive_each(lake, patterns)
    dataset = fingerprint(files, price_files, zone, timezone)
    if not lake.has_curated("market_curves", dataset):
        curves, parts = CuratedCurves(lake, files, price_files, zone, timezone), []
        for each in curves:
            book = combined_book(each.steps, each.base_price)
            # More supply can only lower a price, so the dearer steps need not be told apart.
            book = replace(book, price=np.minimum(book.price, each.base_price[book.period]))
            ladder = Curves(book, len(each.periods)).ladder
            rows = market.curve_rows(each.periods, each.base_price, ladder)
            parts.append(rows.filter("is_home").drop("zone", "is_home"))
        frame = pl.concat(parts)
        if not frame["start"].is_sorted():
            frame = frame.sort("start", maintain_order=True)
        notes = {key: getattr(curves, key) for key in ("timezone", "currency", "warnings")}
        lake.write_curated("market_curves", dataset, frame, notes)
    warnings = lake.read_curated("market_curves", dataset, ["minutes"])[1]["warnings"]
    return Series(dataset=dataset, files=files + price_files, warnings=warnings)


class Forecast:
    """`solar` is the added solar's MW per MWp by slot. Without it, nothing is added."""

    def __init__(
        self, curves: market.YearOfCurves, study: Study, entry: Prices, solar: Floats | None
    ) -> None:
        assert entry.market
        self._study, self._at_price, finance = study, entry.market.offer_per_mwh, study.finance
        periods, ladder, notes = curves
        start, minutes = periods["start"].to_numpy(), periods["minutes"].to_numpy()
        by_slot = periods_by_slot(start, minutes, notes["timezone"], study)
        self._year = MarketYear(ladder, periods["base_price_per_mwh"].to_numpy(), by_slot)
        given = entry.market.added_solar_mw
        years, mw = zip(
            *sorted(given.items() if isinstance(given, dict) else [(0, given)]), strict=True
        )
        shape = np.zeros(len(by_slot)) if solar is None else solar.clip(0)
        self._added_mw = np.outer(np.interp(finance.years, years, mw), shape)
        growth = entry.factor * (1 + entry.escalation) ** np.arange(len(finance.years))
        self._scale, self.warnings = indexed(growth[:, None], entry, finance)
        unit = Unit(None, notes["currency"] or None, [])
        self.warnings += currency_warnings("market.curves", [unit], study.currency)
        self.warnings.append(f"prices come from one year of curves with more solar. {HELD_FIXED}")

    @cached_property
    def _cleared(self) -> Floats:
        return self._year.prices(self._added_mw, self._at_price)

    def prices(self) -> Floats:
        """Nominal, by [year, slot]."""
        years = zip(self._scale * self._cleared, self._study.finance.years, strict=True)
        return np.array([for_year(row, year, self._study.step_minutes) for row, year in years])

    def fall(self, sold_mw: Floats) -> Floats:
        """What a plant's sales by [year, slot] take off those prices."""
        lowered = self._year.prices(self._added_mw + sold_mw, self._at_price)
        return self._scale * (self._cleared - lowered)
