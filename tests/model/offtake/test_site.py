"""Sites behind a meter, through whole runs and against brute force."""

from dataclasses import replace
from itertools import product

import numpy as np
import polars as pl
import pytest

import pvmix
from benchmarks.factory import REAL_LOAD, STUDY
from docs.generate import ROOT
from ingest.load import LoadSeries
from ingest.load.year import load_year
from model.analysis.evaluate import evaluate
from model.analysis.solution import optimise
from model.problem import scenarios_of
from tests.making import PLAIN, SITE, design, merged, problem, random_days, random_site, write_study

# What a kW saves in the two years, if all of its output is used.
SAVES = 2 * 365 * 4 * 0.18


def run(tmp_path, **changes):
    found = pvmix.run(write_study(tmp_path, **merged(SITE, changes)), lake=tmp_path / "lake")
    return found, found.to_dict()["cases"][0]


def test_without_export_each_plane_just_covers_the_load(tmp_path):
    found, case = run(tmp_path)
    assert (case["status"], case["capacity_kw"]) == ("optimal", pytest.approx({"a": 2, "b": 2}))
    expected = {
        "npv": 4 * (SAVES - 100),
        "bill_before": 2 * 8760 * 0.18,
        "bill_after": 2 * 365 * 16 * 0.18,
        "self_consumption": 1,
        "self_sufficiency": 1 / 3,
    }
    assert {key: case[key] for key in expected} == pytest.approx(expected)
    february = found.table("bills").filter(year=2026, month=2)["total"]
    assert february.to_list() == pytest.approx([2 * 28 * 24 * 0.18, 2 * 28 * 16 * 0.18])
    assert found.table("hourly")["self_used_mwh"].sum() == pytest.approx(2 * 365 * 8 * 0.002)
    assert found.table("size_map")["npv"].max() == pytest.approx(8 * (SAVES - 100))


def test_sold_surplus_fills_the_roofs_and_needs_them_bounded(tmp_path):
    selling = {"export": {"scheme": "sell", "price_per_mwh": 50}}
    with pytest.raises(pvmix.InputError, match="area_m2"):
        run(tmp_path, tariff=selling)
    roofs = {name: {"area_m2": 25, "module_efficiency": 0.2} for name in "ab"}
    _, case = run(tmp_path, tariff=selling, configurations=roofs)
    assert case["npv"] == pytest.approx(4 * SAVES + 6 * SAVES * 50 / 180 - 1000)


def test_sales_that_do_not_pay_for_a_further_kw_need_no_bound_on_size(tmp_path):
    _, case = run(tmp_path, tariff={"export": {"scheme": "sell", "price_per_mwh": 20}})
    assert (case["status"], case["npv"]) == ("optimal", pytest.approx(4 * (SAVES - 100)))


def test_a_monthly_cap_ends_the_plant_where_the_bill_is_zero(tmp_path):
    # Each day 32 kWh are still bought at 180, which 64 kWh exported at 90 cancel.
    _, case = run(tmp_path, tariff={"export": {"scheme": "capped", "price_per_mwh": 90}})
    assert (case["status"], case["total_kw"]) == ("optimal", pytest.approx(4 + 16))


def test_export_that_pays_more_than_self_use_is_searched_and_never_called_optimal(tmp_path):
    # Up to 2 kW of a plane loses money, and only beyond that does it earn: value is not concave.
    tariff = {"import": {"price_per_mwh": 10}, "export": {"scheme": "sell", "price_per_mwh": 90}}
    found, case = run(tmp_path, tariff=tariff, limits={"max_kw": 6})
    assert (case["status"], case["gap"]) == ("best_found", None)
    assert max(case["capacity_kw"].values()) == pytest.approx(6, abs=1e-3)
    assert case["npv"] == pytest.approx(2.92 * (2 * 10 + 4 * 90) - 600, abs=0.5)
    assert any("not a proven optimum" in warning for warning in found.warnings)


