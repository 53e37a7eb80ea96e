"""A site's results in words, in kW and kWh."""

import calendar
from collections.abc import Sequence

import polars as pl

from publish.formatting import Row, money, number, percent

REVENUE = "Savings and income"


def in_kilo(unit: str) -> tuple[float, str]:
    """The factor from a unit with MW or MWh in it to a site's unit, and that unit."""
    above, _, below = unit.partition("/")
    return 1000.0 ** (("MW" in above) - ("MW" in below)), unit.replace("MW", "kW")


def key_figures(case: Row, currency: str) -> list[tuple[str, str]]:
    def per_kwh(key: str) -> str:
        return number(case[key] and case[key] / 1000, f"{currency}/kWh", 3)

    figures = [
        ("Consumption", number(case["yearly_load_kwh"], "kWh a year", 0)),
        ("Output in the first year", number(case["first_year_kwh"], "kWh", 0)),
        ("Self-consumption", percent(case["self_consumption"], 1)),
        ("Self-sufficiency", percent(case["self_sufficiency"], 1)),
        ("First year's bill, before", money(case["bill_before"], currency)),
        ("First year's bill, after", money(case["bill_after"], currency)),
    ]
    if case["contract_saving"] >= 1:
        figures.append(
            (
                "Saved by the contract alone, not in the NPV",
                money(case["contract_saving"], currency),
            )
        )
    return [
        *figures,
        ("Cost of solar electricity", per_kwh("lcoe_per_mwh")),
        ("Cost of all electricity, before", per_kwh("electricity_cost_before_per_mwh")),
        ("Cost of all electricity, after", per_kwh("electricity_cost_after_per_mwh")),
        ("Carbon payback", number(case["carbon_payback_years"], "years", 1)),
        ("Energy payback", number(case["energy_payback_years"], "years", 1)),
    ]


def bill_rows(bills: Sequence[Row]) -> list[tuple[str, ...]]:
    """The first year's months and their total: before, after, and the difference."""
    first = min((row["year"] for row in bills), default=0)
    total = {(row["stage"], row["month"]): row["total"] for row in bills if row["year"] == first}
    rows = [
        (calendar.month_name[m], total["before", m], total["after", m])
        for m in range(1, 13)
        if total
    ]
    rows += [("Year", sum(row[1] for row in rows), sum(row[2] for row in rows))] * bool(rows)
    return [
        (name, money(before), money(after), money(before - after)) for name, before, after in rows
    ]


CONTRACT_HEAD = ("Power period", "Today, kW", "Best without a plant", "With the design")


def contract_rows(contracts: Sequence[Row]) -> list[tuple[str, ...]]:
    keys = ("today_kw", "without_plant_kw", "contracted_kw")
    return [(str(row["period"]), *(number(row[key], "", 1) for key in keys)) for row in contracts]


def named_periods(contracts: pl.DataFrame, study: Row) -> pl.DataFrame:
    """The contract's rows, with the calendar's names in place of the periods' numbers."""
    rules = (study["tariff"]["power"] or {}).get("calendar", ())
    names = sorted({rule["period"] for rule in rules}) or ["All hours"] * len(contracts)
    return contracts.sort("period").with_columns(period=pl.Series(names, dtype=pl.String))


CHOICE_HEAD = (
    "Under uncertainty",
    "kWp",
    "Mean NPV",
    "Spread",
    "Chance of a loss",
    "Against expected",
)
CHOICE_NOTE = "Hours are taken as independent, so the spread is far below the project's real risk."


def choice_rows(choices: Sequence[Row]) -> list[tuple[str, ...]]:
    return [
        (
            row["choice"].capitalize(),
            number(row["size_kw"], "", 1),
            money(row["mean_npv"]),
            money(row["npv_deviation"]),
            percent(row["loss_chance"], 0),
            percent(row["npv_change"], 1),
        )
        for row in choices
    ]
