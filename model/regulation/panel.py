"""A panel, and what every estimator reports."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from model.calendar import Floats

# By name: values by [entity, period], NaN where there is none.
Columns = dict[str, Floats]


@dataclass(frozen=True)
class Panel:
    entities: list[str]
    # Evenly spaced, so that a lag is a shift along this axis.
    periods: list[int]
    columns: Columns
    # Columns of text, empty where there is none.
    labels: dict[str, np.ndarray]


def lagged(values: Floats, periods: int) -> Floats:
    padded = np.pad(values, ((0, 0), (periods, 0)), constant_values=np.nan)
    return padded[:, : values.shape[1]]


def complete_rows(response: Floats, terms: Columns) -> np.ndarray:
    return np.logical_and.reduce(np.isfinite([response, *terms.values()]))


def redundant(terms: dict[str, Floats]) -> list[str]:
    """The vectors that are sums of multiples of those before them, and so have no estimate."""
    kept, found = list[Floats](), []
    for name, values in terms.items():
        unit = values / (np.linalg.norm(values) or 1.0)
        if np.linalg.matrix_rank(np.array([*kept, unit]), tol=1e-9) > len(kept):
            kept.append(unit)
        else:
            found.append(name)
    return found


def number(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def coefficient(estimate: float, std_error: float, p_value: float) -> dict[str, float | None]:
    return {
        "estimate": number(estimate),
        "std_error": number(std_error),
        "p_value": number(p_value),
    }


def outcome(statistic: float, p_value: float, *degrees: int) -> dict[str, Any]:
    """Of a test."""
    return {"statistic": number(statistic), "degrees": list(degrees), "p_value": number(p_value)}
