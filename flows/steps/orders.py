"""An order: one case with its curated data, as the optimisation step receives it."""

from typing import Any

from pydantic import BaseModel

from flows.steps.profiles import Profiles
from flows.steps.raw import Series
from model.study import Case


class Inputs(BaseModel):
    profiles: Profiles
    prices: dict[str, Series]
    load: Series | None
    wind: dict[str, Series]
    export_limit: Series | None
    land: Series | None = None

    @property
    def parts(self) -> list[Profiles | Series]:
        optional = filter(None, [self.load, self.export_limit, self.land])
        return [self.profiles, *self.prices.values(), *self.wind.values(), *optional]

    @property
    def bare(self) -> "Inputs":
        """Without the files and warnings, which have tables of their own."""
        copy = self.model_copy(deep=True)
        for part in copy.parts:
            part.files, part.warnings = [], []
        return copy


class Order(BaseModel):
    case_id: int
    case: Case
    # Or why they could not be had.
    inputs: Inputs | str
    is_alone: bool
    # A design to value, instead of finding the best.
    design_mw: dict[str, float] | None = None

    def keys(self, run_id: str) -> dict[str, Any]:
        """Those of each of its rows in the lake."""
        return {"study": self.case.study.name, "run_id": run_id, "case_id": self.case_id}

    @property
    def stored_names(self) -> set[str]:
        """The curated datasets and the raw keys that it reads."""
        parts = [] if isinstance(self.inputs, str) else self.inputs.parts
        names = {name for part in parts for name in (part.dataset, *(it.key for it in part.files))}
        return names | {part.curves for part in parts if isinstance(part, Series) and part.curves}
