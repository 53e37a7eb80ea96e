"""Figures and findings in words, for every place that shows a run to a person."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

Row = Mapping[str, Any]
AT_A_LOSS = "when the price, after contracts and fees, is below zero"
WIND_SOURCES = ("wind at the power curve", "wind power as given in files")
OBJECTIVES = {
    "npv": "NPV",
    "undiscounted_profit": "undiscounted profit",
    "irr": "IRR",
    "lcoe": "LCOE",
    "npv_per_capex": "NPV per unit invested",
}


def money(value: float | None, currency: str = "") -> str:
    if value is None:
        return "none"
    text = f"{value / 1e6:,.2f} M" if abs(value) >= 1e6 else f"{value:z,.0f}"
    return f"{text} {currency}".strip()


def currency_of(case: Row) -> str:
    return json.loads(case["resolved_study"])["currency"]


def npv_column(cases: Sequence[Row]) -> tuple[str, list[str]]:
    """A heading and its cells. The currency is in the heading, unless the cases differ in it."""
    own = [currency_of(case) for case in cases]
    if len(set(own)) == 1:
        return f"NPV, {own[0]}", [money(case["npv"]) for case in cases]
    return "NPV", [money(case["npv"], unit) for case, unit in zip(cases, own, strict=True)]


def percent(value: float | None, digits: int = 2) -> str:
    return "none" if value is None else f"{100 * value:z.{digits}f} %"


def number(value: float | None, unit: str = "", digits: int = 2) -> str:
    return "none" if value is None else f"{value:z,.{digits}f} {unit}".strip()


def listed(items: list[str], most: int | None = None) -> str:
    if most and len(items) > most:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def objective_of(case: Row) -> str:
    return json.loads(case["resolved_study"])["finance"]["objective"]


def aim(case: Row) -> str:
    """The study's objective in words."""
    risk = json.loads(case["resolved_study"])["risk"]
    return "risk-weighted " * bool(risk and risk["weight"]) + OBJECTIVES[objective_of(case)]


def objective_change(case: Row, change: float, currency: str) -> str:
    """A difference in the study's objective."""
    by_ratio = {"irr": f"{100 * change:.3f} points", "lcoe": f"{change:.3f} {currency}/MWh"}
    by_ratio["npv_per_capex"] = f"{change:.4f}"
    return by_ratio.get(objective_of(case), money(change, currency))


def is_site(case: Row) -> bool:
    return case.get("total_kw") is not None


def size(case: Row, mega: float, unit: str = "W") -> str:
    """MW or MWh, or for a site kW or kWh."""
    return f"{1000 * mega:,.1f} k{unit}" if is_site(case) else f"{mega:,.1f} M{unit}"


def battery_size(case: Row) -> str:
    return f"{size(case, case['battery_mw'])} / {size(case, case['battery_mwh'], 'Wh')}"


def new_mw(built_mw: Mapping[str, float], case: Row) -> dict[str, float]:
    """Without the wind farms that stood already."""
    farms = json.loads(case.get("resolved_study", "{}")).get("wind", {})
    return {n: mw for n, mw in built_mw.items() if not farms.get(n, {}).get("existing_mw")}


def design(built_mw: Mapping[str, float], figures: Row) -> str:
    built_mw = new_mw(built_mw, figures)
    farms = json.loads(figures.get("resolved_study", "{}")).get("wind", {})
    parts = [
        f"{size(figures, mw)} of {f'wind ({name})' if name in farms else name}"
        for name, mw in built_mw.items()
    ]
    if figures["battery_mw"]:
        parts.append(f"a battery of {battery_size(figures)}")
    return listed(parts or ["nothing"])


def decision(case: Row, built_mw: Mapping[str, float], currency: str, parts: str) -> str:
    """The answer in one sentence. `parts` is the design in words."""
    if case["message"]:
        return f"No design: {case['message']}."
    if not (new_mw(built_mw, case) or case["battery_mw"]) and case["status"] != "evaluated":
        study = json.loads(case["resolved_study"])
        if all(
            it["max_mw"] == 0 for it in (study["configurations"] | study.get("wind", {})).values()
        ):
            return "Build nothing: every layout is ruled out."
        found = "no design" if case["status"] == "optimal" else "no design that was tried"
        return f"Build nothing: {found} within the limits earns the return asked of it."
    if existing_mw := case.get("existing_mw"):
        parts += f" beside the existing {size(case, existing_mw)} of wind"
    npv = money(case["npv"], currency)
    if case["status"] == "evaluated":
        return f"Building {parts} gives an NPV of {npv}."
    lead = {
        "irr": f"an IRR of {percent(case['irr'])} and ",
        "lcoe": f"an LCOE of {number(case['lcoe_per_mwh'], currency)}/MWh and ",
        "npv_per_capex": f"{number(case['npv_per_capex'])} of NPV per unit invested and ",
    }
    return f"Build {parts}, for {lead.get(objective_of(case), '')}an NPV of {npv}."


