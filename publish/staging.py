"""All-or-nothing runs: tables are finished aside, moved in, and the `runs` row is written last."""

import json
import secrets
import socket
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import polars as pl
from filelock import FileLock, Timeout

from publish.lake import Lake, run_key
from publish.registry import RESULTS, TABLES

RESUMABLE_FOR = timedelta(days=7)
STAMP = "%Y%m%dT%H%M%SZ"


class Staging:
    """A run in the making. Any process may add to it; only the holder of its lock commits."""

    def __init__(self, lake: Lake, run_id: str) -> None:
        self.lake, self.run_id = lake, run_id
        self.folder = f"staging/{run_id}"
        self._lock_path = lake.store.lock_path(run_id)
        self._lock = FileLock(self._lock_path)

    @property
    def started_at(self) -> datetime:
        return datetime.strptime(self.run_id.split("-")[0], STAMP).replace(tzinfo=UTC)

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
        self.put("committing", True)
        for table in store.names(f"{self.folder}/tables"):
            store.move(f"{self.folder}/tables/{table}", f"results/{table}/{self.run_id}")
        self.lake.write(run_key(self.run_id), "runs", TABLES["runs"].from_rows([row]))

    def claim(self) -> bool:
        """Take the lock, unless a living process has it."""
        self._lock_path.parent.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(blocking=False)
        except Timeout:
            return False
        return True

    def claim_if_dead(self) -> bool:
        """A run is certainly dead when its lock is on this host, and nothing holds it."""
        with suppress(FileNotFoundError, NotADirectoryError):
            is_here = self.get("owner")["host"] == socket.gethostname()
            return is_here and self._lock_path.exists() and self.claim()
        return False

    @property
    def is_resumable(self) -> bool:
        has_work = bool(self.lake.store.names(f"{self.folder}/cases"))
        is_recent = datetime.now(UTC) - self.started_at < RESUMABLE_FOR
        return has_work and is_recent and self.has("owner") and not self.has("committing")

    def close(self) -> None:
        """Release the run. Unless it can be resumed, remove all that it left unfinished."""
        store, is_kept = self.lake.store, self.is_resumable
        if not is_kept:
            if not store.exists(run_key(self.run_id)):
                for table in RESULTS:
                    store.remove(f"results/{table}/{self.run_id}")
            # The checkpoints go first, so that a half-removed run is never taken as resumable.
            store.remove(f"{self.folder}/cases")
            store.remove(self.folder)
        self._lock.release()
        with suppress(OSError):
            self._lock_path.touch() if is_kept else self._lock_path.unlink()


@contextmanager
def open_run(lake: Lake, fingerprint: str) -> Iterator[Staging]:
    """An interrupted run of the same inputs, or else a new one. Other dead runs are cleared."""
    staging = None
    for run_id in lake.store.names("staging"):
        if (dead := Staging(lake, run_id)).claim_if_dead():
            if not staging and dead.is_resumable and dead.get("owner")["inputs"] == fingerprint:
                staging = dead
            else:
                dead.close()
    if staging is None:
        staging = Staging(lake, f"{datetime.now(UTC):{STAMP}}-{secrets.token_hex(3)}")
        staging.claim()
    try:
        staging.put("owner", {"host": socket.gethostname(), "inputs": fingerprint})
        yield staging
    finally:
        staging.close()
