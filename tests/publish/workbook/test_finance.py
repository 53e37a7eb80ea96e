"""The workbook's formulas, as LibreOffice works them out, against the run and `pvmix evaluate`."""

import io
import zipfile
from datetime import datetime

import openpyxl
import pytest

import pvmix
from publish.lake.lake import Lake
from publish.view import RunView
from publish.workbook import render_workbook
from tests.publish.workbook.calc import recompute, row_of, shown
from tests.publish.workbook.plants import STUDIES, write_plant
from tests.released.test_released import ANSWERS, unpacked

FIGURES = {
    "CAPEX": "capex",
    "NPV": "npv",
    "Project IRR": "irr",
    "Equity IRR": "equity_irr",
    "Debt": "debt",
    "Gearing": "gearing",
    "Lowest DSCR": "min_dscr",
    "Lowest DSCR in the lender's case": "sizing_min_dscr",
    "LLCR": "llcr",
}
PRICE = {"Contract: =sale, first-year price": 48}, {"contracts.=sale.price_per_mwh": 48}
MARKET = {"Market prices, factor": 0.9}, {"prices.central.factor": 0.9, "prices.low.factor": 0.72}
INTEREST = {"Interest rate": 0.07}, {"finance.debt.interest": 0.07}
ITEMS = (
    {"+grid, fixed": 500_000, "Contingency, share": 0.08, "Care, per MWp": 6000},
    {"costs.capex_items.+grid.fixed": 500_000, "costs.capex_items.contingency.share": 0.08}
    | {"costs.opex_items.care.per_mw": 6000},
)
TERMS = (
    {"Term, in years": 6, "DSCR on merchant revenue": 1.5, "Debt service reserve": 3}
    | {"Income tax": 0.35, "Years of depreciation": 6, "Discount rate": 0.09}
    | {"Inflation of costs": 0.04, "Revenue tax": 0.02, "Fees": 3},
    {"finance.debt.years": 6, "finance.debt.merchant_dscr": 1.5, "finance.debt.reserve_months": 3}
    | {"finance.tax.rate": 0.35, "finance.tax.depreciation_years": 6, "finance.discount_rate": 0.09}
    | {"finance.inflation": 0.04, "sales.revenue_tax": 0.02, "sales.fees_per_mwh": 3},
)
DEARER = {"All CAPEX, factor": 1.2}, {"costs.capex_factor": 1.2}
TOLL = {"Contract: toll, first-year price": 4e4}, {"contracts.toll.price_per_mw_year": 4e4}
HEDGES = (
    {"Contract: cfd, first-year price": 70, "Contract: firm, first-year price": 45},
    {"contracts.cfd.price_per_mwh": 70, "contracts.firm.price_per_mwh": 45},
)
# The study, and changes as pairs of cells and of the study's keys.
FOLLOWED = {
    "price": ("farm", PRICE),
    "market": ("farm", MARKET),
    "items": ("farm", ITEMS),
    "interest": ("farm", INTEREST),
    "terms": ("farm", TERMS),
    "inflation": ("real", ({"Inflation of costs": 0.04}, {"finance.inflation": 0.04})),
    "hedges": ("annuity", HEDGES, MARKET, INTEREST),
    "toll": ("hybrid", TOLL, DEARER, INTEREST),
    "gain": ("existing", MARKET, PRICE),
    "grants": ("home", DEARER, ({"Loan, interest": 0.02}, {"incentives.loan.interest": 0.02})),
}
# With the words on the sheet that say why it differs.
NOT_FOLLOWED = {
    "dispatch": (("hybrid", MARKET), "its dispatch and its curtailment stay as in the run"),
    "spread": (("scenarios", DEARER), "taxing each scenario on its own"),
    "floor": (
        (
            "scenarios",
            (
                {"Market prices, factor": 0.9},
                {"prices.central.factor": 0.9, "prices.low.factor": 0.45},
            ),
        ),
        "its top-up follows neither its own price nor the market's",
    ),
}
CHANGES = FOLLOWED | {name: change for name, (change, _) in NOT_FOLLOWED.items()}
# A sheet, the row whose last formula is typed over, and the check that must see it.
BROKEN = {
    "revenue": ("Revenue", "Net revenue", "The streams add up to revenue"),
    "net": ("Cash flow", "Net cash flow", "The net cash flow is income less all costs"),
    "repaid": ("Debt", "Repaid", "It is repaid within its term"),
}
RELEASED = [f"released-{name}" for name in ("battery", "home")]


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """By name: the lake and the run."""
    found, plants = {}, {}
    for name, (study, *changes) in ({name: (name,) for name in STUDIES} | CHANGES).items():
        if study not in plants:
            plants[study] = write_plant(tmp_path_factory.mktemp(study), study)
        path, design = plants[study]
        overrides = {key: value for _, keys in changes for key, value in keys.items()}
        run = pvmix.evaluate(path, **design, lake=path.parent / "lake", overrides=overrides)
        found[name] = Lake(run.lake), run.run_id
    old = Lake(str(unpacked(tmp_path_factory.mktemp("released"))))
    return found | {name: (old, ANSWERS[name.partition("-")[2]]["run_id"]) for name in RELEASED}


@pytest.fixture(scope="module")
def written(runs):
    return {name: render_workbook(*runs[name]) for name in [*STUDIES, *RELEASED]}


