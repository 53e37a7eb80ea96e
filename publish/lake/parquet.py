"""A frame as the bytes of a Parquet file."""

import io

import polars as pl
from polars import selectors

# From about this many rows, PyArrow's quicker writer repays the time and memory of its import.
MANY_ROWS = 2**21
ROW_GROUP_ROWS = 2**19
# The default level takes twice as long to write a time series.
ZSTD_LEVEL = 1


def encode(frame: pl.DataFrame, metadata: dict[str, str]) -> bytes:
    """Enum columns are stored as text, since files with different Enums do not combine."""
    buffer = io.BytesIO()
    if len(frame) >= MANY_ROWS:
        _write_with_arrow(frame, metadata, buffer)
    else:
        # Streaming makes the text a piece at a time.
        text = frame.lazy().cast({selectors.enum(): pl.String})
        text.sink_parquet(buffer, metadata=metadata, compression_level=ZSTD_LEVEL)
    return buffer.getvalue()


def _write_with_arrow(frame: pl.DataFrame, metadata: dict[str, str], buffer: io.BytesIO) -> None:
    """Enums go straight into Parquet's dictionaries, and times are stored as their differences."""
    from pyarrow.parquet import ParquetWriter

    times = frame.select(selectors.datetime()).columns
    texts = frame.select(selectors.enum(), selectors.string()).columns
    with ParquetWriter(
        buffer,
        frame.head(1).to_arrow().schema,
        compression="zstd",
        compression_level=ZSTD_LEVEL,
        use_dictionary=texts,
        write_statistics=[name for name in frame.columns if name not in texts],
        column_encoding=dict.fromkeys(times, "DELTA_BINARY_PACKED"),
        # Without Arrow's own schema, a dictionary is read back as plain text.
        store_schema=False,
    ) as writer:
        for rows in frame.iter_slices(ROW_GROUP_ROWS):
            writer.write_table(rows.to_arrow())
        writer.add_key_value_metadata(metadata)
