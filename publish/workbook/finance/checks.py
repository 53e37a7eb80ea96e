"""The loss table, and the checks: that the model adds up, and that it gives the run's figures."""

from publish.workbook.finance.streams import title
from publish.workbook.ledger import Ledger, total
from publish.workbook.results import Results
from publish.workbook.sheet import CHANGED, FAILED, OK

_CHECKS = "Checks"
# Half a unit of money, and what the last digits of a large sum may add.
_MONEY, _RATIO = "(0.5+1E-8*invested)", "0.00001"


def add_losses(ledger: Ledger, results: Results) -> None:
    ledger.under("Losses", "From the resource to the meter")
    stages = results.own("losses").sort("position").select("stage", "change_mwh").rows()
    for at, (stage, mwh) in enumerate(stages):
        key, before = ledger.cell(f"loss{at}", title(stage), mwh, "MWh"), f"left{at - 1}"
        ledger.beside(key, f"left{at}", ledger.having(before, key), "MWh")
        if at:
            ledger.beside(key, f"{key}_share", f"IF({before}>0,{key}/{before},0)", "%")
    if stages:
        label = results.labels.of("monthly", "sold_mwh").name
        ledger.cell("exported", label, results.yearly("sold_mwh").sum(), "MWh", is_total=True)
        ledger.beside("exported", "left", f"left{len(stages) - 1}", "MWh")


def add_checks(ledger: Ledger, results: Results) -> None:
    verdicts: list[str] = []

    def check(label: str, gap: str, unit: str = "money", *, of_the_run: bool = False) -> None:
        key = ledger.cell(
            f"check{len(verdicts)}",
            label,
            f"ROUND({gap},{2 if unit in ('money', 'MWh') else 7})",
            unit,
        )
        most = {"money": _MONEY, "MWh": "(0.5+0.00001*ABS(loss0))"}.get(unit, _RATIO)
        verdict = f'IF(ISNUMBER({key}),IF(ABS({key})<={most},"{OK}","{FAILED}"),"{FAILED}")'
        if of_the_run:
            verdict = f'IF(changed>0,"{CHANGED}",{verdict})'
        verdicts.append(ledger.beside(key, f"{key}_verdict", verdict))

    ledger.under(_CHECKS, "The model adds up")
    for each in _sums(ledger):
        check(*each)
    if "amount" in ledger:
        ledger.under(_CHECKS, "The loan")
        for each in _of_the_loan(ledger):
            check(*each)
    ledger.under(_CHECKS, "It equals the run, until an assumption is changed")
    for key, row in list(ledger.rows.items()):
        if key.startswith("r_") and row.beside:
            gap = f"IF(COUNT({key},{key}_run)=2,{key}-{key}_run,COUNT({key},{key}_run))"
            check(row.label, gap, row.unit, of_the_run=True)
    ledger.under(_CHECKS, "All checks")
    failed = total(f'IF({key}="{FAILED}",1,0)' for key in verdicts)
    ledger.cell("failures", "Checks that fail", failed, "number", is_total=True)


def _whole(ledger: Ledger, *terms: str) -> str:
    """The sum over the life of those rows that the model has."""
    rows = [(term, row) for term in terms if (row := term.lstrip("-")) in ledger]
    return total(term.replace(row, f"SUM({row}.all)") for term, row in rows)


def _sums(ledger: Ledger) -> list[tuple[str, ...]]:
    *streams, _ = ledger.sheets["Revenue"]["Revenue by stream"]
    *items, _ = ledger.sheets["Costs"]["OPEX"]
    spent = ("-opex", "-capex", "-replacements", "-closing", "-tax", "-tax_spread", "-instalment")
    found: list[tuple[str, ...]] = [
        ("Sources equal uses", "all_sources-all_uses"),
        ("The streams add up to revenue", _whole(ledger, *streams, "-revenue")),
        ("The items add up to OPEX", _whole(ledger, *items, "-opex")),
        ("All CAPEX is paid", "SUM(capex.all)-invested"),
        (
            "The net cash flow is income less all costs",
            _whole(ledger, "revenue", "grants", "loan_drawn", *spent, "-net"),
        ),
    ]
    if "assets" in ledger:
        bought = _whole(ledger, "depreciation", "-capex", "-replacements")
        found.append(("Depreciation adds up to what was bought", bought))
    if "loan_owed" in ledger:
        found.append(("The loan of the incentives is repaid", "SUMPRODUCT(last.all,loan_owed.all)"))
    for key, flows in (
        ("r_irr", "dated" if "dated" in ledger else "net"),
        ("r_equity_irr", "equity"),
    ):
        if key in ledger:
            # A spreadsheet's search can stop at a rate that is none.
            worth = f"{flows}.all/(1+{key})^time.all"
            gap = f"IF(ISNUMBER({key}),SUMPRODUCT({worth})/SUMPRODUCT(ABS({worth})),0)"
            found.append((f"{ledger.rows[key].label} makes its NPV zero", gap, "%"))
    if "left" in ledger:
        found.append(("The losses end at the energy that is exported", "left-exported", "MWh"))
    return found


def _of_the_loan(ledger: Ledger) -> list[tuple[str, ...]]:
    saved = ("tax", "tax_spread", "-levered", "-levered_spread")
    found: list[tuple[str, ...]] = [
        ("Its term is whole years within the life", "ABS(term-MIN(life,ROUND(term,0)))", "years"),
        ("It is repaid within its term", "SUMPRODUCT(last.all,balance.all)"),
        ("The reserves end empty", _whole(ledger, "to_reserve", "reserved")),
        (
            "The owners get the project's cash, less the cost of debt",
            _whole(ledger, "net", *saved, "-interest", "-fees", "-equity"),
        ),
        ("Gearing is within its limit", "MAX(0,amount-max_gearing*SUM(uses.all))"),
    ]
    if "saves" in ledger:
        ledger.under("Sizing", "Replacements without a reserve")
        case, lumps = "l_" * ("l_cfads" in ledger), ledger.having("replacements", "closing")
        spare = f"MIN(repaid,{case}cfads-service+0.01)"
        unpaid = f"IF(AND(resize=1,saves=0,amount>0,whole*({lumps})>0,{spare}<=0),1,0)"
        ledger.series("unpaid", "The year cannot pay for one and repay the loan", unpaid, "flag")
        ledger.under(_CHECKS, "The loan")
        label = "Each year can pay for its replacements; if not, set Save up to 1 in Assumptions"
        found.append((label, "SUM(unpaid.all)", "number"))
    if "unsettled" in ledger:
        found.append(("Its sizing has settled", "IF(amount>0,resize*unsettled/amount,0)", "%"))
    if "target" in ledger:
        case = "l_" * ("l_cfads" in ledger)
        ledger.under("Sizing", "The loan against the cover asked for")
        short = f"IF(ISNUMBER({case}dscr),MAX(0,target-{case}dscr),0)"
        ledger.series("short", "DSCR that is lacking", short, "factor")
        ledger.under(_CHECKS, "The loan")
        found.append(("Every year has the DSCR asked for", "MAX(short.all)", "x"))
    return found
