"""Rewrite the parts of the docs that come from the code: `python -m docs.generate`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from model.study import Study
from model.study.base import Section
from publish.schema.registry import FIGURES, TABLES

ROOT = Path(__file__).resolve().parents[1]


def filled(text: str, name: str, content: str) -> str:
    """The text with new content between `<!-- name -->` and `<!-- /name -->`."""
    before, rest = text.split(f"<!-- {name} -->")
    after = rest.split(f"<!-- /{name} -->")[1]
    return f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"


def fill(path: Path, name: str, content: str) -> None:
    path.write_text(filled(path.read_text("utf-8"), name, content), "utf-8")


def _types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types(argument)


def _sections(section: type[Section], path: str) -> Iterator[tuple[str, type[Section]]]:
    yield path, section
    for name, field in section.model_fields.items():
        types = list(_types(field.annotation))
        origins = {get_origin(kind) for kind in types}
        suffix = ".NAME" if dict in origins else "[]" if tuple in origins else ""
        for kind in types:
            if isinstance(kind, type) and issubclass(kind, Section):
                yield from _sections(kind, f"{path}.{field.alias or name}{suffix}".lstrip("."))


def _row(name: str, field: FieldInfo, meaning: str) -> str:
    if get_origin(field.annotation) is Literal:
        meaning += " One of " + ", ".join(f"`{c}`" for c in get_args(field.annotation)) + "."
    is_plain = isinstance(field.default, str | int | float) and field.default != ""
    default = "required" if field.is_required() else json.dumps(field.default) if is_plain else ""
    return f"| `{field.alias or name}` | {default.strip(chr(34))} | {meaning} |"


def study_keys() -> str:
    paths: dict[type[Section], list[str]] = {}
    for path, section in _sections(Study, ""):
        paths.setdefault(section, []).append(f"`{path}`" if path else "Top level")
    return "\n\n".join(
        f"### {', '.join(names)}\n\n| Key | Default | Meaning |\n|---|---|---|\n"
        + "\n".join(
            _row(name, field, section.meanings().get(name, ""))
            for name, field in section.model_fields.items()
        )
        for section, names in paths.items()
    )


def _figure_names() -> str:
    rows = "\n".join(f"| `{f.name}` | {f.unit} | {f.meaning} |" for f in FIGURES)
    return f"\n\n| Name | Unit | Meaning |\n|---|---|---|\n{rows}"


def dictionary() -> str:
    return "\n\n".join(
        f"### {table.layer}/{table.name}\n\n{table.meaning}\n\n"
        "| Column | Type | Unit | Meaning |\n|---|---|---|---|\n"
        + "\n".join(f"| `{c.name}` | {c.type} | {c.unit} | {c.meaning} |" for c in table.columns)
        + (_figure_names() if table.name == "figures" else "")
        for table in TABLES.values()
    )


GENERATED = (
    (ROOT / "docs" / "study.md", "keys", study_keys),
    (ROOT / "data_lake" / "README.md", "tables", dictionary),
)

if __name__ == "__main__":
    for page, block, make in GENERATED:
        fill(page, block, make())
