"""A battery behind a meter: the rules, and the optimum against HiGHS."""

import numpy as np
import pytest

from benchmarks.dispatch_lp import cut_at, solve_lp
from model.dispatch import kernel
from model.dispatch.kernel import Limits
from model.dispatch.year import Year, behind_a_meter

FIELD, LOAD = np.array([1.5, 2, 1.2, 0.1, 0, 0]), np.array([0.3, 0.4, 0.4, 0.6, 0.9, 0.9])
SELL, PEAK = np.array([0.04, 0.05, 0.06, 0.06, 0.07, 0.05]), np.isin(np.arange(6), [2, 3, 4])
BUY = SELL + np.where(PEAK, 0.062012, 0.002215)
HOME = Limits(100.0, 2.0, np.full(6, 1e6), 0.0, 0.92**0.5, 0.0)


def run(rule, limits, field, load, sell, buy, *masks):
    table = np.empty((len(kernel.FLOWS), len(field)))
    behind_a_meter(Year(field, sell, buy, limits, (load, buy)), rule, masks, table)
    return dict(zip(kernel.FLOWS, table, strict=True))


def test_six_hours_of_load_first():
    flows = run("load_first", HOME, FIELD, LOAD, SELL, BUY, ~PEAK, np.full(6, True))
    totals = [flows[name].sum() for name in ("charged", "discharged", "exported")]
    assert totals == pytest.approx([2.085144, 1.918333, 1.514856], abs=1e-6)
    assert (LOAD - flows["served"]).sum() == pytest.approx(0.381667, abs=1e-6)
    assert BUY @ flows["served"] == pytest.approx(0.301438, abs=1e-6)
    assert SELL @ flows["exported"] == pytest.approx(0.083743, abs=1e-6)
    assert flows["stored"][-1] == 0


def test_battery_first_charges_ahead_of_the_load():
    flows = run("battery_first", HOME, FIELD, LOAD, SELL, BUY, ~PEAK, PEAK)
    assert flows["charged"] == pytest.approx([1.5, 0.585144, 0, 0, 0, 0], abs=1e-6)
    assert flows["served"] == pytest.approx([0, 0.4, 0.4, 0.6, 0.9, 0])


@pytest.mark.parametrize("seed", range(120))
def test_the_optimum_is_the_lp_and_never_worse_than_a_rule(seed):
    rng, steps, is_exact = np.random.default_rng(seed), 200, seed % 3 > 0
    field = np.sin(np.arange(steps) * np.pi / 12).clip(0) * rng.uniform(0, 0.006, steps)
    load, sell = rng.uniform(-0.0005, 0.002, steps).clip(0), rng.normal(40, 40, steps)
    buy = sell.clip(0) + rng.choice([0, 60], steps) if is_exact else rng.normal(40, 40, steps)
    limits = np.full(steps, rng.choice([0, 0.001, 1e3])), rng.choice([0, 0.002])
    plant = Limits(rng.uniform(0, 0.004), rng.uniform(0, 0.01), *limits, 0.95, rng.choice([0.0, 9]))
    masks = rng.random((2, steps)) < 0.8
    worth = {}
    for dispatch in ("optimal", "load_first", "battery_first"):
        f = run(dispatch, plant, field, load, sell, buy, *masks)
        uses = f["served"] + f["exported"] + f["spilled"] + f["charged"]
        assert field + f["imported"] + f["discharged"] == pytest.approx(uses, abs=1e-12)
        assert min(flow.min() for flow in f.values()) >= 0
        assert np.all(f["spilled"] <= field + 1e-12)
        assert not f["exported"][sell < 0].any()
        if dispatch != "optimal":
            assert not f["imported"].any()
            assert not f["charged"][~masks[0]].any()
            assert not f["discharged"][~masks[1]].any()
            assert np.all(f["discharged"] <= (load - field).clip(0) + 1e-12)
        saved = buy @ (f["served"] - f["imported"])
        worth[dispatch] = saved + sell @ f["exported"] - plant.wear * f["discharged"].sum()
    assert worth["optimal"] >= max(worth.values()) - 1e-8
    year = Year(field, sell, buy, plant, (load, buy))
    bound = cut_at(kernel.duals(*year), year)
    # In kW, since a home's MW are near the tolerance of HiGHS.
    in_kw = Limits(*(1e3 * size for size in plant[:4]), *plant[4:])
    best = solve_lp(1e3 * field, sell, buy, in_kw, (1e3 * load, buy), kernel.UNPRICED)[0] / 1e3
    assert bound == pytest.approx(best, abs=1e-7)
    assert worth["optimal"] <= bound + 1e-8
    if is_exact:
        assert worth["optimal"] == pytest.approx(bound, abs=1e-7)
