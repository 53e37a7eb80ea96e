"""What a table of the lake is, and the checks that its frames pass."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

# Polars is imported where it is used: the command line reads labels here, and must start fast.
if TYPE_CHECKING:
    import polars as pl

FORMAT_OF_UNIT = {"money": "money", "fraction": "0.00%", "MWh": "0", "kWh": "0", "kWh a year": "0"}


@dataclass(frozen=True)
class Column:
    """A column as it is stored, and as the terminal, the report and the workbook show it.

    `format` is `money`, `ratio` (two decimals and no unit), or a pattern such as `0`, `0.0` or
    `0.0%`. `site_label` takes the place of `label` for a site behind its meter.
    """

    name: str
    type: str
    unit: str
    format: str
    label: str
    site_label: str
    meaning: str


@dataclass(frozen=True)
class Table:
    name: str
    layer: Literal["curated", "results", "market"]
    meaning: str
    columns: tuple[Column, ...]

    @property
    def schema(self) -> pl.Schema:
        import polars as pl

        types = {
            "text": pl.String(),
            "integer": pl.Int32(),
            "number": pl.Float64(),
            "float32": pl.Float32(),
            "boolean": pl.Boolean(),
            "time": pl.Datetime("us", "UTC"),
        }
        return pl.Schema({column.name: types[column.type] for column in self.columns})

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame in the declared order and types. It must have exactly these columns."""
        import polars as pl

        if set(frame.columns) != set(self.schema):
            odd = sorted(set(frame.columns) ^ set(self.schema))
            raise ValueError(f"table {self.name} and its registry entry differ in {odd}")
        # An Enum stands for text until it is written, and takes a fraction of the memory.
        frame = frame.select(
            pl.col(name) if isinstance(frame.schema[name], pl.Enum) else pl.col(name).cast(dtype)
            for name, dtype in self.schema.items()
        )
        for column in frame.iter_columns():
            if column.dtype.is_float() and not column.is_finite().all():
                raise ValueError(f"{self.name}.{column.name} holds NaN or infinity")
        return frame

    def from_rows(self, rows: Sequence[Mapping[str, Any]]) -> pl.DataFrame:
        """A frame of rows, in which a column left out is null."""
        import polars as pl

        if odd := {key for row in rows for key in row} - set(self.schema):
            raise ValueError(f"table {self.name} has no column {sorted(odd)}")
        return pl.DataFrame(rows, schema=self.schema)


def columns(lines: str) -> tuple[Column, ...]:
    """Columns from lines of `name | type | unit | format | label | meaning`.

    An empty format follows from the unit, and an empty label from the name; a line may leave out
    both cells. A site's own label comes after a semicolon, as in `Sold; Exported`.
    """
    return tuple(map(_column, lines.strip().splitlines()))


def _column(line: str) -> Column:
    name, kind, unit, *shown, meaning = (cell.strip() for cell in line.split("|"))
    pattern, labels = shown or ("", "")
    pattern = pattern or FORMAT_OF_UNIT.get(unit, "0.00")
    if not re.fullmatch(r"money|ratio|0(\.0+)?%?", pattern):
        raise ValueError(f"column {name} has the unknown format {pattern!r}")
    label, _, site_label = labels.partition("; ")
    label = label or name.removesuffix("_mwh").replace("_", " ").capitalize()
    return Column(name, kind, unit, pattern, label, site_label or label, meaning)
