"""Units of energy and power."""

import re
from dataclasses import dataclass
from itertools import pairwise
from unicodedata import normalize

from ingest.tables import Table
from model.errors import InputError

_UNIT = re.compile(r"(?i)(?<![^\W_])((?:[km][ _-]?)?w)[ ·_-]?(h?)(?![^\W_])|(?<=[a-z])(kw|mw)(h)$")
_IN_KILO = {"w": 1e-3, "k": 1.0, "m": 1e3}
UNIT_TITLES = (
    "unit",
    "units",
    "unidad",
    "einheit",
    "eenheid",
    "unité",
    "unite",
    "uom",
    "unit of measure",
)
_BRACKETED = r"(?i)[(\[][km]?wh?[)\]]"
_CHOICES = "Wh, kWh or MWh (energy per interval), or W, kW or MW (mean power)"


@dataclass(frozen=True)
class Unit:
    in_kilo: float
    is_power: bool


def unit_in(text: str) -> Unit | None:
    # East Asian titles may have full-width letters, or count in ten thousands.
    plain = re.sub(r"(?i)kilowatt.?hours?|千瓦[时時]", " kWh", normalize("NFKC", text))
    found = _UNIT.search(plain.replace("万", " "))
    if found is None:
        return None
    watts, hours = filter(lambda group: group is not None, found.groups())
    myriads = 1e4 if "万" in text else 1
    return Unit(myriads * _IN_KILO[watts[0].lower()], is_power=not hours)


def load_unit(
    table: Table, column: int, option: str | None, usual: str = ""
) -> tuple[Unit, list[str]]:
    """The option's unit, else the one in the column's title, a column of units or a title row.

    `usual` is the publisher's, for a file that states none.
    """
    title = table.header[column]
    stated = unit_in(title) or _unit_elsewhere(table) or unit_in(usual)
    if option is None:
        if stated is None:
            raise InputError(
                f"{table.name}: column {title!r} states no unit; set `unit` to {_CHOICES}"
            )
        return stated, []
    chosen = unit_in(option) if _UNIT.fullmatch(option) else None
    if chosen is None:
        raise InputError(f"{table.name}: {option!r} is no unit of load; set `unit` to {_CHOICES}")
    if stated in (None, chosen):
        return chosen, []
    return chosen, [f"{table.name}: {title!r} is read in {option}, not in the file's own unit"]


def _unit_elsewhere(table: Table) -> Unit | None:
    column = table.find(*UNIT_TITLES)
    labelled = [at for at in range(len(table.header)) if re.search(_BRACKETED, table.first(at))]
    if column is None and len(labelled) == 1 and not table.varies(labelled[0]):
        column = labelled[0]
    if column is not None:
        cells = table.text(column).drop_nulls().unique().to_list()
    else:
        # A title row may also give the contracted power, so the unit must be announced as one.
        announces = rf"{_BRACKETED}|\b({'|'.join(UNIT_TITLES)}|in|en)\b\W+[km]?wh?\b"
        lines = [" ".join(row) for row in table.preamble]
        # Or by the title above it.
        lines += [
            f"{title} {cell}"
            for above, row in pairwise(table.preamble)
            for title, cell in zip(above, row, strict=True)
            if title.lower() in UNIT_TITLES
        ]
        cells = [match[0] for line in lines if (match := re.search(announces, line))]
    units = {unit_in(cell) for cell in cells}
    return units.pop() if len(units) == 1 else None
