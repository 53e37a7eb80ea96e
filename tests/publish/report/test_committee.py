"""What an investment committee reads, against arithmetic by hand.

The written study builds 10 MW of `a` and 10 of `b`. Together they sell 10 MW for 8 hours a day,
which is 29,200 MWh a year, at 50 a MWh.
"""

import re

import numpy as np
import polars as pl
import pytest
import yaml

import pvmix
from publish.formatting.layouts import layout
from publish.lake.lake import Lake
from publish.report import render_report
from pvmix._show import show_run
from tests.making import write_study

DEBT = {"dscr": 1.5, "merchant_dscr": 2, "interest": 0.05, "years": 2, "yield_level": 90}
FINANCED = {
    "prices": {
        "central": {"file": None, "curve": {"baseload_per_mwh": 50, "shape": [[1] * 24]}},
        "low": {"curve": {"baseload_per_mwh": 40, "shape": [[1] * 24]}, "weight": 0},
    },
    "contracts": {"town": {"type": "ppa", "share": 0.5, "price_per_mwh": 50, "years": 2}},
    "costs": {
        "capex_items": {"grid_<i>works": {"fixed": 200_000}, "contingency": {"share": 0.1}},
        "opex_items": {"mowing": {"per_ha": 100}},
    },
    "finance": {
        "first_month": 7,
        "debt": DEBT | {"prices": "low", "reserve_months": 6, "fee_share": 0.02},
        "bid": {"project_irr": 0.2, "equity_irr": 0.3},
    },
    "risk": {"yearly_variability": 0.05},
}


@pytest.fixture(scope="module")
def financed(report):
    return report(**FINANCED)


def rows(page, section, table=0):
    """The cells of a section's table, by the first of each row."""
    html = page.html.split(f'<section id="{section}">')[1].split("<table>")[table + 1]
    lines = re.findall(r"<tr>(.*?)</tr>", html.split("</table>")[0], re.DOTALL)
    cells = [re.findall(r'<t[dh] class="(?:words|number)">(.*?)</t', line) for line in lines]
    return {first: rest for first, *rest in cells}


def value(cell):
    return float(cell.replace(",", "").replace("–", "0").removesuffix(" %"))


def test_the_first_page_stands_alone(financed):
    top, case = financed.text("decision"), financed.run.to_dict()["cases"][0]
    # 731 days of 4,000, less 6,000 of mowing, for 2,200,000 and a tenth more.
    assert "NPV at 0 % 498,000 EUR" in top
    assert (
        f"Project IRR {100 * case['irr']:.2f} % Equity IRR {100 * case['equity_irr']:.2f} %" in top
    )
    assert f"CAPEX 2.42 M EUR Gearing {100 * case['gearing']:.1f} %" in top
    assert "P50 at the meter, first year 29,200 MWh" in top
    assert f"P90 at the meter, first year {29_200 * (1 - 1.28155 * 0.05):,.0f} MWh" in top
    assert "Operation 2 years from July 2026" in top
    assert "The lender's case has P90 energy and the price forecast “low”." in top
    assert "No battery was studied." in top
    movers = top.split("What moves the answer most")[1]
    assert "CAPEX -242,000 at +10 % +242,000 at -10 %" in movers
    assert "Energy -146,200 at -5 % +146,200 at +5 %" in movers
    assert "Merchant revenue -146,200 at -10 % +146,200 at +10 %" in movers
    assert "OPEX" not in movers


def test_what_lost_is_named_with_its_distance(financed):
    # 10 MW alone earn 1,462,000 less 2,000, for 1,200,000 and a tenth more.
    assert re.search(
        r"10.0 MWp on fixed racks \(a\) 140,000 [\d.]+ % 358,000 EUR", financed.text("decision")
    )


def test_no_key_file_or_solver_term_comes_before_the_appendix(report):
    page = report(**FINANCED, sensitivity={"finance.debt.interest": [0.03, 0.07]})
    body = page.text().split(" Appendix ")[0].replace("grid_<i>works", "")
    assert not re.findall(r"\w_\w|[a-z]\.[a-z]|\bgap\b|solve|optimal|infeasible", body)
    # The interest rate leaves the project alone, and moves the owners' return.
    low, high = sorted(100 * page.run.cases["equity_irr"][1:])
    assert high - low > 1
    project = f"{100 * page.run.cases['irr'][0]:.1f} %"
    assert f"Interest rate, 3 % and 7 % – – {project} {low:.1f} to {high:.1f} %" in body
    assert rows(page, "cases")["1"][-2:] == [project, f"{high:.1f} %"]


