"""A given design's figures, against arithmetic by hand."""

import numpy as np
import pytest
import pyxirr

from model.analysis.evaluate import evaluate
from model.finance.returns import internal_rates, irr, payback_years
from tests.making import design, problem


def test_two_years_by_hand():
    case = problem(
        [[1, 0.4, 0.5]],
        [[100, 200, -5], [100, 200, 0]],
        costs={"opex": {"base": 10, "tranches": [{"per_mw": 2}]}, "capex_factor": 1.5},
        degradation={"initial": 0.1, "yearly": [0.5]},
        finance={"discount_rate": 0.1, "inflation": [0.1, 0.2]},
    )
    appraisal = evaluate(case, design(20)).appraisal
    # Year 1 generates 18, 7.2 and 9 MWh; year 2 half of that.
    revenue = [10 * 100 + 7.2 * 200, 9 * 100 + 3.6 * 200]
    opex = [50 * 1.1, 50 * 1.1 * 1.2]
    net = [-3000, revenue[0] - opex[0], revenue[1] - opex[1]]
    assert appraisal.cash.net == pytest.approx(net)
    expected = {
        "npv": pyxirr.npv(0.1, net),
        "irr": pyxirr.irr(net),
        "capex": 3000,
        "lcoe_per_mwh": (3000 + opex[0] / 1.1 + opex[1] / 1.21) / (26.2 / 1.1 + 17.1 / 1.21),
        "payback_years": 1 + (3000 - net[1]) / net[2],
        "generated_mwh": 34.2 + 17.1,
        "curtailed_connection_mwh": 8,
        "curtailed_price_mwh": 9,
        "sold_mwh": 17.2 + 17.1,
        "captured_price_per_mwh": sum(revenue) / (34.3 + 9),
        "mw_per_poi_mw": 2,
        "land_ha": 20,
    }
    assert {key: appraisal.figures[key] for key in expected} == pytest.approx(expected)


def test_scenarios_count_by_their_weights():
    case = problem([[1]], {"low": [[100]], "high": [[500]]}, prices={"low": {"weight": 3}})
    assert evaluate(case, design(1)).appraisal.figures["npv"] == pytest.approx(200 - 100)


def test_a_design_beyond_its_limits_is_valued_with_a_warning():
    solution = evaluate(problem([[1]], [[300]], limits={"area_ha": 4}), design(5))
    assert solution.appraisal.objective == pytest.approx(1000)
    assert solution.warnings == ("the design has 5 where limits.area_ha is 4",)


def test_of_several_internal_rates_the_largest_is_taken():
    net = np.array([-100.0, 230, -132])
    assert internal_rates(net) == pytest.approx([0.1, 0.2])
    assert irr(net) == pytest.approx(0.2)


@pytest.mark.parametrize("net", [[0, 0], [-5, -1], [-5, 0], [0, 3]])
def test_flows_of_one_sign_have_no_irr_and_no_payback(net):
    assert irr(np.array(net, dtype=float)) is None
    assert payback_years(np.array(net, dtype=float)) is None
