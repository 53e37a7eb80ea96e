"""Where a lake's bytes live. Keys are relative paths with forward slashes."""

import os
import shutil
import tempfile
import uuid
from pathlib import Path

from model.errors import InputError


class Folder:
    """A directory, local or shared."""

    def __init__(self, root: str) -> None:
        self.root = Path(root)
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"{root}: is a file; --lake needs a folder")

    def write(self, key: str, data: bytes) -> None:
        """All or nothing, even if the power fails."""
        path = self.root / key
        path.parent.mkdir(parents=True, exist_ok=True)
        aside = path.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            with aside.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            aside.replace(path)
        finally:
            aside.unlink(missing_ok=True)

    def read(self, key: str) -> bytes:
        return (self.root / key).read_bytes()

    def exists(self, key: str) -> bool:
        return (self.root / key).exists()

    def names(self, folder: str) -> list[str]:
        path = self.root / folder
        found = path.iterdir() if path.is_dir() else ()
        return sorted(entry.name for entry in found if not entry.name.startswith("."))

    def move(self, folder: str, target: str) -> None:
        for half_written in (self.root / folder).glob(".*.tmp"):
            half_written.unlink()
        (self.root / target).parent.mkdir(parents=True, exist_ok=True)
        (self.root / folder).rename(self.root / target)

    def remove(self, folder: str) -> None:
        shutil.rmtree(self.root / folder, ignore_errors=True)

    def lock_path(self, run_id: str) -> Path:
        return self.root / "staging" / f".{run_id}.lock"


class Bucket:
    """S3-compatible storage, set up by the usual AWS_* variables. A put is all or nothing."""

    def __init__(self, url: str) -> None:
        try:
            from s3fs import S3FileSystem
        except ImportError:
            raise InputError(f"{url}: a lake on S3 needs pvmix's `s3` extra; install it") from None
        # Other processes write here too, so listings must not be remembered.
        self._files = S3FileSystem(use_listings_cache=False, skip_instance_cache=True)
        self.root = url.removeprefix("s3://").strip("/")

    def write(self, key: str, data: bytes) -> None:
        self._files.pipe_file(f"{self.root}/{key}", data)

    def read(self, key: str) -> bytes:
        return self._files.cat_file(f"{self.root}/{key}")

    def exists(self, key: str) -> bool:
        return self._files.exists(f"{self.root}/{key}")

    def names(self, folder: str) -> list[str]:
        try:
            return sorted(p.rpartition("/")[2] for p in self._files.ls(f"{self.root}/{folder}"))
        except FileNotFoundError:
            return []

    def move(self, folder: str, target: str) -> None:
        for name in self.names(folder):
            self._files.cp_file(f"{self.root}/{folder}/{name}", f"{self.root}/{target}/{name}")
        self.remove(folder)

    def remove(self, folder: str) -> None:
        # One by one, since a bulk removal would read a name such as `[a]` as a pattern.
        for path in self._files.find(f"{self.root}/{folder}/"):
            self._files.rm_file(path)

    def lock_path(self, run_id: str) -> Path:
        return Path(tempfile.gettempdir(), f"pvmix-{run_id}.lock")


def store_at(root: str) -> Folder | Bucket:
    if root.startswith("s3://"):
        return Bucket(root)
    if "://" in root:
        raise InputError(f"{root}: --lake takes a folder, or s3://bucket/prefix")
    return Folder(root)
