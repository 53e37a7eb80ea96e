"""Study files: `extends`, `sweep` and `--set`, checked against the schema."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ingest.study.files import absolute, extended, read_study
from ingest.study.messages import explain
from ingest.study.nodes import Node, Origin, guessed_text, node_of
from ingest.study.presets import own_sections, with_presets
from ingest.study.schema import Shape
from ingest.study.sweep import expand
from ingest.study.yaml_text import parse_yaml
from ingest.text import listing
from model.errors import InputError
from model.study import Case, Study

__all__ = ["load_cases", "open_study", "parse_overrides"]


def load_cases(study: Path | Mapping[str, Any], overrides: Mapping[str, Any] = {}) -> list[Case]:
    """Every case of a study. `overrides` maps dotted keys to values."""
    return open_study(study)(overrides)


def open_study(study: Path | Mapping[str, Any]) -> Callable[[Mapping[str, Any]], list[Case]]:
    """Read a study once. The result gives its cases under any overrides."""
    if isinstance(study, Mapping):
        root, defaults = extended(node_of(study, Origin("the study", Path.cwd()))), {}
    else:
        root, defaults = read_study(Path(study)), {"name": Path(study).stem}
    # A preset is read once too, yet anew at each opening, as one of the user's may have changed.
    return partial(_cases, root, defaults, cache(read_study))


def _cases(
    root: Node,
    defaults: dict[str, str],
    read_preset: Callable[[Path], Node],
    overrides: Mapping[str, Any],
) -> list[Case]:
    outside = Origin("--set", Path.cwd())
    settings = {key: node_of(value, outside) for key, value in overrides.items()}
    shape = Shape([Study])
    cases: list[Case] = []
    doubts = tuple(guessed_text(root))[:1]
    for variant in expand(root, shape, settings):
        parameters, tree = (
            {key: node.plain() for key, node in variant.values.items()},
            with_presets(variant.tree, read_preset),
        )
        try:
            checked = Study.model_validate(defaults | _resolved(tree, shape, ()))
        except ValidationError as error:
            # What fails in the first case is seldom the sweep's doing.
            case = ", ".join(f"{key} = {value}" for key, value in parameters.items())
            suffix = f" (in the case {case})" if cases else ""
            raise InputError(f"{explain(error, tree, shape)}{suffix}") from None
        cases.append(
            Case(
                parameters,
                checked,
                doubts,
                variant.site,
                variant.scenario,
                variant.varied,
                variant.named,
                own_sections(variant.tree, (root.origin.label, outside.label)),
            )
        )
    return cases


def parse_overrides(settings: list[str]) -> dict[str, Any]:
    """`dotted.key=value` texts as a mapping, each value being YAML."""
    overrides: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        origin = Origin(f"--set {setting}", Path.cwd())
        if not (key and equals and text):
            raise origin.error((), "write dotted.key=value, or dotted.key=null to remove a value")
        # Settings apply in order, so a repeated key takes its last place.
        overrides.pop(key, None)
        overrides[key] = parse_yaml(text, origin, has_lines=False).plain()
    return overrides


def _resolved(node: Node, shape: Shape, key: tuple[str, ...]) -> Any:
    """The plain data to validate: paths made absolute, and what a null removes left out."""
    value = node.value
    if isinstance(value, dict):
        return {
            name: _resolved(child, shape.child(name), (*key, name))
            for name, child in value.items()
            if child.value is not None or not _is_removed(node, shape, (*key, name))
        }
    if isinstance(value, list):
        return [_resolved(item, shape.item, (*key, str(at))) for at, item in enumerate(value)]
    if value is not None and node.text is not None and shape.is_text:
        value = node.text
    if isinstance(value, str) and value and shape.names_file(value):
        return absolute(value, node.origin.folder)
    return value


def _is_removed(parent: Node, shape: Shape, key: tuple[str, ...]) -> bool:
    """Whether a null takes its key away. An unknown key stays, for the schema to refuse."""
    if key[-1] in shape.keys or not shape.has_names:
        return key[-1] in shape.keys
    null = parent.value[key[-1]]
    if not null.is_removal:
        others = listing(name for name in parent.value if name != key[-1]) or "none"
        raise null.origin.error(
            key, f"is empty, and there is no such entry to remove; the others are: {others}"
        )
    return True
