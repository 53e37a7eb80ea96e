from datetime import date

import openpyxl
import pytest

import pvmix
from ingest.study import load_cases
from publish.lake.lake import Lake
from publish.workbook import render_workbook
from publish.workbook.inputs import add_inputs
from publish.workbook.results import Results
from publish.workbook.sheet import Book
from tests.making import WRITTEN_NPV, write_study
from tests.publish.report.sites import SITES, write_site
from tests.publish.workbook.calc import recompute, row_of, shown

NAMES = ["=1+1", "<b>", "http://x", "<r>x</r>", "gcr 0.4", "007", ' a "b" ', "_x0041_", "{=1}"]
FINANCE = {
    "discount_rate": 0.07,
    "construction": [0.3, 0.7],
    "tax": {"rate": 0.25, "depreciation_years": 1},
    "debt": {"dscr": 1.3, "interest": 0.05, "years": 2, "max_gearing": 0.6},
}
STUDIES = {
    "plain": {},
    "financed": {"finance": FINANCE},
    "scenarios": {"finance": FINANCE, "prices": {"low": {"file": "prices.csv", "factor": 0.65}}},
    "nothing": {"finance": FINANCE, "costs": {"capex_factor": 9}},
    "sweep": {"sweep": {"limits.min_yearly_mwh": [1e9, 1]}},
    "infeasible": {"sweep": {"limits.min_yearly_mwh": [1e9, 2e9]}},
    "awkward": {
        "name": "=1+1",
        "currency": "<b>",
        "description": "[a: b] # é😀\n" + "long text " * 4000,
        "inverter": {},
        "finance": {"inflation": [0.1 + 0.2, 1e-7]},
        "prices": {name: {"curve": {"baseload_per_mwh": {2026: 50, 2027: 60}}} for name in NAMES},
        "configurations": {"a": {"area_ha_per_mw": 4 / 3}},
        "costs": {"replacements": [{"year": 1, "per_mw": 5}], "decommissioning_per_mw": 9}
        | {"capex_items": {name: {"fixed": 1} for name in NAMES}},
    },
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Each study's workbook and its cases."""
    found = {}
    for name in [*STUDIES, *SITES]:
        folder = tmp_path_factory.mktemp(name)
        study = write_site(folder, name) if name in SITES else write_study(folder, **STUDIES[name])
        cases = pvmix.run(study, lake=folder / "lake", workers=1).cases
        path = folder / f"{name}.xlsx"
        path.write_bytes(render_workbook(Lake(str(folder / "lake")), cases["run_id"][0]))
        found[name] = path, cases
    return found


@pytest.fixture(scope="module")
def recomputed(made, tmp_path_factory):
    books = {name: openpyxl.load_workbook(path) for name, (path, _) in made.items()}
    books["changed"] = book = openpyxl.load_workbook(made["financed"][0])
    row_of(book["Assumptions"], "Discount rate")[2].value = 0.11
    row_of(book["Inputs"], "limits.poi_mw")[1].value = "=2+3"
    return recompute(books, tmp_path_factory.mktemp("calc"))


def returns(path):
    return {row[0]: row[2] for row in shown(path)["Returns"] if row}


def edited(made, tmp_path, values, added=()):
    book = openpyxl.load_workbook(made["plain"][0])
    for key, value in values.items():
        row_of(book["Inputs"], key)[1].value = value
    for row in added:
        book["Inputs"].append(row)
    book.save(tmp_path / "edited.xlsx")
    return tmp_path / "edited.xlsx"


@pytest.mark.parametrize("name", [name for name in [*STUDIES, *SITES] if name != "infeasible"])
def test_formulas_recompute_to_the_run(made, recomputed, name):
    case, found = made[name][1].row(-1, named=True), returns(recomputed[name])
    for label, key in (("NPV", "npv"), ("Project IRR", "irr"), ("Equity IRR", "equity_irr")):
        if key != "equity_irr" or case["debt"] is not None:
            expected = "none" if case[key] is None else pytest.approx(case[key], abs=1e-6)
            assert found[label] == expected
    assert found["Checks"] == "OK"
    assert found == pytest.approx(returns(made[name][0]), abs=1e-6)


def test_another_discount_rate_gives_the_npv_by_hand(recomputed):
    # 2 M is written off in year 1; the loss of 0.54 M then lowers the tax of year 2.
    last = 1.46e6 - 0.25 * (1.46e6 - 0.54e6)
    by_hand = -0.6e6 * 1.11 - 1.4e6 + 1.46e6 / 1.11 + last / 1.11**2
    assert returns(recomputed["changed"])["NPV"] == pytest.approx(by_hand, abs=1e-6)


def test_the_details_are_of_the_first_case_with_a_design(made):
    book = openpyxl.load_workbook(made["sweep"][0])
    assert book.sheetnames[:3] == ["Summary", "Returns", "Assumptions"]
    assert book.sheetnames[-4:] == ["Design", "Cases", "Monthly", "Inputs"]
    assert [row[2].value for row in book["Cases"][5:6]] == ["infeasible", "optimal"]
    assert row_of(book["Inputs"], "limits.min_yearly_mwh")[1].value == 1
    assert openpyxl.load_workbook(made["infeasible"][0]).sheetnames == [
        "Summary",
        "Cases",
        "Inputs",
    ]


@pytest.mark.parametrize("name", [*STUDIES, *SITES])
def test_unedited_inputs_give_the_same_study(made, name):
    path, cases = made[name]
    (case,) = load_cases(path)
    assert (
        case.study.model_dump_json(by_alias=True) == cases["resolved_study"][int(name == "sweep")]
    )


def test_a_site_is_in_kilowatts_and_has_its_bills(made):
    path, cases = made["hourly"]
    book, case = openpyxl.load_workbook(path), cases.row(0, named=True)
    assert row_of(book["Summary"], "Field")[1].value == pytest.approx(case["total_kw"])
    _, *bills = book["Bills"].iter_rows(min_row=4, max_row=28, values_only=True)
    paid = sum(row[-2] for row in bills if row[0] == "after")
    assert paid == pytest.approx(case["bill_after"])
    assert [row[0].value for row in book["Contract"][5:6]] == ["peak", "valley"]
    text = str([list(sheet.values) for sheet in book if sheet.title != "Inputs"])
    assert not any(word in text for word in ("MW", "Land", "Sold", "connection", "Market"))


def test_inputs_saved_by_libreoffice_give_the_same_study(made, recomputed):
    for name in ("awkward", *SITES):
        (case,) = load_cases(recomputed[name])
        assert case.study.model_dump_json(by_alias=True) == made[name][1]["resolved_study"][0]
    assert load_cases(recomputed["changed"])[0].study.limits.poi_mw == 5


def test_edited_and_added_rows_change_the_result_as_by_hand(made, tmp_path, cli):
    added = [("sweep.costs.capex_factor", "[1, 1.1]")]
    path = edited(made, tmp_path, {"limits.poi_mw": 5}, added)
    npv = pvmix.run(path, lake=tmp_path / "lake", workers=1).cases["npv"]
    assert npv.to_list() == pytest.approx([WRITTEN_NPV / 2, WRITTEN_NPV / 2 - 100_000])
    (tmp_path / "child.yaml").write_text("extends: edited.xlsx\ncurrency: USD")
    study = load_cases(tmp_path / "child.yaml", {"site.albedo": 0.3})[0].study
    assert (study.limits.poi_mw, study.currency, study.site.albedo) == (5, "USD", 0.3)
    cli("check", path)


def test_rows_may_fill_what_was_empty(made, tmp_path):
    added = [
        ("costs.replacements.3.year", 2),
        ("finance.tax.rate", "0.2"),
        ("finance.tax.depreciation_years", 2),
        ('scenarios."v1.5".limits.poi_mw', 3),
    ]
    values = {"name": 2030, "description": "[draft] a: b", "resource.profiles": "other.csv"}
    (case,) = load_cases(edited(made, tmp_path, values, added))
    study = case.study
    assert (case.scenario, study.limits.poi_mw, study.finance.tax.rate) == ("v1.5", 3, 0.2)
    assert (study.name, study.description) == ("2030", "[draft] a: b")
    assert study.costs.replacements[0].year == 2
    assert str(tmp_path.resolve()) in str(study.resource.profiles).replace("\\\\", "\\")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("limits.area_ha", "#DIV/0!"), "limits.area_ha: holds the error #DIV/0!"),
        (("limits.area_ha", "=1+1"), "formula with no stored result"),
        (("limits.area_ha", date(2026, 5, 1)), "holds a date"),
        (("limits.area_ha", "1,5"), "decimal point"),
        (("limits.area_h", 5), "did you mean `area_ha`"),
        (("limits.poi_mw", 5), "appears twice"),
        (("limits.poi_mw.x", 5), "also sets limits.poi_mw"),
        (("limits..x", 5), "no dotted key"),
        ((None, 5), "no key"),
        (("sweep.limits.area_ha", "[1, 2"), "check the indentation, brackets"),
    ],
)
def test_errors_name_the_file_sheet_row_and_fix(made, tmp_path, row, message):
    path = edited(made, tmp_path, {}, [row])
    with pytest.raises(pvmix.InputError, match=message) as caught:
        load_cases(path)
    last = openpyxl.load_workbook(path)["Inputs"].max_row
    assert f"edited.xlsx, sheet Inputs, row {last}:" in str(caught.value)


