"""The technology of each bidding unit, from OMIE's list or a table of `unit` and `technology`."""

import re
from collections.abc import Sequence
from functools import cache

from ingest.sources import Source
from ingest.tables import read_grid, unpacked
from ingest.tables.layout import trimmed
from ingest.tables.titles import folded
from model.errors import InputError

# OMIE's words for each technology. The first that fits counts.
_WORDS = {
    "coal": "hulla|carbon de|lignito",
    "combined_cycle": "ciclo combinado",
    "nuclear": "nuclear",
    "hybrid": "hibrida",
    "pv": "fotovolt",
    "solar_thermal": "solar termica",
    "wind": "eolica",
    "pumped_hydro": "bombeo",
    "hydro": "hidraulica",
    "storage": "almacenamiento",
    "geothermal": "geotermica",
    "cogeneration": "termica no renov",
    "biomass": "termica renovable",
}
TECHNOLOGIES = tuple(_WORDS)
_CODE, _TECHNOLOGY = "unit|code|codigo|unidad", "technology|tecnolog.*"


@cache
def technology_named(text: str) -> str:
    """The English name of one of OMIE's technologies. Any other keeps its own, in lower case."""
    plain = folded(text)
    known = (name for name, words in _WORDS.items() if re.search(words, plain))
    return next(known, re.sub(r"[\s-]+", "_", plain))


def read_technologies(sources: Sequence[Source]) -> dict[str, str]:
    """By unit code, in capitals. A list repeats a code for each owner, and the first row counts."""
    found: dict[str, str] = {}
    for source in unpacked(sources):
        rows = trimmed(read_grid(source)).cells.rows()
        for at, row in enumerate(rows[:20]):
            code, technology = _titled(row, _CODE), _titled(row, _TECHNOLOGY)
            if code is not None and technology is not None:
                below = rows[at + 1 :]
                break
        else:
            raise InputError(
                f"{source.name}: has no columns `unit` and `technology`; give such a table, "
                "or OMIE's LISTA_UNIDADES.XLS"
            )
        for row in below:
            if row[code] and row[technology]:
                found.setdefault(row[code].upper(), technology_named(row[technology]))
    return found


def _titled(row: Sequence[str | None], title: str) -> int | None:
    fits = (at for at, cell in enumerate(row) if cell and re.fullmatch(title, folded(cell)))
    return next(fits, None)
