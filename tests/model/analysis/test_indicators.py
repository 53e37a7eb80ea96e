"""Yield, footprint, cost of electricity and energy shares, against Ordóñez (2022)."""

import numpy as np
import pytest

from model.analysis.evaluate import evaluate
from model.analysis.indicators import energy_shares, footprint_figures
from model.study.footprint import Footprint
from tests.making import design, problem


def appraised(size_kw, kwh_per_kw, **changes):
    prices = np.full((25, 2000), 50)
    case = problem([[kwh_per_kw / 2000] * 2000], prices, degradation={"yearly": 0.008}, **changes)
    return evaluate(case, design(size_kw / 1000)).appraisal


# The source gives embodied CO2 of 811 and 519 kg per MWp, but they are per kWp. It does not print
# the embodied energy, which is fitted.
@pytest.mark.parametrize(
    ("size_kw", "kwh_per_kw", "kwh", "tonnes", "paybacks"),
    [
        (3.85, 1582, 6090, (5.12, 26.3, 21.1), (4.4, 1.7)),
        (3.85, 1560, 6005, (5.12, 25.9, 20.8), (4.5, 1.8)),
        (3.85, 1725, 6641, (5.12, 28.6, 23.5), (4.1, 1.6)),
        (4.62, 1375, 6354, (6.14, 27.4, 21.3), (5.1, 2.0)),
        (4.62, 1097, 5067, (6.14, 21.9, 15.7), (6.4, 2.5)),
        (4.62, 1325, 6120, (6.14, 26.4, 20.3), (5.3, 2.1)),
    ],
)
def test_published_life_cycle(size_kw, kwh_per_kw, kwh, tonnes, paybacks):
    by_year = appraised(size_kw, kwh / size_kw).deliverable_mwh
    assert 1000 * by_year[0] / size_kw == pytest.approx(kwh_per_kw, abs=0.5)
    found = footprint_figures(Footprint(), size_kw, by_year)
    embodied, avoided = found["embodied_co2_t"], found["avoided_co2_t"]
    assert (embodied, avoided, avoided - embodied) == pytest.approx(tonnes, abs=0.1)
    years = found["carbon_payback_years"], found["energy_payback_years"]
    assert years == pytest.approx(paybacks, abs=0.05)


# The source gives the office a yield of 1,371 kWh/kWp, where its own totals give 1,366. It gives
# the best layout an IRR of 14 to 17 %, where its NPV of 12,271 on 8,116 implies about 11 %. It does
# not print the series or the cost curves behind the homes' maps, paybacks and NPV of 2,308, the
# office's NPV and payback of 8 to 9 years, or the layouts' NPVs, IRRs and paybacks. Those are not
# reproduced.
@pytest.mark.parametrize(
    ("capex", "kwh", "rate", "inverter", "cents", "tolerance"),
    [
        (140_000, 229_000, 0.01, (13, 0.2), 4.24, 0.005),
        (1000, 1725, 0.01, (13, 0.2), 4.0, 0.05),
        (1550, 1725, 0.01, (13, 0.2), 6.3, 0.1),
        (1110, 1097, 0.01, (13, 0.2), 7.0, 0.05),
        (1635.4, 1097, 0.01, (13, 0.2), 10.3, 0.05),
        (900, 1371, 0.03, (12, 0.05), 5.0, 0.05),
        (700, 1371, 0.03, (12, 0.05), 3.85, 0.005),
    ],
)
def test_published_cost_of_electricity(capex, kwh, rate, inverter, cents, tolerance):
    # The inverter's share is fitted: the source does not print it.
    costs = {
        "capex": {"base": capex, "tranches": [{"per_mw": 0}]},
        "opex": {"base": capex / 100, "tranches": [{"per_mw": 0}]},
        "replacements": [{"year": inverter[0], "capex_share": inverter[1]}],
    }
    found = appraised(kwh / 1500, 1500, costs=costs, finance={"discount_rate": rate})
    assert found.figures["lcoe_per_mwh"] / 10 == pytest.approx(cents, abs=tolerance)


@pytest.mark.parametrize(
    ("load_mwh", "generated_mwh", "monthly_export_mwh", "shares"),
    [
        (26.258, 12.549, 0.328, (0.6860, 0.3279)),
        (22.777, 7.660, 0.092, (0.8559, 0.2878)),
        (63.250, 46.700, 1.329, (0.6585, 0.4862)),
    ],
)
def test_published_shares_in_ecuador(load_mwh, generated_mwh, monthly_export_mwh, shares):
    found = energy_shares(load_mwh, generated_mwh, generated_mwh - 12 * monthly_export_mwh)
    assert (found["self_consumption"], found["self_sufficiency"]) == pytest.approx(shares, abs=5e-4)


# One passage of the source gives the factory a self-sufficiency of 21.5 %. It is 17.6 %.
def test_published_share_of_a_factory():
    assert energy_shares(1302, 229, 229)["self_sufficiency"] == pytest.approx(0.176, abs=5e-4)


def test_an_empty_site_has_no_shares_or_paybacks():
    assert list(energy_shares(0, 0, 0).values()) == [None, None]
    assert list(footprint_figures(Footprint(), 0, np.zeros(25)).values()) == [0, 0, None, None]
