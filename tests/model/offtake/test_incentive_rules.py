"""Each mechanism of a support scheme, on cases small enough to check by hand."""

from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

from ingest.study.files import read_study
from model.analysis.unit_costs import unit_costs
from model.finance.cashflow import cash_flows, discount_weights
from model.offtake.retail.bill import Metered
from model.offtake.retail.incentives import (
    band_edges_kw,
    in_band,
    premiums,
    stream_income,
    why_not_linear,
)
from model.plant.sizes import LINKING
from model.study import Study
from model.study.incentives import Incentives
from model.study.money import Finance
from tests.making import PLAIN, merged

PRESETS = sorted(Path(str(files("configs") / "incentives")).glob("[!_]*.yaml"))
NOTHING = dict.fromkeys(LINKING, 0.0)
SIZES = NOTHING | {"capex": 1000.0, "opex": 10.0, "total_mw": 0.002, "built": 1.0}
LOAN = {"capex_share": 0.5, "interest": 0.1, "years": 2}
TAX = {"rate": 0.2, "depreciation_years": 2}


def study(incentives, **changes):
    """Three years. Only the sections that the scheme's arithmetic reads are of interest."""
    plain = Study.model_validate(merged(merged(PLAIN, {"finance": {"lifetime_years": 3}}), changes))
    return plain.changed("incentives", to=Incentives.model_validate(incentives))


def metered():
    """Each year makes 6 MWh, uses 1.2 of them and exports 4.8; import falls in a single month."""
    flat, imported = np.ones((3, 12)), np.zeros((3, 12))
    imported[:, 0] = 9
    return Metered(0.5 * flat, 0.1 * flat, 0.4 * flat, imported)


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        ({"energy": "generated"}, [60, 60, 60]),
        ({"energy": "self_used", "years": 2}, [12, 12, 0]),
        ({"energy": "exchanged"}, [4, 4, 4]),
        ({"energy": "exported", "factor": [2, 1]}, [96, 48, 0]),
        ({"energy": "generated", "escalation": 0.5, "escalating_share": 0.2}, [60, 66, 75]),
        # The running totals 4.8, 9.6 and 14.4 hold 4, 9 and 14 certificates.
        ({"energy": "exported", "whole_certificates": True}, [40, 50, 50]),
    ],
)
def test_each_stream(stream, expected):
    paid = {"a": stream | {"per_mwh": 10}, "b": stream | {"per_mwh": -5, "taxable": False}}
    streams = study({"streams": paid}).incentives.streams
    taxable, untaxed = (stream_income(streams[name], metered()) for name in "ab")
    assert taxable == pytest.approx(expected)
    assert untaxed == pytest.approx(-taxable / 2)


def test_an_edge_belongs_to_the_lower_band():
    rate = [{"up_to_kw": 9, "value": 300}, {"value": 100}]
    vat = [{"up_to_kw": 3, "value": 0.07}, {"up_to_kw": 9, "value": 0.1}, {"value": 0.2}]
    banded = study({"streams": {"a": {"energy": "exported", "per_mwh": rate}}, "vat": vat})
    assert band_edges_kw(banded.incentives) == [3, 9]
    chosen = [in_band(banded, kw).incentives for kw in (3, 3.001, np.nextafter(9, 10), 9.001)]
    assert [(each.vat, each.streams["a"].per_mwh) for each in chosen] == [
        (0.07, 300),
        (0.1, 300),
        (0.1, 300),
        (0.2, 100),
    ]


def test_grants_vat_and_the_loan():
    grant = {"fixed": 7, "per_kw": 10, "capex_share": 0.1, "max_capex": 600, "years": 2}
    case = study({"grants": {"a": grant}, "vat": 0.05, "loan": LOAN})
    cash = cash_flows(case, np.zeros(3), SIZES)
    assert cash.capex == pytest.approx([1050, 0, 0, 0])
    assert cash.grants == pytest.approx([0, 87, 87, 0])
    assert cash.loan == pytest.approx([525, -302.5, -302.5, 0])
    assert cash.net == pytest.approx([-525, -225.5, -225.5, -10])
    assert not cash_flows(case, np.zeros(3), NOTHING).net.any()


@pytest.mark.parametrize(
    ("tax", "expected"),
    [
        # 400 taxed and 10 of OPEX a year; 100 deducted once, 500 written off twice, and interest.
        ({}, [-260, -110 - 550 / 21, 390]),
        ({"deducts_interest": False}, [-210, -110, 390]),
        ({"refunds_losses": False}, [0, 0, 390]),
    ],
)
def test_the_owners_taxes(tax, expected):
    scheme = {
        "taxes": {"a": tax | {"rate": 0.5}},
        "grants": {"a": {"capex_share": 0.1, "paid_as": "deduction"}},
        "depreciation_years": 2,
        "loan": LOAN,
    }
    cash = cash_flows(study(scheme), np.full(3, 700.0), SIZES, untaxed=np.full(3, 300.0))
    assert cash.tax[1:] == pytest.approx(0.5 * np.array(expected))
    assert not cash.grants.any()


