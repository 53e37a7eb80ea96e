"""The cases of García Carreras 2013, recomputed with a flat load, through whole runs."""

import numpy as np
import pytest

import pvmix
from ingest.study import load_cases
from model.analysis.unit_costs import unit_costs
from model.finance.cashflow import cash_flows, discount_weights
from model.finance.owner import loan_shares

# kWh per kWp, January to December.
YIELDS = {
    "marseille": "78.19 103.63 148.53 140.73 164.49 168.86 173.15 161.53 136.91 104.87 80.25 70.56",
    "lyon": "42.91 55.69 93.89 117.29 128.70 133.03 147.60 133.37 112.02 75.54 45.96 36.05",
    "bordeaux": "57.81 65.40 105.49 117.46 132.68 136.75 144.77 136.93 116.04 88.60 58.15 48.20",
    "london": "26.36 39.26 72.37 95.15 114.46 115.95 114.80 105.53 82.07 57.29 32.38 22.39",
    "portsmouth": "39.63 58.78 81.91 121.28 137.06 128.46 132.78 123.85 93.02 71.09 47.37 33.73",
    "milan": "43.81 60.83 99.50 122.74 130.54 135.77 146.02 136.80 108.89 74.68 44.88 37.00",
    "rome": "79.71 88.42 127.63 140.50 156.28 154.95 166.41 158.47 135.65 113.51 82.33 72.46",
    "hamburg": "25.26 39.25 71.33 102.91 126.33 125.56 119.20 113.36 81.49 56.87 29.99 17.28",
    "munich": "47.85 63.86 96.26 112.87 131.57 129.82 136.28 125.49 104.69 76.14 43.83 34.50",
    "brussels": "26.12 43.56 70.32 96.96 118.20 114.83 115.25 110.68 82.93 61.05 33.17 19.11",
    "flanders": "29.31 46.18 73.27 101.64 120.82 118.60 120.01 114.71 86.64 61.82 32.73 19.65",
    "wallonia": "26.29 45.44 72.50 98.71 119.61 116.84 116.66 112.43 85.07 62.20 34.41 21.03",
}
SCHEMES = {
    **dict.fromkeys(("marseille", "lyon", "bordeaux"), "fr-2013"),
    **dict.fromkeys(("london", "portsmouth"), "uk-2013"),
    "milan": "it-2013-north",
    "rome": "it-2013-centre-south",
    **dict.fromkeys(("hamburg", "munich"), "de-2013"),
    **{region: f"be-2013-{region}" for region in ("brussels", "flanders", "wallonia")},
}
# Cost per Wp, inflation, discount rate, retail price per MWh and its growth, yearly load in kWh,
# and the new inverter per Wp. That last is fitted; the French home's load and the British home's
# price and growth are inferred.
INPUTS = {
    ("fr", "home"): (4.35, 0.025, 0.05, 142.3, 0.025, 4000, 0.162),
    ("fr", "business"): (2.25, 0.025, 0.05, 98.7, 0.025, 120_000, 0.1),
    ("uk", "home"): (1.99, 0.03, 0.05, 158.4, 0.05, 6000, 0.1435),
    ("uk", "business"): (1.81, 0.03, 0.05, 120.0, 0.05, 150_000, 0.089),
    ("it", "home"): (3.10, 0.025, 0.05, 270.0, 0.023, 4500, 0.162),
    ("it", "business"): (2.60, 0.025, 0.07, 186.7, 0.023, 150_000, 0.1),
    ("de", "home"): (2.00, 0.025, 0.05, 253.1, 0.03, 4500, 0.1394),
    ("de", "business"): (1.80, 0.025, 0.07, 145.1, 0.03, 150_000, 0.1),
    ("be", "home"): (2.65, 0.025, 0.05, 214.0, 0.03, 4500, 0.162),
    ("be", "business"): (2.20, 0.025, 0.07, 144.5, 0.03, 150_000, 0.1),
}
NETTED, UNPAID = {"scheme": "net", "netting": "year"}, {"scheme": "sell", "price_per_mwh": 0}
UNIT_COSTS = (
    "lcoe_per_mwh",
    "owner_lcoe_per_mwh",
    "net_electricity_cost_per_mwh",
    "electricity_cost_before_per_mwh",
)

