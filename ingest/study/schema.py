"""What the pydantic schema allows at each place in a study."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from ingest.sources import PVLIB_PREFIX
from model.study.base import IsPath, Section
from model.study.wind import IsPathOrName


def _alternatives(annotation: Any, marks: tuple[Any, ...] = ()) -> Iterator[tuple[Any, Any]]:
    """Each type that a value may have, and its mark if it is a path."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from _alternatives(arguments[0], marks + arguments[1:])
    elif origin in (Union, UnionType):
        for argument in arguments:
            yield from _alternatives(argument, marks)
    elif annotation is not NoneType:
        yield annotation, next((it for it in marks if it is IsPath or isinstance(it, IsPath)), None)


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {
        field.alias or name: field.rebuild_annotation()
        for name, field in model.model_fields.items()
    }


class Shape:
    """The types allowed at one place. The members of a union are pooled."""

    def __init__(self, annotations: Iterable[Any]) -> None:
        found = [pair for annotation in annotations for pair in _alternatives(annotation)]
        self.types = [kind for kind, _ in found]
        self._mark = next((mark for _, mark in found if mark), None)
        self._children: dict[str, Shape] = {}

    @cached_property
    def _models(self) -> list[type[BaseModel]]:
        return [
            kind for kind in self.types if isinstance(kind, type) and issubclass(kind, BaseModel)
        ]

    def _arguments(self, *origins: Any) -> list[tuple[Any, ...]]:
        return [get_args(kind) for kind in self.types if get_origin(kind) in origins]

    @cached_property
    def keys(self) -> list[str]:
        """The keys of a section."""
        return list(dict.fromkeys(key for model in self._models for key in _fields(model)))

    @cached_property
    def has_names(self) -> bool:
        """Whether this is a mapping whose keys the user chooses."""
        return bool(self._arguments(dict, Mapping))

    @cached_property
    def choices(self) -> list[Any]:
        return [choice for choices in self._arguments(Literal) for choice in choices]

    @cached_property
    def item(self) -> "Shape":
        listed = self._arguments(tuple, list)
        return Shape(kind for kinds in listed for kind in kinds if kind is not ...)

    @cached_property
    def is_path(self) -> bool:
        # One path may stand for a list of them.
        return bool(self._mark) or (bool(self.item.types) and self.item.is_path)

    def names_file(self, text: str) -> bool:
        """Whether this text is a path, rather than the name of something that ships."""
        is_name = isinstance(self._mark, IsPathOrName) and self._mark.is_name(text)
        return self.is_path and not (is_name or text.startswith(PVLIB_PREFIX))

    @cached_property
    def is_text(self) -> bool:
        return self.is_path or self.types == [str]

    def child(self, key: str) -> "Shape":
        if key not in self._children:
            fields = [found[key] for found in map(_fields, self._models) if key in found]
            entries = [value for _, value in self._arguments(dict, Mapping)]
            self._children[key] = Shape(fields or entries)
        return self._children[key]

    def meaning(self, key: str) -> str:
        said = (model.meanings() for model in self._models if issubclass(model, Section))
        names = key, f"{key}_"
        return next((each[name] for each in said for name in names if name in each), "")

    def member(self, label: str) -> "Shape":
        """The section of a union that pydantic calls `label`: its class name or its tag."""
        for model in self._models:
            if label == model.__name__ or label in Shape(_fields(model).values()).choices:
                return Shape([model])
        return self
