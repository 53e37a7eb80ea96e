"""Feed-in rates that blend by the share of the plant in each band."""

import numpy as np
import pytest

from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from tests.making import design, random_days, random_site

BANDS = [{"up_to_kw": 10, "value": 120}, {"up_to_kw": 40, "value": 80}, {"value": 10}]


def terms(per_mwh, blend):
    stream = {"energy": "exported", "per_mwh": per_mwh, "blend": blend}
    tariff = {"export": {"scheme": "sell", "price_per_mwh": 0}}
    return {"incentives": {"streams": {"fit": stream}}, "tariff": tariff}


def site(per_mwh, blend, **changes):
    return random_site(1, **terms(per_mwh, blend), **changes)


def npv(case, kw):
    return evaluate(case, design(kw / 2000, kw / 2000)).appraisal.figures["npv"]


@pytest.mark.parametrize(("kw", "rate"), [(8, 120), (20, 100), (100, (1200 + 2400 + 600) / 100)])
def test_the_rate_is_the_mean_over_the_plants_kw(kw, rate):
    assert npv(site(BANDS, True), kw) == pytest.approx(npv(site(rate, False), kw))


def test_an_edge_is_no_cliff():
    blended, cliffs = (site(BANDS, blend) for blend in (True, False))
    assert npv(blended, 40.001) == pytest.approx(npv(blended, 40), abs=1)
    assert npv(cliffs, 40.001) < npv(cliffs, 40) - 1


def test_the_search_beats_a_scan_and_claims_no_proof():
    case = random_days(1, **terms(BANDS, True))
    found = optimise(case)
    assert found.status == "best_found"
    assert found.appraisal.objective >= max(npv(case, kw) for kw in np.arange(500, 30_000, 1500))


def test_a_plant_that_must_stay_in_the_first_band_is_proven():
    limits = {"max_kw": 10}
    blended, flat = (optimise(site(*rate, limits=limits)) for rate in ((BANDS, True), (120, False)))
    assert blended.status == "optimal"
    assert blended.appraisal.objective == pytest.approx(flat.appraisal.objective)
