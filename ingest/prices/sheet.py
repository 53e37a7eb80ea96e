"""A price file as a table, with what its format settles."""

from dataclasses import dataclass

from ingest.tables import Table


@dataclass(frozen=True)
class Sheet:
    table: Table
    # None for a table from no known publisher.
    publisher: str | None = None
    zone: str | None = None
    date_order: str | None = None
    # A pattern for the title of the column to read when `column` names none.
    default_column: str | None = None
    # The column that gives each row's length in minutes.
    step_column: int | None = None
    # What the file says of its unit outside the column's title.
    unit_text: str = ""
