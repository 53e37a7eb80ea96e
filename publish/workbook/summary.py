"""The first sheet: the decision, its figures, the warnings and the provenance."""

import json

from publish import formatting
from publish.formatting.layouts import Layouts
from publish.workbook.results import Results
from publish.workbook.sheet import HEADING, INDENT, NOTE, RIGHT, RULED, WRAP, Book, Sheet, style_of

_FIGURES = (
    "npv irr capex payback_years lcoe_per_mwh break_even_ppa_per_mwh captured_price_per_mwh "
    "levelised_revenue_per_mwh capture_rate curtailed_share cvar "
    "own_price_fall_per_mwh own_price_npv_loss part_load_loss_mwh part_load_npv_loss "
    "total_mw wind_mw existing_mw existing_npv added_mwh added_curtailment_mwh firm_connection_npv "
    "inverter_mw_ac battery_mw battery_mwh battery_added_npv day_ahead_npv land_ha "
    "drawn_mw drawn_npv "
    "value_per_extra_poi_mw value_per_extra_ha debt gearing equity_irr min_dscr "
    "sizing_min_dscr llcr bid_project_per_mwh bid_equity_per_mwh"
)
_SITE_FIGURES = (
    "npv irr capex payback_years discounted_payback_years npv_per_capex cvar total_mw "
    "part_load_loss_mwh part_load_npv_loss "
    "inverter_mw_ac battery_mw battery_mwh battery_added_npv yearly_load_kwh first_year_kwh "
    "self_consumption self_sufficiency bill_before bill_after contract_saving lcoe_per_mwh "
    "electricity_cost_before_per_mwh electricity_cost_after_per_mwh carbon_payback_years "
    "energy_payback_years debt gearing equity_irr min_dscr llcr"
)


_MODEL = (
    "This sheet shows the run. To try a change, type it into Assumptions and read Returns. "
    "The sheets from Cash flow to Checks hold the formulas between the two."
)


def add_summary(book: Book, results: Results) -> None:
    sheet = Sheet(book, "Summary", results.subject, (42, 17, 48))
    case, layouts = results.case, Layouts(results)
    sheet.paragraph(3, layouts.decision(), HEADING)
    remarks = [results.about["description"], _scope(results)]
    if results.has_design:
        gain = layouts.gain_over_single()
        remarks[:0] = [gain, formatting.battery_verdict(case), formatting.proof(case)]
        remarks.append(None if results.is_site else formatting.BASIS_NOTE)
        remarks.append(formatting.GAIN_NOTE if case["existing_mw"] else None)
        remarks.append(_MODEL)
    row = 4
    for remark in filter(None, remarks):
        sheet.paragraph(row, remark, {})
        row += 1
    if results.has_design:
        row = _figures(sheet, row + 1, results)
    sheet.put(row + 1, 0, "Warnings", HEADING)
    row += 2
    for warning in _warnings(results) or ["None."]:
        sheet.paragraph(row, warning, RULED)
        row += 1
    sheet.put(row + 1, 0, "Provenance", HEADING)
    for at, (name, text) in enumerate(_provenance(results), row + 2):
        sheet.put(at, 0, name, RULED)
        sheet.paragraph(at, text, RULED, first=1)


def _scope(results: Results) -> str | None:
    if len(results.cases) == 1:
        return None
    parts = [
        f"Cases lists all {len(results.cases):,} cases.",
        results.unsolved_note,
        f"The other sheets are about case {results.case['case_id']}.",
    ]
    return " ".join(filter(None, parts))


def _figures(sheet: Sheet, row: int, results: Results) -> int:
    sheet.put(row, 0, "Key figures", HEADING)
    case = results.case
    for key in (_SITE_FIGURES if results.is_site else _FIGURES).split():
        note = formatting.DEBT_NOTE if key == "debt" and case[key] else case.get(f"{key}_note")
        if (case[key] is None and not note) or (key.startswith("battery") and not case[key]):
            continue
        row += 1
        label = results.labels.of("cases", key)
        sheet.put(row, 0, label.name, RULED | WRAP)
        value = "none" if case[key] is None else label.factor * case[key]
        sheet.put(row, 1, value, style_of(label) | RULED | RIGHT)
        remark = ". ".join(filter(None, [label.unit, note]))
        sheet.put(row, 2, remark, NOTE | RULED | INDENT | WRAP)
    return row + 1


def _warnings(results: Results) -> list[str]:
    cases: dict[str, set[int]] = {}
    for case, message in results.table("warnings").select("case_id", "message").iter_rows():
        cases.setdefault(message, set()).add(case)
    return [
        message if len(ids) == len(results.cases) else f"{_which(sorted(ids))}: {message}"
        for message, ids in cases.items()
    ]


def _which(ids: list[int]) -> str:
    return f"Case{'s' * (len(ids) > 1)} {formatting.listed(list(map(str, ids)), 5)}"


def _provenance(results: Results) -> list[tuple[str, str]]:
    run = results.about
    versions = json.loads(run["package_versions"])
    files = results.own("inputs").select("source", "sha256").iter_rows()
    return [
        ("Run", run["run_id"]),
        ("Finished", f"{run['finished_at']:%Y-%m-%d %H:%M} UTC"),
        ("Fingerprint", run["fingerprint"]),
        ("Versions", ", ".join(f"{name} {version}" for name, version in versions.items())),
        *(("Input, and its SHA-256", f"{source}\n{digest}") for source, digest in files),
    ]