def test_costs_by_item(financed):
    assert rows(financed, "costs") == {
        "CAPEX": ["EUR", "per kWp", "Share"],
        "Solar field": ["2,000,000", "100.0", "82.6 %"],
        "contingency": ["220,000", "11.0", "9.1 %"],
        "grid_&lt;i&gt;works": ["200,000", "10.0", "8.3 %"],
        "Total": ["2,420,000", "121.0", "100.0 %"],
    }
    assert rows(financed, "costs", 1)["mowing"][0] == "3,000"
    stored = financed.run.table("cost_items").filter(kind="capex")
    assert stored["amount"].sum() == pytest.approx(financed.run.cases["capex"][0])


def test_sources_equal_uses(financed):
    uses, sources = rows(financed, "funding"), rows(financed, "funding", 1)
    assert uses["Total"] == sources["Total"]
    debt = value(sources["Debt"][0])
    assert value(uses["Financing fees"][0]) == pytest.approx(0.02 * debt, abs=1)


def test_the_owners_cash_adds_up_with_fees_and_the_reserve(financed):
    (_, head), *lines = rows(financed, "debt").items()
    paid = ("Interest", "Repaid", "Fees", "To the debt service reserve", "To the owners")
    assert set(paid) <= set(head)
    for _, cells in lines:
        signed = [
            value(it) * (-1 if name in paid else 1) for name, it in zip(head, cells, strict=True)
        ]
        assert sum(signed) == pytest.approx(0, abs=0.03)


def test_part_years_streams_and_cover_by_year(financed):
    table = rows(financed, "years")
    assert list(table) == ["Year", "2026 from Jul", "2027", "2028 to Jun"]
    # July to December have 184 days, and January to June of 2028 have 182.
    assert [cells[0] for cells in table.values()][1:] == ["14,720", "29,200", "14,560"]
    year = dict(zip(table["Year"], table["2027"], strict=True))
    assert (year["market"], year["contract: town"]) == ("730.00", "730.00")
    # At low prices 25 of each 45 are contracted, and the rest is merchant.
    asked = 1 / (25 / 45 / 1.5 + 20 / 45 / 2)
    assert value(year["Lender&#39;s DSCR"]) == pytest.approx(asked, abs=0.006)
    assert value(year["DSCR"]) == pytest.approx(asked * 50 / 45 / (1 - 1.28155 * 0.05), abs=0.01)


def test_the_bid_meets_its_target(financed, report):
    table = rows(financed, "bid")
    assert "Contract town (PPA, 50 % of output, 2 years)" in table
    price = float(table["For a project IRR of 20 %"][0].split()[0])
    contracts = {"town": FINANCED["contracts"]["town"] | {"price_per_mwh": price}}
    again = report(design={"a": 10, "b": 10}, **FINANCED | {"contracts": contracts})
    assert again.run.cases["irr"][0] == pytest.approx(0.2, abs=1e-3)


def test_the_assumptions_are_in_words_without_idle_defaults(financed):
    text = financed.text("assumptions")
    for line in (
        "grid_<i>works 200,000 EUR",
        "contingency 10 % of all that is no share",
        "mowing 100 EUR/ha",
        "Operation starts in July",
        "Sized on energy at P90",
        "Debt service reserve 6 months",
        "Target equity IRR 30 %",
        "low · Weight 0",
    ):
        assert line in text
    assert not re.findall(r" 0 EUR|[Ff]actor|Max gap|Start year|Solver|CVaR|More in", text)


def test_the_capture_rate_of_each_year(tmp_path, report_of):
    study, hour = write_study(tmp_path), np.arange(8760) % 24
    # 20 or 50 in the plant's 8 hours, and 80 in the other 16: baseloads of 60 and 70.
    is_day = (hour >= 8) & (hour < 16)
    prices = {"2026": np.where(is_day, 20.0, 80), "2027": np.where(is_day, 50.0, 80)}
    pl.DataFrame({"hour": np.arange(1, 8761)} | prices).write_csv(tmp_path / "prices.csv")
    run = pvmix.evaluate(study, {"a": 10, "b": 10}, lake=tmp_path / "lake")
    assert run.table("years")["capture_rate"].to_list() == pytest.approx([20 / 60, 50 / 70])
    table = rows(report_of(run), "years")
    assert table["Year"][2] == "Capture rate"
    assert (table["2026"][2], table["2027"][2]) == ("33.3 %", "71.4 %")


