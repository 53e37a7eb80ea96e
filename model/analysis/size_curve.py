"""How flat the optimum is: the same mix at other sizes, and for a site at other consumptions."""

from dataclasses import replace
from typing import Any

import numpy as np

from model.calendar import Floats
from model.finance.cashflow import payback_in_operation
from model.memo import Memo
from model.optimize.value import value_of
from model.plant.limits import broken_limits
from model.plant.sizes import Design
from model.problem import Problem

SCALES = (0.6, 0.7, 0.8, 0.9, 0.95, 1.0, 1.05, 1.1, 1.2, 1.3, 1.4)
SITE_POINTS, MAP_POINTS = 20, 8
LOAD_SCALES = (0.5, 0.75, 1.0, 1.5, 2.0)


def mix_of(problem: Problem, design: Design) -> Floats:
    """Each candidate's share of the field; of an empty one, all to the best yield."""
    plant = problem.plant
    if solar_mw := plant.solar_mw(design):
        return design.mw * plant.is_solar / solar_mw
    yields = plant.p50_mwh_per_mw * plant.is_solar
    return 1.0 * (np.arange(len(yields)) == yields.argmax())


def reach_mw(problem: Problem, design: Design) -> float:
    """Twice the design; for an empty one, the size whose output equals the load."""
    yearly_mwh = float(mix_of(problem, design) @ problem.plant.p50_mwh_per_mw)
    load_mwh = float(problem.demand.mwh.sum()) if problem.demand else 0.0
    return 2 * problem.plant.solar_mw(design) or load_mwh / max(yearly_mwh, 1.0)


def _even_sizes_mw(problem: Problem, design: Design, count: int) -> list[float]:
    """From nothing to the reach, without the sizes for which the incentives have no rates."""
    sizes_mw = reach_mw(problem, design) * np.arange(1, count + 1) / count
    most_kw = problem.study.incentives and problem.study.incentives.max_kw
    return sizes_mw[1000 * sizes_mw <= (most_kw or np.inf) * (1 + 1e-9)].tolist()


def size_sensitivity(problem: Problem, design: Design) -> list[dict[str, Any]]:
    """The same mix, wind, inverter, battery and contract at other sizes of the field."""
    total_mw, mix, rows = problem.plant.solar_mw(design), mix_of(problem, design), []
    others_mw = design.mw * ~problem.plant.is_solar
    sizes_mw = [scale * total_mw for scale in SCALES if total_mw]
    for size_mw in _even_sizes_mw(problem, design, SITE_POINTS) if problem.demand else sizes_mw:
        valuation = value_of(problem, sized := replace(design, mw=size_mw * mix + others_mw))
        rows.append(
            {
                "scale": round(size_mw / total_mw, 9) if total_mw else None,
                "total_mw": size_mw,
                "npv": valuation.npv,
                "is_within_limits": not broken_limits(problem.plant, sized, valuation),
            }
        )
    return rows


def size_map(problem: Problem, design: Design) -> list[dict[str, Any]]:
    """The same for other consumptions of the same shape, each on the contract it has without."""
    if not (demand := problem.demand):
        return []
    mix, rows = mix_of(problem, design), []
    for scale in LOAD_SCALES:
        other = replace(problem, demand=demand.scaled(scale), memo=Memo(problem.memo))
        for size_mw in _even_sizes_mw(problem, design, MAP_POINTS):
            valuation = value_of(other, replace(design, mw=size_mw * mix, contracted_kw=()))
            rows.append(
                {
                    "yearly_load_kwh": 1000 * scale * float(demand.mwh.sum()),
                    "size_kw": 1000 * size_mw,
                    "npv": valuation.npv,
                    "payback_years": payback_in_operation(
                        problem.study.finance, valuation.cash.net
                    ),
                }
            )
    return rows
