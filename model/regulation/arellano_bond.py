"""Difference GMM for a response that depends on its own past.

The estimator and its tests are those of Arellano and Bond (1991), and the two-step errors have
Windmeijer's (2005) correction. Arrays are by [entity, period, ...], and 0 where a row is unusable.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.linalg import pinv
from scipy import stats

from model.calendar import Floats
from model.errors import InputError
from model.regulation.panel import Columns, coefficient, complete_rows, lagged, outcome, redundant

MOST_CELLS = 50_000_000
NO_ESTIMATE = "{!r} is left out: its changes are 0, or follow from other terms"
MANY_INSTRUMENTS = "{} instruments for {} entities are too many for the Hansen test to say much"


class Instrument(NamedTuple):
    """A variable's levels, from `first` to `last` periods back."""

    levels: Floats
    first: int
    last: int


class _Step(NamedTuple):
    estimate: Floats
    # The inverse of the normal equations, and the map from the moments to the estimate.
    inverse: Floats
    from_moments: Floats
    residual: Floats
    # By [entity, instrument].
    moments: Floats


def arellano_bond(
    response: Floats,
    terms: Columns,
    endogenous: Collection[str],
    instruments: Sequence[Instrument],
    *,
    two_step: bool = False,
) -> dict[str, Any]:
    """Each term that is not `endogenous` is its own instrument."""
    change: Columns = {name: values - lagged(values, 1) for name, values in terms.items()}
    used = complete_rows(y := response - lagged(response, 1), change)
    if used.sum() <= len(terms):
        raise InputError(f"its lags leave {used.sum()} rows for {len(terms)} terms; add periods")
    dropped = redundant({name: values[used] for name, values in change.items()})
    change = {name: np.where(used, v, 0.0) for name, v in change.items() if name not in dropped}
    z = _instruments(used, instruments, [v for name, v in change.items() if name not in endogenous])
    if not 0 < len(change) <= z.shape[2]:
        raise InputError(f"has {z.shape[2]} instruments for {len(change)} terms; add instruments")
    y, x = np.where(used, y, 0.0), np.stack(list(change.values()), axis=2)
    # Terms of one magnitude keep the inverses accurate.
    x = x / (scale := np.abs(x).max(axis=(0, 1)))
    zx, zy = np.einsum("itl,itk->ilk", z, x), np.einsum("itl,it->l", z, y)

    def step(weight: Floats) -> _Step:
        inverse = pinv(zx.sum(axis=0).T @ weight @ zx.sum(axis=0))
        from_moments = inverse @ zx.sum(axis=0).T @ weight
        residual = y - x @ from_moments @ zy
        moments = np.einsum("itl,it->il", z, residual)
        return _Step(from_moments @ zy, inverse, from_moments, residual, moments)

    # Differences of independent errors have this covariance.
    periods = y.shape[1]
    band = 2 * np.eye(periods) - np.eye(periods, k=1) - np.eye(periods, k=-1)
    first = step(weight := pinv(np.tensordot(z, band @ z, ((0, 1), (0, 1)))))
    spread = first.moments.T @ first.moments
    final, variance = first, first.from_moments @ spread @ first.from_moments.T
    second = step(best_weight := pinv(spread))
    if two_step:
        # Windmeijer: the second step's weight moves with the first step's estimate.
        pull = best_weight @ second.moments.sum(axis=0)
        moved = np.einsum("ilk,i->lk", zx, first.moments @ pull) + first.moments.T @ (pull @ zx)
        shift, plain = second.from_moments @ moved, second.inverse
        final, variance = (
            second,
            plain + shift @ plain + plain @ shift.T + shift @ variance @ shift.T,
        )

    noise = (first.residual**2).sum() / (2 * (used.sum() - len(change)))
    tests, spare = {}, z.shape[2] - len(change)
    for name, of, by in (("sargan", first, weight / noise), ("hansen", second, best_weight)):
        statistic = of.moments.sum(axis=0) @ by @ of.moments.sum(axis=0)
        tests[name] = outcome(statistic, stats.chi2.sf(statistic, spare), spare)
    tests |= {f"autocorrelation_{lag}": _autocorrelation(final, x, variance, lag) for lag in (1, 2)}
    estimate, error = final.estimate / scale, np.sqrt(np.diag(variance).clip(0)) / scale
    with np.errstate(all="ignore"):
        p_value = 2 * stats.norm.sf(np.abs(estimate / error))
    entities, warnings = int(used.any(axis=1).sum()), [NO_ESTIMATE.format(n) for n in dropped]
    if z.shape[2] >= entities:
        warnings.append(MANY_INSTRUMENTS.format(z.shape[2], entities))
    rows = zip(change, estimate, error, p_value, strict=True)
    return {
        "method": f"Arellano-Bond, {'two steps' if two_step else 'one step'}, robust errors",
        "rows": int(used.sum()),
        "entities": entities,
        "instruments": z.shape[2],
        "coefficients": {name: coefficient(*row) for name, *row in rows},
        "tests": tests,
        "warnings": warnings,
    }


def _instruments(used: np.ndarray, levels: Sequence[Instrument], own: list[Floats]) -> Floats:
    """One column for each period and lag of each of `levels`, then `own`."""
    cells = [
        (each.levels, period, lag)
        for each in levels
        for period in np.flatnonzero(used.any(axis=0)).tolist()
        for lag in range(each.first, min(each.last, period) + 1)
    ]
    if len(cells) * max(used.size, len(cells)) > MOST_CELLS:
        raise InputError(f"{len(cells):,} instruments are too many; limit them with --instrument")
    z = np.zeros((*used.shape, len(cells)))
    for at, (values, period, lag) in enumerate(cells):
        z[:, period, at] = np.nan_to_num(values[:, period - lag]) * used[:, period]
    z = np.dstack([z, *own])
    size = np.abs(z).max(axis=(0, 1))
    return z[:, :, size > 0] / size[size > 0]


def _autocorrelation(step: _Step, x: Floats, variance: Floats, lag: int) -> dict[str, Any]:
    """Of the differenced residuals. That of order 1 is expected, and that of order 2 is a fault."""
    earlier = np.nan_to_num(lagged(step.residual, lag))
    product, slope = (earlier * step.residual).sum(axis=1), np.einsum("it,itk->k", earlier, x)
    square = product @ product - 2 * slope @ step.from_moments @ (product @ step.moments)
    square += slope @ variance @ slope
    statistic = product.sum() / np.sqrt(square) if square > 0 else np.nan
    return outcome(statistic, 2 * stats.norm.sf(abs(statistic)))
