"""What a table of the lake is, and the checks that its frames pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl

TYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "integer": pl.Int32(),
    "number": pl.Float64(),
    "float32": pl.Float32(),
    "boolean": pl.Boolean(),
    "time": pl.Datetime("us", "UTC"),
}


@dataclass(frozen=True)
class Column:
    name: str
    type: str
    unit: str
    meaning: str


@dataclass(frozen=True)
class Table:
    name: str
    layer: Literal["curated", "results"]
    meaning: str
    columns: tuple[Column, ...]

    @property
    def schema(self) -> pl.Schema:
        return pl.Schema({column.name: TYPES[column.type] for column in self.columns})

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """The frame in the declared order and types. It must have exactly these columns."""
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
        if odd := {key for row in rows for key in row} - set(self.schema):
            raise ValueError(f"table {self.name} has no column {sorted(odd)}")
        return pl.DataFrame(rows, schema=self.schema)


def columns(lines: str) -> tuple[Column, ...]:
    """Columns from lines of `name | type | unit | meaning`."""
    rows = (line.split("|") for line in lines.strip().splitlines())
    return tuple(Column(*(cell.strip() for cell in row)) for row in rows)