# Optimal Wp, first-year kWh, NPV, then UNIT_COSTS.
IN_FULL = {
    ("marseille", "home"): (3000, 4595, 6156.9, 240.8, 347.2, 61.4, 179.0),
    ("lyon", "home"): (1000, 1122, 847.7, 328.7, 473.9, 162.8, 179.0),
    ("bordeaux", "home"): (3000, 3625, 1636.5, 305.3, 440.1, 147.8, 179.0),
    ("marseille", "business"): (100_000, 153_170, 70_708, 135.3, 122.7, 79.1, 124.2),
    ("lyon", "business"): (36_000, 40_394, 4341, 184.7, 167.4, 121.4, 124.2),
    ("bordeaux", "business"): (100_000, 120_828, 16_694, 171.6, 155.5, 113.5, 124.2),
    ("london", "home"): (10_000, 8780, 4805.2, 191.6, 249.5, 142.2, 254.2),
    ("portsmouth", "home"): (10_000, 10_690, 10_638.2, 157.4, 204.9, 67.9, 254.2),
    ("munich", "home"): (10_000, 11_032, 3041.1, 146.0, 143.1, 215.5, 334.0),
    ("brussels", "home"): (5130, 4576, 7691, 252.2, 274.5, -127.7, 282.4),
    ("flanders", "home"): (4918, 4551, 3896, 243.2, 264.6, -62.6, 282.4),
    ("wallonia", "home"): (5070, 4620, 9484, 246.9, 268.7, -159.8, 282.4),
}
# The optimal Wp for a flat load; then the published Wp, and the same figures at that size.
IN_PART = {
    ("london", "business"): (100_000, 100_000, 87_801, 146_619, 191.4, 194.9, 16, 192.6),
    ("portsmouth", "business"): (100_000, 100_000, 106_896, 202_825, 157.2, 160.1, -24, 192.6),
    ("milan", "home"): (2653, 2795, 3190, 1925, 238.7, 325.1, 234, 333.3),
    ("rome", "home"): (2827, 2745, 4052, 3940, 184.6, 251.5, 200, 333.3),
    ("milan", "business"): (86_900, 78_803, 89_950, 88_660, 236.0, 240.9, 49, 227.4),
    ("rome", "business"): (85_750, 87_121, 128_618, 146_476, 182.6, 186.4, -14, 227.4),
    ("hamburg", "home"): (1940, 2045, 1859, 1459, 177.3, 173.7, 248, 334.0),
    ("hamburg", "business"): (94_585, 75_271, 68_409, 45_508, 205.9, 200.3, 77, 188.1),
    ("munich", "business"): (100_000, 100_000, 110_316, 83_410, 169.6, 165.0, 24, 188.1),
    ("brussels", "business"): (99_980, 99_975, 89_196, 128_540, 255.6, 234.8, 12, 187.3),
    ("flanders", "business"): (80_435, 72_235, 66_845, 35_784, 246.4, 226.4, 85, 187.3),
    ("wallonia", "business"): (100_000, 99_997, 91_116, 172_744, 250.2, 229.9, -15, 187.3),
}


# The source's results need these readings, where its text says otherwise:
# - It discounts by (1 + r)^t, with no equity in the objective. The results need (1 + r)^(t−1), and
#   the equity subtracted.
# - It gives O&M as a share of each year's CAPEX. It is a share of the first cost, inflated.
# - It says that only the equity is depreciated. The whole cost is.
# - It says that the new inverter is both deducted and depreciated. It is only depreciated.
# - The new inverter's price cannot be derived, and is fitted at 0.089 to 0.162 per Wp. Munich's NPV
#   therefore matches by construction.
# - Its PV-COE counts the saving twice, so it can be negative.
def study(place, owner):
    country, is_home = SCHEMES[place][:2], owner == "home"
    per_wp, inflation, rate, price, growth, load_kwh, inverter_per_wp = INPUTS[country, owner]
    return {
        "site": {"latitude": 48, "longitude": 5},
        "resource": {"monthly_kwh_per_kwp": [float(kwh) for kwh in YIELDS[place].split()]},
        "configurations": {"roof": {"structure": "fixed"}},
        "limits": {"min_kw": 1, "max_kw": 10} if is_home else {"min_kw": 10, "max_kw": 100},
        "degradation": {"yearly": 0.0025},
        "load": {
            "monthly_kwh": [load_kwh / 12] * 12,
            "daytime_share": 0 if country == "fr" else 0.2 if is_home else 0.75,
        },
        "tariff": {
            "import": {"price_per_mwh": price, "growth": growth, "growth_from_year": 1},
            "export": NETTED if country == "be" and is_home else UNPAID,
        },
        "incentives": {"preset": f"{SCHEMES[place]}-{owner}"},
        "costs": {
            "capex": {"tranches": [{"per_mw": per_wp * 1e6}]},
            "opex_capex_share": 0 if is_home else 0.01,
            "replacements": [{"year": 16, "per_mw": inverter_per_wp * 1e6, "inflated": False}],
        },
        "output": {"hourly": False},
        "finance": {
            "first_year": 2013,
            "lifetime_years": 20,
            "discount_rate": rate,
            "inflation": inflation,
            "timing": "year_start",
        },
    }


