"""Pyomo's linear expressions, built from arrays."""

from typing import Any

import numpy as np
from pyomo.core.expr import LinearExpression

from model.calendar import Floats


def dot(coefficients: Floats, variables: list[Any]) -> Any:
    used = np.flatnonzero(np.abs(coefficients) > 1e-11)
    return LinearExpression(
        constant=0.0,
        linear_coefs=coefficients[used].tolist(),
        linear_vars=[variables[i] for i in used],
    )


def yearly_sums(flow: Any, worth: Floats) -> list[Any]:
    """For each year, the sum of a variable indexed by [year, step], each step at its worth."""
    steps: list[list[int]] = [[] for _ in worth]
    for y, t in flow:
        steps[y].append(t)
    return [dot(worth[y, own], [flow[y, t] for t in own]) for y, own in enumerate(steps)]
