"""The returns of a home's field and battery, against Ballesteros Gallardo (2022).

Its tables fit 24 yearly flows at 6.5 %, with the battery bought again in year 12. The cells that
contradict the rest are left out, and noted beside each test. The source's RI is NPV over CAPEX.
Its self-consumed shares, yearly gains and NPV optima by demand cannot be reproduced, because the
hourly series are not printed.
"""

from typing import NamedTuple

import numpy as np
import pytest

from model.analysis.evaluate import evaluate
from model.finance.cashflow import cash_flows, discount_weights
from model.finance.returns import irr
from tests.making import design, problem

# The yearly gain of 1 kWp by the battery's kWh. Each is recovered from one published cell.
GAINS = {0.5: 137.864, 1.5: 157.842, 2.0: 167.336, 2.5: 173.037}
# Without a battery, by kWp: the gain, NPV, IRR and NPV over CAPEX. The first gain is printed as 65,
# and is here the one that its NPV implies.
FIELDS = {
    0.5: (67.39, 358, 14.4, 0.80),
    1.0: (132, 676, 14.0, 0.75),
    1.5: (180, 808, 12.6, 0.60),
    2.0: (224, 893, 11.6, 0.50),
    2.5: (267, 956, 10.9, 0.42),
    3.0: (311, 1019, 10.4, 0.38),
    3.5: (353, 1077, 10.1, 0.34),
}


class Returns(NamedTuple):
    npv: float
    irr_percent: float
    npv_per_capex: float


def returns(kw, kwh, gain, per_kw=900, per_kwh=100, years=24):
    battery = {"capex_per_mwh": 1000 * per_kwh, "round_trip_efficiency": 0.92}
    case = problem(
        [[1]],
        [[0]] * years,
        costs={"capex": {"tranches": [{"per_mw": 1000 * per_kw}]}},
        battery=battery | {"replacement_years": [12]},
        finance={"discount_rate": 0.065},
    )
    size = case.sizes_of(design(kw / 1000, battery_mw=kwh / 1000, battery_mwh=kwh / 1000))
    net = cash_flows(case.study, np.full(years, float(gain)), size).net
    npv = discount_weights(case.study.finance) @ net
    return Returns(npv, 100 * irr(net), npv / size["capex"])


def best(found, measure):
    return max(found, key=lambda size: getattr(found[size], measure))


# The source states a life of 25 years, but its tables fit 24 yearly flows.
def test_the_convention_that_fits_the_tables():
    base = returns(1, 2, GAINS[2])
    assert returns(1, 2, GAINS[2] + 1).npv - base.npv == pytest.approx(11.990739, abs=1e-6)
    assert base.npv - returns(1, 2, GAINS[2], per_kwh=100.5).npv == pytest.approx(1.4697, abs=5e-5)
    same_npv_gain = GAINS[2] * 11.990739 / (11.990739 + 1.065**-25)
    assert returns(1, 2, same_npv_gain, years=25).irr_percent == pytest.approx(13.84, abs=0.005)


# The source has 0.5 kWp gain 65 a year, for an NPV of 358. 65 gives 329, and 358 needs 67.39.
@pytest.mark.parametrize("kw", FIELDS)
def test_a_field_alone(kw):
    gain, npv, irr_percent, ratio = FIELDS[kw]
    found = returns(kw, 0, gain)
    assert found.npv == pytest.approx(npv, abs=12)
    assert found.irr_percent == pytest.approx(irr_percent, abs=0.1)
    assert found.npv_per_capex == pytest.approx(ratio, abs=0.01)


def test_the_measures_pick_different_fields():
    found = {kw: returns(kw, 0, row[0]) for kw, row in FIELDS.items()}
    assert [best(found, measure) for measure in Returns._fields] == [3.5, 0.5, 0.5]
    assert returns(0.5, 0, 67.39, per_kw=700).npv_per_capex == pytest.approx(1.3, abs=0.01)