@pytest.fixture(scope="module")
def recomputed(written, tmp_path_factory):
    def opened(name, *changes):
        book = openpyxl.load_workbook(io.BytesIO(written[name]))
        for label, value in (pair for cells, *_ in changes for pair in cells.items()):
            rows = book["Assumptions"].iter_rows()
            next(r for r in rows if r[0].value == label and r[2].value is not None)[2].value = value
        return book

    books = {name: opened(name) for name in written}
    books |= {name: opened(*change) for name, change in CHANGES.items()}
    books["stress"] = opened("farm", ({"Size the loan again": 0, "Energy, factor": 0.8},))
    books["too_long"] = opened("farm", ({"Term, in years": 9},))
    books["lean"] = opened("unsaved", ({"Energy, factor": 0.6},))
    books["broken"] = opened("farm")
    for sheet, label, _ in BROKEN.values():
        row_of(books["broken"][sheet], label)[-1].value = 12_345
    return {n: shown(path) for n, path in recompute(books, tmp_path_factory.mktemp("calc")).items()}


def figures(sheets):
    rows = reversed(sheets["Returns"])
    return {FIGURES[row[0]]: row[2] for row in rows if row and row[0] in FIGURES}


def cells(rows, kind):
    return [cell for row in rows for cell in row if isinstance(cell, kind) and cell != ""]


def of_the_run(lake, run_id):
    case = RunView(lake, run_id).case
    return {key: case[key] for key in FIGURES.values() if case[key] is not None}


def failed(sheets):
    checks = {row[0] for row in sheets["Checks"] if "ERROR" in row}
    [verdict] = [row[2] for row in sheets["Returns"] if row and row[0] == "Checks"]
    assert verdict == ("ERROR" if checks else "OK")
    return checks


@pytest.mark.parametrize("name", [*STUDIES, *RELEASED])
def test_formulas_give_the_runs_figures_and_every_stored_result(runs, written, recomputed, name):
    assert figures(recomputed[name]) == pytest.approx(of_the_run(*runs[name]), rel=1e-8)
    assert not failed(recomputed[name])
    for sheet, rows in shown(io.BytesIO(written[name])).items():
        again = recomputed[name][sheet]
        assert cells(again, str | datetime) == cells(rows, str | datetime), sheet
        numbers = pytest.approx(cells(rows, int | float), rel=1e-8, abs=1e-4)
        assert cells(again, int | float) == numbers, sheet


@pytest.mark.parametrize("name", FOLLOWED)
def test_a_change_gives_what_evaluate_gives(runs, recomputed, name):
    right = of_the_run(*runs[name])
    assert right != pytest.approx(of_the_run(*runs[FOLLOWED[name][0]]), rel=1e-3)
    # The seasons of the loan's last part year stay as in the run.
    assert figures(recomputed[name]) == pytest.approx(right, rel=1e-4)
    assert not failed(recomputed[name])
    assert any("inputs changed" in row for row in recomputed[name]["Checks"])


@pytest.mark.parametrize("name", NOT_FOLLOWED)
def test_the_sheet_says_what_does_not_follow(runs, recomputed, name):
    found, right = figures(recomputed[name]), of_the_run(*runs[name])
    assert found["npv"] != pytest.approx(right["npv"], rel=1e-7)
    assert found["npv"] == pytest.approx(right["npv"], abs=0.05 * right["capex"])
    assert any(
        NOT_FOLLOWED[name][1] in cell for cell in cells(recomputed[name]["Assumptions"], str)
    )


def test_a_stress_test_keeps_the_loan_and_breaks_its_cover(runs, recomputed):
    found, before = figures(recomputed["stress"]), of_the_run(*runs["farm"])
    assert found["debt"] == pytest.approx(before["debt"])
    assert found["min_dscr"] < 0.85 * before["min_dscr"]
    assert failed(recomputed["stress"]) == {"Every year has the DSCR asked for"}


def test_a_loan_that_the_run_would_not_make_fails_a_check(recomputed):
    assert "Its term is whole years within the life" in failed(recomputed["too_long"])
    assert any("set Save up to 1" in check for check in failed(recomputed["lean"]))


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_sum_fails_its_check(recomputed, name):
    assert BROKEN[name][2] in failed(recomputed["broken"])


def test_a_failed_check_is_red(written):
    book = openpyxl.load_workbook(io.BytesIO(written["farm"]))
    for sheet, label, column in (("Checks", "Sources equal uses", 3), ("Returns", "Checks", 2)):
        cell = row_of(book[sheet], label)[column].coordinate
        rules = [
            r for each in book[sheet].conditional_formatting if cell in each for r in each.rules
        ]
        assert [r.dxf.fill.bgColor.rgb for r in rules if r.formula == ['"ERROR"']] == ["FFC00000"]


def test_the_farm_uses_the_reserve_and_is_sized_by_its_cover(runs):
    farm, geared = RunView(*runs["farm"]), RunView(*runs["geared"])
    assert farm.own("financing")["reserved"].abs().max() > 0
    assert farm.case["gearing"] < 0.8
    assert geared.case["gearing"] == pytest.approx(0.3)


def test_names_are_text_in_cells_and_charts(written):
    book = openpyxl.load_workbook(io.BytesIO(written["farm"]))
    assert row_of(book["Costs"], "+grid")[0].data_type == "s"
    formulas = [c.value for sheet in book for row in sheet for c in row if c.data_type == "f"]
    assert not [text for text in formulas if "sale" in text or "grid" in text]
    with zipfile.ZipFile(io.BytesIO(written["farm"])) as files:
        assert len([name for name in files.namelist() if "charts/chart" in name]) == 4
