"""All-or-nothing runs: tables are finished aside, moved in, and the `runs` row is written last."""

import json
import secrets
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from typing import Any

import polars as pl
from filelock import BaseFileLock, FileLock, Timeout

from publish.lake import Lake, run_key
from publish.registry import RESULTS, TABLES


class Staging:
    """A run in the making. Any process may add to it; only its owner commits."""

    def __init__(self, lake: Lake, run_id: str) -> None:
        self.lake, self.run_id = lake, run_id
        self.folder = f"staging/{run_id}"

    def put(self, name: str, content: Any) -> None:
        self.lake.store.write(f"{self.folder}/{name}.json", json.dumps(content).encode())

    def get(self, name: str) -> Any:
        return json.loads(self.lake.store.read(f"{self.folder}/{name}.json"))

    def has(self, name: str) -> bool:
        return self.lake.store.exists(f"{self.folder}/{name}.json")

    def add(self, table: str, part: str, frame: pl.DataFrame) -> None:
        self.lake.write(f"{self.folder}/tables/{table}/{part}.parquet", table, frame)

    def commit(self, row: Mapping[str, Any]) -> None:
        store = self.lake.store
        for table in store.names(f"{self.folder}/tables"):
            store.move(f"{self.folder}/tables/{table}", f"results/{table}/{self.run_id}")
        self.lake.write(run_key(self.run_id), "runs", TABLES["runs"].from_rows([row]))

    def clear(self) -> None:
        """Remove what the run left, and its results too unless it finished."""
        store = self.lake.store
        if not store.exists(run_key(self.run_id)):
            for table in RESULTS:
                store.remove(f"results/{table}/{self.run_id}")
        store.remove(self.folder)


@contextmanager
def new_run(lake: Lake) -> Iterator[Staging]:
    _clear_dead_runs(lake)
    staging = Staging(lake, f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}-{secrets.token_hex(3)}")
    lock = _lock(staging)
    lock.acquire()
    try:
        staging.put("owner", {"host": socket.gethostname()})
        yield staging
    finally:
        staging.clear()
        _release(lock, staging)


def _clear_dead_runs(lake: Lake) -> None:
    """A run is certainly dead when it ran on this host and nothing holds its lock."""
    for run_id in lake.store.names("staging"):
        staging = Staging(lake, run_id)
        with suppress(Timeout, FileNotFoundError, NotADirectoryError):
            if staging.get("owner")["host"] == socket.gethostname():
                lock = _lock(staging)
                lock.acquire(blocking=False)
                staging.clear()
                _release(lock, staging)


def _lock(staging: Staging) -> BaseFileLock:
    path = staging.lake.store.lock_path(staging.run_id)
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path)


def _release(lock: BaseFileLock, staging: Staging) -> None:
    lock.release()
    with suppress(OSError):
        staging.lake.store.lock_path(staging.run_id).unlink()
