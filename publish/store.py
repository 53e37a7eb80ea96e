"""Where a lake's bytes live. Keys are relative paths with forward slashes."""

import os
import shutil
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
        (self.root / target).parent.mkdir(parents=True, exist_ok=True)
        (self.root / folder).rename(self.root / target)

    def remove(self, folder: str) -> None:
        shutil.rmtree(self.root / folder, ignore_errors=True)

    def lock_path(self, run_id: str) -> Path:
        return self.root / "staging" / f".{run_id}.lock"
