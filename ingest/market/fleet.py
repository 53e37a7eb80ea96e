"""Which offers are removed and what each emits, by their units and technologies."""

from collections import Counter
from collections.abc import Mapping, Sequence

import polars as pl

from ingest.market.technologies import TECHNOLOGIES, read_technologies, technology_named
from ingest.sources import Source
from ingest.text import listing, nearest
from model.calendar import Bools, Floats
from model.errors import InputError
from model.market.book import Steps

# From Ballesteros Gallardo (2022, University of Seville), chapter 4.
CO2_T_PER_MWH = {"coal": 0.95}
_FOSSIL = ("combined_cycle", "cogeneration", "gas")


class Fleet:
    """It meets the curves a file at a time, and keeps count for the checks at the end."""

    def __init__(
        self,
        lists: Sequence[Source],
        technologies: Sequence[str],
        units: Sequence[str],
        co2_t_per_mwh: Mapping[str, float],
    ) -> None:
        self._listed = read_technologies(lists)
        self.technologies = list(dict.fromkeys(map(technology_named, technologies)))
        self.units = list(dict.fromkeys(unit.strip().upper() for unit in units))
        self.removes = bool(technologies or units)
        self._factors = {technology_named(name): t for name, t in co2_t_per_mwh.items()}
        self.co2_t_per_mwh = CO2_T_PER_MWH | self._factors
        self._sold_by_file: dict[str, dict[str | None, float]] = {}
        self._seen_units: set[str] = set()

    def _technology(self, owners: pl.DataFrame) -> pl.Series:
        """Of each step: a plain table's own, else its unit's."""
        own = {text: technology_named(text) for text in owners["technology"].drop_nulls().unique()}
        units = owners["unit"].unique().drop_nulls().to_list() if self._listed else []
        listed = {unit: self._listed.get(unit.upper()) for unit in units}
        found = [
            pl.col(name).replace_strict(names, default=None, return_dtype=pl.String)
            for name, names in (("technology", own), ("unit", listed))
            if names
        ]
        unknown = pl.repeat(None, pl.len(), dtype=pl.String)
        return owners.select(pl.coalesce(*found, unknown).alias("technology")).to_series()

    def marks(self, name: str, owners: pl.DataFrame, steps: Steps) -> tuple[Bools, Floats]:
        """Whether each step is removed, and the tonnes of CO2 in each of its MWh."""
        technology, sells = self._technology(owners), steps.is_offer & ~steps.is_flow
        lacks_technology = bool(self.technologies or self._factors) and not technology.count()
        if not owners["unit"].count() and (self.units or lacks_technology):
            raise InputError(
                f"{name}: names no units, so its offers cannot be told apart; give OMIE's "
                "curva_pbc_uof files, or a table with a column `unit` or `technology`"
            )
        if lacks_technology:
            raise InputError(
                f"{name}: none of its units has a technology; give --units a list that holds "
                "them, such as OMIE's LISTA_UNIDADES.XLS"
            )
        sales = pl.DataFrame([technology, pl.Series("mw", steps.matched_mw)])
        self._sold_by_file[name] = dict(sales.filter(sells).group_by("technology").sum().rows())
        is_removed = technology.is_in(self.technologies)
        if self.units:
            unit = owners["unit"].str.to_uppercase()
            self._seen_units.update(unit.filter(sells).unique().drop_nulls())
            is_removed |= unit.is_in(self.units)
        factor = technology.replace_strict(self.co2_t_per_mwh, default=0, return_dtype=pl.Float64)
        return sells & is_removed.fill_null(False).to_numpy(), sells * factor.to_numpy()

    @property
    def _sold_mw(self) -> Counter[str | None]:
        total: Counter[str | None] = Counter()
        for own in self._sold_by_file.values():
            total.update(own)
        return total

    @property
    def unclassified_share(self) -> float | None:
        if not (self._listed or any(self._sold_mw)) or not self._sold_mw.total():
            return None
        return self._sold_mw[None] / self._sold_mw.total()

    def checked(self) -> list[str]:
        """Refuse a name that fits nothing, and return the warnings."""
        present = sorted(filter(None, self._sold_mw))
        for name in (*self.technologies, *self._factors):
            if name not in (*TECHNOLOGIES, *present):
                known = list(dict.fromkeys([*TECHNOLOGIES, *present]))
                hint = f"did you mean {near}? Or " if (near := nearest(name, known)) else ""
                raise InputError(
                    f"there is no technology {name!r}; {hint}choose from {listing(known)}"
                )
        for unit in self.units:
            if unit not in self._seen_units:
                near = nearest(unit, self._seen_units)
                fix = f"did you mean {near}?" if near else "check its code"
                raise InputError(f"--remove-unit {unit}: has no offer in the curves; {fix}")
        warnings = [
            f"no offer of {name} was accepted in these curves, so no sale of it is removed"
            for name in self.technologies
            if not self._sold_mw[name]
        ]
        if share := self.unclassified_share:
            warnings.append(
                f"{100 * share:.1f} % of the matched sales have no technology, so they are not "
                "removed with one and emit nothing; add a list of units from the curves' own time"
            )
        lacking = [it for it in present if it in _FOSSIL or it not in TECHNOLOGIES]
        lacking = [it for it in lacking if it not in self.co2_t_per_mwh]
        if lacking:
            warnings.append(
                f"the CO2 figures leave out {listing(lacking)}; give each a factor, as in "
                f"--co2 {lacking[0]}=T_PER_MWH"
            )
        return warnings
