"""A table of text cells that knows the line of each row."""

from dataclasses import dataclass, replace

import polars as pl

from ingest.text import listing, nearest
from model.calendar import Bools, Ints
from model.errors import InputError

Row = tuple[str, ...]


@dataclass(frozen=True)
class Table:
    name: str
    header: Row
    # Trimmed text, null where empty; one column for each header cell.
    cells: pl.DataFrame
    lines: Ints
    # The rows above the header.
    preamble: tuple[Row, ...] = ()
    # The decimal mark to take where the numbers leave it open, if the format settles it.
    decimal: str | None = None
    warnings: tuple[str, ...] = ()
    # Whether a workbook's day numbers count from 1904, as in those begun on an old Mac.
    counts_from_1904: bool = False
    # In a grid that is not yet trimmed: no row after this many has padding. None if any may.
    padded_rows: int | None = None

    def text(self, column: int) -> pl.Series:
        return self.cells.to_series(column)

    def first(self, column: int) -> str:
        """The column's first cell that is not empty."""
        return self.text(column).first(ignore_nulls=True) or ""  # type: ignore[return-value]

    def sample(self, column: int) -> pl.Series:
        """The first cells and some from all over: a table of many series opens on one time."""
        cells = self.text(column)
        return pl.concat([cells.head(50), cells.gather_every(len(cells) // 47 + 1)]).drop_nulls()

    def varies(self, column: int) -> bool:
        return (self.text(column) != self.first(column)).any()

    def rows(self, keep: Bools) -> "Table":
        return replace(self, cells=self.cells.filter(keep), lines=self.lines[keep])

    def find(self, *names: str) -> int | None:
        """The column with one of these names. Letter case counts only to break a tie."""
        for name in names:
            found = [at for at, title in enumerate(self.header) if title == name] or [
                at for at, title in enumerate(self.header) if _folded(title) == _folded(name)
            ]
            if len(found) > 1:
                raise InputError(f"{self.name}: several columns are named {name!r}; keep one")
            if found:
                return found[0]
        return None

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            near = nearest(names[0], self.header)
            raise InputError(
                f"{self.name}: has no column {names[0]!r}; "
                + (f"the nearest is {near!r}, and " if near else "")
                + f"its columns are {listing(self.header)}"
            )
        return column

    def cell_error(self, row: int, column: int, problem: str) -> InputError:
        value = self.text(column)[int(row)]
        shown = "an empty cell" if value is None else repr(value[:60])
        return InputError(
            f"{self.name}, line {self.lines[row]}, column {self.header[column]!r}: "
            f"{shown} {problem}"
        )


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())
