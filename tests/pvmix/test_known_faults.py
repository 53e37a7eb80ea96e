"""Studies that once gave a wrong or a misleading figure, each with its right value."""

import re

import polars as pl
import pytest

import pvmix

# The right values were worked out with the beam from GHI less DHI. The file's own DNI adds 0.08 %.
OWN_DNI = 1e-3
BIG_BATTERY = {"battery_mw": 50, "battery_mwh": 200}


@pytest.fixture
def fault(shared, tmp_path):
    def run(name, overrides=None, design=None, **battery):
        path = shared / "samples" / "faults" / f"{name}.yaml"
        options = {
            "lake": tmp_path / "data_lake",
            "overrides": {"output.hourly": False} | (overrides or {}),
        }
        return (
            pvmix.evaluate(path, design, **battery, **options)
            if design
            else pvmix.run(path, **options)
        )

    return run


def first(run):
    return run.to_dict()["cases"][0]


def text_of(report):
    return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", report.read_text("utf-8")))


@pytest.mark.parametrize(
    ("name", "status", "expected"),
    [
        ("feed-in-curtailed", "optimal", {"total_kw": 5.88, "npv": 13_283}),
        ("false-unbounded", "optimal", {"total_mw": 0, "npv": 0}),
        ("highs-unknown", "optimal", {"npv": 0}),
        ("search-short", "best_found", {"npv": 3441}),
    ],
)
def test_the_answer(fault, name, status, expected):
    case = first(fault(name))
    assert case["status"] == status
    assert {key: case[key] for key in expected} == pytest.approx(expected, rel=OWN_DNI)


def test_every_minimum_irr_of_a_home_has_an_optimum(fault):
    floors = [round(0.1 + 0.005 * step, 3) for step in range(14)]
    cases = fault("home-min-irr-crash", {"sweep": {"limits.min_irr": floors}}).cases
    assert cases["status"].to_list() == ["optimal"] * 14
    for floor, rate in zip(floors, cases["irr"], strict=True):
        assert rate is None or rate > floor - 1e-5


@pytest.mark.parametrize("repayment", ["sculpted", "annuity"])
def test_the_cover_holds_in_the_year_of_a_replacement(fault, repayment):
    overrides = {"finance.debt.repayment": repayment}
    run = fault("debt-replacement-year", overrides, {"Inc0": 80}, **BIG_BATTERY)
    term = run.cash_flows.filter(pl.col("period").is_between(1, 15))
    assert term["net"].min() == pytest.approx(-11.8e6, rel=0.01)
    assert term["dscr"].count() == 15
    assert term["dscr"].min() == pytest.approx(1.6)
    # A reserve that earned the loan's own rate would give the present value over the cover.
    present = (term["net"] / 1.05 ** term["period"]).sum() / 1.6
    assert present == pytest.approx(55.77e6, rel=1e-3)
    assert 0.7 * present < first(run)["debt"] < present


def test_the_revenue_tax_falls_on_all_of_a_baseload_ppa(fault):
    def npv(rate):
        overrides = {"contracts.b.price_per_mwh": 40, "sales.revenue_tax": rate}
        return first(fault("baseload-revenue-tax", overrides, {"Fx35Az0": 1}))["npv"]

    annuity = sum(1.07**-year for year in range(1, 26))
    assert npv(0) - npv(0.07) == pytest.approx(0.07 * 10 * 8760 * 40 * annuity, rel=1e-3)


def test_a_loan_s_interest_is_deducted(fault):
    case = first(fault("loan-interest-not-deducted", design={"main-roof": 0.29}))
    assert case["npv"] == pytest.approx(288_954, rel=OWN_DNI)


def test_energy_from_the_grid_earns_no_incentive(fault):
    def revenue(overrides):
        sizes = {"battery_mw": 0.005, "battery_mwh": 0.01}
        run = fault("grid-energy-earns-incentive", overrides, {"south-east-roof": 0}, **sizes)
        return first(run)["revenue"]

    assert revenue({}) == pytest.approx(revenue({"incentives": None}))


def test_signing_at_a_battery_plant_s_break_even_price_gives_nothing(fault):
    run = fault("battery-break-even", {"battery.max_mw": 40}, {"Inc0": 80}, **BIG_BATTERY)
    assert "the design has 50 where battery.max_mw is 40" in run.warnings
    ppa = {"contracts.all": {"type": "ppa", "price_per_mwh": first(run)["break_even_ppa_per_mwh"]}}
    signed = fault("battery-break-even", ppa, {"Inc0": 80}, **BIG_BATTERY)
    assert first(signed)["npv"] == pytest.approx(0, abs=1)


