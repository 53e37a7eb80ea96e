"""A study's sections, before the rules that hold between them."""

from typing import Annotated, Literal

from pydantic import Field

from model.study.base import BY_NAME, Section
from model.study.battery import Battery
from model.study.commercial import Contract, Risk, Sales
from model.study.footprint import Footprint
from model.study.incentives import Incentives
from model.study.inputs import Output, Resource, Site, Solver
from model.study.land import Structure, Table
from model.study.money import Costs, Finance
from model.study.physics import Horizon, Module
from model.study.plant import Configuration, Degradation, Inverter, Limits
from model.study.series import Load, Prices
from model.study.tariff import Tariff
from model.study.uncertainty import Uncertainty
from model.study.wind import Wind


class Sections(Section):
    name: Annotated[str, Field(min_length=1)] = "study"
    """Labels every result. Default: the file's name."""
    description: str = ""
    """A note, printed with the results."""
    currency: str = "EUR"
    """The unit of all money. Nothing is converted."""
    step_minutes: Literal[60, 30, 15] = 60
    """The model's interval. Finer prices are averaged to it, and weather is interpolated. Intervals
    follow the local hour, also in a zone such as UTC+5:30."""
    site: Site
    """Where the plant stands."""
    resource: Resource = Resource()
    """One source of weather or power."""
    module: Module = Module()
    """The modules' size, and their response to heat and weak light."""
    tables: Annotated[dict[Structure, Table], BY_NAME] = Field(default_factory=dict)
    """For parcels with an outline: the tables that carry the modules, by structure."""
    horizon: Horizon | None = None
    """Hills or buildings that shade the whole field."""
    prices: dict[str, Prices] = Field(default_factory=dict)
    """Price scenarios by name, in nominal money per MWh. Optional behind a meter."""
    limits: Limits = Limits()
    """What bounds the design."""
    configurations: Annotated[dict[str, Configuration], Field(min_length=1)]
    """The layouts to choose from, by name."""
    wind: Annotated[dict[str, Wind], BY_NAME] = Field(default_factory=dict)
    """Wind farms on the same connection, new or existing, by name."""
    inverter: Inverter | None = None
    """An inverter that limits output, with its own cost."""
    battery: Battery | None = None
    """A battery, sized together with the field."""
    costs: Costs
    """CAPEX and OPEX."""
    degradation: Degradation = Degradation()
    """How output fades."""
    finance: Finance
    """The life and how money is weighed over it."""
    contracts: Annotated[dict[str, Contract], BY_NAME] = Field(default_factory=dict)
    """Offtake contracts by name. Output that none covers is sold at the market price."""
    sales: Sales = Sales()
    """What is added to and taken from each MWh sold."""
    risk: Risk | None = None
    """Caution in the objective, and the analysis of risk."""
    load: Load | None = None
    """The consumption of a site behind its meter. It needs a `tariff`."""
    tariff: Tariff | None = None
    """How that site is billed."""
    incentives: Incentives | None = None
    """Its support scheme, and the owner's taxes and loan under it."""
    uncertainty: Uncertainty | None = None
    """Its closed-form sizing under uncertainty."""
    footprint: Footprint = Footprint()
    """The carbon and energy behind that site's paybacks."""
    solver: Solver = Solver()
    """How the optimum is found."""
    output: Output = Output()
    """What is stored."""

    @property
    def energy_contracts(self) -> list[str]:
        return [name for name, each in self.contracts.items() if each.price_per_mwh is not None]
