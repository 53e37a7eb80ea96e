"""The financial model as named rows, before they have a place on a sheet."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from model.calendar import Floats
from publish.formatting.labels import in_kilo
from publish.workbook.formulas import result_of

ASSUMPTIONS = "Assumptions"
# The spreadsheet's names for that sheet's two columns, which are equal until a user types.
NOW, AS_RUN = "INPUTS_NOW", "INPUTS_AS_RUN"


@dataclass
class Row:
    label: str
    unit: str
    kind: Literal["formula", "input", "run"]
    formula: str = ""
    # One for each period, or a single one. Those of a formula are filled in when asked for.
    values: list[Any] = field(default_factory=list)
    is_series: bool = False
    is_total: bool = False
    has_sum: bool = False
    note: str = ""
    # The keys of further single cells on the same line.
    beside: list[str] = field(default_factory=list)


def total(keys: Iterable[str]) -> str:
    return "+".join(keys).replace("+-", "-") or "0"


def settled(balance: str) -> str:
    """Zero where only the last digits of a sum are left, which would show as (0)."""
    return f"IF(ABS({balance})<0.0001,0,{balance})"


class Ledger:
    """Each method that adds a row returns its key. Users' text goes in labels, never in keys."""

    def __init__(self, periods: int, is_site: bool) -> None:
        self.periods, self._is_site = periods, is_site
        self.rows: dict[str, Row] = {}
        # Keys by sheet and heading.
        self.sheets: dict[str, dict[str, list[str]]] = {}
        # What a user must know before changing an input.
        self.caveats: dict[str, None] = {}
        # The key of each stream of revenue, by its name.
        self.streams: dict[str, str] = {}
        self._place = "", ""

    def __contains__(self, key: str) -> bool:
        return key in self.rows

    def having(self, *terms: str) -> str:
        """The sum of those that this model has. A term may start with a minus."""
        return total(term for term in terms if term.lstrip("-") in self.rows)

    def under(self, sheet: str, heading: str) -> None:
        self._place = sheet, heading

    def caveat(self, text: str) -> None:
        self.caveats[text] = None

    def input(
        self, key: str, heading: str, label: str, value: float, unit: str, note: str = ""
    ) -> str:
        if key not in self.rows:
            self._add(key, self._row(label, unit, value, "input", note=note), ASSUMPTIONS, heading)
        return key

    def cell(
        self, key: str, label: str, value: str | float, unit: str = "money", **look: Any
    ) -> str:
        """A single formula, or a value of the run."""
        return self._add(key, self._row(label, unit, value, "run", **look), *self._place)

    def beside(self, other: str, key: str, value: str | float, unit: str = "") -> str:
        self.rows[key] = self._row("", unit or self.rows[other].unit, value, "run")
        self.rows[other].beside.append(key)
        return key

    def series(
        self,
        key: str,
        label: str,
        values: str | Floats,
        unit: str = "money",
        **look: Any,
    ) -> str:
        """A formula for every period, or values that end with the last one."""
        if not isinstance(values, str):
            values = np.r_[np.zeros(self.periods - len(values)), values]
        look = {"has_sum": unit in ("money", "MWh"), "is_series": True} | look
        return self._add(key, self._row(label, unit, values, "run", **look), *self._place)

    def level(self, key: str, label: str, formula: str, **look: Any) -> str:
        """Money by period whose sum means nothing, such as a balance."""
        return self.series(key, label, formula, has_sum=False, **look)

    def value(self, key: str, at: int = 0) -> float:
        row = self.rows[key]
        at *= row.is_series
        if not 0 <= at < len(row.values):
            return 0.0
        if row.values[at] is None:
            row.values[at] = result_of(row.formula, partial(self._lookup, at))
        return row.values[at]

    def values(self, key: str) -> Floats:
        return np.array([self.value(key, at) for at in range(len(self.rows[key].values))])

    def _lookup(self, at: int, key: str, which: str | None) -> Any:
        if key in (NOW, AS_RUN):
            return 0.0
        if which == "all":
            return self.values(key)
        return self.value(key, at + (which == "next") - (which == "prev"))

    def _row(
        self, label: str, unit: str, value: Any, kind: Literal["input", "run"], **look: Any
    ) -> Row:
        factor, unit = in_kilo(unit) if self._is_site else (1.0, unit)
        if self._is_site and kind == "input":
            label = label.replace("per MW", "per kW")
        if isinstance(value, str):
            count = self.periods if look.get("is_series") else 1
            return Row(label, unit, "formula", value, [None] * count, **look)
        return Row(label, unit, kind, "", (factor * np.atleast_1d(value)).tolist(), **look)

    def _add(self, key: str, row: Row, sheet: str, heading: str) -> str:
        if self.rows.setdefault(key, row) is not row:
            raise ValueError(f"the workbook has two rows named {key}")
        self.sheets.setdefault(sheet, {}).setdefault(heading, []).append(key)
        return key
