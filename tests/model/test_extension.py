"""A second kind of generator and new revenue streams, added from outside the engine."""

from dataclasses import replace
from itertools import product

import numpy as np
import polars as pl
import pytest
from pytest import approx

import pvmix
from flows.session import BUILDERS, CaseSession
from model.analysis.case import Analysis
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.errors import InputError
from model.offtake.streams import Stream
from model.plant.generator import CostGroup, Generator, Source
from model.resource.candidates import Candidate, Layout
from model.study.money import CostCurve
from tests.making import (
    SLOTS,
    design,
    merged,
    problem,
    random_case,
    random_days,
    write_study,
)

METHODS = ("decomposition", "full")


def wind(profile, ageing, tranches, base=0.0, opex_per_mw=0.0):
    """It has its own output, ageing and cost curves, and no inverter."""
    profile = np.pad(np.array([profile], dtype=float), ((0, 0), (0, SLOTS - len(profile))))
    curves = {
        "capex": CostCurve.model_validate({"base": base, "tranches": tranches}),
        "opex": CostCurve.model_validate({"tranches": [{"per_mw": opex_per_mw}]}),
    }
    return Generator(
        (Candidate("turbine", "wind farm", Layout("wind", 0, 0), 0.1),),
        Source({2023: profile}, np.array(ageing, dtype=float), name="turbine"),
        {"wind": CostGroup(np.ones(1, dtype=bool), curves)},
        {kind: np.zeros(1) for kind in curves},
    )


def day_and_night(night_price=300, **changes):
    """Two years of two hours. The sun shines in the first, and the wind blows in the second."""
    turbine = wind([0, 1], [1, 0.5], [{"up_to_mw": 4, "per_mw": 250}, {"per_mw": 200}], base=30)
    case = problem([[1, 0]], [[200, night_price]] * 2, **changes)
    return replace(case, generators=(turbine,))


# Its first 10 MW earn 300 + 150 each. Another would earn only the second year's 150, and cost 200.
WIND_NPV = 10 * 450 - 30 - 4 * 250 - 6 * 200
SUN_NPV = 10 * (400 - 100)


@pytest.mark.parametrize("method", METHODS)
def test_a_second_generator_by_hand(method):
    found = optimise(day_and_night(solver={"method": method}))
    assert (found.status, found.design.mw) == ("optimal", approx([10, 10]))
    assert found.appraisal.objective == approx(SUN_NPV + WIND_NPV)
    assert found.appraisal.yearly["sold_mwh"] == approx([20, 15])


@pytest.mark.parametrize("method", METHODS)
def test_the_solar_inverter_neither_clips_nor_counts_the_other_generator(method):
    inverter = {"capex_per_mw_ac": 10, "efficiency": 0.8}
    found = optimise(day_and_night(inverter=inverter, solver={"method": method}))
    assert (*found.design.mw, found.design.inverter_mw_ac) == approx((12.5, 10, 10))
    assert found.appraisal.objective == approx(4000 - 1250 - 100 + WIND_NPV)
    figures = found.appraisal.figures
    assert (figures["total_mw"], figures["dc_ac_ratio"]) == approx((12.5, 1.25))
    assert figures["inverter_loss_mwh"] == approx(2 * 2.5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("mw_ac", [None, 10])
def test_without_a_field_no_inverter_is_paid_for(method, mw_ac):
    inverter = {"capex_per_mw_ac": 350, "mw_ac": mw_ac}
    case = day_and_night(inverter=inverter, solver={"method": method})
    found = optimise(case)
    assert (*found.design.mw, found.design.inverter_mw_ac) == approx((0, 10, 0))
    assert found.appraisal.objective == approx(WIND_NPV)
    assert evaluate(case, design(0, 10)).appraisal.objective == approx(WIND_NPV)


def test_a_second_generator_is_never_put_behind_the_inverter_of_a_dc_battery():
    battery = {"round_trip_efficiency": 0.9, "capex_per_mw": 5, "coupling": "dc"}
    with pytest.raises(InputError, match=r"battery\.coupling.*turbine.*`ac`"):
        optimise(day_and_night(inverter={"capex_per_mw_ac": 10}, battery=battery))
    battery["coupling"] = "ac"
    found = optimise(day_and_night(inverter={"capex_per_mw_ac": 10}, battery=battery))
    assert found.status == "optimal"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("streams", "mw", "by_stream"),
    [
        # Past 10 MW a MW sells half a MWh at 150, which does not pay its 100 without the stream.
        ([], 10, {"market": 1000 + 750}),
        ([Stream("green", "sold_mwh", 60.0)], 20, {"market": 2500, "green": 20 * 60}),
        ([Stream("standby", "total_mw", 30.0)], 20, {"market": 2500, "standby": 20 * 30}),
        ([Stream("levy", "total_mw", -80.0)], 0, {"market": 0, "levy": 0}),
    ],
)
def test_a_new_stream_by_hand(method, streams, mw, by_stream):
    case = problem([[1, 0.5]], [[100, 150]], solver={"method": method})
    found = optimise(replace(case, streams=tuple(streams)))
    assert (found.status, found.design.mw) == ("optimal", approx([mw]))
    assert {name: each.sum() for name, each in found.appraisal.by_stream.items()} == approx(
        by_stream
    )
    assert found.appraisal.objective == approx(sum(by_stream.values()) - 100 * mw)