def test_a_cliff_in_a_grant_is_proven_band_by_band(tmp_path):
    grant = {"fixed": [{"up_to_kw": 3, "value": 500}, {"value": 0}]}
    _, case = run(tmp_path, incentives={"grants": {"small": grant}}, limits={"max_kw": 9})
    assert (case["status"], case["total_kw"]) == ("optimal", pytest.approx(3))
    assert case["npv"] == pytest.approx(3 * (SAVES - 100) + 500)


def test_a_token_plant_built_for_a_fixed_grant_is_called_that(tmp_path):
    changes = {"incentives": {"grants": {"g": {"fixed": 500}}}, "costs": {"capex_factor": 99}}
    found, case = run(tmp_path, limits={"max_kw": 9}, **changes)
    assert case["total_kw"] == pytest.approx(0.01)
    assert any("limits.min_kw" in warning for warning in found.warnings)


@pytest.mark.parametrize("objective", ["irr", "npv_per_capex"])
def test_with_a_base_cost_the_best_ratio_is_at_the_kink(tmp_path, objective):
    changes = {"costs": {"capex": {"base": 200}}, "finance": {"objective": objective}}
    _, case = run(tmp_path, **changes)
    assert (case["status"], case["total_kw"]) == ("optimal", pytest.approx(4))
    assert case["npv_per_capex"] == pytest.approx(4 * SAVES / 600 - 1)


@pytest.mark.parametrize(
    ("dispatch", "status"), [("optimal", "optimal"), ("load_first", "best_found")]
)
def test_a_battery_carries_the_night(tmp_path, dispatch, status):
    battery = {
        "capex_per_mwh": 20_000,
        "round_trip_efficiency": 1,
        "hours": 4,
        "dispatch": dispatch,
    }
    _, case = run(tmp_path, battery=battery)
    # 48 kWh a day from 12 kW, 32 of them stored; each year's first eight hours are bought.
    assert case["status"] == status
    assert case["npv"] == pytest.approx(2 * 0.18 * (2 * 8760 - 16) - 1200 - 640, rel=2e-3)


def test_a_tariff_can_follow_the_market(tmp_path):
    tariff = {"import": {"price_per_mwh": 30, "market_factor": 3}}
    _, case = run(tmp_path, tariff=tariff, prices=PLAIN["prices"])
    assert case["npv"] == pytest.approx(4 * (SAVES - 100))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"tariff": None}, "tariff: is missing"),
        ({"load": None}, "add a `load`"),
        ({"tariff": {"preset": "es-2019-6.1"}}, "did you mean"),
        ({"tariff": {"import": {"market_factor": 1}}}, "follows the market"),
        (
            {"contracts": {"p": {"type": "ppa", "price_per_mwh": 1}}},
            "does not apply behind a meter",
        ),
        ({"load": {"monthly_kwh": [1] * 12}}, "exactly one of"),
        ({"battery": {"round_trip_efficiency": 1, "charge_periods": ["P1"]}}, "by rules"),
    ],
)
def test_what_does_not_fit_a_site_is_refused(tmp_path, changes, said):
    with pytest.raises(pvmix.InputError, match=said):
        run(tmp_path, **changes)


def test_twelve_months_across_new_year_are_laid_on_the_local_calendar():
    start = np.datetime64("2023-06-30T22:00").astype(np.int64) + 60 * np.arange(366 * 24 + 5)
    series = LoadSeries(
        "m", start, start + 60, np.arange(len(start), dtype=float), start < 0, 0 * start, []
    )
    year = load_year(series, "Europe/Madrid", 60)
    local = year["time"].dt.convert_time_zone("Europe/Madrid")
    assert (len(year), str(local[0]), str(local[-1])) == (
        8760,
        "2024-01-01 00:00:00+01:00",
        "2023-12-31 23:00:00+01:00",
    )
    assert year.filter(local.dt.ordinal_day() == 182, local.dt.year() == 2023)[
        "load_kwh"
    ].to_list() == list(range(24))
    with pytest.raises(pvmix.InputError, match="twelve whole months"):
        load_year(
            replace(series, start=start[:99], end=start[:99] + 60, kwh=series.kwh[:99]), "UTC", 60
        )


SELLING = {"export": {"scheme": "sell", "price_per_mwh": 25}, "taxes": {"vat": {"rate": 0.2}}}
BLOCKS = [{"up_to_kwh": 30_000, "price_per_mwh": 0}, {"price_per_mwh": 60}]


