"""The bill against published values (Ordóñez 2022), and its slopes against the bill."""

from importlib.resources import files
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from ingest.study.nodes import Origin, merged, node_of
from ingest.study.presets import with_presets
from model.offtake.retail.bill import Bill, Metered
from model.offtake.retail.contract import best_contract, cheapest_levels
from model.plant.clock import Clock
from model.study.tariff import Tariff

PRESETS = sorted(p.stem for p in Path(str(files("configs") / "tariffs")).glob("[!_]*.yaml"))
MONTHS = Clock(np.arange(12), np.full(12, 730.0))
FLAT = {"price_per_mwh": 100}


def clock_of(minutes):
    times = np.arange("2021-01-01", "2022-01-01", minutes, dtype="datetime64[m]")
    summer = (times >= np.datetime64("2021-03-28")) & (times < np.datetime64("2021-10-31"))
    month = times.astype("datetime64[M]").astype(int) % 12
    return Clock(month, np.full(len(times), minutes / 60), times, summer)


HOURS = clock_of(60)


def tariff(*layers):
    tree = None
    for layer in layers:
        tree = merged(tree, node_of({"tariff": layer}, Origin("test", Path())))
    return Tariff.model_validate(with_presets(tree).plain()["tariff"])


def spanish(name, *layers):
    own = {"import": FLAT, "export": {"price_per_mwh": 50}, "power": {"contracted_kw": 10}}
    return tariff({"preset": name}, own, *layers)


def metered(load, output, takes_export=True):
    used = np.minimum(load, output)
    exported = (output - used) * takes_export
    return Metered(used + exported, used, exported, load - used)


def monthly(terms, load_kwh, output_kwh=0.0, years=1):
    flows = metered(np.ones((years, 12)) * load_kwh / 1000, np.asarray(output_kwh) / 1000)
    return Bill(terms, MONTHS, years, None).charges(flows, terms.contracted_kw)


def power_prices(name):
    return Bill(spanish(name), HOURS, 1, None).price_per_kw_year


# The source prints the contract's saving over 25 years as 59,150 EUR, but 25 × 2,394 is 59,850. It
# prints the factory's paybacks as 4.8 and 4.4 years, and its own figures give 4.90 and 4.52. Its
# amounts for excess power are inputs here, because the load series are not printed.
def test_published_contracts_on_six_periods():
    def options(excess):
        pairs = zip(power_prices("es-2019-6.1td"), excess, strict=True)
        return [{kw: price * kw + cost for kw, cost in one.items()} for price, one in pairs]

    pv = [{170: 552, 200: 71}, {190: 291, 200: 100}, {200: 290}]
    pv = options([*pv, {200: 439, 210: 320}, {200: 118, 220: 42}, {200: 541, 250: 46}])
    bare = [{200: 648, 220: 238}, {210: 498, 220: 291}, {220: 618, 230: 468}]
    bare = options([*bare, {220: 727, 250: 245}, {220: 42, 250: 0}, {220: 232, 250: 52}])
    assert cheapest_levels(pv, True) == (approx(15394, abs=1), (170, 190, 200, 210, 220, 250))
    assert cheapest_levels(bare, True) == (approx(17788, abs=1), (200, 210, 230, 250, 250, 250))
    assert cheapest_levels(bare, False) == (approx(17744.6, abs=1), (200, 210, 230, 250, 220, 250))
    assert sum(one[200] for one in pv) == approx(16135, abs=1)
    assert sum(one[220] for one in bare) == approx(18182, abs=1)


# The source prints the saving on 3.0TD as 1,388 EUR or 9.9 %, and its own totals give 1,398 EUR or
# 12.3 %. Its totals of 10,002 and 11,501 EUR are not reproduced, as the costs by period behind them
# are not at hand. Its power prices come to 45.417 EUR/kW a year, and those inferred to 45.41.
@pytest.mark.parametrize(
    ("kw", "cost", "excess", "total"), [(230, 10446, 954, 11400), (240, 10900, 1485, 12386)]
)
def test_published_power_term(kw, cost, excess, total):
    # The preset's rounded prices add up to 45.41, so this takes the published sum.
    assert power_prices("es-2019-3.0td").sum() == approx(45.417, abs=0.01)
    terms = tariff({"import": FLAT, "power": {"price_per_kw_year": 45.417, "contracted_kw": kw}})
    power = monthly(terms, 0)["power"].sum()
    assert power == approx(cost, abs=1)
    assert power + excess == approx(total, abs=1)


