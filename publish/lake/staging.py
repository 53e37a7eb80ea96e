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

from publish.lake.lake import Lake, run_key
from publish.schema.registry import RESULTS, TABLES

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
        """A commit that was cut short can be repeated."""
        store = self.lake.store
        tables = store.names(f"{self.folder}/tables")
        if not self.has("moving"):
            self.put("moving", tables)
        for table in tables:
            store.move(*self._places(table))
        self.lake.write(run_key(self.run_id), "runs", TABLES["runs"].from_rows([row]))

    def _places(self, table: str) -> tuple[str, str]:
        return f"{self.folder}/tables/{table}", f"results/{table}/{self.run_id}"

    def _moving(self) -> list[tuple[str, str]]:
        """Where each table is before and after the commit, once that has begun."""
        return list(map(self._places, self.get("moving"))) if self.has("moving") else []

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
        with suppress(OSError):
            is_here = self.get("owner")["host"] == socket.gethostname()
            return is_here and self._lock_path.exists() and self.claim()
        return False

    @property
    def finished_cases(self) -> int:
        return len(self.lake.store.names(f"{self.folder}/cases"))

    @property
    def is_resumable(self) -> bool:
        store = self.lake.store
        if datetime.now(UTC) - self.started_at >= RESUMABLE_FOR or not self.finished_cases:
            return False
        if store.exists(run_key(self.run_id)) or not self.has("owner"):
            return False
        return all(any(map(store.names, places)) for places in self._moving())

    def close(self) -> bool:
        """Release the run, and say whether it is kept. It leaves nothing unfinished in sight."""
        store, is_kept = self.lake.store, True
        # A lake that is out of reach is left as it is, for a later run to resume or clear.
        with suppress(OSError):
            if self.is_resumable:
                # Take back what went in, for the sake of readers who do not join on `runs`.
                for staged, published in self._moving():
                    if store.names(published):
                        store.move(published, staged)
            else:
                # The checkpoints go first, so that a half-removed run is never taken as resumable.
                store.remove(f"{self.folder}/cases")
                if not store.exists(run_key(self.run_id)):
                    for table in RESULTS:
                        store.remove(f"results/{table}/{self.run_id}")
                store.remove(self.folder)
                is_kept = False
        with suppress(OSError):
            self._lock.release()
            self._lock_path.touch() if is_kept else self._lock_path.unlink()
        return is_kept


def new_run_id() -> str:
    return f"{datetime.now(UTC):{STAMP}}-{secrets.token_hex(3)}"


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
        staging = Staging(lake, new_run_id())
        staging.claim()
    try:
        staging.put("owner", {"host": socket.gethostname(), "inputs": fingerprint})
        yield staging
    except BaseException as error:
        if staging.close():
            error.add_note("Finished cases are kept: run the study again to resume.")
        raise
    staging.close()