@pytest.mark.parametrize(("timing", "first"), [("year_end", 1), ("year_start", 0)])
def test_timing_moves_discounting_and_inflation_together(timing, first):
    finance = {"discount_rate": 0.25, "inflation": 0.1, "timing": timing}
    case = study({}, finance=finance, costs={"opex_capex_share": 0.01})
    waited = first + np.arange(3)
    assert discount_weights(case.finance) == pytest.approx([1, *0.8**waited])
    assert cash_flows(case, np.zeros(3), SIZES).opex[1:] == pytest.approx(20 * 1.1**waited)


def test_a_linear_scheme_is_the_sum_of_its_parts():
    flows = ("generated", "exported", "self_used")
    streams = {flow: {"energy": flow, "per_mwh": 30, "escalation": 0.1} for flow in flows}
    grants = {"a": {"fixed": 7, "per_kw": 10, "capex_share": 0.1}}
    case = study({"streams": streams, "grants": grants, "vat": 0.2, "loan": LOAN})
    assert why_not_linear(case) is None
    streams = case.incentives.streams
    (on_used, on_sold), flows = premiums(streams, 3), metered()
    flows = replace(flows, generated_mwh=flows.self_used_mwh + flows.exported_mwh)
    income = (on_used * flows.self_used_mwh + on_sold * flows.exported_mwh).sum(axis=1)
    assert income == pytest.approx(sum(stream_income(each, flows) for each in streams.values()))
    units = {name: cash_flows(case, np.zeros(3), NOTHING | {name: 1.0}).costs for name in LINKING}
    costs = sum(SIZES[name] * unit for name, unit in units.items())
    assert cash_flows(case, income, SIZES).net == pytest.approx(np.append(0, income) - costs)


@pytest.mark.parametrize(
    "scheme",
    [
        {"streams": {"a": {"energy": "exchanged", "per_mwh": 1}}},
        {"streams": {"a": {"energy": "generated", "per_mwh": 1, "whole_certificates": True}}},
        {"grants": {"a": {"capex_share": 0.1, "max_capex": 5}}},
        {"taxes": {"a": {"rate": 0.1}}},
    ],
)
def test_what_is_not_linear_is_named(scheme):
    assert f"incentives.{next(iter(scheme))}" in why_not_linear(study(scheme))


def test_the_cost_of_electricity_counts_the_saving_once():
    case, each = study({"grants": {"a": {"fixed": 130}}}), np.ones(3)
    cash = cash_flows(case, 400 * each, SIZES)
    assert unit_costs(
        case, cash, 5 * each, 0 * each, 10 * each, 900 * each, 500 * each
    ) == pytest.approx(
        {
            "lcoe_per_mwh": 1030 / 15,
            "owner_lcoe_per_mwh": 1030 / 15,
            "electricity_cost_before_per_mwh": 90,
            "electricity_cost_after_per_mwh": (1500 + 1030 - 130) / 30,
            "net_electricity_cost_per_mwh": (1500 + 1030 - 130 - 1200) / 30,
        }
    )
    assert unit_costs(case, cash, 0 * each, 0 * each, each, each, each)["lcoe_per_mwh"] is None


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        ({"vat": [{"up_to_kw": 3, "value": 0.1}]}, "the last band"),
        ({"vat": [{"value": 0.1}, {"value": 0.2}]}, "above the one before"),
        ({"vat": [{"value": 21}]}, "write 0.21"),
        ({"grants": {"a": {"per_kw": [{"value": -1}]}}}, "below 0"),
        ({"grants": {"a": {"fixed": 1, "paid_as": "deduction"}}}, "needs `taxes`"),
    ],
)
def test_a_bad_scheme_is_refused(scheme, message):
    with pytest.raises(ValidationError, match=message):
        Incentives.model_validate(scheme)


@pytest.mark.parametrize(
    ("scheme", "finance", "message"),
    [
        ({"taxes": {"a": {"rate": 0.1}}}, {"tax": TAX}, "same income twice"),
        ({"loan": LOAN}, {"debt": {"interest": 0.1, "years": 1}}, "same plant twice"),
        ({"taxes": {"a": {"rate": 0.1}}}, {"debt": {"interest": 0.1, "years": 1}}, "use `loan`"),
        ({"loan": LOAN}, {}, "shorten the loan"),
    ],
)
def test_conflicts_with_finance(scheme, finance, message):
    assert message in Incentives(**scheme).conflict(Finance(**PLAIN["finance"], **finance))


@pytest.mark.parametrize("path", PRESETS, ids=lambda path: path.stem)
def test_each_preset_is_valid_dated_and_sourced(path):
    scheme = Incentives.model_validate(read_study(path).plain())
    assert scheme.description.startswith("Historical") and "Source:" in scheme.description
    assert Incentives.model_validate_json(scheme.model_dump_json()) == scheme
