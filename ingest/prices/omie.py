"""OMIE's two layouts. Portugal comes first in one and Spain in the other."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from ingest.prices.sheet import Sheet
from ingest.sources import Source
from ingest.tables import Table, read_grid
from ingest.tables.cells import Kind, kind_of
from ingest.tables.layout import trimmed
from ingest.tables.publishers import Publisher
from model.errors import InputError

_TITLE = re.compile(r"(?i)marginalpdbc|OM(IE|EL) - Mercado")
_VERSIONED = re.compile(r"(?i)((?:marginalpdbc[a-z]*|curva_pbc(?:_uof)?)_\d{8})\.(\d{1,3})(\.gz)?$")
_LIST_HEADER = ("Year", "Month", "Day", "Period", "Portugal (EUR/MWh)", "Spain (EUR/MWh)")
_ZONE = "Europe/Madrid"


def is_omie(opening: str) -> bool:
    return any(_TITLE.match(line.lstrip("\"' \t,;=")) for line in opening.splitlines()[:8])


def latest_versions(sources: list[Source]) -> tuple[list[Source], list[str]]:
    """Without the days that were published again: `.2` supersedes `.1`."""
    found = [_VERSIONED.search(source.name) for source in sources]
    latest = dict(sorted((match[1].lower(), int(match[2])) for match in found if match))
    kept, old = [], []
    for source, match in zip(sources, found, strict=True):
        if match and int(match[2]) < latest[match[1].lower()]:
            old.append(source.name)
        else:
            kept.append(source)
    return kept, [
        f"{name}: is superseded by a later version of its day; such files ({len(old)} in all) "
        "are not read"
        for name in old[:1]
    ]


def omie_sheet(source: Source) -> Sheet:
    grid = trimmed(read_grid(source))
    rows = grid.cells.fill_null("").rows()
    if any(re.match("(?i)marginalpdbc", "".join(row)) for row in rows[:8]):
        table, layout = _listed(grid, rows), "OMIE marginalpdbc"
    else:
        table, layout = _across(grid, rows), "OMIE INT_PBC_EV_H"
    publisher = Publisher(layout, zone=_ZONE, date_order="day_first", price_column="Spain|marginal")
    return Sheet(table, publisher)


def _listed(grid: Table, rows: list[tuple[str, ...]]) -> Table:
    """A row for each period. Days may be joined end to end."""
    firsts = ["".join(row) for row in rows]
    closing = max((at for at, text in enumerate(firsts) if text == "*"), default=-1)
    if closing < 0 or any(re.match(r"\d{7}", text) for text in firsts[closing:]):
        raise InputError(f"{grid.name}: lacks the closing *, so it is cut short; fetch it again")
    is_data = np.array([text[:1].isdigit() for text in firsts])
    is_data[closing:] = False
    width = len(_LIST_HEADER)
    begins = min(next(at for at, cell in enumerate(row) if cell) for row in rows)
    for at in np.flatnonzero(is_data):
        if sum(map(bool, rows[at])) != width or not all(rows[at][begins : begins + width]):
            raise InputError(
                f"{grid.name}, line {grid.lines[at]}: is not year;month;day;period;price;price; "
                "fetch the file again"
            )
    if not is_data.any():
        raise InputError(f"{grid.name}: holds no prices; fetch it again")
    table = grid.rows(is_data)
    return replace(table, header=_LIST_HEADER, cells=table.cells[:, begins : begins + width])


def _across(grid: Table, rows: list[tuple[str, ...]]) -> Table:
    """A row for each concept, with the periods across."""
    filled = [[cell for cell in row if cell] for row in rows]
    title = next((row for row in filled if _TITLE.match(row[0])), [])
    # The day of issue shares its cell with words, so this is the day of delivery.
    days = [cell for cell in title if kind_of(cell) is Kind.DATE]
    prices = [at for at, row in enumerate(filled) if re.match(r"(?i)pre[cç]i?o", row[0])]
    if not days or not prices or prices[-1] == len(rows) - 1:
        raise InputError(f"{grid.name}: is cut short, or is no OMIE price file; fetch it again")
    labels = filled[prices[0] - 1]
    columns = {"Date": [days[-1]] * len(labels), "Period": labels}
    for at in prices:
        name, *values = filled[at]
        if len(values) != len(labels):
            raise InputError(
                f"{grid.name}, line {grid.lines[at]}: has {len(values)} prices for "
                f"{len(labels)} periods; fetch the file again"
            )
        name = re.sub(r"(?i).*portugu\S*", "Portugal", re.sub(r"(?i).*espa\S*", "Spain", name))
        columns[name] = values
    lines = np.full(len(labels), grid.lines[prices[0]])
    decimal = "," if any("," in cell for cell in filled[prices[0]][1:]) else "."
    return Table(grid.name, tuple(columns), pl.DataFrame(columns), lines, decimal=decimal)