def gain_over_single(
    case: Row, built_mw: Mapping[str, float], currency: str, words: str = ""
) -> str | None:
    if not case["best_single"] or None in (case["objective"], case["best_single_objective"]):
        return None
    farms = json.loads(case["resolved_study"]).get("wind", {})
    if len(built_mw.keys() - farms.keys()) == 1:
        if farms:
            return None
        is_proven = case["status"] == "optimal"
        return f"No mix {'beats' if is_proven else 'was found to beat'} this single configuration."
    single = case["best_single_objective"]
    gain = (case["objective"] - single) * (-1 if objective_of(case) == "lcoe" else 1)
    if gain <= 0:
        return None
    share = f" ({percent(gain / single, 1 if gain > single / 1000 else 3)})" if single > 0 else ""
    words = words or f"{size(case, case['best_single_mw'])} of {case['best_single']}"
    beside = ["wind"] if case.get("wind_mw") else []
    beside += ["battery"] if json.loads(case["resolved_study"]).get("battery") else []
    return (
        f"The mix gains {objective_change(case, gain, currency)}{share} "
        f"of {aim(case)} over the best single configuration"
        f"{'' if case['status'] == 'optimal' else ' found'}, {words}"
        f"{f', with whatever {listed(beside)} suits it' if beside else ''}."
    )


def proof(case: Row) -> str | None:
    if case["status"] == "optimal":
        gap = f"{case['gap']:.0e}" if case["gap"] else "0"
        return f"Proven optimal (gap {gap}); the solve took {case['solve_seconds']:.2f} s."
    if case["status"] == "best_found" and case["gap"] is None:
        return "Not proven to be the best."
    if case["status"] == "best_found":
        return (
            f"Best found, not proven: another design may be up to {percent(case['gap'], 4)} better."
        )
    return None


BASIS_NOTE = (
    "Figures per MWh are on deliverable energy, which includes what is withheld rather than sold "
    "at a loss. LCOE and levelised revenue are discounted; the captured price is the life's mean."
)
BREAK_EVEN_NOTE = (
    "The break-even price is that of one PPA for all output and the whole life, in place of the "
    "study's contracts."
)
GAIN_NOTE = (
    "Revenue, cash flows and returns are the gain over the existing plant running alone. Figures "
    "per MWh are on the energy that is added, and tables of energy are of the whole site."
)
DEBT_NOTE = "Debt is sized after the design is chosen; it is not optimised."


def battery_verdict(case: Row) -> str | None:
    """Why a battery that the study offers is not built, and at what cost it would pay."""
    study, share = json.loads(case["resolved_study"]), case["battery_break_even_share"]
    battery = study.get("battery")
    if not battery or case["battery_mw"] != 0 or case["status"] == "evaluated":
        return None
    if share is None:
        return "A battery was considered, and is not built."
    if share >= 1:
        return "A small battery would add to the NPV, but the objective or a limit keeps it out."
    if not share:
        return "No battery is built: one would not pay here even if it cost nothing to buy."
    unit, scale = ("k", 1000) if is_site(case) else ("M", 1)
    factor, currency = share * study["costs"]["capex_factor"] / scale, study["currency"]
    prices = [
        f"{money(factor * battery[key], currency)}/{unit}{per}"
        for key, per in (("capex_per_mw", "W"), ("capex_per_mwh", "Wh"))
        if battery[key]
    ]
    return (
        f"No battery is built, as none pays at its cost. A small one of "
        f"{case['battery_break_even_hours']:.2g}-hour duration would pay if it cost "
        f"{percent(1 - share, 1)} less: "
        f"{' plus '.join(prices)}."
    )


def yield_title(case: Row) -> str:
    unit = "kWh" if is_site(case) else "MWh"
    # Runs without this figure stored the field's output when new.
    where = "Yield when new" if case["withheld_mwh"] is None else "Energy at the meter"
    return f"{where}, {unit} a year"


def yield_note(case: Row) -> str | None:
    if (withheld_mwh := case["withheld_mwh"] or 0.0) < 0.5:
        return None
    return f"Of the first year's P50, {withheld_mwh:,.0f} MWh are withheld {AT_A_LOSS}."


def yield_rows(case: Row, levels: Sequence[Row]) -> list[list[str]]:
    """A row for each span of years: its name, then P50, P75, P90 and P99."""
    rows: dict[int, list[str]] = {}
    for row in levels:
        span, energy = row["span_years"], row["mwh_per_year"] * (1000 if is_site(case) else 1)
        name = "First year" if span == 1 else f"Mean of the first {span} years"
        rows.setdefault(span, [name]).append(f"{energy:,.0f}")
    return list(rows.values())


def loss_rows(losses: Sequence[Row]) -> list[tuple[str, str, str]]:
    """Each stage with its MWh and its share of what reached it, then what is sold."""
    rows, wind_mwh = [], 0.0
    for row in losses:
        change, before = row["change_mwh"], row["remaining_mwh"] - row["change_mwh"]
        if row["stage"].startswith("wind "):
            # Only the wind reaches its own stages.
            before, wind_mwh = wind_mwh, wind_mwh + change
        is_source = row["position"] == 0 or row["stage"] in WIND_SOURCES
        share = "" if is_source or before <= 0 else f"{100 * change / before:+.1f} %"
        stage = row["stage"][0].upper() + row["stage"][1:]
        rows.append((stage, f"{change:{'' if is_source else '+'}z,.0f}", share))
    return [*rows, ("Sold", f"{losses[-1]['remaining_mwh']:,.0f}", "")] if losses else []


def entry_gap(per_mw: float) -> str:
    return money(max(per_mw, 0)) if per_mw > -1 else "kept out by a base cost or a limit"


def curtailment(case: Row) -> str:
    causes = {
        "at the connection": case["curtailed_connection_mwh"],
        AT_A_LOSS: case["curtailed_price_mwh"],
        "at the inverter": case["clipped_mwh"],
    }
    share = percent(sum(causes.values()) / case["generated_mwh"])
    parts = [f"{mwh:,.0f} MWh {cause}" for cause, mwh in causes.items() if mwh >= 0.5]
    return f"{share} of the life's output is lost: {listed(parts or ['under 1 MWh'])}."
