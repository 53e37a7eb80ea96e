"""Files whose first field types each line: C a comment, I or H titles, D data."""

from dataclasses import replace

import numpy as np

from ingest.tables.table import Table

# Of the several tables in one of AEMO's reports, the one with the regions' prices is read.
_WANTED_TITLE = "RRP"


def table_of_records(grid: Table) -> Table | None:
    """None if the trimmed grid has another layout."""
    column = next((at for at, cells in enumerate(grid.cells) if cells.count()), None)
    if column is None:
        return None
    opening = grid.text(column).head(100).drop_nulls().to_list()
    if not ("D" in opening and {"I", "H"} & set(opening[: opening.index("D")])):
        return None
    kinds = grid.text(column).fill_null("").to_numpy()
    # A second H line gives the columns' types.
    heads = np.flatnonzero((kinds == "I") | ((kinds == "H") & (np.roll(kinds, 1) != "H")))
    if not len(heads) or 2 * np.isin(kinds, list("CIHDTF")).sum() < len(kinds):
        return None
    headers = grid.cells[heads].fill_null("").rows()
    data = np.flatnonzero(kinds == "D")
    owner = np.searchsorted(heads, data) - 1
    sizes = np.bincount(owner, minlength=len(heads))
    best = max(
        range(len(heads)), key=lambda at: (sizes[at] and _WANTED_TITLE in headers[at], sizes[at])
    )
    header = headers[best]
    if sum(map(bool, header)) < 3:
        return None
    is_kept = np.zeros(len(kinds), bool)
    is_kept[data[np.array([each == header for each in headers])[owner]]] = True
    # An I line and its D lines begin with the report's name, its part and its version.
    first = column + (4 if kinds[heads[best]] == "I" else 1)
    titled = [at for at, title in enumerate(header) if title and at >= first]
    if not titled:
        return None
    table = grid.rows(is_kept)
    return replace(table, header=tuple(header[at] for at in titled), cells=table.cells[:, titled])
