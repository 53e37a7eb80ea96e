"""A plain table of steps, for any market: when, side, price and MW."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import polars as pl

from ingest.market.steps import KINDS, SYSTEM, CurveFile
from ingest.prices.sheet import Sheet
from ingest.prices.units import unit_of
from ingest.tables import Table
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import stamp_columns
from ingest.tables.stamps import read_stamps
from ingest.tables.steps import step_of_rows
from ingest.tables.zones import offsets_at, offsets_of_wall_clock
from ingest.text import listing
from model.calendar import Bools, Ints
from model.errors import InputError

_TITLES = {
    "side": "side",
    "price": "price.*",
    "mw": r"(mwh?\b|quantity|volume|size).*",
    "zone": "zone",
    "unit": "unit",
    "technology": "technology",
    "kind": "kind",
}
_NUMBER_TITLES = ("period", "hour", "start")
_OFFERS, _BIDS = ["sell", "offer", "supply", "ask"], ["buy", "bid", "demand"]
# As for a typical year of weather.
_NO_DAY = "2001-01-01"
# By the highest number of an undated table's periods, where that is a day of shorter ones.
_MINUTES = {46: 30, 48: 30, 50: 30, 92: 15, 96: 15, 100: 15}


def day_in_name(name: str) -> str | None:
    pattern = r"(?<!\d)((?:19|20)\d\d)-?(0[1-9]|1[0-2])-?(0[1-9]|[12]\d|3[01])(?!\d)"
    found = re.search(pattern, PurePath(name).name)
    return "-".join(found.groups()) if found else None


def curve_file(table: Table, timezone: str | None, day: str | None) -> CurveFile:
    at = _columns(table)

    def text(name: str) -> pl.Series:
        if name in at:
            return table.text(at[name])
        return pl.Series([None], dtype=pl.String).new_from_index(0, len(table.lines))

    def refuse(is_bad: Bools | pl.Series, name: str, problem: str) -> None:
        if is_bad.any():
            raise table.cell_error(int(np.argmax(is_bad)), at[name], f"{problem}; correct it")

    side, kind = text("side").str.to_lowercase(), text("kind").str.to_lowercase()
    refuse(~side.is_in(_OFFERS + _BIDS).fill_null(False), "side", "is neither buy nor sell")
    kind = kind.fill_null("simple").cast(KINDS, strict=False)
    refuse(kind.is_null(), "kind", "is not simple, complex or flow")
    if "zone" in at:
        refuse(text("zone").is_null(), "zone", "names no zone")
    mw = numbers(table, at["mw"])
    refuse(mw < 0, "mw", "is below 0, but `side` gives a step's direction")
    start, minutes, timezone, warnings = _times(table, list(at.values()), timezone, day)
    if "mwh" in table.header[at["mw"]].lower():
        mw = mw * 60 / minutes
    unit = unit_of(Sheet(table), table, at["price"], None)
    rows = pl.DataFrame(
        {
            "start": start,
            "minutes": minutes,
            "zone": text("zone").fill_null(SYSTEM),
            "price_per_mwh": (unit.to_per_mwh * numbers(table, at["price"])).round(6),
            "is_offer": side.is_in(_OFFERS),
            "unit": text("unit"),
            "technology": text("technology"),
            "kind": kind,
            "mw": mw.round(3),
        }
    )
    keys = ["start", "minutes", "zone"]
    periods = rows.select(keys).unique().sort(keys).with_row_index("period")
    rows = rows.join(periods, keys, maintain_order="left").drop(keys)
    _refuse_one_sided(table, rows)
    warnings += [each.removeprefix(f"{table.name}: ") for each in unit.warnings]
    return CurveFile(periods.drop("period"), rows, timezone, unit.currency, warnings)


def _columns(table: Table) -> dict[str, int]:
    columns = {}
    for name, title in _TITLES.items():
        found = [at for at, cell in enumerate(table.header) if re.fullmatch(title, cell.lower())]
        if len(found) > 1:
            raise InputError(f"{table.name}: several columns could be the {name}; keep one")
        if found:
            columns[name] = found[0]
        elif name in ("side", "price", "mw"):
            raise InputError(
                f"{table.name}: has no column {name!r}. A table of steps needs `start` or "
                f"`period`, `side`, `price` and `mw`; its columns are {listing(table.header)}"
            )
    if re.search(r"(?i)[kg]w", title := table.header[columns["mw"]]):
        raise InputError(f"{table.name}: {title!r} is not in MW or MWh; convert it")
    return columns


def _refuse_one_sided(table: Table, rows: pl.DataFrame) -> None:
    has_size, is_offer = pl.col("mw") > 0, pl.col("is_offer")
    has_both = (has_size & is_offer).any() & (has_size & ~is_offer).any()
    if len(lone := rows.select(~has_both.over("period")).to_series().arg_true()):
        raise InputError(
            f"{table.name}, line {table.lines[lone[0]]}: its period lacks either offers or bids, "
            "so the file may be cut short; add them, or remove the period"
        )


def _times(
    table: Table, taken: list[int], timezone: str | None, day: str | None
) -> tuple[Ints, Ints, str, list[str]]:
    """Each row's start and length, the market's clock, and what had to be assumed."""
    others = [at for at in range(len(table.header)) if at not in taken]
    rest = replace(table, header=tuple(table.header[at] for at in others))
    rest = replace(rest, cells=table.cells[:, others])
    columns = stamp_columns(rest)
    used = columns.used if columns else [others.index(table.require(*_NUMBER_TITLES))]
    # Such a column may tell zones or markets apart, which would then be cleared as one.
    unused = [repr(title) for at, title in enumerate(rest.header) if at not in used]
    warnings = [f"these columns are not used: {listing(unused)}"] * bool(unused)
    if not columns:
        start, step, zone, said = _numbered(table, timezone, day_in_name(table.name) or day)
        return start, step, zone, said + warnings
    # The reader of stamps expects each of them once.
    when = rest.cells.select(pl.nth(columns.used)).with_row_index("row")
    first_row = when.select(pl.col("row").first().over(when.columns[1:])).to_series().to_numpy()
    is_first = first_row == np.arange(len(first_row))
    stamps = read_stamps(rest.rows(is_first), timezone)
    minute, is_named = stamps.minute, "/" in stamps.zone
    if is_named and stamps.step_minutes is None:
        is_twice = offsets_at(minute + 60, stamps.zone) < stamps.offset_minutes
        if is_twice.any():
            problem = "comes twice as the clocks go back; write the stamps with their UTC offsets"
            raise rest.rows(is_first).cell_error(int(is_twice.argmax()), columns.date, problem)
    step = step_of_rows(minute) if stamps.step_minutes is None else stamps.step_minutes
    step = np.where(np.isin(step, (5, 15, 30)), step, 60)
    of_row = (np.cumsum(is_first) - 1)[first_row]
    clock = timezone or (stamps.zone if is_named else "UTC")
    return minute[of_row], step[of_row], clock, [*stamps.warnings, *warnings]


def _numbered(
    table: Table, timezone: str | None, day: str | None
) -> tuple[Ints, Ints, str, list[str]]:
    """Periods with no dates run on from one midnight."""
    column = table.require(*_NUMBER_TITLES)
    number = numbers(table, column)
    if (is_odd := (number % 1 != 0) | (number < 0) | (number > 40_000)).any():
        raise table.cell_error(int(is_odd.argmax()), column, "is no period's number; correct it")
    first = int(number.min() > 0)
    index = number.astype(np.int64) - first
    minutes, day, zone = _MINUTES.get(index.max() + 1, 60), day or _NO_DAY, timezone or "UTC"
    try:
        wall = np.array([day], "datetime64[m]").astype(np.int64)
    except ValueError:
        raise InputError(f"{table.name}: {day} in its name is no date; add a date column") from None
    midnight = wall - np.nan_to_num(offsets_of_wall_clock(wall, zone)).astype(np.int64)
    warning = (
        f"has no dates, so period {first} is taken to start at midnight on {day} in {zone}, and "
        f"each to last {minutes} minutes; a column `start` would settle that"
    )
    return midnight + minutes * index, np.full(len(index), minutes), zone, [warning]
