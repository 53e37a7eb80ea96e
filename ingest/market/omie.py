"""OMIE's curve files, `curva_pbc` and `curva_pbc_uof`. The header and the rows tell the layout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from ingest.market.steps import IBERIA, KINDS, CurveFile
from ingest.sources import Source
from ingest.tables import Table, is_typed
from ingest.tables.dates import wall_clock
from ingest.tables.numbers import numbers
from ingest.tables.stamp_columns import StampColumns
from ingest.tables.steps import DAY_MINUTES
from ingest.tables.titles import folded
from ingest.tables.zones import offsets_of_wall_clock
from ingest.text import to_utf8
from model.calendar import Bools, Ints
from model.errors import InputError

ZONE = "Europe/Madrid"
# How each column's title begins, in OMIE's order. The last came in 2025.
_TITLES = {
    "label": "hora|periodo",
    "date": "fecha",
    "zone": "pais",
    "unit": "unidad",
    "side": "tipo.oferta",
    "size": "energ|potencia",
    "price": "precio",
    "state": "ofertada",
    "type": "tipolog",
}
_NUMBERS = ("size", "price")
# The exchange with France, and that between Spain and Portugal when they split.
_FLOW_UNITS = ["MIEU", "MIP", "MIE"]
# The price cap of the files in cent/kWh, at which some bid always stands. Their header has no unit.
_CAP_IN_CENTS, _LAST_YEAR_IN_CENTS = 18.03, 2010
_ROUNDING_MW = 1.0
_AGAIN = "fetch the file again"


@dataclass(frozen=True)
class Cells:
    # Its columns are named as in `_TITLES`, and those of `_NUMBERS` are numbers.
    table: Table
    # Whether it ends with OMIE's line of separators.
    is_closed: bool

    def refuse(self, is_bad: Bools | pl.Series, column: str, problem: str) -> None:
        if is_bad.any():
            at = self.table.cells.get_column_index(column)
            raise self.table.cell_error(int(np.argmax(is_bad)), at, f"{problem}; {_AGAIN}")


def _columns(header: Sequence[str]) -> dict[str, int]:
    return {
        name: at
        for name, title in _TITLES.items()
        for at, cell in enumerate(header)
        if re.match(title, folded(cell))
    }


def is_omie(header: Sequence[str]) -> bool:
    return {"side", "price"} <= _columns(header).keys()


def as_published(source: Source) -> Cells | None:
    """The quick way, for a file just as OMIE wrote it. Any other is left to the general reader."""
    data = source.data
    head = re.match(rb"(OM[^\n]*)\n\s*?\n([^\n]*);\r?\n", data[:1000])
    tail = re.search(rb"\n;+\s*$", data[-100:])
    if not (head and tail):
        return None
    header = tuple(head[2].decode("latin-1").split(";"))
    if list(_columns(header).values()) != list(range(max(len(header), 8))):
        return None
    body = data[head.end() : 1 - len(tail[0])]
    # Quotes or padding would become part of a unit's code.
    if b'"' in body or (b" " in body and (b"; " in body or b" ;" in body)):
        return None
    names = list(_TITLES)[: len(header)]
    try:
        cells = pl.read_csv(
            body.replace(b".", b""),
            has_header=False,
            separator=";",
            quote_char=None,
            decimal_comma=True,
            schema={name: pl.Float64 if name in _NUMBERS else pl.String for name in names},
            extra_columns="ignore",
        )
    except pl.exceptions.PolarsError:
        return None
    # The points were thousands separators only if every number but 0 has a decimal comma.
    commas = np.count_nonzero(np.frombuffer(body, np.uint8) == ord(","))
    not_zero = sum(np.count_nonzero(cells[name].to_numpy()) for name in _NUMBERS)
    if commas != not_zero or any(cells[name].has_nulls() for name in _NUMBERS):
        return None
    title = ((head[1].decode("latin-1"),),)
    return Cells(Table(source.name, header, cells, np.arange(len(cells)) + 4, title), True)


def as_saved_again(source: Source, table: Table) -> Cells:
    columns = _columns(table.header)
    if missing := [name for name in list(_TITLES)[:8] if name not in columns]:
        raise InputError(f"{table.name}: lacks OMIE's column of the {missing[0]}; {_AGAIN}")
    text = b"" if is_typed(source) else to_utf8(source.data[-200:])
    is_closed = bool(re.search(rb'\n[;,\t|" ]*[;,\t|][;,\t|" ]*\s*$', text))
    if not is_closed and table.text(columns["state"])[-1] is None:
        raise InputError(f"{table.name}, line {table.lines[-1]}: is cut short; {_AGAIN}")
    cells = {
        name: numbers(table, at) if name in _NUMBERS else table.text(at).str.to_uppercase()
        for name, at in columns.items()
    }
    header = tuple(table.header[at] for at in columns.values())
    return Cells(replace(table, header=header, cells=pl.DataFrame(cells)), is_closed)


def curve_file(cells: Cells) -> CurveFile:
    table, frame = cells.table, cells.table.cells
    periods, period = _periods(cells)
    is_offer, is_matched = _either(cells, "side", "V", "C"), _either(cells, "state", "C", "O")
    mw, price, warnings = frame["size"].to_numpy(), frame["price"], []
    if mw.min() < 0:
        raise InputError(f"{table.name}, line {table.lines[mw.argmin()]}: has a negative size")
    if folded(table.header[frame.get_column_index("size")]).startswith("energ"):
        mw = mw * (60 / periods["minutes"].to_numpy())[period]
    if periods["year"][0] <= _LAST_YEAR_IN_CENTS and price.to_numpy().max() <= _CAP_IN_CENTS:
        price = (10 * price).round(6)
        warnings.append("prices are in cent/kWh, so they are multiplied by 10")
    sides = np.bincount(2 * period + is_offer, mw * is_matched, 2 * len(periods)).reshape(-1, 2)
    _refuse_unbalanced(table, periods, sides)
    warnings += _check_whole_days(cells, periods)
    rows = frame.select(
        period=period,
        price_per_mwh=price,
        is_offer=is_offer,
        unit="unit",
        technology=pl.lit(None, pl.String),
        kind=_kind("type" in frame),
        mw=mw,
        is_matched=is_matched,
    )
    return CurveFile(periods.select("start", "minutes", "zone"), rows, ZONE, "EUR", warnings)


def _either(cells: Cells, column: str, yes: str, no: str) -> Bools:
    text = cells.table.cells[column]
    is_yes = text.eq_missing(yes)
    cells.refuse(~(is_yes | text.eq_missing(no)), column, f"is neither {yes} nor {no}")
    return is_yes.to_numpy()


def _kind(has_type: bool) -> pl.Expr:
    is_flow, is_complex = pl.col("unit").is_in(_FLOW_UNITS), pl.lit(False)
    if has_type:
        is_flow |= pl.col("type").str.contains("(?i)^(imp|exp)")
        is_complex = pl.col("type") != "S"
    simple, complex_, flow = (pl.lit(kind, KINDS) for kind in KINDS.categories)
    return pl.when(is_flow).then(flow).when(is_complex).then(complex_).otherwise(simple)


def _periods(cells: Cells) -> tuple[pl.DataFrame, Ints]:
    """The file's periods in order, and the period of each row."""
    # A period's rows come together, so only the first of each run is parsed.
    keys = pl.col("label", "date", "zone")
    is_first = cells.table.cells.select(pl.any_horizontal(keys.ne_missing(keys.shift())))
    firsts = np.union1d(0, is_first.to_series().arg_true())
    table = cells.table
    runs = replace(
        cells, table=replace(table, cells=table.cells[firsts], lines=table.lines[firsts])
    )
    label, zone = runs.table.cells["label"], runs.table.cells["zone"]
    parts = label.str.extract_groups(r"^H?([0-9]{1,3})(?:Q([1-4])|[.,]0+)?$").struct.unnest()
    number, quarter = (part.cast(pl.Int64).fill_null(0).to_numpy() for part in parts)
    is_odd = (number < 1) | ((quarter > 0) != (quarter[0] > 0))
    runs.refuse(is_odd, "label", "is no period such as 13 or H13Q2")
    runs.refuse(~zone.is_in([IBERIA, "ES", "PT"]).fill_null(False), "zone", "is not MI, ES or PT")
    minutes = 15 if quarter.any() or number.max() > 25 else 60
    index = 4 * (number - 1) + quarter - 1 if quarter.any() else number - 1
    day = wall_clock(runs.table, StampColumns(1), "day_first").day
    midnight, day_end = (
        wall - offsets_of_wall_clock(wall, ZONE).astype(np.int64)
        for wall in (day * DAY_MINUTES, (day + 1) * DAY_MINUTES)
    )
    start = midnight + minutes * index
    runs.refuse(start >= day_end, "label", "lies past the end of its day")
    zones, zone_at = np.unique(zone.to_list(), return_inverse=True)
    _, at, of_run = np.unique(len(zones) * start + zone_at, return_index=True, return_inverse=True)
    periods = {
        "start": start[at],
        "minutes": np.full(len(at), minutes),
        "zone": zones[zone_at[at]].tolist(),
        "label": label.gather(at),
        "line": runs.table.lines[at],
        "year": day[at].astype("datetime64[D]").astype("datetime64[Y]").astype(int) + 1970,
        "midnight": midnight[at],
        "day_end": day_end[at],
    }
    return pl.DataFrame(periods), of_run.repeat(np.diff(firsts, append=len(table.lines)))


