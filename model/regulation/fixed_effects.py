"""Least squares with an intercept for each entity, and its tests, by linearmodels."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from model.calendar import Floats
from model.errors import InputError
from model.regulation.panel import Columns, coefficient, complete_rows, number, outcome, redundant

try:
    from linearmodels.panel import PanelOLS, RandomEffects
except ImportError:
    raise RuntimeError('the regression needs an extra: pip install ".[regulation]"') from None

NO_ESTIMATE = "{!r} is left out: within each entity it is constant, or follows from other terms"
NO_HAUSMAN = "there is no Hausman test: it needs more entities than coefficients"
ODD_HAUSMAN = "the Hausman test means little here: random effects are not the more precise"


def fixed_effects(entities: list[str], response: Floats, terms: Columns) -> dict[str, Any]:
    used = complete_rows(response, terms)
    entity, period = np.nonzero(used)
    present, counts = np.unique(entity, return_counts=True)
    if len(present) < 2 or len(entity) <= len(present) + len(terms):
        raise InputError(
            f"{len(entity)} complete rows of {len(present)} entities are too few for {len(terms)} "
            "terms; add rows, or use fewer terms"
        )

    def means(values: Floats) -> Floats:
        return np.bincount(entity, values[used])[present] / counts

    def within(values: Floats) -> Floats:
        # Measured from each entity's first row, so that a constant leaves exactly 0.
        return values[used] - np.repeat(values[used][np.cumsum(counts) - counts], counts)

    dropped = redundant({name: within(values) for name, values in terms.items()})
    terms = {name: values for name, values in terms.items() if name not in dropped}
    if not (terms and within(response).any()):
        raise InputError("the response, or every term, never changes within an entity")
    # The library gets positions for names, and terms of one magnitude.
    index = pd.MultiIndex.from_arrays([entity, period])
    scale = np.array([np.abs(values[used]).max() for values in terms.values()])
    x = np.column_stack([values[used] for values in terms.values()]) / scale
    data = pd.Series(response[used], index), pd.DataFrame(np.c_[x, np.ones(len(x))], index)
    fit = PanelOLS(*data, entity_effects=True).fit()
    slopes, errors = fit.params.to_numpy()[:-1] / scale, fit.std_errors.to_numpy()[:-1] / scale
    intercepts = means(response) - slopes @ [means(values) for values in terms.values()]
    warnings = [NO_ESTIMATE.format(name) for name in dropped]
    tests = {
        name: outcome(f.stat, f.pval, int(f.df), int(f.df_denom))
        for name, f in (("no_slopes", fit.f_statistic), ("no_entity_effects", fit.f_pooled))
    }
    if len(present) > len(terms) + 1:
        tests["hausman"] = _hausman(fit, RandomEffects(*data).fit(), warnings)
    else:
        warnings.append(NO_HAUSMAN)
    adjusted = 1 - (1 - fit.rsquared_inclusive) * (fit.nobs - 1) / fit.df_resid
    rows = zip(terms, slopes, errors, fit.pvalues, strict=False)
    return {
        "method": "fixed effects",
        "rows": len(entity),
        "entities": len(present),
        "coefficients": {name: coefficient(*row) for name, *row in rows},
        "constant": coefficient(fit.params.iloc[-1], fit.std_errors.iloc[-1], fit.pvalues.iloc[-1]),
        "r_squared": {
            "within": number(fit.rsquared_within),
            "between": number(fit.corr_squared_between),
            "overall": number(fit.corr_squared_overall),
            "adjusted": number(adjusted),
        },
        "tests": tests,
        "ranking": [
            {"entity": entities[present[at]], "intercept": float(intercepts[at])}
            for at in np.argsort(intercepts, kind="stable")
        ],
        "warnings": warnings,
    }


def _hausman(fixed: Any, random: Any, warnings: list[str]) -> dict[str, Any]:
    """Over the slopes alone."""
    gap = (fixed.params - random.params).to_numpy()[:-1]
    variance = (fixed.cov - random.cov).to_numpy()[:-1, :-1]
    statistic = float(gap @ np.linalg.pinv(variance) @ gap)
    if statistic < 0:
        warnings.append(ODD_HAUSMAN)
    p_value = stats.chi2.sf(statistic, len(gap)) if statistic >= 0 else np.nan
    return outcome(statistic, p_value, len(gap))