@pytest.fixture(scope="module")
def lake(tmp_path_factory):
    return tmp_path_factory.mktemp("lake")


def solved(lake, place, owner, overrides=None):
    return pvmix.run(study(place, owner), lake=lake, overrides=overrides, workers=1)


def best(lake, place, owner, overrides=None):
    case = solved(lake, place, owner, overrides).cases.row(0, named=True)
    return 1000 * case["total_kw"], case["npv"]


def yearly(run, column):
    return (
        run.table("monthly")
        .select("year", column)
        .group_by("year")
        .sum()
        .sort("year")[column]
        .to_numpy()
    )


def assert_figures(run, kwh, npv, *costs):
    case = run.cases.row(0, named=True)
    assert 1000 * yearly(run, "generated_mwh")[0] == pytest.approx(kwh, abs=3)
    assert case["npv"] == pytest.approx(npv, rel=0.002)
    assert [case[name] for name in UNIT_COSTS] == pytest.approx(costs, abs=1)


# Errata of the source, by country:
# - The French index, printed as (0.8 + 0.2π)^t, would collapse. It is 0.8 + 0.2 (1 + π)^(t−1).
# - French exports are printed as 0, and the first 3 kW are costed twice. All output is exported,
#   and each band has one VAT rate.
# - The French grant of 0.352 per kWp is read as per Wp, from 3 to 9 kW. No result tests it.
# - The French home's load is printed as 4500 kWh. Its PV-COE needs 4000.
# - The British home's price of 0.1451, growing by 3 %, gives a cost of electricity of 0.1915 and
#   not 0.254. A price of 0.1584 and 5 % fit.
# - A German home's losses are said to be carried forward. None is, and the tax is floored at 0.
# - The German rates match no month of the source's own annex. Its rate for October 2013, 14.273981
#   c, is not reproduced, as pvmix has no monthly degression.
# - Belgian certificates are printed per kWh. They are per MWh.
@pytest.mark.parametrize(("place", "owner"), IN_FULL)
def test_cases_that_do_not_hinge_on_the_load(lake, place, owner):
    wp, *figures = IN_FULL[place, owner]
    run = solved(lake, place, owner)
    slack_wp = 2 if SCHEMES[place].startswith("be") else 0.01
    assert 1000 * run.cases["total_kw"][0] == pytest.approx(wp, abs=slack_wp)
    assert_figures(run, *figures)


# The published size, NPV and PV-COE of these cases cannot be reproduced without the monthly loads,
# so the values here are for a flat load. Also:
# - With the British and German businesses' load of 150 MWh, London's and Hamburg's PV-COE would
#   need more self-use than output.
# - The Italian credit is printed as on the cost with VAT. It is probably without VAT.
# - The Italian fee of 0.5 per MWh is inside the source's O&M, and a negative stream here. The NPV
#   is the same, and both LCOEs are up to 0.5 lower.
# - The Belgian deduction of 13.5 % is printed as cash. It is probably a cut in taxable income.
@pytest.mark.parametrize(("place", "owner"), IN_PART)
def test_cases_with_a_flat_load(lake, place, owner):
    flat_wp, published_wp, *figures = IN_PART[place, owner]
    given = study(place, owner)
    assert_figures(pvmix.evaluate(given, {"roof": published_wp / 1e6}, lake=lake), *figures)
    # The reference optimum is from a scan, so it is near the true one and worth no more.
    wp, npv = best(lake, place, owner)
    assert wp == pytest.approx(flat_wp, rel=0.001)
    assert npv >= pvmix.evaluate(given, {"roof": flat_wp / 1e6}, lake=lake).cases["npv"][0] - 0.01


@pytest.mark.parametrize(
    ("place", "owner", "npv"),
    [
        ("marseille", "home", 5830),
        ("lyon", "home", 796),
        ("bordeaux", "home", 1525),
        ("marseille", "business", 65_198),
        ("lyon", "business", 3363),
        ("bordeaux", "business", 13_756),
    ],
)
def test_france_discounted_from_each_years_end(lake, place, owner, npv):
    # Only the discounting changes, so the first year's O&M stays uninflated.
    late = {"finance.timing": "year_end", "finance.inflation": [0] + [0.025] * 19}
    wp, found = best(lake, place, owner, late)
    assert wp == pytest.approx(IN_FULL[place, owner][0])
    assert found == pytest.approx(npv, rel=0.002)


def feed_in(change):
    return {"incentives.streams.feed_in.factor": 1.1 * (1 + change)}


def generation_tariff(change):
    """The export tariff stays as it is."""
    return {"incentives.streams.generation.factor": 1 + change}


def interest(rate):
    return {"incentives.loan.interest": rate}


