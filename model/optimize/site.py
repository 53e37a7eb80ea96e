"""A site's best design: proven band by band where value is concave, and else searched for."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from model.analysis.appraisal import appraise
from model.errors import InfeasibleError, InputError
from model.offtake.retail.incentives import band_edges_kw, in_band, why_not_linear
from model.offtake.retail.meter import site_of
from model.optimize.maximise import Search
from model.optimize.objective import Deadline
from model.optimize.ratios import Found, best_design
from model.plant.limits import size_range_kw
from model.problem import Problem

# An upper edge belongs to the band below, so the next begins a watt above it.
WATT_KW = 1e-3


def best_site_design(problem: Problem, deadline: Deadline) -> Found:
    bands = _bands(problem)
    if reason := next(filter(None, map(why_unproven, bands)), None):
        if problem.study.solver.method == "full":
            raise InputError(f"solver.method: `full` cannot state this site, as {reason}")
        # The search brings SciPy, which takes longer to import than a proof takes to find.
        from model.optimize.heuristic import searched

        return replace(searched(problem, bands, deadline), doubt=reason)
    found = []
    for band in bands:
        with suppress(InfeasibleError):
            found.append(_inside(band, best_design(Search(), band, deadline)))
    if not found:
        raise InfeasibleError("no design meets every limit")
    if len(found) == 1:
        return found[0]
    scores = [appraise(problem, each.optimum.design).objective for each in found]
    best = found[int(np.argmax([-np.inf if score is None else score for score in scores]))]
    open_money = max(each.optimum.bound - each.optimum.value for each in found)
    return replace(best, optimum=replace(best.optimum, bound=best.optimum.value + open_money))


def _inside(band: Problem, found: Found) -> Found:
    """Undo the solver's rounding where it passes the band's edge, and so its incentives' cliff."""
    design, most_mw = found.optimum.design, size_range_kw(band.study)[1] / 1000
    if design.mw.sum() <= most_mw:
        return found
    design = replace(design, mw=design.mw * (most_mw / design.mw.sum()))
    return replace(found, optimum=replace(found.optimum, design=design))


def _bands(problem: Problem) -> list[Problem]:
    """The problem within each size band, where incentives are plain numbers."""
    study = problem.study
    least_kw, most_kw = size_range_kw(study)
    edges = band_edges_kw(study.incentives) if study.incentives else []
    if not edges:
        return [problem]
    bands = []
    for below, top in pairwise([-WATT_KW, *edges, np.inf]):
        low, high = max(below + WATT_KW, least_kw), min(top, most_kw)
        if low <= high:
            inside = in_band(study, low).changed("limits", "min_kw", to=low)
            inside = inside.changed("limits", "max_kw", to=high if np.isfinite(high) else None)
            bands.append(replace(problem, study=inside))
    if not bands:
        raise InfeasibleError("no design meets every limit")
    return bands


def why_unproven(problem: Problem) -> str | None:
    """Why a plane could cut off the optimum within this band, if it could."""
    study, site = problem.study, site_of(problem)
    if study.incentives and (reason := why_not_linear(study)):
        return reason
    streams = study.incentives.streams.values() if study.incentives else ()
    for bill in site.bills.values():
        on_used, on_sold = bill.premiums
        if reason := site.why_not_convex(bill):
            return reason
        # Under blocks, caps and netting, the bill's own prices can fall to 0.
        buy, sell = (bill.import_price, bill.export_price) if bill.is_energy_only else (0.0, 0.0)
        per_sold = (sell + on_sold) * bill.takes_export
        if site.usable_mwh.any() and np.any(buy + on_used < per_sold):
            return "with the incentives, exporting can pay more than using the energy on site"
        if np.any(per_sold < 0):
            return "with the incentives' fees, exporting can cost money"
        if battery := study.battery:
            if battery.dispatch != "optimal":
                return "the battery runs by rules"
            if bill.metering.steps > 1:
                return "the battery is run step by step, and the meter nets by the hour"
            pays_for_losses = any(stream.energy == "generated" for stream in streams)
            if not bill.is_energy_only or pays_for_losses or battery.import_mw:
                return "the battery is run on energy prices alone, and more than those is at stake"
    return None
