"""Fingerprints of inputs and code, which name cached files and tell runs apart."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

PACKAGES = ("pvmix", "highspy", "numpy", "polars", "pvlib", "pyomo")


@cache
def package_versions() -> dict[str, str]:
    return {name: version(name) for name in PACKAGES} | {"pvmix source": _code_digest()}


def _code_digest() -> str:
    """Any change of the code, released under a new number or not, retires what it cached."""
    digest = hashlib.sha256()
    for package in ("flows", "ingest", "model", "publish"):
        for path in sorted((Path(__file__).parents[1] / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def fingerprint(*parts: Any) -> str:
    text = json.dumps(to_jsonable_python([package_versions(), *parts]))
    return hashlib.sha256(text.encode()).hexdigest()[:24]