def test_an_entry_gap_is_before_the_tax_that_capex_saves(fault):
    gap = fault("entry-gap-with-tax").capacity.filter(candidate="Inc0")["entry_gap_per_mw"][0]
    assert gap == pytest.approx(157_016, rel=1e-3)


def test_no_size_within_the_limits_beats_the_optimum(fault):
    run = fault("size-curve-min-irr")
    curve, best = run.table("size_curve"), first(run)["npv"]
    assert curve["npv"].max() > best + 1e6
    assert curve.filter("is_within_limits")["npv"].max() == pytest.approx(best)


def test_a_site_s_size_curve_keeps_to_the_budget(fault):
    curve = fault("feed-in-curtailed", {"limits.max_capex": 4200}).table("size_curve")
    assert curve.filter("is_within_limits")["total_mw"].max() == pytest.approx(0.003)


def test_worse_prices_capture_less(fault):
    low, high = (
        first(fault("capture-target", {"prices.central.targets.capture_rate": rate}, {"south": 50}))
        for rate in (0.55, 0.7)
    )
    assert low["captured_price_per_mwh"] < high["captured_price_per_mwh"]
    assert low["capture_rate"] < high["capture_rate"]


def test_p_values_are_at_the_meter(fault):
    run = fault("p90-above-sales")
    year = run.table("monthly").filter(year=2026).sum().row(0, named=True)
    level = dict(run.table("yield_levels").filter(span_years=1)["level", "mwh_per_year"].rows())
    assert first(run)["withheld_mwh"] == pytest.approx(year["curtailed_price_mwh"])
    assert level[50] == pytest.approx(year["sold_mwh"] + year["curtailed_price_mwh"])
    assert level[90] == pytest.approx(level[50] * (1 - 1.28155 * 0.046098), rel=1e-5)


def test_a_battery_that_does_not_pay_is_named_with_the_cost_at_which_it_would(fault, cli, tmp_path):
    case = first(fault("battery-ppa"))
    assert not case["battery_mw"]
    cli("report", "--output", "report.html")
    assert "No battery is built, as none pays at its cost" in text_of(tmp_path / "report.html")
    share = case["battery_break_even_share"]
    for factor, is_built in ((0.97 * share, True), (1.03 * share, False)):
        prices = {
            "battery.capex_per_mw": 80_000 * factor,
            "battery.capex_per_mwh": 140_000 * factor,
        }
        assert bool(first(fault("battery-ppa", prices))["battery_mw"]) == is_built


def test_the_time_limit_is_named_and_ends_the_side_questions(fault):
    run = fault("home-dynamic", {"solver.time_limit_seconds": 0.001})
    assert first(run)["status"] == "best_found"
    assert sum("solver.time_limit_seconds, 0.001, ran out" in said for said in run.warnings) == 2
    assert run.table("size_map").is_empty()


def test_best_found_has_its_reason(fault):
    run = fault("ratio-best-found-no-reason")
    assert first(run)["status"] == "best_found"
    assert any("not a proven optimum: at negative prices" in said for said in run.warnings)


def test_a_loan_for_everything_leaves_no_irr(fault):
    loan = {"incentives.loan": {"capex_share": 1, "interest": 0.03, "years": 20}}
    run = fault("feed-in-curtailed", loan | {"finance.objective": "irr"})
    assert any("no money is put in and there is no IRR" in said for said in run.warnings)
    assert first(run)["npv"] == pytest.approx(first(fault("feed-in-curtailed", loan))["npv"])


def test_a_home_s_report_is_in_its_own_units_and_claims_no_proof(fault, cli, tmp_path):
    fault("home-feed-in", {"finance.lifetime_years": 20, "battery.mw": 0})
    cli("report", "--output", "report.html")
    text = text_of(tmp_path / "report.html")
    assert "No mix beats" not in text
    assert "Used on site" not in text
    assert re.search(r"Energy at the meter, kWh a year P50 P75 P90 P99 First year \d+,\d{3} ", text)


def test_the_financing_table_adds_up(fault, cli, tmp_path):
    fault("financed-farm", {"battery": None}, {"tracker_g0.4": 65})
    cli("report", "--output", "report.html")
    text = text_of(tmp_path / "report.html")
    assert "CVaR, the mean" not in text
    table = text.split("Net cash flow Borrowed Interest Repaid Tax saved To the owners")[1]
    rows = re.findall(r"(?: (?:-?[\d,]+\.\d\d|–)){6}", table.split("The owners get")[0])
    assert len(rows) == 8
    for row in rows:
        project, lent, interest, repaid, saved, owners = map(float, row.replace("–", "0").split())
        assert project + lent - interest - repaid + saved == pytest.approx(owners, abs=0.03)