@pytest.mark.parametrize("seed", range(2))
def test_the_two_methods_agree(seed):
    changes = {"tariff": SELLING, "limits": {"poi_mw": 0.05}}
    changes |= {"inverter": {"capex_per_mw_ac": 20_000, "efficiency": 0.97}} if seed else {}
    fast, full = (
        optimise(random_site(seed, **changes, solver={"method": m}))
        for m in ("decomposition", "full")
    )
    assert fast.design.mw.all()
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=1e-6)


TIMED = {
    "calendar": [{"period": "peak", "hours": [[17, 22]]}, {"period": "rest"}],
    "import": {"price_per_mwh": {"peak": 300, "rest": 120}},
}


@pytest.mark.parametrize(
    ("seed", "changes"),
    [
        (0, {}),
        (1, {"tariff": SELLING, "battery": {"wear_per_mwh": 15, "fade": 0.1}}),
        (2, {"tariff": SELLING | TIMED, "limits": {"poi_mw": None}}),
        (3, {"tariff": TIMED, "inverter": {"capex_per_mw_ac": 600, "efficiency": 0.96}}),
    ],
)
def test_the_two_methods_agree_on_a_battery_that_is_run_optimally(seed, changes):
    battery = {"capex_per_mw": 500, "capex_per_mwh": 900, "round_trip_efficiency": 0.9}
    fast, full = (
        optimise(random_days(seed, **merged({"battery": battery}, changes), solver={"method": m}))
        for m in ("decomposition", "full")
    )
    assert fast.status == full.status == "optimal"
    assert min(fast.design.battery_mw, fast.design.mw.sum()) > 1
    assert fast.appraisal.objective == pytest.approx(full.appraisal.objective, rel=2e-6, abs=1)


@pytest.mark.parametrize(
    ("tariff", "status"),
    [
        ({"export": {"scheme": "capped", "price_per_mwh": 100}}, "optimal"),
        ({"import": {"blocks": BLOCKS}}, "optimal"),
        ({"export": {"scheme": "net", "netting": "year"}}, "optimal"),
        ({"export": {"scheme": "net", "bank_months": 24}}, "best_found"),
        ({"import": {"blocks": BLOCKS, "whole_volume": True}}, "best_found"),
    ],
)
def test_no_point_of_a_grid_beats_the_answer(tariff, status):
    case = random_site(3, tariff=tariff)
    found = optimise(case)
    grid = product(np.linspace(0, 0.4, 9), repeat=2)
    assert found.status == status
    assert (
        found.appraisal.objective
        >= max(evaluate(case, design(*mw)).appraisal.objective for mw in grid) - 1e-3
    )


def test_the_real_factory_is_at_least_as_good_as_a_fine_grid(shared, tmp_path):
    overrides = REAL_LOAD | {
        "configurations.facade": None,
        "costs": {"capex": {"base": 0, "tranches": [{"per_mw": 55_000}]}, "opex": None},
        "finance": {"lifetime_years": 1, "discount_rate": 0, "inflation": 0},
        "tariff.export": {"scheme": "none", "price_per_mwh": None},
        "tariff.power.excess": {"method": "root_sum_square", "price_per_kw": 2.5},
    }
    found = pvmix.run(STUDY, lake=tmp_path, overrides=overrides)
    [case] = found.to_dict()["cases"]

    # The bill again, from the curated data alone.
    [load], [profiles] = (
        list(tmp_path.glob(f"curated/{name}/*.parquet")) for name in ("load", "profiles")
    )
    load, profiles = pl.read_parquet(load), pl.read_parquet(profiles)
    load_kw, time = 4 * load["load_kwh"].to_numpy(), load["time"].dt
    per_kw = profiles["kw_per_kwp"].to_numpy().reshape(2, -1)
    is_peak = ((time.weekday() < 6) & (time.hour() >= 8) & (time.hour() < 20)).to_numpy()
    months = np.eye(12)[time.month().to_numpy() - 1]

    def cost(sizes_kw, contracts_kw):
        bought = np.maximum(load_kw - np.array(sizes_kw) @ per_kw, 0)
        total = 55 * sum(sizes_kw) + bought @ np.where(is_peak, 0.150, 0.095) / 4
        for inside, price, levels in zip((is_peak, ~is_peak), (45, 8), contracts_kw, strict=True):
            high = inside & (bought > levels.min())
            squares = np.maximum(bought[high] - levels[:, None], 0) ** 2 @ months[high]
            total += np.min(price * levels + 2.5 * np.sqrt(squares).sum(axis=1))
        return total

    levels = np.arange(250, 640, 5.0)
    best = min(
        cost(sizes, (levels, levels))
        for sizes in product(np.linspace(0, 294, 22), np.linspace(0, 420, 29))
    )
    ours = cost(
        [case["capacity_kw"].get(n, 0) for n in ("main-roof", "sawtooth")],
        np.array(case["contracted_kw"])[:, None],
    )
    assert load["load_kwh"].sum() == pytest.approx(959_600, rel=1e-4)
    assert case["status"] == "optimal"
    assert 0 < case["total_kw"] < 714
    assert ours == pytest.approx(case["bill_after"] + case["capex"], rel=1e-6)
    assert 0.999 * best < ours <= best


