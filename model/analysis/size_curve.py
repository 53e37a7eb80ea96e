"""A site's result at other sizes and other consumptions, and under uncertainty."""

from dataclasses import replace
from typing import Any

import numpy as np

from model.analysis.uncertainty import Costs, Sizing, cells_of, size_under_uncertainty
from model.calendar import Floats
from model.finance.cashflow import cash_flows, discount_weights, mean_cash, payback_in_operation
from model.offtake.retail.meter import site_of
from model.plant.costs import accounts_of
from model.plant.limits import broken_limits, linear_limits
from model.problem import Design, Problem

CURVE_POINTS, MAP_POINTS = 20, 8
LOAD_SCALES = (0.5, 0.75, 1.0, 1.5, 2.0)


def _mix(problem: Problem, design: Design) -> Floats:
    """Each candidate's share of the design; of an empty one, all to the best yield."""
    if not design.is_empty:
        return design.mw / design.mw.sum()
    yields = next(iter(site_of(problem).profiles.values())).sum(axis=1)
    return 1.0 * (np.arange(len(yields)) == yields.argmax())


def _reach_mw(problem: Problem, design: Design) -> float:
    """Twice the design; for an empty one, the size whose output equals the load."""
    site = site_of(problem)
    yearly_mwh = float(_mix(problem, design) @ next(iter(site.profiles.values())).sum(axis=1))
    return 2 * float(design.mw.sum()) or float(site.demand.mwh.sum()) / max(yearly_mwh, 1.0)


def _at_sizes(problem: Problem, design: Design, sizes_mw: Floats) -> list[dict[str, Any]]:
    rows, mix = [], _mix(problem, design)
    for size_mw in sizes_mw.tolist():
        sized = replace(design, mw=size_mw * mix)
        cash = mean_cash(problem.probability, site_of(problem).cash(sized))
        npv = float(discount_weights(problem.study.finance) @ cash.net)
        fits = not broken_limits(problem, sized, cash, np.zeros(0))
        rows.append(
            {
                "total_mw": size_mw,
                "npv": npv,
                "payback_years": payback_in_operation(problem.study.finance, cash.net),
                "is_within_limits": fits,
            }
        )
    return rows


def _covered(problem: Problem, sizes_mw: Floats) -> Floats:
    """Without the sizes for which the incentives have no rates."""
    most_kw = problem.study.incentives and problem.study.incentives.max_kw
    return sizes_mw[1000 * sizes_mw <= (most_kw or np.inf) * (1 + 1e-9)]


def size_curve(problem: Problem, design: Design) -> list[dict[str, Any]]:
    """The same mix, battery and contract at other sizes."""
    sizes_mw = _reach_mw(problem, design) * np.arange(1, CURVE_POINTS + 1) / CURVE_POINTS
    return _at_sizes(problem, design, _covered(problem, sizes_mw))


def size_map(problem: Problem, design: Design) -> list[dict[str, Any]]:
    """The same for other consumptions of the same shape, each on the contract it has without."""
    demand = site_of(problem).demand
    sizes_mw = _reach_mw(problem, design) * np.arange(1, MAP_POINTS + 1) / MAP_POINTS
    rows = []
    for scale in LOAD_SCALES:
        other = replace(problem, demand=demand.scaled(scale))
        for row in _at_sizes(other, replace(design, contracted_kw=()), _covered(problem, sizes_mw)):
            sizes = {
                "yearly_load_kwh": 1000 * scale * float(demand.mwh.sum()),
                "size_kw": 1000 * row["total_mw"],
            }
            rows.append(sizes | {key: row[key] for key in ("npv", "payback_years")})
    return rows


def sizing(problem: Problem, design: Design) -> Sizing | None:
    """The closed form, for the design's mix on the likeliest scenario's first year."""
    study, site, mix = problem.study, site_of(problem), _mix(problem, design)
    if study.uncertainty is None:
        return None
    scenario = problem.likeliest
    bill = site.bills[scenario.prices]
    output = (
        problem.degradation[0]
        * problem.inverter_efficiency
        * mix
        @ site.profiles[scenario.weather_year]
    )
    prices = bill.import_price[0], bill.export_price[0].clip(0)
    rows = [row for row in linear_limits(problem) if not row.is_floor and row.per_mw @ mix > 0]
    most_mw = min(
        (row.value / float(row.per_mw @ mix) for row in rows),
        default=2 * _reach_mw(problem, design),
    )

    def costs(size_kw: float) -> Costs:
        sized = Design(mix * size_kw / 1000, size_kw / 1000)
        account, start = accounts_of(problem, sized), len(study.finance.construction)
        cash = cash_flows(site.study_at(sized), np.zeros(study.finance.lifetime_years), account)
        capex, other = float(cash.capex.sum()), cash.costs - cash.capex - cash.opex
        opex = account["opex"] + study.costs.opex_capex_share * capex
        return Costs(capex, opex, np.concatenate([[other[:start].sum()], other[start:]]))

    means = bill.import_price.mean(axis=1)
    return size_under_uncertainty(
        cells_of(site.clock, site.demand.mwh, output, *prices),
        study.uncertainty,
        most_kw=1000 * most_mw,
        costs=costs,
        years=study.finance.lifetime_years,
        discount_rate=study.finance.discount_rate,
        growth=float(means[-1] / means[0]) ** (1 / max(len(means) - 1, 1)) - 1
        if means.min() > 0
        else 0.0,
    )
