"""How large a data file may be. Each limit is far above real use."""

from model.errors import InputError

MOST_FILE_BYTES = 1_000_000_000
MOST_UNPACKED_BYTES = 2_000_000_000
# JSON and XML take many times their size in memory.
MOST_DOCUMENT_BYTES = 250_000_000
MOST_FILES = 50_000
MOST_ROWS = 20_000_000
MOST_COLUMNS = 5_000
MOST_CELLS = 200_000_000
# For a file of outlines, and then for one parcel in it.
MOST_LAND_BYTES, MOST_LAND_VERTICES = 50_000_000, 1_000_000
MOST_PARCEL_VERTICES, MOST_PARCEL_HA, MOST_PARCEL_KM = 100_000, 20_000, 50
MOST_TERRAIN_CELLS = 50_000_000


def refuse_above(name: str, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"{name}: has more than the limit of {most:,} {what}; keep only what the study needs"
        )


def refuse_large_table(name: str, rows: int, columns: int) -> None:
    refuse_above(name, rows, MOST_ROWS, "rows")
    refuse_above(name, columns, MOST_COLUMNS, "columns")
    refuse_above(name, rows * columns, MOST_CELLS, "cells")
