"""A solved case's costs by line, its years, the lender's case, and sources and uses."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from model.analysis.case import Analysis
from model.analysis.takings import StreamSums, is_contracted
from model.analysis.years import yearly_figures
from model.finance.debt import cfads, cover_ratios
from model.plant.costs import cost_by_line


def _cost_items(analysis: Analysis) -> pl.DataFrame:
    problem, valuation = analysis.problem, analysis.solution.appraisal.valuation
    capex, opex = (cost_by_line(problem.plant, analysis.design, kind) for kind in ("capex", "opex"))
    further = {
        ("capex", "VAT"): valuation.capex - valuation.size["capex"],
        ("opex", "share of CAPEX"): problem.study.costs.opex_capex_share * valuation.capex,
    }
    rows = [("capex", *line) for line in capex.items()] + [("opex", *line) for line in opex.items()]
    rows += [(*key, cost) for key, cost in further.items() if cost > 1e-9 * valuation.capex]
    return pl.DataFrame(
        sorted(rows, key=lambda row: row[0]), ["kind", "item", "amount"], orient="row"
    )


def _years(analysis: Analysis) -> pl.DataFrame:
    found = yearly_figures(analysis.problem, analysis.design, analysis.solution.appraisal)
    return pl.DataFrame({"year": analysis.problem.study.finance.years} | found, nan_to_null=True)


def _parts(sums: StreamSums, years: list[int], **more: Any) -> Iterator[pl.DataFrame]:
    for stream, revenue in sums.by_stream.items():
        on_sizes = sums.on_sizes.get(stream, 0 * revenue)
        mwh, on_energy = sums.covered.get(stream, (np.nan * revenue, 0 * revenue))
        columns = {"year": years, "stream": stream, "revenue": revenue, "on_sizes": on_sizes}
        columns |= {
            "covered_mwh": mwh,
            "contracted": (on_energy + on_sizes) * is_contracted(stream),
        }
        if revenue.any() or on_energy.any():
            yield pl.DataFrame(columns | more, nan_to_null=True)


def _stream_parts(analysis: Analysis) -> pl.DataFrame:
    frames = list(_parts(analysis.solution.appraisal.streams, analysis.problem.study.finance.years))
    return pl.concat(frames).drop("revenue") if frames else pl.DataFrame()


def _side_streams(analysis: Analysis) -> pl.DataFrame:
    problem, frames = analysis.problem.at(analysis.design), list[pl.DataFrame]()
    finance, every = problem.study.finance, list(problem.scenarios)
    named = [each for each in every if each.prices == problem.study.lenders_prices]
    named = [replace(each, probability=1 / len(named)) for each in named]
    sides = {(True, False): named}
    if problem.plant.bus.has_existing:
        sides |= {(False, True): every, (True, True): named}
    for (is_lenders, is_alone), scenarios in sides.items():
        sums = StreamSums(problem)
        mwh = {name: np.zeros(len(finance.years)) for name in ("sold_mwh", "imported_mwh")}
        for each in scenarios:
            settled = problem.alone(each) if is_alone else problem.operate(analysis.design, each)
            sums.add(each, settled)
            for name in mwh.keys() & settled.flows.keys():
                mwh[name] += each.probability * settled.flows[name].sum(axis=1)
        frames += _parts(sums, finance.years, is_lenders=is_lenders, is_alone=is_alone, **mwh)
    return pl.concat(frames) if frames else pl.DataFrame()


def _debt_sizing(analysis: Analysis) -> pl.DataFrame:
    finance, financing = analysis.problem.study.finance, analysis.solution.appraisal.financing
    if not (finance.debt and financing):
        return pl.DataFrame()
    loan, cash = financing.loan, financing.sized_on
    columns = {
        "period": list(finance.periods),
        "year": finance.period_years,
        "share_in_term": loan.term.share,
        "early_share": np.r_[[np.nan] * len(finance.construction), financing.early_share],
        "revenue": cash.revenue,
        "contracted_share": np.r_[[np.nan] * len(finance.construction), financing.contracted_share],
        "cfads": np.where(loan.is_in_term, cfads(finance, finance.debt, cash, loan), np.nan),
        "target_dscr": loan.target_dscr,
        "dscr": cover_ratios(finance, finance.debt, cash, loan),
        "fees": loan.fees,
        "to_service_reserve": np.diff(loan.service_reserve, prepend=0.0),
        "service_reserve": loan.service_reserve,
    }
    return pl.DataFrame(columns, nan_to_null=True)


def _sources_and_uses(analysis: Analysis) -> pl.DataFrame:
    appraisal, start = analysis.solution.appraisal, len(analysis.problem.study.finance.construction)
    cash, loan = appraisal.cash, appraisal.loan
    sources, uses = {"loan of the incentives": cash.loan}, {"CAPEX": cash.capex}
    if loan:
        sources["debt"] = loan.drawn
        uses |= {
            "interest during construction": loan.interest,
            "financing fees": loan.fees,
            "debt service reserve": loan.service_reserve,
            "reserve for replacements": loan.reserved,
        }
    sides = {"use": uses, "source": sources | {"equity": -appraisal.equity}}
    rows = [
        (side, item, amount)
        for side, items in sides.items()
        for item, flows in items.items()
        if abs(amount := float(flows[:start].sum())) > 1e-9 * appraisal.valuation.capex
    ]
    return pl.DataFrame(rows, ["side", "item", "amount"], orient="row")


BUILDERS: dict[str, Callable[[Analysis], pl.DataFrame]] = {
    "cost_items": _cost_items,
    "years": _years,
    "stream_parts": _stream_parts,
    "side_streams": _side_streams,
    "debt_sizing": _debt_sizing,
    "sources_and_uses": _sources_and_uses,
    "drivers": lambda analysis: pl.DataFrame(analysis.drivers, infer_schema_length=None),
}
