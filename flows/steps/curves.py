"""Curves: a market's files into the lake, a few at a time, so that a year is never in memory."""

import hashlib
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import PurePath
from typing import Any, TypeVar

import polars as pl

from flows.provenance import fingerprint
from flows.steps.raw import RawFile, archive_files, sources_of
from ingest.market import read_curves
from ingest.market.plain import day_in_name
from ingest.market.series import PublishedPrices
from ingest.market.steps import IBERIA
from ingest.prices.omie import latest_versions
from ingest.sources import Source, find_paths
from ingest.tables import unpacked
from ingest.tables.zones import spelled
from ingest.text import listing
from model import progress
from model.calendar import Floats
from model.errors import InputError
from model.market.book import Steps
from publish.lake.lake import Lake
from publish.tables import market

T = TypeVar("T")
U = TypeVar("U")
_MOST_THREADS = 4
# A base price this near the published one is that price.
_CENT = 0.005
INTRADAY = "is an intraday auction by its name, whose prices are not the day-ahead market's"
NO_PRICES = (
    "no published prices are given, so each base price is the lowest that clears, usually the "
    "dearest accepted offer. It can lie a little under the published one"
)


@dataclass(frozen=True)
class Auctions:
    """One file's, with their base."""

    name: str
    # `start` in UTC minutes, `minutes`, `zone`, and whether that zone `is_home`.
    periods: pl.DataFrame
    steps: Steps
    # The `unit` and `technology` of each step.
    owners: pl.DataFrame
    base_price: Floats


class CuratedCurves:
    """Reads the files into `market_steps`, and checks that they fit together.

    `zone` is the home zone: the one that takes added supply, and whose prices are wanted.
    """

    def __init__(
        self,
        lake: Lake,
        files: list[RawFile],
        price_files: list[RawFile],
        zone: str | None,
        timezone: str | None,
    ) -> None:
        self._lake, self._published, day = lake, None, None
        if price_files:
            self._published = PublishedPrices(sources_of(lake, price_files), timezone)
            timezone, day = self._published.timezone, self._published.first_day
        self._names: dict[str, str] = {}
        # The files that each warning is about.
        self._files_of: dict[str, list[str]] = defaultdict(list)
        self._warnings: list[str] = []
        self._off_published: set[tuple[int, str]] = set()
        notes: dict[str, dict] = {}
        curate = partial(_curate, lake, timezone, day)
        for name, dataset, own in _in_threads(curate, self._sources(files)):
            repeats = ["repeats another file, so it counts once"] * (dataset in notes)
            intraday = [INTRADAY] * ("pibc" in PurePath(name).name.lower())
            for warning in repeats or own["warnings"] + intraday:
                self._files_of[warning].append(name)
            self._names.setdefault(dataset, name)
            notes[dataset] = own
        self.timezone, self.currency = (
            self._shared(notes, "timezone"),
            self._shared(notes, "currency"),
        )
        rows = [(*period, dataset) for dataset, own in notes.items() for period in own["periods"]]
        periods = pl.DataFrame(rows, ["start", "minutes", "zone", "dataset"], orient="row")
        self.zone = _home_zone(sorted(set(periods["zone"])), zone)
        self.periods = periods.sort("start", "zone").with_columns(self._is_home())
        self._check_order()

    def _sources(self, files: list[RawFile]) -> Iterator[Source]:
        latest, warnings = latest_versions([Source(file.name, b"") for file in files])
        self._warnings += warnings
        names = {source.name for source in latest}
        for file in progress.track([it for it in files if it.name in names], "Reading curves"):
            members, warnings = latest_versions(list(unpacked(sources_of(self._lake, [file]))))
            self._warnings += warnings
            yield from members

    def _shared(self, notes: dict[str, dict], key: str) -> str:
        found = {own[key]: self._names[dataset] for dataset, own in notes.items() if own[key]}
        if len(found) > 1:
            files = listing(f"{name} ({value})" for value, name in found.items())
            raise InputError(f"{files}: differ in their {key}; give the files of one market")
        return next(iter(found), "")

    def _is_home(self) -> pl.Expr:
        zones = [self.zone, IBERIA] if self.zone in ("ES", "PT") else [self.zone]
        return pl.col("zone").is_in(zones).alias("is_home")

    def _check_order(self) -> None:
        """No zone may have a period twice, and a gap in the home zone's is told."""
        home = self.periods.filter("is_home")
        for own in (home, *self.periods.partition_by("zone")):
            for (start, minutes, _, first, _), (later, _, _, second, _) in pairwise(own.rows()):
                if later < start + minutes:
                    names = " and ".join(dict.fromkeys(self._names[it] for it in (first, second)))
                    raise InputError(
                        f"{names}: two sets of curves cover {spelled(later)} UTC; keep one"
                    )
        start = home["start"].to_numpy()
        end = start + home["minutes"].to_numpy()
        if (gaps := start[1:] - end[:-1]).any():
            at = int(gaps.nonzero()[0][0])
            self._warnings.append(
                f"curves are missing after {self._names[home['dataset'][at]]}, from "
                f"{spelled(end[at])} to {spelled(start[at + 1])} UTC ({gaps.sum() / 60:,g} hours "
                "in all gaps). Those hours have no price, and are left out of every total"
            )

    def read(self, dataset: str) -> Auctions:
        periods, steps, owners = market.read_steps(self._lake, dataset)
        published = self._published.of(periods) if self._published else None
        steps, base_price = steps.with_base(published)
        if published is not None:
            is_off = abs(base_price - published) > _CENT
            self._off_published.update(periods.filter(is_off).select("start", "zone").rows())
        periods = periods.with_columns(self._is_home())
        return Auctions(self._names[dataset], periods, steps, owners, base_price)

    def __iter__(self) -> Iterator[Auctions]:
        datasets = self.periods["dataset"].unique(maintain_order=True).to_list()
        return map(self.read, progress.track(datasets, "Clearing"))

    @property
    def warnings(self) -> list[str]:
        """They are whole once every file has been read back."""
        found = self._warnings + [
            f"{names[0]}{f' and {len(names) - 1:,} more' * (len(names) > 1)}: {warning}"
            for warning, names in self._files_of.items()
        ]
        if off := self._off_published:
            found.append(
                f"the published price does not clear the curves in {len(off):,} of "
                f"{len(self.periods):,} periods, first at {spelled(min(off)[0])} UTC, so the "
                "nearest that does is used; check that the prices are of the same auction"
            )
        found += self._published.warnings if self._published else [NO_PRICES]
        return list(dict.fromkeys(found))


