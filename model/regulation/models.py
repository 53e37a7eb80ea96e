"""The models: one of the user's own columns, or the five of Ballesteros Gallardo (2022)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from model.calendar import Floats
from model.errors import InputError
from model.regulation.arellano_bond import Instrument, arellano_bond
from model.regulation.fixed_effects import fixed_effects
from model.regulation.panel import Columns, Panel, lagged, number

PAY, INCENTIVE, INVESTMENT = "base_pay", "incentive", "investment"
WEATHER, CUSTOMERS, REGIME = "extreme_weather", "customers", "regime"
# A country whose mean outage is under this many minutes a year counts as of high quality.
HIGH_QUALITY_MINUTES = 75
# The regime against which the others are measured, in models 3 and 4.
BASE_REGIMES = {"3": "revenue cap", "4": "yardstick"}


def own_model(
    panel: Panel,
    response: str,
    lags: Mapping[str, Sequence[int]],
    instruments: Mapping[str, tuple[int, int]],
    *,
    time_dummies: bool,
    two_step: bool,
) -> dict[str, Any]:
    """`lags` has those of each term. With the response among them, the model is dynamic."""
    named = {(c, lag): f"{c}, lag {lag}" if lag else c for c, own in lags.items() for lag in own}
    terms = {name: lagged(panel.columns[column], lag) for (column, lag), name in named.items()}
    y, is_dynamic = panel.columns[response], response in lags
    if time_dummies:
        # The first period with complete rows is the base.
        usable = np.isfinite([y, *terms.values()]).all(axis=0).any(axis=0)
        for at in np.flatnonzero(usable)[1:]:
            terms[f"period {panel.periods[at]}"] = np.ones(y.shape) * (np.arange(y.shape[1]) == at)
    if not is_dynamic:
        return fixed_effects(panel.entities, y, terms)
    spans = {response: (2, len(panel.periods)), **instruments}
    levels = [Instrument(panel.columns[column], *span) for column, span in spans.items()]
    endogenous = {name for (column, _), name in named.items() if column in spans}
    return arellano_bond(y, terms, endogenous, levels, two_step=two_step)


def published_models(panel: Panel, response: str) -> dict[str, Any]:
    columns, models, warnings = panel.columns, {}, []
    outage = np.log(columns[response])
    for name in "1234" if REGIME in panel.labels else "12":
        try:
            fit = fixed_effects(panel.entities, outage, _terms(name, panel, response, columns))
        except InputError as error:
            if name == "1":
                raise
            warnings.append(f"model {name} is left out: {error}")
            continue
        if CUSTOMERS in columns:
            fit["outage_change_per_million"] = _per_million(name, panel, response, fit)
        models[name] = fit
    if INVESTMENT in columns:
        terms = {
            f"ln {response}, lag 1": lagged(outage, 1),
            f"ln {PAY}": np.log(columns[PAY]),
            f"ln {INVESTMENT}, lag 2": lagged(np.log(columns[INVESTMENT]), 2),
            INCENTIVE: columns[INCENTIVE],
            f"{INCENTIVE} squared": columns[INCENTIVE] ** 2,
        }
        past = Instrument(outage, 2, len(panel.periods))
        try:
            models["dynamic"] = arellano_bond(outage, terms, list(terms)[:1], [past])
        except InputError as error:
            warnings.append(f"the dynamic model is left out: {error}")
    for column, needs in (
        (WEATHER, "the term for extreme weather is"),
        (REGIME, "models 3 and 4 are"),
        (INVESTMENT, "the dynamic model is"),
        (CUSTOMERS, "what a million buys is"),
    ):
        if column not in columns and column not in panel.labels:
            warnings.append(f"{needs} left out, as there is no column {column!r}")
    return {"coefficients": models["1"]["coefficients"], "models": models, "warnings": warnings}


def _terms(model: str, panel: Panel, response: str, columns: Columns) -> Columns:
    pay, incentive = np.log(columns[PAY]), columns[INCENTIVE]
    terms = {f"ln {PAY}": pay} | ({WEATHER: columns[WEATHER]} if WEATHER in columns else {})
    if model in "13":
        terms |= {INCENTIVE: incentive, f"{INCENTIVE} squared": incentive**2}
    else:
        terms[f"abs {INCENTIVE}"] = np.abs(incentive)
    if model == "2":
        mean_minutes = np.ma.masked_invalid(columns[response]).mean(axis=1).filled(np.inf)
        is_good = (mean_minutes < HIGH_QUALITY_MINUTES)[:, None]
        terms |= {
            f"{n}, high quality": is_good * terms[n] for n in (f"ln {PAY}", f"abs {INCENTIVE}")
        }
    if base := BASE_REGIMES.get(model):
        regime, by = panel.labels[REGIME], f"ln {PAY}" if model == "3" else f"abs {INCENTIVE}"
        names = sorted(set(regime.ravel().tolist()) - {""}, key=lambda name: (name != base, name))
        terms[by] = np.where(regime == "", np.nan, terms[by])
        terms |= {f"{by}, {name}": (regime == name) * terms[by] for name in names[1:]}
    return terms


def _per_million(model: str, panel: Panel, response: str, fit: dict[str, Any]) -> dict[str, Any]:
    """By country, in its latest year: the share by which one more million a year moves outages."""
    columns, nudge = panel.columns, 1e-6

    def fitted(values: Columns) -> Floats:
        terms = _terms(model, panel, response, values)
        return np.sum([terms[n] * c["estimate"] for n, c in fit["coefficients"].items()], axis=0)

    change = {
        channel: (fitted(columns | {channel: columns[channel] + nudge}) - fitted(columns))
        / nudge
        * (1e6 / columns[CUSTOMERS])
        for channel in (PAY, INCENTIVE)
    }
    found = {}
    for at, entity in enumerate(panel.entities):
        if len(known := np.flatnonzero(np.isfinite(change[PAY][at]))):
            by_channel = {channel: number(each[at, known[-1]]) for channel, each in change.items()}
            found[entity] = {"period": panel.periods[known[-1]], **by_channel}
    return found