def test_other_files_are_refused(made, tmp_path):
    path = tmp_path / "other.xlsx"
    openpyxl.Workbook().save(path)
    with pytest.raises(pvmix.InputError, match="has no sheet Inputs"):
        load_cases(path)
    path.write_bytes(made["plain"][0].read_bytes()[:900])
    with pytest.raises(pvmix.InputError, match="save it again"):
        load_cases(path)


def test_names_stay_text_and_a_cut_is_marked(made):
    book = openpyxl.load_workbook(made["awkward"][0])
    assert book["Summary"]["A2"].value == row_of(book["Inputs"], "name")[1].value == "=1+1"
    labels = [(cell.value, cell.data_type) for cell in book["Costs"]["A"]]
    assert ("=1+1", "s") in labels and ("{=1}", "s") in labels
    assert any("[cut: " in str(row[0]) for row in book["Summary"].values)
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            assert not cell.hyperlink
            if cell.data_type == "f":
                assert cell.column > 2 and not any(name in cell.value for name in NAMES[1:5])


@pytest.mark.parametrize("text", [*NAMES, "null", "1e3", "a: b", "- x", "{}", "'a'", "TRUE", "-"])
def test_any_text_is_read_back_as_it_was(made, tmp_path, text):
    results = Results(Lake(str(made["plain"][0].parent / "lake")), made["plain"][1]["run_id"][0])
    results.study["name"] = text
    with Book(tmp_path / "text.xlsx") as book:
        add_inputs(book, results)
    assert load_cases(tmp_path / "text.xlsx")[0].study.name == text
