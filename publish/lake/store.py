"""Where a lake's bytes live. Keys are relative paths with forward slashes."""

import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from model.errors import InputError
from publish.lake.failures import in_bucket, is_missing_bucket, on_disk

RENAME_WAITS_SECONDS = (0.1, 0.2, 0.4, 0.8, 1.6)


class Folder:
    """A directory, local or shared."""

    def __init__(self, root: str) -> None:
        self.root, self._name = Path(root), root
        with on_disk(root):
            if self.root.exists() and not self.root.is_dir():
                raise InputError(f"{root}: is a file; --lake needs a folder")

    def write(self, key: str, data: bytes) -> None:
        """All or nothing, even if the power fails."""
        path = self.root / key
        aside = path.with_name(f".{uuid.uuid4().hex}.tmp")
        with on_disk(self._name):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with aside.open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
                _patiently(aside.replace, path)
            finally:
                aside.unlink(missing_ok=True)

    def read(self, key: str) -> bytes:
        with on_disk(self._name):
            return (self.root / key).read_bytes()

    def exists(self, key: str) -> bool:
        with on_disk(self._name):
            return (self.root / key).exists()

    def names(self, folder: str) -> list[str]:
        path = self.root / folder
        with on_disk(self._name):
            found = path.iterdir() if path.is_dir() else ()
            return sorted(entry.name for entry in found if not entry.name.startswith("."))

    def move(self, folder: str, target: str) -> None:
        with on_disk(self._name):
            for half_written in (self.root / folder).glob(".*.tmp"):
                half_written.unlink()
            (self.root / target).parent.mkdir(parents=True, exist_ok=True)
            _patiently((self.root / folder).rename, self.root / target)

    def remove(self, folder: str) -> None:
        shutil.rmtree(self.root / folder, ignore_errors=True)

    def lock_path(self, run_id: str) -> Path:
        return self.root / "staging" / f".{run_id}.lock"


def _patiently(rename: Callable[[Path], Path], target: Path) -> Path:
    """Windows refuses a rename while a virus scanner or a sync client has a file open."""
    for seconds in RENAME_WAITS_SECONDS:
        with suppress(OSError):
            return rename(target)
        time.sleep(seconds)
    return rename(target)


class Bucket:
    """S3-compatible storage, set up by the usual AWS_* variables. A put is all or nothing."""

    def __init__(self, url: str) -> None:
        try:
            from s3fs import S3FileSystem
        except ImportError:
            raise InputError(f"{url}: a lake on S3 needs pvmix's `s3` extra; install it") from None
        # Other processes write here too, so listings must not be remembered.
        self._files = S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
        self.root, self._url = url.removeprefix("s3://").strip("/"), url
        if not self.root:
            raise InputError(f"{url}: names no bucket; write s3://bucket/prefix")

    def write(self, key: str, data: bytes) -> None:
        with in_bucket(self._url):
            self._files.pipe_file(f"{self.root}/{key}", data)

    def read(self, key: str) -> bytes:
        with in_bucket(self._url):
            return self._files.cat_file(f"{self.root}/{key}")

    def exists(self, key: str) -> bool:
        with in_bucket(self._url):
            return self._files.exists(f"{self.root}/{key}")

    def names(self, folder: str) -> list[str]:
        with in_bucket(self._url):
            try:
                paths = self._files.ls(f"{self.root}/{folder}")
            except FileNotFoundError as error:
                if is_missing_bucket(error):
                    raise
                return []
        return sorted(path.rpartition("/")[2] for path in paths)

    def move(self, folder: str, target: str) -> None:
        """Every file is copied before any is removed, so a move that was cut can be repeated."""
        for name in self.names(folder):
            with in_bucket(self._url):
                self._files.cp_file(f"{self.root}/{folder}/{name}", f"{self.root}/{target}/{name}")
        self.remove(folder)

    def remove(self, folder: str) -> None:
        with in_bucket(self._url):
            # One by one, since a bulk removal would read a name such as `[a]` as a pattern.
            for path in self._files.find(f"{self.root}/{folder}/"):
                self._files.rm_file(path)

    def lock_path(self, run_id: str) -> Path:
        """In the home folder where that can be written, as a reboot clears the temporary one."""
        temporary = Path(tempfile.gettempdir(), f"pvmix-{run_id}.lock")
        with suppress(OSError, RuntimeError):
            folder = Path.home() / ".pvmix"
            folder.mkdir(exist_ok=True)
            if os.access(folder, os.W_OK) and not temporary.exists():
                return folder / temporary.name
        return temporary


class Memory:
    """Holds a session's raw and curated data. It is found by its `root` while anyone holds it."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        self.root, self.files = f"memory://{uuid.uuid4().hex}", files or {}
        # A store whose raw files count as its own, so that nothing is downloaded twice.
        self.behind: Folder | Bucket | None = None
        _IN_MEMORY[self.root] = self

    def write(self, key: str, data: bytes) -> None:
        self.files[key] = data

    def read(self, key: str) -> bytes:
        self.exists(key)
        return self.files[key]

    def exists(self, key: str) -> bool:
        if (
            key not in self.files
            and key.startswith("raw/")
            and self.behind
            and self.behind.exists(key)
        ):
            self.files[key] = self.behind.read(key)
        return key in self.files


_IN_MEMORY: WeakValueDictionary[str, Any] = WeakValueDictionary()


def store_at(root: str) -> Folder | Bucket:
    if root in _IN_MEMORY:
        # It takes no runs, so it needs only the three methods that inputs use.
        return _IN_MEMORY[root]
    if root.startswith("s3://"):
        return Bucket(root)
    if "://" in root:
        raise InputError(f"{root}: --lake takes a folder, or s3://bucket/prefix")
    return Folder(root)
