"""The study: everything that a run needs to know, checked and frozen."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from model.study.base import Section
from model.study.inputs import Output, Prices, Resource, Site, Solver
from model.study.money import Costs, Finance
from model.study.plant import Configuration, Degradation, Limits


class StudyRuleError(ValueError):
    """A rule across sections is broken. `key` is the path of the value to change."""

    def __init__(self, key: tuple[str, ...], message: str) -> None:
        super().__init__(message)
        self.key = key


class Study(Section):
    name: Annotated[str, Field(min_length=1)] = "study"
    """Labels every result. Default: the file's name."""
    description: str = ""
    """A note, printed with the results."""
    currency: str = "EUR"
    """The unit of all money. Nothing is converted."""
    site: Site
    """Where the plant stands."""
    resource: Resource = Resource()
    """One source of weather or power."""
    prices: Annotated[dict[str, Prices], Field(min_length=1)]
    """Price scenarios by name, in nominal money per MWh."""
    limits: Limits = Limits()
    """What bounds the design."""
    configurations: Annotated[dict[str, Configuration], Field(min_length=1)]
    """The layouts to choose from, by name."""
    costs: Costs
    """CAPEX and OPEX."""
    degradation: Degradation = Degradation()
    """How output fades."""
    finance: Finance
    """The life and how money is weighed over it."""
    solver: Solver = Solver()
    """How the optimum is found."""
    output: Output = Output()
    """What is stored."""

    @property
    def step_minutes(self) -> int:
        return 60

    @model_validator(mode="after")
    def _lists_cover_the_life(self) -> Self:
        life = self.finance.lifetime_years
        for key, value, needed in (
            (("finance", "inflation"), self.finance.inflation, life),
            (("degradation", "yearly"), self.degradation.yearly, life - 1),
        ):
            if isinstance(value, tuple) and len(value) < needed:
                raise StudyRuleError(
                    key, f"has {len(value)} values but the life needs {needed}; add the rest"
                )
        return self

    @model_validator(mode="after")
    def _some_scenario_counts(self) -> Self:
        if not any(entry.weight for entry in self.prices.values()):
            raise StudyRuleError(("prices",), "every weight is 0; give one scenario a weight")
        return self

    @model_validator(mode="after")
    def _configurations_are_complete(self) -> Self:
        resource = self.resource
        for name, configuration in self.configurations.items():
            key = ("configurations", name)
            if name == "time":
                raise StudyRuleError(key, "`time` names the stamps of a profile table; rename it")
            if self.limits.area_ha is not None and configuration.area_ha_per_mw is None:
                raise StudyRuleError(key, "land is limited, so add area_ha_per_mw")
            if configuration.profile_files or resource.profiles:
                continue
            if not (resource.pvgis or resource.weather_files):
                raise StudyRuleError(("resource",), "needs pvgis, weather_files or profiles")
            tilted = configuration.structure in ("fixed", "east_west", "vertical_axis")
            if tilted and configuration.tilt_deg is None:
                raise StudyRuleError(key, f"a {configuration.structure} structure needs tilt_deg")
        return self


@dataclass(frozen=True)
class Case:
    """One study of a sweep, with the values that set it apart."""

    parameters: dict[str, Any]
    study: Study
