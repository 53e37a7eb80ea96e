"""What a study's keys mean, from the schema."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from model.study.base import Section

Sections = list[type[Section]]


def meaning_of(sections: Sections, keys: list[str], key: str) -> tuple[str, Sections] | None:
    """A key's meaning and the sections that its value may hold; None for a name or a year."""
    for section in sections:
        fields = {field.alias or name: name for name, field in section.model_fields.items()}
        # A user's name may equal a field's, so a section is known by all of its keys.
        if set(keys) == set(fields):
            field = section.model_fields[fields[key]]
            meaning = section.meanings().get(fields[key], "").replace("`", "")
            if get_origin(field.annotation) is Literal:
                meaning += f" One of {', '.join(map(str, get_args(field.annotation)))}."
            return meaning, list(_sections_in(field.annotation))
    return None


def _sections_in(annotation: Any) -> Iterator[type[Section]]:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for argument in get_args(annotation):
        yield from _sections_in(argument)