# The source prints the 2.0TD bill without PV as 1,994.08 EUR. Its parts add up to 1,994.07.
@pytest.mark.parametrize(
    ("bought", "saved", "before", "after"),
    [(1559.48, 441.08, 2000.56, 1341.65), (1473.52, 520.55, 1994.07, 1255.69)],
)
def test_published_bill_identities(bought, saved, before, after):
    # The thesis caps the credit at the whole retail price, which the law does not.
    export = {"scheme": "capped", "price_per_mwh": 50, "cap_includes_tolls": True}
    terms = tariff({"import": {"price_per_mwh": 10, "toll_per_mwh": 90}, "export": export})
    used, sold, imported = (np.full((1, 12), x / 1200) for x in (saved, 2 * 217.83, bought))
    flows = Metered(used + sold, used, sold, imported)
    assert Bill(terms, MONTHS, 1, None).charges(flows, ())["total"].sum() == approx(after, abs=0.01)
    assert monthly(terms, 1000 * (used + imported))["total"].sum() == approx(before, abs=0.01)


# The source prints Spain's combined tax as 27.50 %. The two rates compound to 27.186 %.
@pytest.mark.parametrize(
    ("energy", "retail"),
    [
        ((102.099, 90.602, 71.462), (120.861, 103.177, 76.132)),
        ((73.917, 68.892, 60.119), (92.679, 81.467, 64.789)),
    ],
)
def test_published_retail_prices_and_tax(energy, retail):
    prices = {"import": {"price_per_mwh": dict(zip(("P1", "P2", "P3"), energy, strict=True))}}
    bill = Bill(spanish("es-2019-3.0a", prices), HOURS, 1, None)
    assert bill.with_tax["energy"] == approx(1.27186, abs=5e-6)
    assert bill.import_price[0, [19, 12, 3]] / bill.with_tax["energy"] == approx(retail)


# The source describes Quito's blocks as pricing the whole month, but only incremental blocks fit
# its paybacks.
@pytest.mark.parametrize(
    ("load", "output", "incremental", "whole"),
    [
        (26258, 12549, (391.88, 141.39), (602.18, 195.24)),
        (22777, 7660, (312.05, 161.44), (522.35, 215.29)),
        (63250, 46700, (2119.99, 181.85), (3590.49, 235.70)),
        (7200, 7200, (60.70, 0), (77.10, 0)),
    ],
)
def test_quito_bills(load, output, incremental, whole):
    for is_whole, expected in ((False, incremental), (True, whole)):
        terms = tariff({"preset": "ec-2021-residential", "import": {"whole_volume": is_whole}})
        bills = [monthly(terms, load / 12, own / 12)["energy"][0, 0] for own in (0, output)]
        assert bills == approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("excess", "peaks_kw", "cost"),
    [
        ({"method": "root_sum_square", "price_per_kw": 2.5}, [55, 65, 65], 75),
        (
            {"method": "maximum", "price_per_kw": 0.162, "per_day": True, "tolerance": 0.05},
            [50, 60, 55],
            61.965,
        ),
    ],
)
def test_excess_penalties(excess, peaks_kw, cost):
    clock = clock_of(15)
    power = {"price_per_kw_year": 0, "contracted_kw": 45, "excess": excess}
    load = np.zeros((1, len(clock.month)))
    load[0, clock.month_starts[3] + np.arange(3)] = np.array(peaks_kw) / 4000
    bill = Bill(tariff({"import": FLAT, "power": power}), clock, 1, None)
    assert bill.charges(metered(load, 0), [45])["excess"].sum() == approx(cost)


def test_bank_crosses_years_and_expires():
    terms = tariff({"import": FLAT, "export": {"scheme": "net", "bank_months": 2}})
    output = np.zeros((2, 12))
    output[0, 11] = 1000
    billed = monthly(terms, 100, output, years=2)["billed_mwh"]
    assert billed[1, :4] == approx([0, 0, 0.1, 0.1])


