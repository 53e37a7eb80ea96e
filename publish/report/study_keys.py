"""A study's keys and values, in labels and units that need no knowledge of the keys."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any, Self, get_args, get_origin

from model.study import Study
from model.study.base import Section
from publish.formatting.labels import Labels, in_kilo
from publish.report.study_words import (
    CHOICES,
    FRACTIONS,
    LABELS,
    PLAIN_SECTIONS,
    SITE_LABELS,
    SPELLINGS,
    UNITS,
)

MOST_ITEMS = 8
# A site's lists are of hours and months, and mean little unless whole.
MOST_SITE_ITEMS = 24


def short_source(source: str) -> str:
    """A file's name without its folders, since reports are passed on to other people."""
    paths = (PurePosixPath(source), PureWindowsPath(source))
    return next((path.name for path in paths if path.is_absolute()), source)


def spelled(word: str) -> str:
    return " ".join(SPELLINGS.get(part, part) for part in word.split("_"))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _within(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)


@dataclass(frozen=True)
class Key:
    """A place in the study, whose type tells the user's own names from keys."""

    labels: Labels
    name: str = ""
    parent: Self | None = None
    annotation: Any = Study
    default: Any = None
    is_users: bool = False

    def child(self, name: str) -> "Key":
        for kind in _within(self.annotation):
            if get_origin(kind) is dict:
                names, values = get_args(kind)
                return Key(self.labels, name, self, values, is_users=get_origin(names) is None)
            if isinstance(kind, type) and issubclass(kind, Section):
                for key, field in kind.model_fields.items():
                    if name == (field.alias or key):
                        return Key(self.labels, name, self, field.annotation, field.default)
        # A place in a list, or a key that an older version had.
        return Key(self.labels, name, self, self.annotation if name.isdigit() else None)

    def at(self, dotted: str) -> "Key":
        key: Key = self
        for quoted, bare in re.findall(r'"([^"]*)"|([^.]+)', dotted):
            key = key.child(quoted or bare)
        return key

    def in_words(self, message: str) -> str:
        """A message of the model, with a label for each dotted key that it names."""
        dotted = rf"`?\b((?:{'|'.join(Study.model_fields)})(?:\.[\w-]+)+)`?"
        message = message.replace("the study is infeasible: ", "")
        return re.sub(dotted, lambda found: f"“{self.at(found[1]).full_label}”", message)

    @property
    def path(self) -> tuple["Key", ...]:
        return (*self.parent.path, self) if self.parent else ()

    @property
    def quantity(self) -> str:
        """The key that says what the value is: a year or a user's name does not."""
        return next(key.name for key in self.path[::-1] if not (key.is_users or key.name.isdigit()))

    @property
    def label(self) -> str:
        if self.is_users or self.name.isdigit():
            # A list's places count from 0.
            return self.name if self.is_users else f"No. {int(self.name) + 1}"
        own = f"{self.parent.quantity if self.parent and self.parent.name else ''}.{self.name}"
        known = LABELS | (SITE_LABELS if self.labels.is_site else {})
        stem = next((self.name.removesuffix(e) for e in UNITS if self.name.endswith(e)), self.name)
        return known.get(own) or known.get(self.name) or capital(spelled(stem))

    @property
    def full_label(self) -> str:
        """For use away from its section."""
        first, *rest = self.path
        return " · ".join(
            k.label for k in (rest if rest and first.name in PLAIN_SECTIONS else self.path)
        )

    def is_series(self, value: dict[str, Any]) -> bool:
        """Whether a mapping holds one quantity, by year or by a tariff's period."""
        is_flat = all(isinstance(item, int | float) for item in value.values())
        return all(map(str.isdigit, value)) or (is_flat and self.name.endswith(tuple(UNITS)))

    def text(self, value: Any) -> str:
        if value is None or isinstance(value, bool):
            return {None: "none", True: "yes", False: "no"}[value]
        if isinstance(value, str):
            return spelled(value) if self.name in CHOICES else short_source(value)
        if isinstance(value, int | float):
            return self._number(value)
        if isinstance(value, list):
            items = [self.text(item) for item in value]
            if self.name == "by_month_and_hour" and not isinstance(value[0], list):
                items = [f"{share} for {len(list(hours))} h" for share, hours in groupby(items)]
                return ", ".join(items)
            if self.name.startswith("monthly_"):
                # Twelve values share one unit, said once.
                items[:-1] = [item.split()[0] for item in items[:-1]]
        elif self.is_series(value) and "up_to_kw" not in value:
            items = [f"{when}: {self.text(item)}" for when, item in value.items()]
        else:
            return self._entry(value)
        shown = items[: MOST_SITE_ITEMS if self.labels.is_site else MOST_ITEMS]
        more = len(items) - len(shown)
        return "; ".join(shown) + f"; and {more:,} more" * (more > 0)

    def _entry(self, value: dict[str, Any]) -> str:
        """A small section on one line."""
        texts = {name: self.child(name).text(part) for name, part in value.items() if part}
        if "up_to_kw" in value and "value" in value:
            end = f"up to {texts['up_to_kw']}" if value["up_to_kw"] else "above"
            return f"{self.text(value['value'])} {end}"
        if self.quantity == "tranches":
            end = f" up to {texts['up_to_mw']}" if "up_to_mw" in texts else ""
            return self.child("per_mw").text(value.get("per_mw")) + end
        if self.quantity.endswith("_items") and self.is_users:
            if "share" in texts:
                return (
                    f"{texts['share']} of {', '.join(value.get('of') or ['all that is no share'])}"
                )
            return " + ".join(texts.values()) or "0"
        if self.quantity == "replacements":
            when, costs = f"Year {texts.pop('year', '')}", texts
            rise = "plus inflation" if costs.pop("inflated", None) else "nominal"
            if "capex_share" in costs:
                costs["capex_share"] += " of CAPEX"
            return f"{when}: {' + '.join(costs.values())}, {rise}"
        return ", ".join(f"{self.child(name).label} {text}" for name, text in texts.items())

    def _number(self, value: float) -> str:
        key, is_site = self.quantity, self.labels.is_site
        is_loss = self.parent is not None and self.parent.name == "losses"
        if FRACTIONS.search(key) or is_loss:
            return f"{100 * value:.4g} %"
        if key == "first_month" and value in range(1, 13):
            return calendar.month_name[int(value)]
        if key == "yield_level":
            return f"P{value:g}"
        if isinstance(value, int) and "year" in key and value > 1000 and "_kwh" not in key:
            return str(value)
        unit = next((unit for end, unit in UNITS.items() if f"_{key}".endswith(end)), "")
        factor, unit = in_kilo(unit) if is_site else (1, unit)
        factor *= 100 if unit == "%/K" else 1
        unit = unit[:-1] if value == 1 and unit in ("years", "months", "hours") else unit
        digits = 6 if is_site and abs(factor * value) < 1e5 else 10
        text = f"{factor * value:,.{digits}g} {unit.replace('¤', self.labels.currency)}"
        return text.strip().replace(" °", "°")
