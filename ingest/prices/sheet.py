"""A price file as a table, with what its format settles."""

from dataclasses import dataclass, field

from ingest.tables import Table
from ingest.tables.publishers import Publisher


@dataclass(frozen=True)
class Sheet:
    table: Table
    publisher: Publisher = field(default_factory=Publisher)
    # The column that gives each row's length in minutes.
    step_column: int | None = None
    # What the file says of its unit outside the column's title.
    unit_text: str = ""
