"""The order in which a study's mappings are written changes no result."""

import random

import pytest
from polars.testing import assert_frame_equal

import pvmix
from tests.making import merged
from tests.pvmix.rich import FARM, SITE, results, write_inputs

TIED_FARM = {
    "configurations": {"twin": FARM["configurations"]["a"], "b": {"min_mw": 2}},
    "prices": {"again": FARM["prices"]["low"]},
    "limits": {"parcels": {"meadow": {"area_ha": 9}}},
    "contracts": {
        "support": {"type": "cfd", "price_per_mwh": 70, "share": 0.1},
        "floor": {"type": "floor", "price_per_mwh": 40, "share": 0.2},
    },
    "risk": {"yield_uncertainty": {"resource": 0.03, "model": 0.02, "soiling": 0.01}},
    "output": {"hourly": True},
}
TIED_SITE = {
    "configurations": {"twin": SITE["configurations"]["a"]},
    "incentives": {
        "streams": {"own": {"energy": "self_used", "per_mwh": 3.3}},
        "grants": {"region": {"per_kw": 11.1}},
    },
    "tariff": {"power": {"excess": None}},
    "uncertainty": {"step_kw": 5},
}


def reordered(node, order):
    if isinstance(node, dict):
        return {key: reordered(node[key], order) for key in order(list(node))}
    return [reordered(item, order) for item in node] if isinstance(node, list) else node


@pytest.mark.parametrize(
    "study", [merged(FARM, TIED_FARM), merged(SITE, TIED_SITE)], ids=["farm", "site"]
)
def test_shuffling_every_mapping_changes_no_table(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path)
    rng = random.Random(0)
    # Reversing swaps every pair, which a shuffle may not.
    orders = (list, reversed, lambda keys: rng.sample(keys, len(keys)))
    first, *others = (
        results(pvmix.run(reordered(study, order), lake=f"lake-{at}"))
        for at, order in enumerate(orders)
    )
    assert first["capacity"]["capacity_mw"].gt(0).sum() > 1
    for other in others:
        for name, table in first.items():
            assert_frame_equal(table, other[name], check_exact=True)


def test_the_sections_that_make_cases_only_order_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_inputs(tmp_path)
    study = FARM | {
        "risk": None,
        "sites": {"small": {"limits.poi_mw": 5, "costs.rent_per_ha": 90}, "large": None},
        "sweep": {"costs.capex_factor": [0.9, 1], "sales.fees_per_mwh": [2]},
        "scenarios": {"cheap": {"prices.low.factor": 0.8, "prices.high.factor": 0.9}},
        "sensitivity": {"finance.inflation": [0.1], "degradation.yearly": [0.05]},
    }
    written, turned = (
        pvmix.evaluate(reordered(study, order), {"a": 8, "b": 4}).cases
        for order in (list, reversed)
    )
    assert written["npv"].n_unique() == 12
    same = ("site", "scenario", "varied", "npv")
    assert_frame_equal(written.select(same), turned.select(same), check_row_order=False)
