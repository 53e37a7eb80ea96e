"""The part of Pyomo that pvmix uses, to be imported as `from model import modelling as pyo`.

`pyomo.environ` offers the same names, but loads the plugin of every solver and transformation.
"""

from typing import Any

import numpy as np
from pyomo.common.dependencies import DeferredImportCallbackFinder
from pyomo.core import (
    Binary,
    Block,
    ConcreteModel,
    Constraint,
    ConstraintList,
    Expression,
    NonNegativeIntegers,
    NonNegativeReals,
    Objective,
    Var,
    maximize,
    value,
)
from pyomo.core.expr import LinearExpression

from model.calendar import Floats

# Once imported, Pyomo makes any import of these load their heaviest parts too. That cost Numba a
# second for `scipy.stats`. Pyomo still loads them itself if it comes to need them.
for _library in ("scipy", "matplotlib"):
    getattr(DeferredImportCallbackFinder, "_callbacks", {}).pop(_library, None)

__all__ = [
    "Binary",
    "Block",
    "ConcreteModel",
    "Constraint",
    "ConstraintList",
    "Expression",
    "LinearExpression",
    "NonNegativeIntegers",
    "NonNegativeReals",
    "Objective",
    "Var",
    "dot",
    "maximize",
    "value",
    "write",
    "yearly_sums",
]


def write(model: ConcreteModel, path: str, file_format: str) -> None:
    """Save a model as `lp` or `mps`, under the names of its variables and constraints."""
    from pyomo.repn import plugins

    plugins.load()
    model.write(path, file_format, io_options={"symbolic_solver_labels": True})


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
