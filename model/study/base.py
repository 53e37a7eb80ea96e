"""What every section of a study shares."""

import ast
import inspect
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from model.calendar import Floats


class Section(BaseModel):
    """Frozen and strict. Each field's docstring becomes its line in the study reference."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
    )

    @classmethod
    @cache
    def meanings(cls) -> dict[str, str]:
        """Each field's docstring. Pydantic would read the source for them at every start."""
        found = {}
        for section in reversed(cls.__mro__[: cls.__mro__.index(Section)]):
            definition = ast.parse(inspect.getsource(section)).body[0]
            for pair in pairwise(ast.iter_child_nodes(definition)):
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[name] = " ".join(text.split())
        return found

    def changed(self, *path: str, to: Any) -> Self:
        """A copy with the value at `path` replaced. It is not checked again."""

        def put(node: Any, keys: tuple[str, ...]) -> Any:
            if not keys:
                return to
            if isinstance(node, dict):
                return node | {keys[0]: put(node[keys[0]], keys[1:])}
            return node.model_copy(update={keys[0]: put(getattr(node, keys[0]), keys[1:])})

        return put(self, path)


def _refuse_bool(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def check_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{name!r} is no time zone; use a name such as Europe/Madrid") from None
    return name


def _check_rate(value: float) -> float:
    if not -1 < value < 1:
        raise ValueError(f"rates are fractions: write {value / 100:g} for {value:g} %")
    return value


def check_ends(ends: list[float | None], step: str, key: str, gives: str) -> None:
    """Steps by size must rise, and the last must be open."""
    *closed, last = ends
    if last is not None:
        raise ValueError(f"the last {step} must have no {key}, so that any size has a {gives}")
    given = [end for end in closed if end is not None]
    if len(given) < len(closed) or any(a >= b for a, b in pairwise(given)):
        raise ValueError(f"each {step} but the last needs an {key} above the one before")


def _by_name(mapping: dict[str, Any]) -> dict[str, Any]:
    """So that the order in which it was written reaches neither a sum nor a report."""
    return dict(sorted(mapping.items()))


def listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


class IsPath:
    """Marks a field whose text is a path, relative to the file that names it."""


BY_NAME = AfterValidator(_by_name)
Number = Annotated[float, BeforeValidator(_refuse_bool)]
Whole = Annotated[int, BeforeValidator(_refuse_bool)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Rate = Annotated[Number, AfterValidator(_check_rate)]
Loss = Annotated[Rate, Field(ge=0)]
Year = Annotated[Whole, Field(ge=1900, le=2200)]
Years = Annotated[Whole, Field(ge=1, le=100)]
Shift = Annotated[Whole, Field(ge=-1440, le=1440)]
Zone = Annotated[str, AfterValidator(check_zone)]
File = Annotated[str, Field(min_length=1), IsPath]
Files = Annotated[tuple[File, ...], BeforeValidator(listed), Field(min_length=1)]


def spread(value: float | tuple[float, ...], count: int) -> Floats:
    """One value for each year or month, from a constant or a list that covers them."""
    return np.array(value[:count]) if isinstance(value, tuple) else np.full(count, float(value))