@pytest.mark.parametrize("name", ["home", "factory"])
def test_the_examples_run_offline_and_print_kilowatts(cli, name):
    out = cli("run", ROOT / "configs" / f"{name}.yaml", "--set", "finance.lifetime_years=15").stdout
    assert " kWp on " in out
    assert "Proven optimal" in out
    assert "Self-sufficiency" in out


def test_init_writes_a_valid_site(cli):
    place = ["--latitude", 40.4, "--longitude", -3.7, "--yearly-kwh", 4000, "--area-m2", 30]
    assert "--timezone" in cli("init", *place, code=2).stderr
    cli("init", *place, "--timezone", "Europe/Madrid")
    assert cli("check", "study.yaml", "--json").document["warnings"] == []


def test_the_watt_that_earns_the_next_band_is_kept(tmp_path):
    grant = {"fixed": [{"up_to_kw": 2, "value": 0}, {"value": 50}]}
    changes = {
        "configurations": {"a": {"max_mw": 0.002}, "b": {"structure": "single_axis"}},
        "costs": {"surcharges": {"single_axis": {"capex_per_mw": 1e6}}},
    }
    _, case = run(tmp_path, incentives={"grants": {"g": grant}}, limits={"max_kw": 9}, **changes)
    assert case["npv"] == pytest.approx(2 * (SAVES - 100) + 50 + (SAVES - 1100) / 1000)


def test_vat_and_a_capped_sale_need_no_bound_on_size(tmp_path):
    changes = {
        "incentives": {"vat": 0.2},
        "tariff": {"export": {"scheme": "sell", "price_per_mwh": 90}},
        "limits": {"poi_mw": 0.001},
        "finance": {"debt": {"interest": 0, "years": 1, "max_gearing": 0.7}},
    }
    _, case = run(tmp_path, **changes)
    assert (case["npv"], case["gearing"]) == pytest.approx((5 * SAVES - 6 * 120, 0.7))


def test_evaluate_gives_the_optimum_back_with_its_inverter_and_contract():
    power = {"price_per_kw_year": 30, "contracted_kw": 400, "optimise": True}
    power["excess"] = {"method": "root_sum_square", "price_per_kw": 1}
    case = random_site(
        1, tariff={"power": power}, limits={"poi_mw": 0}, inverter={"capex_per_mw_ac": 2e4}
    )
    found = optimise(case)
    again = evaluate(case, design(*found.design.mw))
    assert found.appraisal.objective > 1000
    assert again.appraisal.objective == pytest.approx(found.appraisal.objective, rel=1e-4)


