"""The part of Pyomo that pvmix uses, to be imported as `from model import modelling as pyo`.

`pyomo.environ` offers the same names, but loads the plugin of every solver and transformation.
"""

from pyomo.core import (
    Binary,
    Block,
    ConcreteModel,
    Constraint,
    ConstraintList,
    Expression,
    NonNegativeReals,
    Objective,
    Var,
    maximize,
    value,
)
from pyomo.core.expr import LinearExpression

__all__ = [
    "Binary",
    "Block",
    "ConcreteModel",
    "Constraint",
    "ConstraintList",
    "Expression",
    "LinearExpression",
    "NonNegativeReals",
    "Objective",
    "Var",
    "maximize",
    "value",
    "write",
]


def write(model: ConcreteModel, path: str, file_format: str) -> None:
    """Save a model as `lp` or `mps`, under the names of its variables and constraints."""
    from pyomo.repn import plugins

    plugins.load()
    model.write(path, file_format, io_options={"symbolic_solver_labels": True})
