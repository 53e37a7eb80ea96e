import json
import re
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from publish import formatting
from tests.making import WRITTEN_NPV


@pytest.fixture(scope="module")
def plain(report):
    return report()


def test_it_opens_with_the_decision_and_its_gain(plain):
    top = plain.text("decision")
    design = "10.0 MWp on fixed racks (a) and 10.0 MWp on fixed racks (b)"
    assert f"Build {design}, for an NPV of {WRITTEN_NPV:,} EUR." in top
    assert "The mix gains 460,000 EUR (100.0 %)" in top
    assert "Proven to be the best" in top
    assert "Proven optimal (gap" in plain.text("provenance")
    assert "CAPEX 2.00 M EUR" in top


def test_the_tables_hold_the_known_figures(plain):
    assert "(a) 10.00 50 % 10.0 1,460 fixed racks (b) 10.00 50 % 20.0 1,460" in plain.text("mix")
    assert "Total 2.92 2.00 0.92 0.92" in plain.text("cash")
    assert "Sold 58,400" in plain.text("losses")
    assert "Connection 10 MW" in plain.text("assumptions")
    assert "Discount rate 0 %" in plain.text("assumptions")
    assert plain.run.run_id in plain.text("provenance")


def test_sections_without_data_are_left_out(plain):
    absent = {"curtailment", "debt", "cases", "tornado", "battery", "funding", "bid"}
    assert not absent & set(plain.sections)


