"""One tab's study, its session and its last good answer. Nothing here knows of the page."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml

from ingest.study import load_cases
from ingest.study.dotted import with_value
from ingest.study.nodes import Node, Origin, node_of
from ingest.study.schema import Shape
from model.errors import InputError
from model.study import Study
from publish.lake.lake import Lake
from pvmix._session import Result, Session

Keys = dict[str, Any]
SCHEMA = Shape([Study])
# They name a place to read from or write to, though the schema does not take them for input files.
_PLACES = {("resource", "pvgis", "base_url"), ("solver", "export")}


def example(name: str) -> Path:
    return Path(str(files("configs") / f"{name}.yaml"))


def written(study: Study) -> Keys:
    """It stands alone: without `extends`, presets or a sweep, and with whole paths."""
    study = study.changed("solver", "export", to=None)
    return study.model_dump(mode="json", by_alias=True, exclude_defaults=True)


def studies_of(path: Path | None) -> dict[str, Keys]:
    """Each case of a study, by its label."""
    cases = load_cases(path or example("demo"))
    return {case.label or case.study.name: written(case.study) for case in cases}


def example_keys(name: str) -> Keys:
    """The first case of an example."""
    return next(iter(studies_of(example(name)).values()))


def places(value: Any, shape: Shape = SCHEMA, key: tuple[str, ...] = ()) -> Iterator[str]:
    """Every file and address that these keys name."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from places(inner, shape.child(name), (*key, name))
    elif isinstance(value, list):
        for item in value:
            yield from places(item, shape if shape.is_path else shape.item, key)
    elif value is not None:
        text = str(value)
        is_preset = key[-1:] == ("preset",) and text.lower().endswith((".yaml", ".yml"))
        if key in _PLACES or is_preset or shape.names_file(text) or text.startswith("pvlib:"):
            yield text


class Desk:
    def __init__(self, lake_root: str) -> None:
        self.lake_root, self._allowed = lake_root, set[str]()
        self._session: Session | None = None
        self.result: Result | None = None
        # The study of that result, as it is written and with every default filled in.
        self.keys: Keys = {}
        self.study: Study | None = None

    @property
    def session(self) -> Session:
        if not (self._session and self.result):
            raise InputError("there is no design yet; open a study, or start one")
        return self._session

    def allow(self, keys: Keys) -> Keys:
        """For a study that came from the command line, the lake or pvmix itself."""
        self._allowed |= set(places(keys))
        return keys

    def open(self, keys: Keys, changes: Mapping[str, Any] = {}) -> None:
        """Solve another study. If that fails, the present one stays."""
        self._check(changes)
        if not self._session:
            self._session = Session(self.allow(keys))
            self._session._reuse_downloads(Lake(self.lake_root))
        self._session._open(self.allow(keys))
        try:
            if not self.result:
                # With no answer to keep, take the study anyway, so that its limits can be relaxed.
                self._take(self._session._cases(changes)[0].study, None)
            result = self._session._solve_afresh(changes)
            self._take(result._study, result)
        finally:
            self._session._open(self.keys or keys)

    def change(self, changes: Mapping[str, Any]) -> None:
        self.open(self.keys, changes)

    def sweep(self, key: str, values: list[float]) -> Result:
        self._check({key: values[0]})
        return self.session.solve({"sweep": {key: values}})

    def as_yaml(self) -> bytes:
        return yaml.safe_dump(
            self.keys, sort_keys=False, allow_unicode=True, default_flow_style=None
        ).encode()

    def keep(self, uploads: Mapping[str, bytes]) -> list[str]:
        """Store uploads for good, since a downloaded study and a saved run name them."""
        digest = hashlib.sha256(b"".join(uploads.values())).hexdigest()[:16]
        base = Path.cwd() if "://" in self.lake_root else Path(self.lake_root)
        (folder := base / "uploads" / digest).mkdir(parents=True, exist_ok=True)
        paths = []
        for name, data in uploads.items():
            paths.append(folder / (re.sub(r"[^\w. ()-]", "_", name).strip(". ")[-100:] or "file"))
            paths[-1].write_bytes(data)
        self._allowed |= set(map(str, paths))
        return list(map(str, paths))

    def _take(self, study: Study, result: Result | None) -> None:
        self.keys, self.study, self.result = written(study), study, result

    def _check(self, changes: Mapping[str, Any]) -> None:
        origin = Origin("", Path.cwd())
        tree = node_of(self.keys, origin) if self.keys else Node({}, origin)
        for key, value in changes.items():
            if key.partition(".")[0] not in SCHEMA.keys:
                raise InputError(f"{key}: is no key of one case; choose one from the list")
            tree = with_value(tree, SCHEMA, key, node_of(value, origin))
        for place in set(places(tree.plain())) - self._allowed:
            raise InputError(
                f"{place}: the page reads only the study's own files and your uploads, and writes "
                "only to the lake; add a file under Files"
            )
