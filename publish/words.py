"""Figures and findings in words, for every place that shows a run to a person."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

Row = Mapping[str, Any]
OBJECTIVES = {"npv": "NPV", "undiscounted_profit": "undiscounted profit"}


def money(value: float | None, currency: str = "") -> str:
    if value is None:
        return "none"
    text = f"{value / 1e6:,.2f} M" if abs(value) >= 1e6 else f"{value:,.0f}"
    return f"{text} {currency}".strip()


def percent(value: float | None, digits: int = 2) -> str:
    return "none" if value is None else f"{100 * value:.{digits}f} %"


def number(value: float | None, unit: str = "", digits: int = 2) -> str:
    return "none" if value is None else f"{value:,.{digits}f} {unit}".strip()


def listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def objective_of(case: Row) -> str:
    return json.loads(case["resolved_study"])["finance"]["objective"]


def decision(case: Row, built_mw: Mapping[str, float], currency: str) -> str:
    """The answer in one sentence."""
    if case["message"]:
        return f"No design: {case['message']}."
    if not built_mw and case["status"] != "evaluated":
        return "Build nothing: no design earns back its cost at these prices."
    parts = listed([f"{mw:,.1f} MW of {name}" for name, mw in built_mw.items()] or ["nothing"])
    npv = money(case["npv"], currency)
    if case["status"] == "evaluated":
        return f"Building {parts} gives an NPV of {npv}."
    return f"Build {parts}, for an NPV of {npv}."


def gain_over_single(case: Row, built_mw: Mapping[str, float], currency: str) -> str | None:
    if not case["best_single"]:
        return None
    if len(built_mw) == 1:
        return "No mix beats this single configuration."
    single = case["best_single_objective"]
    gain = case["objective"] - single
    share = f" ({percent(gain / single, 1 if gain > single / 1000 else 3)})" if single > 0 else ""
    return (
        f"The mix gains {money(gain, currency)}{share} of {OBJECTIVES[objective_of(case)]} over "
        f"the best single configuration, {case['best_single_mw']:,.1f} MW of {case['best_single']}."
    )


def proof(case: Row) -> str | None:
    if case["status"] == "optimal":
        return f"Proven optimal (gap {case['gap']:.0e}) in {case['solve_seconds']:.2f} s."
    if case["status"] == "best_found":
        return (
            f"Best found, not proven: another design may be up to {percent(case['gap'], 4)} better."
        )
    return None


def key_figures(case: Row, currency: str) -> list[tuple[str, str]]:
    per_mwh, in_money = f"{currency}/MWh", partial(money, currency=currency)
    figures = [
        ("NPV", money(case["npv"], currency)),
        ("IRR", percent(case["irr"])),
        ("CAPEX", money(case["capex"], currency)),
        ("Payback", number(case["payback_years"], "years", 1)),
        ("LCOE", number(case["lcoe_per_mwh"], per_mwh)),
        ("Captured price", number(case["captured_price_per_mwh"], per_mwh)),
    ]
    if objective_of(case) == "undiscounted_profit":
        figures.insert(0, ("Undiscounted profit", money(case["objective"], currency)))
    optional: list[tuple[str, str, Callable[[float], str]]] = [
        ("Inverter", "inverter_mw_ac", lambda value: number(value, "MW AC", 1)),
        ("DC/AC ratio", "dc_ac_ratio", number),
        ("MWp per MW of connection", "mw_per_poi_mw", number),
        ("Land used", "land_ha", lambda value: number(value, "ha", 1)),
        ("An extra MW of connection adds", "value_per_extra_poi_mw", in_money),
        ("An extra hectare adds", "value_per_extra_ha", in_money),
        ("Keeping it simple costs", "simplicity_cost", in_money),
    ]
    shown = [(name, show(case[key])) for name, key, show in optional if case[key] is not None]
    return figures + shown


def loss_rows(losses: Sequence[Row]) -> list[tuple[str, str, str]]:
    """Each stage with its MWh and its share of what reached it, then what is sold."""
    rows = []
    for row in losses:
        change, before = row["change_mwh"], row["remaining_mwh"] - row["change_mwh"]
        is_source = row["position"] == 0
        share = "" if is_source or before <= 0 else f"{100 * change / before:+.1f} %"
        stage = row["stage"][0].upper() + row["stage"][1:]
        rows.append((stage, f"{change:{'' if is_source else '+'},.0f}", share))
    return [*rows, ("Sold", f"{losses[-1]['remaining_mwh']:,.0f}", "")] if losses else []


def entry_gap(per_mw: float) -> str:
    return money(max(per_mw, 0)) if per_mw > -1 else "kept out by a base cost or a limit"