def _in_threads(work: Callable[[T], U], items: Iterator[T]) -> Iterator[U]:
    """In order. Unlike the pool's own `map`, it does not take all the items into memory at once."""
    threads = min(pl.thread_pool_size(), _MOST_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[U]] = deque()
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        yield from (each.result() for each in pending)


def archive_each(lake: Lake, patterns: Sequence[str]) -> list[RawFile]:
    paths = ([str(path)] for path in progress.track(find_paths(patterns), "Copying curves"))
    return [file for own in _in_threads(partial(archive_files, lake), paths) for file in own]


def _curate(
    lake: Lake, timezone: str | None, priced_day: str | None, source: Source
) -> tuple[str, str, dict]:
    """The file's name, its dataset and that dataset's notes."""
    day = day_in_name(source.name) or priced_day
    dataset = fingerprint(hashlib.sha256(source.data).hexdigest(), timezone, day)
    if lake.has_curated("market_steps", dataset):
        return source.name, dataset, lake.read_curated("market_steps", dataset, ["minutes"])[1]
    file = read_curves(source, timezone, day)
    steps, warnings = file.steps()
    notes: dict[str, Any] = {"timezone": file.timezone, "currency": file.currency}
    notes |= {"warnings": warnings, "periods": file.periods.rows()}
    market.write_steps(lake, dataset, steps, notes)
    return source.name, dataset, notes


def _home_zone(zones: list[str], asked: str | None) -> str:
    if is_iberian := set(zones) <= {IBERIA, "ES", "PT"}:
        zones = ["ES", "PT"] if IBERIA in zones else zones
    if asked is None and (is_iberian or len(zones) == 1):
        return zones[0]
    for zone in zones:
        if asked and zone.casefold() == asked.casefold():
            return zone
    problem = f"no zone {asked!r}" if asked else "several zones"
    raise InputError(f"the curves have {problem}; set `zone` to one of {listing(zones)}")
