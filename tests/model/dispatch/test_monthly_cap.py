"""A battery under a monthly cap on the export credit, against the hour-by-hour MILP."""

import numpy as np
import pytest

from model.analysis.solution import optimise
from model.dispatch import monthly_cap
from tests.making import random_site


def capped_site(seed):
    rng = np.random.default_rng(seed)
    tariff = {
        "import": {"price_per_mwh": 150, "toll_per_mwh": 60},
        "export": {"scheme": "capped", "price_per_mwh": 140, "cap_includes_tolls": bool(seed % 2)},
        "taxes": {"vat": {"rate": 0.2, "base": ["energy", "credit"][: 1 + seed % 2]}},
    }
    battery = {"capex_per_mw": 5e3, "capex_per_mwh": rng.uniform(3e3, 9e3), "wear_per_mwh": seed}
    return random_site(
        seed,
        tariff=tariff,
        battery=battery | {"round_trip_efficiency": 0.9, "hours": [1, 8]},
        costs={"capex": {"tranches": [{"per_mw": 6e4}]}},
    )


@pytest.mark.parametrize("seed", range(2))
def test_the_milp_earns_no_more_from_the_proven_design(seed, monkeypatch):
    mixes, best_mix = [], monthly_cap._best_mix
    monkeypatch.setattr(
        monthly_cap, "_best_mix", lambda columns: mixes.append(1) or best_mix(columns)
    )
    problem = capped_site(seed)
    cuts = optimise(problem)
    # With its sizes free the MILP takes minutes.
    for name, mw in zip("ab", cuts.design.mw.tolist(), strict=True):
        for key in ("min_mw", "max_mw"):
            problem = problem.changed("configurations", name, key, to=mw)
    problem = problem.changed("battery", "mw", to=cuts.design.battery_mw)
    problem = problem.changed("battery", "mwh", to=cuts.design.battery_mwh)
    full = optimise(problem.changed("solver", "method", to="full"))
    assert (cuts.status, full.status) == ("optimal", "optimal")
    assert cuts.appraisal.objective == pytest.approx(full.optimum.value, rel=2e-6)
    # The case is one in which the battery is built and some month lies just at its cap.
    assert cuts.design.battery_mwh > 0.01
    assert mixes
