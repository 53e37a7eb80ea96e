"""Sizing under uncertainty, against Iborra (2016) and cases worked out independently."""

import numpy as np
import pytest

from model.analysis.uncertainty import (
    Cells,
    Costs,
    Normal,
    cells_of,
    moments,
    size_under_uncertainty,
)
from model.plant.clock import Clock
from model.study.uncertainty import Uncertainty

DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
HOURS = np.outer(DAYS, np.ones(24))
SUNNY = np.outer(np.ones(12), np.arange(24) < 6)


def normal(mean, deviation=0.0, where=1.0):
    return Normal(np.full((12, 24), mean) * where, np.full((12, 24), deviation) * where)


def sized(cells, section=None, capex=lambda kw: 1670 * kw, yearly_opex=lambda kw: 0, **changes):
    settings = {"most_kw": 100, "costs": lambda kw: Costs(capex(kw), yearly_opex(kw))}
    settings |= {"years": 25, "discount_rate": 0.02, "growth": 0.01} | changes
    return size_under_uncertainty(cells, section or Uncertainty(compare_kw=100), **settings)


def choices(cells, section=None, **changes):
    return {row["choice"]: row for row in sized(cells, section, **changes).choices}


# The source prints neither its hourly series nor its OPEX. So its optima of 33.6 and 52.8 kWp,
# their NPVs and spreads, and those of 100 kWp are inputs here. Its self-sufficiency and its paying
# range of 15 to 60 kWp are not reproduced. Its rates are not printed either, and are fitted at 2 %,
# with 1 % growth.
def published_site(best_kw, best_npv, npv_at_100_kw, price_deviation=0.0):
    """Level months with the printed NPVs, as the hourly series behind them are not printed."""
    month = np.arange(300)
    annuity = (1.01 ** (month // 12) / (1 + 0.02 / 12) ** (month + 1)).sum() * 1023.25 / 12
    best, largest = best_npv + 1670 * best_kw, npv_at_100_kw + 167_000
    return Cells(
        np.full((12, 24), 365 / 12),
        normal(best_kw * 1023.25 / 8760),
        normal(1023.25 / 8760),
        normal(best / best_kw / annuity, price_deviation),
        normal((largest - best) / (100 - best_kw) / annuity),
    )


NO_SALE, SALE = (33.6, 12_249, -44_207), (52.8, 20_318, 6_539)


# The source's prose gives a profitability index of 1.17 and a gain of 21 %. They should be 1.22 and
# 21.8 %.
@pytest.mark.parametrize(
    ("site", "choice", "capex", "kwh", "index", "payback", "irr_percent"),
    [
        # The source leaves this IRR blank.
        (NO_SALE, "yours", 167_000, 102_325, 0.74, 34.0, -0.036),
        (NO_SALE, "expected", 56_112, 34_381, 1.22, 20.5, 0.31),
        (SALE, "yours", 167_000, 102_325, 1.04, 24.1, 0.19),
        (SALE, "expected", 88_176, 54_028, 1.23, 20.3, 0.32),
    ],
)
def test_published_indicators(site, choice, capex, kwh, index, payback, irr_percent):
    row = choices(published_site(*site))[choice]
    assert (row["capex"], row["generated_kwh"]) == pytest.approx((capex, kwh), abs=0.5)
    assert row["profitability_index"] == pytest.approx(index, abs=0.005)
    assert row["approximate_payback_years"] == pytest.approx(payback, abs=0.05)
    assert 100 * row["monthly_irr"] == pytest.approx(irr_percent, abs=0.005)
    assert (row["payback_years"] is None) == (index < 1)


@pytest.mark.parametrize(("site", "changes"), [(NO_SALE, (1.976, -4.609)), (SALE, (0.894, -0.678))])
def test_published_comparison(site, changes):
    row = choices(published_site(*site))["yours"]
    assert (row["size_change"], row["npv_change"]) == pytest.approx(changes, abs=0.0005)


@pytest.mark.parametrize(
    ("site", "choice", "spread", "deviation", "chance"),
    [
        (NO_SALE, "yours", 0.0067, 296, 1),
        (NO_SALE, "expected", 0.0117, 143, 0),
        (SALE, "yours", 0.0438, 286, 0),
        (SALE, "expected", 0.0090, 183, 0),
    ],
)
def test_published_risk(site, choice, spread, deviation, chance):
    unit = choices(published_site(*site, 1.0))[choice]
    price_deviation = spread * abs(unit["mean_npv"]) / unit["npv_deviation"]
    row = choices(published_site(*site, price_deviation))[choice]
    assert row["npv_deviation"] == pytest.approx(deviation, abs=0.5)
    assert row["loss_chance"] == pytest.approx(chance)


@pytest.mark.parametrize(
    ("size_kw", "sale", "expected"),
    [
        (50, (0.04, 0.01), (5.517124, 73.987308, 2.168973, 0.470146)),
        (30, (0.0, 0.0), (0.708316, 4.903759, 1.429168, 0.264236)),
    ],
)
def test_one_cell(size_kw, sale, expected):
    cells = Cells(HOURS, normal(22, 6), normal(0.5, 0.15), normal(0.1, 0.02), normal(*sale))
    assert [each[0, 0] for each in moments(cells, size_kw)] == pytest.approx(expected, abs=1e-6)


def sunny_site(sells):
    """Under Spain's 2015 rules: electricity tax, a self-consumption charge and a toll."""
    worth = normal(0.12 * 1.051127 - 0.019334 - 0.0005, 0.02 * 1.051127)
    sale = normal(0.05 * 0.93 - 0.0005, 0.01 * 0.93, sells)
    return Cells(HOURS, normal(22, 6, SUNNY), normal(0.5, 0.15, SUNNY), worth, sale)


@pytest.mark.parametrize(
    ("sells", "best", "npv_at_100_kw"),
    [(False, (30.9, 14_791.07, 114.79), -82_547.68), (True, (37.8, 17_537.19, 131.66), -19_938.13)],
)
def test_end_to_end(sells, best, npv_at_100_kw):
    found = choices(sunny_site(sells), yearly_opex=lambda kw: 12 * (kw + 1.36))
    figures = [found["expected"][key] for key in ("size_kw", "mean_npv", "npv_deviation")]
    assert figures == pytest.approx(best, abs=0.01)
    assert found["yours"]["mean_npv"] == pytest.approx(npv_at_100_kw, abs=0.01)
    rising = ["smallest that pays", "very cautious", "expected", "very bold", "largest that pays"]
    sizes = [found[name]["size_kw"] for name in rising]
    assert sizes == sorted(sizes)


def test_exact_payback_and_the_sizes_that_pay():
    # Up to 10 kW, each saves 876 a year.
    cells = Cells(HOURS, normal(10), normal(1), normal(0.1), normal(0))
    found = choices(cells, capex=lambda kw: 8760 + 876 * kw, years=4, discount_rate=0, growth=0)
    assert found["expected"]["payback_years"] == pytest.approx(2)
    assert found["expected"]["self_sufficiency"] == pytest.approx(1)
    assert found["smallest that pays"]["size_kw"] == 3.4
    assert found["largest that pays"]["size_kw"] == pytest.approx(29.95, abs=0.051)


@pytest.mark.parametrize("most_kw", [0, 0.05, 1e6])
def test_nothing_is_built_where_nothing_pays(most_kw):
    found = sized(sunny_site(False), Uncertainty(), most_kw=most_kw, capex=lambda kw: 1e6 + kw)
    assert [(row["size_kw"], row["npv_change"]) for row in found.choices] == [(0, None)] * 5
    assert len(found.curve) <= 101
    assert found.curve[-1]["size_kw"] == most_kw
    assert all(value is None or np.isfinite(value) for row in found.curve for value in row.values())


def test_quarter_hours_are_summed_to_local_hours():
    time = np.arange("2023-01-01", "2024-01-01", 15, dtype="datetime64[m]")
    summer = (time >= np.datetime64("2023-03-26T02")) & (time < np.datetime64("2023-10-29T02"))
    local = time + summer * np.timedelta64(1, "h")
    clock = Clock(local.astype("datetime64[M]").astype(int) % 12, np.full(35_040, 0.25), local)
    hour, day = (local.astype(f"datetime64[{unit}]").astype(int) for unit in "hD")
    flat = np.ones(35_040)
    cells = cells_of(clock, hour % 24 / 4000, day % 2 / 4, 120 * flat, 50 * flat)
    assert cells.hours[[2, 9], 2].tolist() == [30, 32]
    assert cells.load_kwh.mean == pytest.approx(np.tile(np.arange(24), (12, 1)))
    assert [each[5, 12] for each in cells.yield_kwh_per_kw] == pytest.approx([0.5, 0.5])
    assert cells.self_used_per_kwh.mean == pytest.approx(0.12)
    assert cells.surplus_per_kwh.mean == pytest.approx(0.05)


def test_monthly_figures_are_refused():
    with pytest.raises(ValueError, match="by the hour"):
        cells_of(Clock(np.arange(12), 24.0 * DAYS), *np.ones((4, 12)))