# Portsmouth's sensitivity to "the tariff" is read as one to the generation tariff alone. Milan's
# elasticities, Hamburg's steps and the Flemish business's sensitivity cannot be reproduced without
# the monthly loads, and nor can Rome's revenue row.
@pytest.mark.parametrize(
    ("place", "owner", "change", "wp", "npv"),
    [
        ("bordeaux", "home", feed_in(0.01), 3000, 1805.3),
        ("bordeaux", "home", interest(0.065 * 1.01), 3000, 1572.2),
        ("bordeaux", "home", feed_in(-0.03), 3000, None),
        ("bordeaux", "home", feed_in(-0.04), 1000, 1024.3),
        ("bordeaux", "home", feed_in(-0.05), 1000, 968.0),
        *[("bordeaux", "home", interest(0.065 * by), 3000, None) for by in (0.95, 1.05)],
        *[("bordeaux", "business", interest(0.06 * by), 100_000, None) for by in (0.95, 1.05)],
        *[("bordeaux", "business", feed_in(by), 100_000, None) for by in (-0.05, 0.05)],
        ("portsmouth", "home", generation_tariff(-0.05), 10_000, 9412),
        ("portsmouth", "home", generation_tariff(0.05), 10_000, 11_864),
        *[("portsmouth", "home", interest(0.08 * by), 10_000, None) for by in (0.95, 1.05)],
        *[("portsmouth", "home", {"load.daytime_share": f}, 10_000, None) for f in (0.19, 0.21)],
        ("wallonia", "home", {"incentives.streams.certificates.per_mwh": 64.2 * 0.95}, 5048, None),
        ("hamburg", "home", {"load.daytime_share": 0.19}, 1843, None),
        ("hamburg", "home", {"load.daytime_share": 0.21}, 2037, None),
        *[("milan", "home", {"load.daytime_share": f}, 2653, None) for f in (0.19, 0.21)],
    ],
)
def test_sensitivities(lake, place, owner, change, wp, npv):
    found_wp, found_npv = best(lake, place, owner, change)
    assert found_wp == pytest.approx(wp, abs=2)
    assert npv is None or found_npv == pytest.approx(npv, rel=0.002)


def assert_years(values, expected):
    assert {year: values[year - 1] for year in expected} == pytest.approx(expected, abs=1.5)


def test_romes_accounts(lake):
    given = study("rome", "business")
    run = pvmix.evaluate(given, {"roof": 0.087121}, lake=lake)
    flows, mwh = run.cash_flows.sort("period"), yearly(run, "generated_mwh")
    assert flows["capex"][0] == pytest.approx(226_514.6, abs=1.5)
    assert_years(-flows["loan"][1:], {1: 16_284.4, 18: 16_284.4, 19: 0})
    assert_years(1000 * mwh, {1: 128_618.5, 2: 128_296.9, 15: 124_189.3})
    assert_years(flows["depreciation"][1:], {1: 22_651.5, 10: 22_651.5, 11: 0})
    # The source counts the fee on each MWh as O&M.
    upkeep = flows["opex"].to_numpy()[1:] + 0.5 * mwh
    assert_years(upkeep, {1: 2329.5, 3: 2443.8, 10: 2891.7, 15: 3262.7})
    *_, shares = loan_shares(load_cases(given)[0].study.incentives.loan, 20)
    assert_years(shares * flows["capex"][0], {1: 11_042.6, 2: 10_701.9, 10: 7045.4, 15: 3626.1})


def test_romes_taxes_and_npv_from_its_printed_rows():
    """Self-use and revenue hinge on the missing load, so the printed rows stand in for them."""
    rome, age = load_cases(study("rome", "business"))[0].study, np.arange(20)
    kept, price = 0.9975**age, 186.7 * 1.023 ** (age + 1)
    mwh, saving = 128.6185 * kept, price * (72.401 + 28.15335 * kept)
    revenue = (12_188.04 * kept - 8388.35) * 1.023**age - 0.5 * mwh
    account = {"capex": 226_514.6, "opex": 0, "total_mw": 0.087121, "inverter_mw_ac": 0}
    cash = cash_flows(rome, revenue + saving, account, untaxed=saving)
    assert_years(saving, {1: 19_205.3, 15: 26_150.0})
    assert_years(cash.tax[1:], {1: -8861.5, 10: -7771.3, 11: -1318.5, 15: -557.7})
    assert discount_weights(rome.finance) @ cash.net == pytest.approx(140_826, abs=1.5)
    costs = unit_costs(
        rome, cash, mwh, 0 * mwh, np.full(20, 150.0), 150 * price, 150 * price - saving
    )
    assert costs["net_electricity_cost_per_mwh"] == pytest.approx(-7, abs=1)
