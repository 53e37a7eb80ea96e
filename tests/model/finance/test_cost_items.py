"""Named costs: by hand, line against total, and inside the optimum."""

import numpy as np
import pytest
from pydantic import ValidationError

from model.analysis.solution import optimise
from model.plant.costs import cost_by_line, design_cost
from tests.making import design, merged, problem, random_case

ITEMS = {
    "modules": {"per_mw": 50},
    "grid": {"fixed": 200, "per_mw_ac": 10},
    "fence": {"per_ha": 4},
    "margin": {"share": 0.1, "of": ["modules", "field"]},
    "contingency": {"share": 0.05},
    "insurance": {"share": 0.5, "of": ["margin", "battery"]},
}
BATTERY = {"capex_per_mw": 30, "capex_per_mwh": 20, "round_trip_efficiency": 0.9}


def test_each_line_by_hand():
    case = problem(
        [[1]],
        [[1]],
        configurations={"a": {"area_ha_per_mw": 2}},
        inverter={"capex_per_mw_ac": 5},
        battery=BATTERY,
        costs={"capex_items": ITEMS, "capex_factor": 2},
    )
    built = design(10, inverter_mw_ac=8.0, battery_mw=2.0, battery_mwh=4.0)
    amounts = {
        "field": 1000,
        "inverter": 40,
        "battery": 140,
        "modules": 500,
        "grid": 280,
        "fence": 80,
    }
    lines = amounts | {"margin": 150, "contingency": 102, "insurance": 145}
    assert cost_by_line(case.plant, built, "capex") == pytest.approx(
        {name: 2 * cost for name, cost in lines.items()}
    )
    assert design_cost(case.plant, built, "capex") == pytest.approx(2 * sum(lines.values()))
    assert design_cost(case.plant, design(0, inverter_mw_ac=0.0), "capex") == 0


@pytest.mark.parametrize(("fixed", "mw"), [(400, 10), (460, 0)])
def test_a_fixed_item_with_its_share_decides_whether_to_build(fixed, mw):
    # Ten MW earn 1,600, and cost 1,000 and the item, each with a tenth on top.
    items = {"grid": {"fixed": fixed}, "contingency": {"share": 0.1}}
    assert optimise(problem([[1]], [[160]], costs={"capex_items": items})).design.mw[
        0
    ] == pytest.approx(mw)


@pytest.mark.parametrize("seed", range(10))
def test_the_two_methods_agree_and_the_lines_add_up(seed):
    rng = np.random.default_rng(seed)

    def items(scale, *more):
        keys = ("per_mw", "per_mw_ac", "per_ha", "fixed")
        amounts = {key: {key: scale * rng.random()} for key in keys}
        return amounts | {
            "all": {"share": 0.05},
            "some": {"share": 0.2, "of": ["inverter", "all", *more]},
        }

    costs = {"capex_items": items(9000), "opex_items": items(900, "rent"), "rent_per_ha": 300}
    case = merged(random_case(seed), {"costs": costs, "inverter": {"capex_per_mw_ac": 4000}})
    fast, full = (
        optimise(problem(**case, solver={"method": it})) for it in ("decomposition", "full")
    )
    assert fast.status == full.status == "optimal"
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=2e-6, abs=1)
    for kind in ("capex", "opex"):
        lines = cost_by_line(problem(**case).plant, fast.design, kind)
        assert sum(lines.values()) == pytest.approx(fast.appraisal.valuation.size[kind])


@pytest.mark.parametrize(
    ("items", "message"),
    [
        (
            {"x": {"share": 0.1, "of": ["modulse"]}},
            "x is a share of modulse, which is none of field",
        ),
        ({"x": {"share": 0.1, "of": ["y"]}, "y": {"share": 0.1, "of": ["x"]}}, "share of itself"),
        ({"x": {"share": 0.1, "fixed": 9}}, "make them two items"),
        ({"battery": {"share": 0.1}}, "is a line already"),
        ({"x": {"per_mw_ac": 9}}, "needs an `inverter`"),
        ({"x": {"share": 5}}, "write 0.05"),
    ],
)
def test_an_item_that_means_nothing_is_refused(items, message):
    with pytest.raises(ValidationError, match=message):
        problem([[1]], [[1]], costs={"capex_items": items})