# At 150 per kWh the source prints an IRR of 13.69 % and an RI of 0.67, which should be 13.19 % and
# 0.659. Its prose gives 14.43 % and 0.78 for the base optimum, which should be 14.03 % and 0.74.
@pytest.mark.parametrize(
    ("per_kw", "per_kwh", "kwh_by_npv", "npv", "kwh_by_ratio", "irr_percent", "ratio"),
    [
        (700, 100, 2.0, 1012.54, 0.5, 17.86, 1.17),
        (800, 100, 2.0, 912.53, 1.5, 15.68, 0.92),
        (900, 100, 2.0, 812.54, 2.0, 14.03, 0.74),
        (1000, 100, 2.0, 712.63, 2.0, 12.64, 0.59),
        (1100, 100, 2.0, 612.54, 2.0, 11.43, 0.47),
        (1200, 100, 2.0, 512.54, 2.0, 10.38, 0.37),
        (900, 50, 2.5, 991.13, 2.5, 16.08, 0.97),
        (900, 70, 2.5, 917.65, 2.0, 15.17, 0.87),
        (900, 90, 2.5, 844.16, 2.0, 14.41, 0.78),
        (900, 120, 2.0, 753.75, 0.5, 13.48, 0.69),
        (900, 150, 2.0, 665.57, 0.5, None, None),
    ],
)
def test_the_best_battery(per_kw, per_kwh, kwh_by_npv, npv, kwh_by_ratio, irr_percent, ratio):
    found = {kwh: returns(1, kwh, gain, per_kw, per_kwh) for kwh, gain in GAINS.items()}
    assert (best(found, "npv"), best(found, "npv_per_capex")) == (kwh_by_npv, kwh_by_ratio)
    assert found[kwh_by_npv].npv == pytest.approx(npv, abs=0.1)
    # At 800 two batteries tie on IRR.
    assert per_kw == 800 or best(found, "irr_percent") == kwh_by_ratio
    if irr_percent:
        assert found[kwh_by_ratio].irr_percent == pytest.approx(irr_percent, abs=0.01)
        assert found[kwh_by_ratio].npv_per_capex == pytest.approx(ratio, abs=0.005)


# The source prints RIs of 0.84, 0.85 and 0.86 at 5,000, 6,500 and 8,000 kWh a year. The IRRs beside
# them give 0.719, 0.736 and 0.736.
@pytest.mark.parametrize(
    ("kw", "kwh", "gain", "irr_percent", "ratio"),
    [
        (0.5, 1.0, 81.42, 13.57, 0.69),
        (1.0, 2.0, 167.30, 14.03, 0.74),
        (1.5, 3.5, 257.40, 13.87, None),
        (2.0, 4.0, 334.21, 14.01, None),
        (2.5, 5.0, 417.76, 14.01, None),
    ],
)
def test_larger_homes(kw, kwh, gain, irr_percent, ratio):
    found = returns(kw, kwh, gain)
    assert found.irr_percent == pytest.approx(irr_percent, abs=0.005)
    assert ratio is None or found.npv_per_capex == pytest.approx(ratio, abs=0.005)


# The source's elasticities of IRR do not hold. That to the field's cost is printed as −1.59, and is
# −0.89 to −1.23. That to the battery's cost is printed as −0.28, and is −0.27 from the printed
# IRRs, or −0.26 from unrounded ones.
@pytest.mark.parametrize(
    ("kwh", "cheaper", "cost_change", "elasticity"),
    [(1.5, {"per_kw": 800}, -1 / 9, -2.18), (2.0, {"per_kwh": 90}, -0.1, -0.54)],
)
def test_elasticity_of_npv_over_capex(kwh, cheaper, cost_change, elasticity):
    # The source works from its tables' two decimals.
    before = round(returns(1, 2, GAINS[2]).npv_per_capex, 2)
    after = round(returns(1, kwh, GAINS[kwh], **cheaper).npv_per_capex, 2)
    assert (after / before - 1) / cost_change == pytest.approx(elasticity, abs=0.01)


@pytest.mark.parametrize(("kw", "kwh"), [(0.5, 798), (3.5, 5570)])
def test_generation(kw, kwh):
    case = problem([[1599.92 / 2000] * 2000], [[50] * 2000])
    found = evaluate(case, design(kw / 1000)).appraisal
    assert 1000 * found.deliverable_mwh[0] == pytest.approx(kwh, rel=0.007)