def _refuse_unbalanced(table: Table, periods: pl.DataFrame, sides: np.ndarray) -> None:
    """An auction sells what it buys, so a lost or altered matched row shows."""
    bought, sold = sides.T
    is_bad = (abs(bought - sold) > _ROUNDING_MW) | (sold == 0)
    if is_bad.any():
        at = int(is_bad.argmax())
        raise InputError(
            f"{table.name}, from line {periods['line'][at]}: period {periods['label'][at]} has "
            f"{sold[at]:,.1f} MW of matched sales and {bought[at]:,.1f} MW of matched purchases, "
            f"so the file is cut short or has lost rows; {_AGAIN}"
        )
    zones: dict[int, str] = {}
    for start, zone in periods.select("start", "zone").rows():
        zones[start] = f"{zones[start]} and {zone}" if start in zones else zone
    for start, label in periods.select("start", "label").rows():
        if zones[start] not in (IBERIA, "ES and PT"):
            raise InputError(
                f"{table.name}: period {label} has rows for {zones[start]}, where it needs MI "
                f"alone, or ES and PT; {_AGAIN}"
            )


def _check_whole_days(cells: Cells, periods: pl.DataFrame) -> list[str]:
    """A file that was cut between two periods still balances."""
    title = " ".join(cell for row in cells.table.preamble for cell in row)
    start, midnight, day_end = (periods[key].to_numpy() for key in ("start", "midnight", "day_end"))
    minutes = periods["minutes"][0]
    # The oldest files hold one hour each, and say so.
    if re.search(r"(?i)hora \d", title) and start[0] == start[-1]:
        return []
    if not cells.is_closed and start[-1] + minutes < day_end[-1]:
        raise InputError(
            f"{cells.table.name}: ends after period {periods['label'][-1]} without OMIE's closing "
            f"line, so it is cut short; {_AGAIN}"
        )
    if not cells.is_closed:
        return ["lacks OMIE's closing line, but its last period is there and balances"]
    is_whole = start[0] == midnight[0] and start[-1] + minutes == day_end[-1]
    return [] if is_whole else ["holds only a part of its day"]
