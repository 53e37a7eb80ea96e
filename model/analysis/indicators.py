"""How much of its own energy a site uses, and what its field does for the climate."""

from model.calendar import Floats
from model.finance.returns import ratio
from model.study.footprint import Footprint


def energy_shares(
    load_mwh: float, generated_mwh: float, self_used_mwh: float
) -> dict[str, float | None]:
    """The energy used on site, as a share of what is generated and of the load."""
    return {
        "self_consumption": ratio(self_used_mwh, generated_mwh),
        "self_sufficiency": ratio(self_used_mwh, load_mwh),
    }


def footprint_figures(
    footprint: Footprint, size_kw: float, generated_mwh_by_year: Floats
) -> dict[str, float | None]:
    """CO2 over the whole life, and paybacks at the first year's output."""
    embodied_kg = footprint.embodied_co2_kg_per_kw * size_kw
    avoided_kg = footprint.grid_co2_kg_per_mwh * generated_mwh_by_year
    embodied_mwh = footprint.embodied_mwh_per_kw * size_kw
    return {
        "embodied_co2_t": float(embodied_kg) / 1000,
        "avoided_co2_t": float(avoided_kg.sum()) / 1000,
        "carbon_payback_years": ratio(embodied_kg, avoided_kg[0]),
        "energy_payback_years": ratio(embodied_mwh, generated_mwh_by_year[0]),
    }
