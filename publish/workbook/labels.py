"""What the lake's columns are called in the workbook, with their units and number formats."""

from typing import NamedTuple

from publish.formatting import site
from publish.schema.registry import FIGURES, TABLES
from publish.workbook.results import Results
from publish.workbook.sheet import DECIMAL, MONEY, PERCENT, WHOLE, Style

_NAMES = {
    "case_id": "Case",
    "message": "Why no design",
    "npv": "NPV",
    "irr": "IRR",
    "capex": "CAPEX",
    "cvar": "CVaR",
    "payback_years": "Payback",
    "lcoe_per_mwh": "LCOE",
    "break_even_ppa_per_mwh": "Break-even PPA price",
    "captured_price_per_mwh": "Captured price",
    "levelised_revenue_per_mwh": "Levelised revenue",
    "curtailed_share": "Clipped or curtailed",
    "total_mw": "Field",
    "inverter_mw_ac": "Inverter",
    "battery_mw": "Battery power",
    "battery_mwh": "Battery energy",
    "battery_added_npv": "NPV added by the battery",
    "day_ahead_npv": "NPV planning a day ahead",
    "land_ha": "Land",
    "value_per_extra_poi_mw": "More connection adds",
    "value_per_extra_ha": "More land adds",
    "equity_irr": "Equity IRR",
    "min_dscr": "Minimum DSCR",
    "llcr": "LLCR",
    "capacity_mw": "Built",
    "tilt_deg": "Tilt",
    "azimuth_deg": "Azimuth",
    "gcr": "Ground cover",
    "p50_kwh_per_kwp": "P50 yield",
    "entry_gap_per_mw": "Enters if cheaper by",
    "curtailed_connection_mwh": "Curtailed: connection",
    "curtailed_price_mwh": "Curtailed: price",
}
_SITE_NAMES = {
    "revenue": site.REVENUE,
    "untaxed_revenue": "Of which untaxed",
    "sold_mwh": "Exported",
    "imported_mwh": "Charged from the grid",
    "self_used_mwh": "Used on site",
    "curtailed_connection_mwh": "Curtailed: export limit",
    "discounted_payback_years": "Discounted payback",
    "npv_per_capex": "NPV per unit invested",
    "yearly_load_kwh": "Consumption in a year",
    "first_year_kwh": "Output in the first year",
    "self_consumption": "Self-consumption",
    "self_sufficiency": "Self-sufficiency",
    "bill_before": "First year's bill, before",
    "bill_after": "First year's bill, after",
    "contract_saving": "Saved by the contract alone",
    "lcoe_per_mwh": "Cost of solar electricity",
    "electricity_cost_before_per_mwh": "Cost of all electricity, before",
    "electricity_cost_after_per_mwh": "Cost of all electricity, after",
    "carbon_payback_years": "Carbon payback",
    "energy_payback_years": "Energy payback",
    "billed_kwh": "Billed",
    "today_kw": "Today",
    "without_plant_kw": "Best without a plant",
    "contracted_kw": "With the design",
}
_BY_UNIT = {"money": MONEY, "money/MW": MONEY, "money/MWp": MONEY, "money/ha": MONEY}
_BY_UNIT |= {"fraction": PERCENT, "MWh": WHOLE, "kWh/kWp": WHOLE, "kWh": WHOLE}
_BY_UNIT |= {"money/kWh": {"num_format": "0.0000"}, "money/kWp": MONEY}


class Label(NamedTuple):
    name: str
    unit: str
    style: Style
    # From the lake's unit to this one.
    factor: float


def label(table: str, key: str, results: Results, currency: str | None = None) -> Label:
    column = next(column for column in (*TABLES[table].columns, *FIGURES) if column.name == key)
    names = _NAMES | (_SITE_NAMES if results.is_site else {})
    name = names.get(key, key.removesuffix("_mwh").replace("_", " ").capitalize())
    factor, unit = site.in_kilo(column.unit) if results.is_site else (1, column.unit)
    style = DECIMAL if key == "battery_mwh" else _BY_UNIT.get(unit, DECIMAL)
    unit = "" if unit == "fraction" else unit.replace("money", currency or results.currency)
    return Label(name, unit, style if column.type == "number" else {}, factor)
