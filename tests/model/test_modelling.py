"""Models are built and exported without `pyomo.environ`."""

import subprocess
import sys

import highspy
import pytest

CODE = """
import sys
from model import modelling as pyo
m = pyo.ConcreteModel()
m.size = pyo.Var(domain=pyo.NonNegativeReals)
m.built = pyo.Var(domain=pyo.Binary)
m.limit = pyo.Constraint(expr=m.size <= 4 * m.built)
m.npv = pyo.Objective(expr=3 * m.size - 5 * m.built, sense=pyo.maximize)
pyo.write(m, *sys.argv[1:])
assert "pyomo.environ" not in sys.modules
"""


@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_an_export_solves_to_the_optimum(tmp_path, file_format):
    path = str(tmp_path / f"model.{file_format}")
    subprocess.run([sys.executable, "-c", CODE, path, file_format], check=True)
    highs = highspy.Highs()
    highs.readModel(path)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(3 * 4 - 5)
    assert "size" in highs.getLp().col_names_


def test_a_battery_does_not_bring_in_scipy_s_statistics():
    script = (
        "import sys, model.modelling, model.dispatch.kernel; sys.exit('scipy.stats' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
