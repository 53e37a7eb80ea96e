"""Whether a Prefect API is configured, found without the seconds that importing Prefect takes."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

KEY = "PREFECT_API_URL"


def prefect_is_configured() -> bool:
    """Look where Prefect does: the environment, `.env`, project files and the active profile."""
    if KEY in os.environ:
        return bool(os.environ[KEY])
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect"))
    profiles = _toml(Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")))
    active = os.environ.get("PREFECT_PROFILE", profiles.get("active"))
    projects = (
        _toml(Path("prefect.toml")),
        _toml(Path("pyproject.toml")).get("tool", {}).get("prefect", {}),
    )
    return bool(
        re.search(rf"^\s*(export\s+)?{KEY}\s*=\s*[^\s]", _text(Path(".env")), re.MULTILINE)
        or any(project.get("api", {}).get("url") for project in projects)
        or profiles.get("profiles", {}).get(active, {}).get(KEY)
    )


def _text(path: Path) -> str:
    try:
        path = path.expanduser()
        return path.read_text("utf-8", errors="replace") if path.is_file() else ""
    except (OSError, RuntimeError):
        # A service's account may have no home folder, or one that it cannot read.
        return ""


def _toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError:
        return {}