@pytest.mark.parametrize(
    ("size_kw", "years", "saving_a_month", "cost_per_w"),
    [
        (8.25, 3.6, 391.88 - 141.39, 1.06),
        (5.23, 3.77, 312.05 - 161.44, 1.04),
        (31.2, 1.68, 2119.99 - 181.85, 1.10),
        (8.25, 3.6, 602.18 - 195.24, 1.72),
        (5.23, 3.77, 522.35 - 215.29, 2.12),
        (31.2, 1.68, 3590.49 - 235.70, 1.90),
    ],
)
def test_the_costs_implied_by_ordonezs_quito_paybacks(size_kw, years, saving_a_month, cost_per_w):
    def payback(per_w):
        changes = {"costs": {"capex": {"tranches": [{"per_mw": 1000 * size_kw * per_w}]}}}
        case = problem(
            [[1]], [[12 * saving_a_month]] * 5, finance={"discount_rate": 0.1}, **changes
        )
        return evaluate(case, design(1)).appraisal.figures["discounted_payback_years"]

    # To a cent: within a year, payback runs on a straight line, not along the annuity's curve.
    assert payback(cost_per_w - 0.01) < years < payback(cost_per_w + 0.01)


def test_evaluate_picks_the_contract_for_every_weather_year():
    power = {"price_per_kw_year": 30, "contracted_kw": 400, "optimise": True}
    power["excess"] = {"method": "root_sum_square", "price_per_kw": 1}
    case = random_site(1, tariff={"power": power}, limits={"poi_mw": 0})
    # The first year's sun never sets, so on its own it needs a far smaller contract.
    profiles = {2022: case.profiles[2023] * 0 + 0.5} | case.profiles
    case = replace(case, profiles=profiles, scenarios=scenarios_of(case.study, (2022, 2023)))
    found = optimise(case)
    again = evaluate(case, design(*found.design.mw))
    assert again.design.contracted_kw == pytest.approx(found.design.contracted_kw, rel=0.01)
    assert again.appraisal.objective == pytest.approx(found.appraisal.objective, rel=1e-5)


def test_paybacks_across_sizes_count_from_the_start_of_operation(tmp_path):
    found, case = run(tmp_path, finance={"construction": [0.5, 0.5]})
    at_design = found.table("size_map").filter(
        pl.col("yearly_load_kwh").is_close(2 * 8760), pl.col("size_kw").is_close(case["total_kw"])
    )
    assert case["payback_years"] == pytest.approx(100 / (SAVES / 2))
    assert at_design["payback_years"].item() == pytest.approx(case["payback_years"])


@pytest.mark.parametrize(
    ("changes", "capex", "later"),
    [
        ({}, 100, 0),
        ({"incentives": {"vat": 0.2}, "costs": {"opex_capex_share": 0.1}}, 120, 24),
        ({"incentives": {"grants": {"aid": {"per_kw": 30}}}}, 100, -30),
        ({"incentives": {"vat": [{"up_to_kw": 1, "value": 0}, {"value": 0.1}]}}, 110, 0),
        ({"incentives": {"loan": {"capex_share": 0.5, "interest": 0.1, "years": 1}}}, 100, 5),
        ({"costs": {"replacements": [{"year": 2, "capex_share": 0.15}]}}, 100, 15),
        ({"costs": {"residual_capex_share": 0.25}}, 100, -25),
    ],
)
def test_the_closed_form_counts_every_cost_of_the_run(tmp_path, changes, capex, later):
    found, case = run(tmp_path, uncertainty={"compare_kw": 4}, limits={"max_kw": 9}, **changes)
    yours = found.table("uncertainty_choices").filter(choice="yours").row(0, named=True)
    assert yours["capex"] == pytest.approx(4 * capex)
    assert yours["mean_npv"] == pytest.approx(4 * (SAVES - capex - later))
    assert yours["mean_npv"] == pytest.approx(case["npv"])
    assert not [said for said in found.warnings if "uncertainty" in said]


def test_the_closed_form_says_what_it_leaves_out(tmp_path):
    streams = {"bonus": {"energy": "self_used", "per_mwh": 20}}
    tax = {"rate": 0.2, "depreciation_years": 2}
    changes = {"incentives": {"streams": streams}, "finance": {"tax": tax}}
    found, _ = run(tmp_path, uncertainty={}, limits={"max_kw": 9}, **changes)
    assert any("leaves out incentives.streams and finance.tax" in said for said in found.warnings)
