"""What the lake's columns are called in the workbook, with their units and number formats."""

from publish.registry import TABLES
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
_BY_UNIT = {"money": MONEY, "money/MW": MONEY, "money/MWp": MONEY, "money/ha": MONEY}
_BY_UNIT |= {"fraction": PERCENT, "MWh": WHOLE, "kWh/kWp": WHOLE}


def label(table: str, key: str, currency: str) -> tuple[str, str, Style]:
    """A column's name, unit and style."""
    column = next(column for column in TABLES[table].columns if column.name == key)
    name = _NAMES.get(key, key.removesuffix("_mwh").replace("_", " ").capitalize())
    unit = "" if column.unit == "fraction" else column.unit.replace("money", currency)
    style = DECIMAL if key == "battery_mwh" else _BY_UNIT.get(column.unit, DECIMAL)
    return name, unit, style if column.type == "number" else {}
