"""Cash flows and debt beside SAM's single-owner model, on a case that both can express."""

from typing import Any

import numpy as np

from benchmarks.harness import markdown
from model import calendar
from model.analysis import bid
from model.analysis.appraisal import Appraisal, appraise
from model.problem import Design, Problem, scenarios_of
from model.study import Study

MW, CAPEX_PER_MW, OPEX_PER_MW, YEARS, WRITE_OFF_YEARS = 50, 600_000, 10_000, 25, 20
PRICE, ESCALATION, INFLATION, FADE, TAX, INTEREST, TERM = 52, 0.01, 0.025, 0.005, 0.25, 0.05, 15
DAY = np.maximum(0.65 * np.sin(np.pi * (np.arange(24) - 6) / 12), 0)
CHARGES = {"reserve_months": 6, "fee_share": 0.0275, "closing_cost": 450_000}
DEBTS: dict[str, dict[str, Any]] = {
    "sculpted to 2.0": {"dscr": 2.0},
    "sculpted to 1.3, capped at 60 %": {"dscr": 1.3, "max_gearing": 0.6},
    "annuity of 60 %": {"repayment": "annuity", "max_gearing": 0.6},
    "sculpted to 2.0, with fees and reserve": {"dscr": 2.0} | CHARGES,
    "annuity of 60 %, with fees and reserve": {"repayment": "annuity", "max_gearing": 0.6}
    | CHARGES,
}
TARGET_IRR = 0.12


def ours(debt: dict[str, Any]) -> tuple[Appraisal, float]:
    """The plant, and the PPA price that gives its owners the target IRR."""
    study = Study.model_validate(
        {
            "site": {"latitude": 0, "longitude": 0},
            "resource": {"profiles": "given"},
            "prices": {"none": {"file": "given"}},
            "configurations": {"plant": {"structure": "fixed"}},
            "costs": {
                "capex": {"tranches": [{"per_mw": CAPEX_PER_MW}]},
                # SAM's inflation starts in year 2.
                "opex": {"tranches": [{"per_mw": OPEX_PER_MW / (1 + INFLATION)}]},
            },
            "degradation": {"yearly": FADE},
            "contracts": {"all": {"type": "ppa", "price_per_mwh": PRICE, "escalation": ESCALATION}},
            "finance": {
                "first_year": 2026,
                "lifetime_years": YEARS,
                "discount_rate": 0.07,
                "inflation": INFLATION,
                "tax": {"rate": TAX, "depreciation_years": WRITE_OFF_YEARS},
                "debt": {"interest": INTEREST, "years": TERM} | debt,
                "bid": {"equity_irr": TARGET_IRR},
            },
        }
    )
    price = np.zeros((YEARS, calendar.DAYS * 24))
    price[:, calendar.leap_slots(60)] = np.nan
    profiles = {2023: np.tile(DAY, calendar.DAYS)[None]}
    problem = Problem(study, profiles, {"none": price}, scenarios_of(study, (2023,)))
    appraisal = appraise(problem, design := Design(np.array([float(MW)])))
    return appraisal, bid.figures(problem, design, appraisal)["bid_equity_per_mwh"] or np.nan


def sam(debt: dict[str, Any], *, seeks_price: bool = False) -> dict[str, Any]:
    from PySAM import Singleowner

    model = Singleowner.default("PVWattsSingleOwner")
    # No incentives, other reserves, interest on reserves, state tax or standard depreciation.
    off = "construction_financing_cost equip1_reserve_cost reserves_interest"
    values: dict[str, Any] = dict.fromkeys(f"{off} months_working_reserve".split(), 0)
    values |= {k: 0 for k in model.Depreciation.export() if k.startswith("depr_alloc")}
    values |= {
        "ptc_fed_amount": [0],
        "state_tax_rate": [0],
        "federal_tax_rate": [100 * TAX],
        "depr_alloc_custom_percent": 100,
        "depr_custom_schedule": [100 / WRITE_OFF_YEARS] * WRITE_OFF_YEARS,
        "gen": (1000 * MW * np.tile(DAY, 365)).tolist(),
        "degradation": [100 * FADE],
        "system_capacity": 1000 * MW,
        "total_installed_cost": MW * CAPEX_PER_MW,
        "om_capacity": [OPEX_PER_MW / 1000],
        "inflation_rate": 100 * INFLATION,
        "ppa_price_input": [PRICE / 1000],
        "ppa_escalation": 100 * ESCALATION,
        "term_int_rate": 100 * INTEREST,
        "term_tenor": TERM,
        "dscr_reserve_months": debt.get("reserve_months", 0),
        "cost_debt_fee": 100 * debt.get("fee_share", 0),
        "cost_debt_closing": debt.get("closing_cost", 0),
        "ppa_soln_mode": int(not seeks_price),
        # To seek a price, SAM must be given a bill for the plant's own use.
        "en_electricity_rates": int(seeks_price),
        "utility_bill_w_sys": [0] * (YEARS + 1),
        "flip_target_percent": 100 * TARGET_IRR,
        "flip_target_year": YEARS,
        "debt_option": int("dscr" in debt),
        "dscr": debt.get("dscr", 1),
        "dscr_limit_debt_fraction": int("max_gearing" in debt),
        "dscr_maximum_debt_fraction": 100 * debt.get("max_gearing", 1),
        "debt_percent": 100 * debt.get("max_gearing", 1),
    }
    for key, value in values.items():
        model.value(key, value)
    model.execute()
    return model.Outputs.export()


def run(long: bool) -> str:
    rows = []
    for name, debt in DEBTS.items():
        (mine, price), theirs = ours(debt), sam(debt)
        operating = (mine.cash.revenue - mine.cash.opex)[1:] / theirs["cf_ebitda"][1:]
        equity = mine.equity / theirs["cf_project_return_aftertax"]
        their_irr = theirs["project_return_aftertax_irr"]
        rows.append(
            (
                name,
                f"{mine.figures['debt']:,.0f} / {theirs['size_of_debt']:,.0f}",
                f"{100 * mine.figures['equity_irr']:.4f} / {their_irr:.4f}",
                f"{np.abs(operating - 1).max():.0e}",
                f"{np.abs(equity - 1).max():.0e}",
                f"{price:.3f} / {10 * sam(debt, seeks_price=True)['ppa']:.3f}",
            )
        )
    head = ["Debt", "Amount, pvmix / SAM", "Equity IRR, %", "Operating cash differs by"]
    return markdown([*head, "Equity cash differs by", "Price for 12 %"], rows)