def test_the_performance_ratio_is_the_output_over_the_light_on_the_plane(tmp_path, report_of):
    study = {
        "site": {"latitude": 36.1, "longitude": -79.95, "timezone": "America/New_York"},
        "resource": {"weather_files": ["pvlib:723170TYA.CSV"]},
        "prices": {"flat": {"curve": {"baseload_per_mwh": 50}}},
        "limits": {"poi_mw": 5},
        "configurations": {"flat": {"structure": "fixed", "tilt_deg": 0}},
        "inverter": {"efficiency": 0.96, "mw_ac": 20},
        "costs": {"capex": {"tranches": [{"per_mw": 100_000}]}},
        "degradation": {"yearly": 0.1},
        "finance": {"first_year": 2026, "lifetime_years": 2, "discount_rate": 0},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study), "utf-8")
    run = pvmix.evaluate(tmp_path / "study.yaml", {"flat": 10}, lake=tmp_path / "lake")
    years = run.table("years")
    # A flat plane gets the file's GHI, 1,566 kWh/m². The connection's limit is no part of it.
    by_hand = 0.96 * years["generated_mwh"] / (10 * 1566)
    assert years["performance_ratio"].to_list() == pytest.approx(by_hand.to_list(), rel=0.005)
    shown = f"Performance ratio, 2026 {100 * years['performance_ratio'][0]:.1f} %"
    assert shown in report_of(run).text("mix")


def test_any_case_is_shown_from_its_own_rows(report):
    run = report(sweep={"limits.poi_mw": [10, 5]}).run
    page = render_report(Lake(str(run.lake)), run.run_id, 1)
    assert "Build 5.0 MWp on fixed racks (a) and 5.0" in page
    assert ">1,000,000<" in page.split('id="costs"')[1].split("</section>")[0]
    assert "<dd>14,600 MWh</dd>" in page


def test_wind_that_stands_is_no_part_of_an_alternative_and_wind_that_lost_is_named(report):
    farm = {"profile": {"file": "profiles.csv", "column": "a", "unit": "MW", "capacity_mw": 1}}
    page = report(wind={"old": farm | {"existing_mw": 4}, "dear": farm | {"capex_per_mw": 9e6}})
    top = page.text("decision")
    assert "and 6.0 MWp on fixed racks (a) beside the existing 4.0 MW of wind" in top
    assert "Wind was considered and is not built: dear." in top
    assert "10.0 MWp on fixed racks (b) 460,000" in top


def test_the_terminal_keeps_the_candidates_names(report, capsys):
    show_run(report().run)
    said = " ".join(capsys.readouterr().out.split())
    assert "Build 10.0 MWp on fixed racks (a)" in said
    assert "a fixed 10.00" in said


@pytest.mark.parametrize(
    ("name", "structure", "entry", "words"),
    [
        ("x_g0.4", "single_axis", {"gcr": 0.4}, "single-axis trackers at GCR 0.40"),
        ("x_m55", "single_axis", {"gcr": 0.425}, "single-axis trackers (GCR 0.425, ±55° rotation)"),
        ("x", "fixed", {"tilt_deg": 30}, "fixed racks (30° tilt, facing south)"),
        ("x", "fixed", {"tilt_deg": 9, "azimuth_deg": 200}, "fixed racks (9° tilt, azimuth 200°)"),
        ("x", "fixed", {"tilt_deg": 30, "mounting": "roof"}, "x (30° tilt, facing south)"),
        ("x", "east_west", {"tilt_deg": 12, "azimuth_deg": 90}, "east-west racks (12° tilt)"),
        ("x", "dual_axis", {}, "dual-axis trackers (x)"),
        ("x", "wind", {}, "wind (x)"),
    ],
)
def test_a_layout_in_an_engineers_words(name, structure, entry, words):
    row = {"candidate": name, "configuration": "x", "structure": structure}
    row |= {"tilt_deg": 0, "azimuth_deg": 180, "gcr": None} | entry
    assert layout(row, {"configurations": {"x": entry}}) == words


def test_the_first_page_says_when_energy_starts_to_be_withheld(report):
    ppa = {"type": "ppa", "price_per_mwh": 200, "years": 1}
    page = report({"a": 5}, contracts={"p": ppa}, sales={"fees_per_mwh": 60})
    assert "From 2027, up to 100 % of a year's energy is withheld" in page.text("decision")
    assert "withheld" not in report({"a": 5}).text("decision")
