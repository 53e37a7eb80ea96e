"""The sheets that are one table each: Design, Cases, Monthly, Generators, Bills and Contract."""

import polars as pl

from publish import formatting
from publish.formatting import site
from publish.formatting.labels import Label, Labels
from publish.schema.common import FLOWS
from publish.workbook.results import Results
from publish.workbook.sheet import HEADER, INDENT, RIGHT, RULED, WRAP, Book, Sheet, style_of

_HEADER_ROW = 3
_TEXT = WRAP | INDENT
_DESIGN = (
    "candidate capacity_mw land_ha structure tilt_deg azimuth_deg gcr bifaciality "
    "p50_kwh_per_kwp entry_gap_per_mw"
)
_CASES = (
    "case_id label status design message npv irr capex lcoe_per_mwh payback_years total_mw "
    "inverter_mw_ac battery_mw battery_mwh land_ha cvar debt equity_irr"
)
_SITE_CASES = "self_consumption self_sufficiency bill_before bill_after"
_NOT_OF_A_SITE = ("land_ha", "market_revenue")


def add_design(book: Book, results: Results) -> None:
    ranked = results.own("capacity").sort("capacity_mw", descending=True, maintain_order=True)
    frame = ranked.select(_DESIGN.split())
    # A gap below 0 is no price cut: a base cost or a limit keeps that candidate out.
    gap = pl.col("entry_gap_per_mw")
    frame = frame.with_columns(pl.when(gap > -1).then(gap.clip(0)))
    subject = f"{results.subject}. Every candidate, built or not."
    if results.study.get("wind"):
        subject += " For wind, read MW for MWp. An existing farm is listed with its own size."
    _add(book, "Design", subject, "capacity", frame, results)


def add_cases(book: Book, results: Results) -> None:
    designs = [
        None if case["npv"] is None else formatting.design(results.mix_mw(case), case)
        for case in results.cases
    ]
    frame = results.table("cases").sort("case_id")
    frame = frame.with_columns(design=pl.Series(designs, dtype=pl.String))
    if not any(frame["battery_mw"]):
        frame = frame.with_columns(battery_mw=None, battery_mwh=None)
    keys = _CASES.split() + (_SITE_CASES.split() if results.is_site else [])
    currencies = pl.Series("currency", [formatting.currency_of(case) for case in results.cases])
    frame, unit = frame[keys], results.currency
    if currencies.n_unique() > 1:
        frame, unit = frame.insert_column(keys.index("npv"), currencies), "own currency"
    _add(book, "Cases", results.about["study"], "cases", frame, results, 2, unit)


def add_monthly(book: Book, results: Results) -> None:
    frame = results.own("monthly").sort("year", "month")
    used = [c.name for c in FLOWS if c.name in ("sold_mwh", "revenue") or any(frame[c.name])]
    subject = f"{results.subject}. By UTC month, as means over the forecasts and weather years."
    if results.case["existing_mw"]:
        subject += " Revenue is the gain over the existing plant; the rest is the whole site's."
    _add(book, "Monthly", subject, "monthly", frame[["year", "month", *used]], results, 2)


def add_generators(book: Book, results: Results) -> None:
    keys = ("generator", "year")
    months = results.own("generator_months").drop("study", "run_id", "case_id", "month")
    if months.height:
        subject = f"{results.subject}. By year, as means over the forecasts and weather years."
        frame = months.group_by(keys).sum().sort(keys)
        _add(book, "Generators", subject, "generator_months", frame, results, 2)


def add_bills(book: Book, results: Results) -> None:
    bills = results.own("bills").drop("study", "run_id", "case_id")
    bills = bills.sort("year", "month", "stage", descending=[False, False, True])
    subject = f"{results.subject}. By local month. Before is today's contract without a plant."
    _add(book, "Bills", subject, "bills", bills, results, 3)
    if results.own("contracted_power").height:
        periods = site.named_periods(results).drop("study", "run_id", "case_id")
        _add(book, "Contract", results.subject, "contracted_power", periods, results)


def _add(
    book: Book,
    name: str,
    subject: str,
    table: str,
    frame: pl.DataFrame,
    results: Results,
    frozen: int = 1,
    currency: str | None = None,
) -> None:
    if results.is_site:
        frame = frame.drop(_NOT_OF_A_SITE, strict=False)
    columns = [column for column in frame if column.null_count() < frame.height]
    sheet = Sheet(book, name, subject, [_width(column) for column in columns])
    labels = Labels(currency or results.currency, results.is_site)
    for at, column in enumerate(columns):
        is_stored = column.name not in ("design", "currency")
        label = labels.of(table, column.name) if is_stored else Label(column.name.capitalize())
        values = column if label.factor == 1 else label.factor * column
        style = style_of(label) if column.dtype.is_float() else {}
        side = _TEXT if column.dtype == pl.String else RIGHT
        sheet.put(_HEADER_ROW, at, f"{label.name}\n{label.unit}".strip(), HEADER | side)
        for row, value in enumerate(values, _HEADER_ROW + 1):
            sheet.put(row, at, value, style | side | RULED)
    sheet.freeze(_HEADER_ROW, frozen)


def _width(column: pl.Series) -> float:
    if column.dtype == pl.String:
        return min(max(len(text or "") for text in [column.name, *column]) + 3, 36)
    return 7 if column.dtype.is_integer() else 14