def test_ids_are_unique_and_every_reference_is_inside_the_page(plain):
    ids = re.findall(r' id="([^"]+)"', plain.html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', plain.html)) <= set(ids)


def test_no_folder_is_named(plain):
    assert "prices.csv" in plain.text("provenance")
    assert str(Path(plain.run.lake).parent) not in plain.html


def test_users_text_stays_text(report, report_of):
    name = "<b>=1+1 $x$ {{7*7}}"
    run = report(name="x", description=name, scenarios={name: {}, "other": {}}).run
    currency = pl.col("resolved_study").str.replace('"EUR"', '"<i>$x$"', literal=True)
    page = report_of(
        run,
        runs=lambda rows: rows.with_columns(study=pl.lit(name)),
        cases=lambda rows: rows.with_columns(currency),
        capacity=lambda rows: rows.with_columns(
            pl.col("candidate", "configuration").replace("a", name)
        ),
    )
    assert "<b>=1" not in page.html
    assert "<i>$" not in page.html
    for part in ("decision", "mix", "cases", "assumptions"):
        assert name in page.text(part)
    assert "Price, &lt;i&gt;$x$/MWh</text>" in page.html


def test_an_evaluated_design_shows_its_curtailment(report):
    page = report(design={"a": 20})
    assert "valued and not optimised" in page.text("decision")
    assert "50.00 % of the life's output is lost: 29,200 MWh at the" in page.text("curtailment")


def test_building_nothing(report):
    page = report(costs={"capex_factor": 9})
    assert "Build nothing" in page.text("decision")
    assert not {"mix", "days", "cash"} & set(page.sections)


def test_quarter_hours(report):
    assert "days" in report(step_minutes=15).sections


def test_debt_and_risk(report):
    page = report(
        finance={"debt": {"dscr": 2, "interest": 0.05, "years": 2}},
        prices={"low": {"file": "prices.csv", "factor": 0.8}},
        risk={"weight": 0.3, "frontier_points": 3, "regret": True, "yearly_variability": 0.03},
    )
    assert "it is not optimised" in page.text("debt")
    assert "low, 2023 50.0 % 336,000" in page.text("risk")
    assert "Regret" in page.text("risk")
    assert "P90" in page.text("risk")
    assert "frontier" in page.sections


@pytest.mark.parametrize(("floors", "case_id"), [([1e9, 1], 1), ([1, 1e9], 0)])
def test_the_details_are_of_the_first_case_with_a_design(report, floors, case_id):
    page = report(sweep={"limits.min_yearly_mwh": floors})
    assert f"those of case {case_id}," in page.text("decision")
    assert "1 of them has no design" in page.text("decision")
    assert "no design meets “Least energy a year”" in page.text("cases")
    assert "mix" in page.sections


def test_no_case_has_a_design(report):
    page = report(sweep={"limits.min_yearly_mwh": [1e9, 2e9]})
    assert "None has a design" in page.text("decision")


def test_a_tornado_from_sensitivities_puts_the_widest_first(report):
    page = report(sensitivity={"costs.capex_factor": [0.9, 1.1], "limits.poi_mw": [5, 20]})
    assert (
        "Connection -460,000 at 5 MW +920,000 at 20 MW 29.4 % "
        "CAPEX factor -200,000 at 1.1 +200,000 at 0.9"
    ) in page.text("decision")
    assert "tornado" not in page.sections


def test_a_tornado_from_a_sweep_is_around_its_centre(report):
    page = report(sweep={"costs.capex_factor": [0.9, 1, 1.1], "limits.poi_mw": [5, 10, 20]})
    assert "920,000 EUR in case 4" in page.text("tornado")
    assert "CAPEX factor -200,000 at 1.1 +200,000 at 0.9" in page.text("tornado")


def test_a_tornado_names_the_values_without_a_design(report):
    page = report(sensitivity={"limits.min_yearly_mwh": [1, 1e9]})
    assert "no design at Least energy a year: 1,000,000,000 MWh." in page.text("decision")


def test_many_sensitivities_do_not_crowd_out_their_references(report):
    page = report(
        sites={"north": {}, "south": {"limits.poi_mw": 20}},
        sensitivity={"costs.capex_factor": [1 + step / 100 for step in range(1, 14)]},
    )
    assert "0 north 20.0 920,000" in page.text("cases")
    assert "14 south 40.0 1.84 M" in page.text("cases")
    assert "Showing 2 of 28" in page.text("cases")


def test_a_long_sweep_keeps_the_detailed_case_and_both_ends(report):
    # Of 30 cases in 24 rows, the fifth from the top would fall between two steps.
    page = report(sweep={"limits.poi_mw": [26, *range(1, 26), *range(27, 31)]})
    for poi_mw in (1, 26, 30):
        assert f"Connection: {poi_mw} MW" in page.text("cases")


def test_each_case_keeps_its_own_currency(report):
    page = report(sites={"spain": {}, "chile": {"currency": "USD"}})
    assert re.search(r"spain 20.0 920,000 EUR .* chile 20.0 920,000 USD", page.text("cases"))
    assert "Nothing is converted" in page.text("warnings")


def test_the_assumptions_hold_each_configurations_limits_even_of_zero(report):
    page = report(configurations={"a": {"min_mw": 12, "area_m2": 70_000}, "b": {"max_mw": 0}})
    assert "a · Area 70,000 m² a · Min 12 MW b · Max 0 MW" in page.text("assumptions")


def test_nothing_rounds_to_minus_zero():
    shown = formatting.money(-0.2), formatting.percent(-1e-9), formatting.number(-1e-9)
    assert shown == ("0", "0.00 %", "0.00")


def test_a_thousand_cases_and_candidates_stay_small(plain, report_of):
    copy = pl.int_range(1000, eager=True).alias("copy").to_frame()

    def cases(rows):
        return rows.join(copy, how="cross").with_columns(
            case_id="copy",
            npv=pl.col("npv") + pl.col("copy"),
            parameters=pl.Series([json.dumps({"limits.poi_mw": n}) for n in range(1000)]),
        )

    def capacity(rows):
        many = rows.head(1).join(copy, how="cross")
        many = many.with_columns(candidate=pl.format("c{}", "copy"))
        return pl.concat(
            [many, many.tail(999).with_columns(case_id="copy")], how="vertical_relaxed"
        )

    page = report_of(plain.run, cases=cases, capacity=capacity)
    assert len(page.html) < 1_000_000
    assert page.html.count("<tr>") < 150
    assert page.html.count("<text") < 200
    assert "998 other layouts" in page.text("decision")
    assert "Showing 24 of 1,000" in page.text("cases")
    assert "Showing 24 of 1,000" in page.text("mix")


def test_it_needs_no_solver_physics_or_orchestrator():
    code = "import sys, publish.report; assert not {'pyomo', 'pvlib', 'prefect'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_warning_names_its_file_without_the_folder(plain, report_of):
    source = plain.run.table("inputs")["source"][0]
    warning = pl.DataFrame({"message": [f"{source}: has a gap"]})
    page = report_of(plain.run, warnings=lambda _: warning)
    assert page.text("warnings").endswith(f" {Path(source).name}: has a gap")


def test_a_battery(report):
    battery = {"mw": 5, "mwh": 10, "capex_per_mw": 1, "capex_per_mwh": 1}
    page = report(battery=battery | {"round_trip_efficiency": 0.9})
    assert "Battery power 5.0 MW Battery energy 10.0 MWh Duration 2.0 hours" in page.text("battery")
    assert "Discharged" in page.text("days")


def test_parcels(report):
    page = report(limits={"parcels": {"north": {"area_ha": 4}, "south": {"area_ha": 6}}})
    assert "north fixed 4.0" in page.text("mix")
    assert "south fixed 6.0" in page.text("mix")
