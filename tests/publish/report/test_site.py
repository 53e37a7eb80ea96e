import re

import pytest

import pvmix
from tests.publish.report.sites import SITES, write_site


@pytest.fixture(scope="module")
def sites(report_of, tmp_path_factory):
    found = {}
    for name in SITES:
        folder = tmp_path_factory.mktemp(name)
        run = pvmix.run(write_site(folder, name), lake=folder / "lake", workers=1)
        found[name] = report_of(run)
    return found


@pytest.mark.parametrize("name", SITES)
def test_a_site_has_its_own_sections_and_units(sites, name):
    report = sites[name]
    assert {"bill", "sizes", "map"} <= set(report.sections)
    assert ("days" in report.sections) == (name == "hourly")
    assert not re.findall(r"MW|\bland\b|connection|\bsold\b|market", report.text(), re.I)
    case = report.run.cases.row(0, named=True)
    assert f"Year {case['bill_before']:,.0f} {case['bill_after']:,.0f}" in report.text("bill")


def test_the_tariff_and_the_choices_are_in_words(sites):
    report = sites["hourly"]
    assert "Period peak 16 Jun to 31 Jul; Weekdays; 8:00–14:30" in report.text("assumptions")
    assert "peak: 0.3 EUR/kWh; valley: 0.2 EUR/kWh" in report.text("assumptions")
    assert "valley 5.0 5.0 5.0" in report.text("bill")
    assert "Very cautious" in report.text("sizes")


def test_incentives_show_in_the_cash_and_explain_the_status(sites):
    report = sites["supported"]
    assert "Grants Loan Tax" in report.text("cash")
    assert "0.09 EUR/kWh up to 3 kW; 0.06 EUR/kWh above" in report.text("assumptions")
    assert "The best design found" in report.text("decision")
    assert "not a proven optimum: " in report.text("warnings")


def test_a_site_that_builds_nothing_says_so(sites):
    assert "Build nothing" in sites["unbuilt"].text("decision")
    assert "cash" not in sites["unbuilt"].sections