def test_calendar_splits_a_month_and_knows_holidays():
    names = Bill(spanish("es-2015-6.1a"), HOURS, 1, np.zeros((1, 8760))).energy_period
    when = np.array(["2021-06-15T12", "2021-06-16T12", "2021-06-19T12", "2021-01-06T12"], "M8[m]")
    assert list(names[np.searchsorted(HOURS.local_time, when)]) == ["P3", "P1", "P6", "P6"]


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_bills_a_year(name):
    own = {"power": {"price_per_kw_year": 20}} if name.endswith("2.0td") else {}
    terms = spanish(name, own) if name.startswith("es") else tariff({"preset": name})
    assert Tariff.model_validate(terms.model_dump(by_alias=True, mode="json")) == terms
    flows = metered(np.full((1, 8760), 0.02), 0.005)
    bill = Bill(terms, HOURS, 1, np.full((1, 8760), 50.0))
    assert (bill.charges(flows, terms.contracted_kw)["total"] > 0).all()


def test_preset_asks_for_the_contract():
    with pytest.raises(ValueError, match="give contracted_kw"):
        tariff({"preset": "es-2015-3.0a", "import": FLAT})


RISING = {"blocks": [{"up_to_kwh": 1500, "price_per_mwh": 10}, {"price_per_mwh": 90}]}
CONVEX = [
    {"export": {"scheme": "none"}, "self_use_charge_per_mwh": 20},
    {"export": {"scheme": "sell", "market_factor": 1}, "generation_charge_per_mwh": 5},
    {"export": {"price_per_mwh": 90}},
    {"import": RISING | {"growth": 0.05}},
    {"import": RISING, "export": {"scheme": "net", "price_per_mwh": None}},
    {"export": {"scheme": "net", "netting": "year", "price_per_mwh": None}},
    {"power": {"excess": {"method": "maximum", "tolerance": 0.05}}},
    {"import": {"toll_per_mwh": 60}, "export": {"price_per_mwh": 150}, "power": {"growth": 0.3}},
    {"import": RISING | {"toll_per_mwh": 60}, "export": {"market_factor": 1, "price_per_mwh": -5}},
]


@pytest.mark.parametrize("keys", CONVEX)
def test_the_tangent_lies_under_the_total(keys):
    rng = np.random.default_rng(1)
    bill = Bill(spanish("es-2019-6.1td", keys), HOURS, 2, rng.uniform(-20, 40, (2, 8760)))
    load = rng.uniform(0, 0.02, (2, 8760))
    assert bill.why_not_convex(0 * load, load) is None

    def total(output, kw):
        return bill.charges(metered(load, output, bill.takes_export), kw)["total"].sum(axis=1)

    for size in (0, 0.01, 0.02, 0.03, 0.06):
        output, kw = rng.uniform(0, size, load.shape), rng.uniform(0, 20, 6)
        flows = metered(load, output, bill.takes_export)
        slopes = bill.slopes(flows, kw, flows.imported_mwh)
        fall = np.where(output < load, slopes.per_self_used_mwh, slopes.per_exported_mwh)
        fall += slopes.per_drawn_mwh
        for reach in (1e-4, -1e-4, 0.1, 1):
            more = reach * (rng.uniform(0, 2 * size or 0.01, load.shape) - output / 2)
            more, more_kw = np.maximum(more, -output), reach * (rng.uniform(0, 20, 6) - kw)
            change = slopes.per_contracted_kw @ more_kw - (fall * more).sum(axis=1)
            assert (total(output, kw) + change <= total(output + more, kw + more_kw) + 1e-7).all()


def test_dear_exports_are_not_convex():
    terms = tariff({"import": FLAT, "export": {"scheme": "sell", "price_per_mwh": 101}})
    assert "exporting pays more" in Bill(terms, MONTHS, 1, None).why_not_convex(0, 1)


def test_best_contract_beats_a_grid():
    bill = Bill(spanish("es-2019-6.1td"), HOURS, 1, None)
    flows = metered(np.random.default_rng(2).gamma(8, 0.001, (1, 8760)), 0)
    best = best_contract(bill, flows.imported_mwh, np.ones(1))
    assert list(best) == sorted(best)
    grid = [*combinations_with_replacement((13, 15, 17, 19), 6), np.add(best, 0.01)]
    lowest = min(bill.charges(flows, kw)["total"].sum() for kw in grid)
    assert bill.charges(flows, best)["total"].sum() <= lowest
