"""How uncertain a design's yield is."""

import numpy as np

from model.errors import InputError
from model.finance.risk import Spread, level_share, sigma_of, spread_of, together
from model.plant.sizes import Design
from model.problem import Problem
from model.study.commercial import Risk


def spreads_of(problem: Problem, design: Design) -> list[Spread | None]:
    """The sun's, and all the wind's: farms on one connection meet the same winds."""
    plant, risk = problem.plant, problem.study.risk or Risk()
    parts = list(zip(plant.bus.sources, plant.yields, plant.sizes_mw(design), strict=True))
    p50_mwh = np.array([yields.p50 @ mw for _, yields, mw in parts])
    groups: dict[bool, list[tuple[float, Spread | None]]] = {}
    for (source, yields, mw), mwh in zip(parts, p50_mwh, strict=True):
        given = risk.yearly_variability, list(risk.yield_uncertainty.values())
        if farm := problem.study.wind.get(source.name):
            given = farm.yearly_variability, list(filter(None, [farm.yield_uncertainty]))
        if mwh:
            spread = spread_of(yields.record @ mw, *given)
            groups.setdefault(bool(farm), []).append((mwh / p50_mwh.sum(), spread))
    return [together(group) for group in groups.values()]


def sizing_yield(problem: Problem, design: Design) -> float:
    """The share of the P50 on which the loan is sized."""
    finance = problem.study.finance
    if not finance.debt or finance.debt.yield_level == 50:
        return 1.0
    spreads = spreads_of(problem, design)
    if None in spreads:
        study = problem.study
        given = {"risk": study.risk or Risk()} | {f"wind.{n}": it for n, it in study.wind.items()}
        keys = [
            f"{k}.yearly_variability" for k, it in given.items() if it.yearly_variability is None
        ]
        raise InputError(
            "finance.debt.yield_level: one year of weather gives no P-values; set "
            + " and ".join(keys)
        )
    span = min(finance.debt.yield_span_years, finance.lifetime_years)
    return level_share(sigma_of(list(filter(None, spreads)), span), finance.debt.yield_level)
