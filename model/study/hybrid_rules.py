"""What must hold between wind, the connection, the battery and the contracts."""

from collections.abc import Iterator

from model.study.sections import Sections
from model.study.site_rules import Fault
from model.study.wind import PV


def hybrid_faults(study: Sections) -> Iterator[Fault]:
    if study.limits.export and study.limits.poi_mw is None:
        yield ("limits", "export"), "is a share of limits.poi_mw; add that"
    yield from _wind_faults(study)
    yield from _contract_faults(study)
    yield from _battery_faults(study)


def _wind_faults(study: Sections) -> Iterator[Fault]:
    for name, farm in study.wind.items():
        layouts = study.configurations.items()
        if name == PV or any(name == key or name in it.combinations(key) for key, it in layouts):
            yield ("wind", name), "this name is taken by the solar field; rename it"
        if farm.opex_per_mwh and study.finance.objective == "lcoe":
            fix = "cannot enter the objective lcoe; add it to opex_per_mw, or use npv"
            yield ("wind", name, "opex_per_mwh"), fix
        if farm.last_year and farm.last_year < study.finance.first_year:
            yield ("wind", name, "last_year"), "is before finance.first_year; remove the farm"


def _contract_faults(study: Sections) -> Iterator[Fault]:
    generators = [PV, *study.wind]
    for name, contract in study.contracts.items():
        for unknown in sorted(set(contract.generators or ()) - set(generators)):
            fix = f"there is no generator {unknown}; choose from {', '.join(generators)}"
            yield ("contracts", name, "generators"), fix
        if contract.type == "tolling" and not study.battery:
            yield ("contracts", name), "lets a share of the battery; add a `battery`, or remove it"
    for year in range(1, study.finance.lifetime_years + 1) if study.contracts else ():
        active = [each for each in study.contracts.values() if each.is_active(year)]
        shares = [sum(c.covered_share for c in active if c.covers(name)) for name in generators]
        if (share := max(*shares, sum(c.tolled_share for c in active))) > 1 + 1e-9:
            yield ("contracts",), f"their shares sum to {share:g} in year {year}; keep that to 1"


def _battery_faults(study: Sections) -> Iterator[Fault]:
    if not (battery := study.battery):
        return
    if study.limits.poi_mw is None and not study.load:
        yield ("battery",), "needs limits.poi_mw"
    if battery.coupling == "dc" and not study.inverter:
        yield ("battery",), "coupling dc needs an `inverter`"
    if battery.coupling == "dc" and study.wind:
        yield ("battery", "coupling"), "`dc` cannot store wind, which has no inverter; use `ac`"
    if study.finance.objective == "lcoe":
        yield ("battery",), "cannot lower the objective lcoe; use npv or irr"
    for name, contract in study.contracts.items():
        if battery.import_mw and contract.covered_share and not contract.is_at_generator:
            yield (
                ("battery",),
                f"with import_mw, contracts.{name} would pay for energy from the grid as if it "
                "were generated here; give that contract `metered_at: generator`",
            )
