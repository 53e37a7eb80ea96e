"""The cash-flow sheet, whose formulas recompute the run's NPV and IRR."""

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from publish.workbook.cash_columns import Line, lines
from publish.workbook.results import Results
from publish.workbook.sheet import (
    BOLD,
    HEADER,
    INDENT,
    INPUT,
    MONEY,
    NOTE,
    PERCENT,
    RIGHT,
    RULED,
    Book,
    Sheet,
)

_HEADER_ROW = 8
_RATES = {"rate": (4, 2), "tax_rate": (5, 2)}
_NAME, _LIVE, _RUN, _REMARK = range(4, 8)


def add_cash_flow(book: Book, results: Results) -> None:
    finance, flows = results.study["finance"], results.own("cash_flows")
    scenarios = results.own("scenarios").height
    tax = finance["tax"] and ("live" if scenarios == 1 else "fixed")
    if _has_owner_taxes(results):
        tax = "fixed"
    columns = lines(results, tax)
    subject = f"{results.subject}. Nominal {results.currency}; costs are positive."
    widths = [_width(key, line) for key, line in columns.items()]
    widths[_LIVE] = widths[_RUN] = max(widths) + 1
    sheet = Sheet(book, "Cash flow", subject, widths)
    sheet.paragraph(2, _note(results, scenarios, tax, "equity" in columns), NOTE)
    rates = {"rate": ("Discount rate", finance["discount_rate"])}
    if tax == "live":
        rates["tax_rate"] = "Tax rate", finance["tax"]["rate"]
    for key, (name, value) in rates.items():
        sheet.put(_RATES[key][0], 0, name, BOLD)
        sheet.put(*_RATES[key], value, PERCENT | INPUT)
    _returns(sheet, results, list(columns), flows.height)
    _table(sheet, columns, flows.height)
    sheet.freeze(_HEADER_ROW, 2)


def _width(key: str, line: Line) -> float:
    """Wide enough for the largest amount, which would otherwise show as ###."""
    if key in ("period", "year"):
        return 6.5
    return max(13, len(f"{abs(line.values).max():,.0f}") + 2)


def _has_owner_taxes(results: Results) -> bool:
    return bool((results.study.get("incentives") or {}).get("taxes"))


def _note(results: Results, scenarios: int, tax: str | None, has_debt: bool) -> str:
    notes = [
        "Period 0 is the start of operation, and the date of the NPV.",
        "Blue cells may be changed; the design stays as it is.",
    ]
    if scenarios > 1:
        notes.append(f"Flows are means over {scenarios} scenarios.")
    if results.study["finance"].get("timing") == "year_start":
        notes.append("Each year's flow counts at its start, so the first is not discounted.")
    if results.study.get("incentives"):
        notes.append("Grants and the loan are positive when received, and do not follow CAPEX.")
    if _has_owner_taxes(results):
        notes.append("The owner's tax is a value, not a formula.")
    elif tax == "fixed":
        notes.append("Tax is a value, not a formula: it is the mean of each scenario's own tax.")
    if tax == "live":
        notes.append("Depreciation does not follow a change in CAPEX.")
    if has_debt:
        notes.append("The loan is not sized again.")
    return " ".join(notes)


def _returns(sheet: Sheet, results: Results, keys: list[str], count: int) -> None:
    def whole(key: str) -> str:
        at = keys.index(key)
        return xl_range_abs(_HEADER_ROW + 1, at, _HEADER_ROW + count, at)

    case = results.case
    # Not NPV(), which would date the result a year before the first period.
    figures = [("NPV", "npv", f"SUM({whole('discounted')})", MONEY)]
    project = "dated" if "dated" in keys else "net"
    for name, key, flow in (("IRR", "irr", project), ("Equity IRR", "equity_irr", "equity")):
        if flow in keys:
            cells, guess = whole(flow), 0.1 if case[key] is None else case[key]
            rate = f'IFERROR(IRR({cells},{guess:.12f}),"none")'
            # Less than a cent put in is rounding, as when the loan pays for everything.
            formula = f'IF(AND(MIN({cells})<-0.005,MAX({cells})>0),{rate},"none")'
            figures.append((name, key, formula, PERCENT))
    for column, title in ((_NAME, None), (_LIVE, "This sheet"), (_RUN, "The run")):
        sheet.put(3, column, title, HEADER | RIGHT)
    for row, (name, key, formula, style) in enumerate(figures, 4):
        value = "none" if case[key] is None else case[key]
        sheet.put(row, _NAME, name, BOLD | RULED)
        sheet.formula(row, _LIVE, formula, value, style | BOLD | RIGHT | RULED)
        sheet.put(row, _RUN, value, style | RIGHT | RULED)
        sheet.put(row, _REMARK, case.get(f"{key}_note"), NOTE | INDENT)


def _table(sheet: Sheet, columns: dict[str, Line], count: int) -> None:
    for at, line in enumerate(columns.values()):
        sheet.put(_HEADER_ROW, at, line.title, HEADER | RIGHT)
    cells = {key: xl_rowcol_to_cell(*place, True, True) for key, place in _RATES.items()}
    for index in range(count):
        row = _HEADER_ROW + 1 + index
        for at, key in enumerate(columns):
            cells[f"{key}_before"] = cells.get(key, "0")
            cells[key] = xl_rowcol_to_cell(row, at)
            cells[f"{key}_after"] = xl_rowcol_to_cell(row + 1, at)
        for at, line in enumerate(columns.values()):
            value, style = float(line.values[index]), line.style | RULED
            if line.formula:
                sheet.formula(row, at, line.formula.format_map(cells), value, style)
            else:
                sheet.put(row, at, value, style)
