"""The lake: raw inputs by content hash, curated tables by input hash, and results by run."""

import hashlib
import io
import json
import re
from pathlib import PurePath
from typing import Any

import polars as pl

from model.errors import InputError
from publish.lake import parquet
from publish.lake.store import store_at
from publish.schema.registry import FORMAT_VERSION, TABLES

VERSION_KEY, NOTES_KEY = "pvmix_format_version", "pvmix_notes"


class Lake:
    def __init__(self, root: str) -> None:
        self.root = root
        self.store = store_at(root)

    def archive(self, name: str, data: bytes) -> str:
        """Keep an input as it arrived, and return its key."""
        suffix = PurePath(name).suffix.lower()
        key = f"raw/{hashlib.sha256(data).hexdigest()}"
        key += suffix if re.fullmatch(r"\.[a-z0-9]{1,8}", suffix) else ""
        if not self.store.exists(key):
            self.store.write(key, data)
        return key

    def downloaded(self, url: str) -> str | None:
        """The key of an earlier download, if it is still there."""
        if not self.store.exists(_request_key(url)):
            return None
        key = json.loads(self.store.read(_request_key(url)))["key"]
        return key if self.store.exists(key) else None

    def archive_download(self, url: str, data: bytes) -> str:
        key = self.archive("", data)
        self.store.write(_request_key(url), json.dumps({"url": url, "key": key}).encode())
        return key

    def write(self, key: str, table: str, frame: pl.DataFrame, notes: Any = None) -> None:
        metadata = {VERSION_KEY: str(FORMAT_VERSION), NOTES_KEY: json.dumps(notes)}
        self.store.write(key, parquet.encode(TABLES[table].conform(frame), metadata))

    def read(self, key: str, columns: list[str] | None = None) -> tuple[pl.DataFrame, Any]:
        """A file's frame and its notes."""
        data = self.store.read(key)
        try:
            metadata = pl.read_parquet_metadata(io.BytesIO(data))
            version = int(metadata[VERSION_KEY])
            if version <= FORMAT_VERSION:
                return pl.read_parquet(data, columns=columns), json.loads(metadata[NOTES_KEY])
        except (pl.exceptions.PolarsError, KeyError):
            raise InputError(f"{self.root}/{key}: damaged, or not from pvmix; remove it") from None
        raise InputError(
            f"{self.root}/{key}: has lake format {version}, and this pvmix reads up to "
            f"{FORMAT_VERSION}; upgrade pvmix"
        )

    def has_curated(self, table: str, dataset: str) -> bool:
        return self.store.exists(curated_key(table, dataset))

    def write_curated(
        self, table: str, dataset: str, frame: pl.DataFrame, notes: Any = None
    ) -> None:
        frame = frame.with_columns(dataset=pl.lit(dataset, dtype=pl.Enum([dataset])))
        self.write(curated_key(table, dataset), table, frame, notes)

    def read_curated(
        self, table: str, dataset: str, columns: list[str] | None = None
    ) -> tuple[pl.DataFrame, Any]:
        return self.read(curated_key(table, dataset), columns)

    def run_ids(self) -> list[str]:
        """The finished runs."""
        names = self.store.names("results/runs")
        return [name.removesuffix(".parquet") for name in names if name.endswith(".parquet")]

    def results(self, table: str, run_id: str) -> pl.DataFrame:
        """One finished run's rows of a table."""
        if table == "runs":
            return self.read(run_key(run_id))[0]
        folder = f"results/{table}/{run_id}"
        parts = [self.read(f"{folder}/{name}")[0] for name in self.store.names(folder)]
        return pl.concat(parts) if parts else pl.DataFrame(schema=TABLES[table].schema)


def curated_key(table: str, dataset: str) -> str:
    return f"curated/{table}/{dataset}.parquet"


def run_key(run_id: str) -> str:
    return f"results/runs/{run_id}.parquet"


def _request_key(url: str) -> str:
    return f"raw/requests/{hashlib.sha256(url.encode()).hexdigest()}.json"
