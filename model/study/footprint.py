"""The section about the carbon and energy that go into a field."""

from model.study.base import NonNegative, Section


class Footprint(Section):
    embodied_co2_kg_per_kw: NonNegative = 1330.0
    """CO2 emitted for each kWp built. The default is from Ordóñez (2022)."""
    grid_co2_kg_per_mwh: NonNegative = 190.0
    """CO2 of the grid's energy that the field displaces. The default is Ordóñez's, for Spain."""
    embodied_mwh_per_kw: NonNegative = 2.75
    """Energy spent on each kWp built. The default is fitted to Ordóñez's energy paybacks."""
