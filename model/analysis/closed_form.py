"""A study's inputs to the closed-form sizing under uncertainty."""

import numpy as np

from model.analysis.size_curve import mix_of, reach_mw
from model.analysis.uncertainty import Costs, Sizing, cells_of, size_under_uncertainty
from model.finance.cashflow import cash_flows
from model.offtake.retail.retail import Retail
from model.plant.limits import linear_limits
from model.plant.sizes import Design
from model.problem import Problem


def sizing(problem: Problem, design: Design) -> Sizing | None:
    """For the design's mix, on the likeliest scenario's first year."""
    study, retail, bus, scenario = (
        problem.study,
        problem.offtake,
        problem.plant.bus,
        problem.likeliest,
    )
    if study.uncertainty is None or not isinstance(retail, Retail):
        return None
    bill, demand, mix = retail.bills[scenario.prices], retail.meter.demand, mix_of(problem, design)
    output = np.sum(
        [
            new_mwh * source.ageing[0] * (source.inverter.efficiency if source.inverter else 1.0)
            for source, new_mwh in zip(
                bus.sources, bus.output.mwh(mix, scenario.weather_year), strict=True
            )
        ],
        axis=0,
    )
    prices = bill.import_price[0], bill.export_price[0].clip(0)
    rows = [
        row for row in linear_limits(problem.plant) if not row.is_floor and row.per_mw @ mix > 0
    ]
    most_mw = min(
        (row.value / float(row.per_mw @ mix) for row in rows),
        default=2 * reach_mw(problem, design),
    )

    def costs(size_kw: float) -> Costs:
        sized = Design(mix * size_kw / 1000, size_kw / 1000)
        size, start = problem.sizes_of(sized), len(study.finance.construction)
        cash = cash_flows(problem.at(sized).study, np.zeros(study.finance.lifetime_years), size)
        capex, other = float(cash.capex.sum()), cash.costs - cash.capex - cash.opex
        opex = size["opex"] + study.costs.opex_capex_share * capex
        return Costs(capex, opex, np.concatenate([[other[:start].sum()], other[start:]]))

    means = bill.import_price.mean(axis=1)
    return size_under_uncertainty(
        cells_of(demand.clock, demand.mwh, output, *prices),
        study.uncertainty,
        most_kw=1000 * most_mw,
        costs=costs,
        years=study.finance.lifetime_years,
        discount_rate=study.finance.discount_rate,
        growth=float(means[-1] / means[0]) ** (1 / max(len(means) - 1, 1)) - 1
        if means.min() > 0
        else 0.0,
    )