def seeded(seed, has_load, has_battery, method="decomposition"):
    """A study with an inverter, the wind, a stream on energy and one on a size."""
    rng = np.random.default_rng(100 + seed)
    # A site's prices are a hundredth of those of `random_case`.
    money = 0.01 if has_load else 1.0
    changes = {"solver": {"method": method}}
    changes["inverter"] = {"capex_per_mw_ac": 5000 * money, "efficiency": 0.96}
    if has_battery:
        changes["battery"] = {
            "capex_per_mw": 3000 * money,
            "capex_per_mwh": 6000 * money,
            "round_trip_efficiency": 0.9,
            "max_mw": 8,
        }
    if has_load:
        # A monthly cap makes the bill more than a sum of prices.
        scheme = "capped" if seed % 2 and not has_battery else "sell"
        changes["tariff"] = {"export": {"scheme": scheme, "price_per_mwh": 30}}
        changes |= {"limits": {"area_ha": 34}, "configurations": {"b": {"area_ha_per_mw": 1}}}
        case = random_days(seed, **changes)
        profile = np.zeros(SLOTS)
        profile[case.demand.slots] = rng.random(len(case.demand.slots))
        per_mw = 12_000
    else:
        changes["limits"] = {"area_ha": 60}
        changes["configurations"] = {name: {"min_mw": 0} for name in "abcd"}
        case = problem(**merged(random_case(seed), changes))
        profile, per_mw = rng.random(24), 90_000 * case.study.finance.lifetime_years
    years = case.study.finance.lifetime_years
    # The best ground for turbines runs out, which leaves room for the field.
    tranches = [{"up_to_mw": mw, "per_mw": f * per_mw} for mw, f in ((1, 1.2), (3, 1), (None, 4))]
    turbine = wind(profile, 0.97 ** np.arange(years), tranches, 0.3 * per_mw, 0.02 * per_mw)
    on_energy = "self_used_mwh" if has_load else "sold_mwh"
    on_size = "battery_mw" if has_battery and seed % 2 else "total_mw"
    streams = (
        Stream("green", on_energy, rng.uniform(500, 3000, (years, 1)) * money),
        Stream("standby", on_size, rng.uniform(200, 900, years) * money),
    )
    return replace(case, generators=(turbine,), streams=streams)


KINDS = pytest.mark.parametrize(
    ("has_load", "has_battery"),
    list(product((False, True), repeat=2)),
    ids=["farm", "farm with battery", "site", "site with battery"],
)


@KINDS
def test_the_two_methods_agree(has_load, has_battery):
    designs = []
    for seed in range(3):
        cuts, full = (optimise(seeded(seed, has_load, has_battery, each)) for each in METHODS)
        assert cuts.status == full.status == "optimal"
        assert cuts.appraisal.objective == approx(full.appraisal.objective, rel=2e-6, abs=1)
        designs.append(cuts.design)
    is_mixed = [
        it.mw[-1] and it.mw[:-1].any() and bool(it.battery_mw) == has_battery for it in designs
    ]
    assert sum(is_mixed) >= 2


# A farm's made-up year lasts a day, so its other months have no typical day.
@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:model.analysis.typical_days")
@KINDS
def test_they_have_their_rows_in_every_table(has_load, has_battery):
    analysis = Analysis(seeded(1, has_load, has_battery), in_depth=True)
    tables = {name: build(analysis) for name, build in BUILDERS.items()}
    turbine = tables["capacity"].row(-1, named=True)
    assert (turbine["candidate"], turbine["structure"]) == ("turbine", "wind")
    assert turbine["capacity_mw"] == analysis.design.mw[-1] > 0
    assert tables["capacity"]["capacity_mw"].sum() == approx(
        analysis.figures["total_mw"] + analysis.figures["wind_mw"]
    )
    assert "wind farm" in tables["alternatives"]["configuration"]
    assert tables["losses"]["remaining_mwh"][-1] == approx(analysis.figures["sold_mwh"], abs=1e-6)

    streams, cash = tables["revenue_streams"], tables["cash_flows"].filter(pl.col("period") > 0)
    assert {"green", "standby"} <= set(streams["stream"])
    for table in (streams, tables["monthly"]):
        by_year = table.group_by("year").agg(pl.sum("revenue")).sort("year")
        assert by_year["revenue"].to_list() == approx(cash["revenue"].to_list())


def test_they_reach_the_lake_and_the_report(tmp_path, monkeypatch, cli):
    night = 1.0 * (np.arange(SLOTS) % 24 < 4)
    turbine, plain = wind(night, [1, 1], [{"per_mw": 120_000}]), CaseSession.problem
    extras = {"generators": (turbine,), "streams": (Stream("green", "sold_mwh", 2.0),)}
    monkeypatch.setattr(CaseSession, "problem", lambda *given: replace(plain(*given), **extras))
    run = pvmix.run(write_study(tmp_path), lake=tmp_path / "data_lake", workers=1)
    [case] = run.to_dict()["cases"]
    assert case["capacity_mw"] == approx({"a": 10, "b": 10, "turbine": 10})
    assert case["npv"] == approx(30 * 2 * 365 * 4 * 52 - 20 * 100_000 - 10 * 120_000)
    green = run.table("revenue_streams").filter(stream="green")
    assert green["revenue"].to_list() == approx([30 * 365 * 4 * 2] * 2)
    cli("report", run.run_id, "-o", "r.html", "--workbook", "r.xlsx")
    assert "turbine" in (tmp_path / "r.html").read_text("utf-8")
