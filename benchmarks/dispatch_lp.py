"""A battery's dispatch as a plain LP in HiGHS: the kernel's peer, in the tests too."""

import time

import highspy
import numpy as np
from scipy import sparse

from model.calendar import Floats
from model.dispatch.kernel import Limits, Load


def solve_lp(
    field: Floats, sell: Floats, buy: Floats, plant: Limits, load: Load = None
) -> tuple[float, float]:
    """The best revenue, and the seconds that HiGHS itself took."""
    steps, eta = len(field), plant.efficiency
    one, earlier = sparse.eye(steps), sparse.eye(steps, k=-1)
    # Columns: field used, export, import, charge, discharge, stored, load served.
    # Rows: the bus, the store.
    matrix = sparse.bmat(
        [
            [one, -one, one, -one, one, None, -one],
            [None, None, None, -eta * one, one / eta, one - earlier, None],
        ],
        format="csc",
    )
    limits = (plant.export_limit, plant.import_limit, plant.power, plant.power, plant.energy)
    lp, none = highspy.HighsLp(), np.zeros(steps)
    lp.num_row_, lp.num_col_ = matrix.shape
    load_mw, worth = load or (none, none)
    lp.col_cost_ = np.concatenate([none, -sell, buy, none, none + plant.wear, none, -worth])
    lp.col_lower_ = np.zeros(7 * steps)
    lp.col_upper_ = np.concatenate([field, np.repeat(limits, steps), load_mw])
    lp.row_lower_ = lp.row_upper_ = np.zeros(2 * steps)
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    started = time.perf_counter()
    highs.run()
    return -highs.getObjectiveValue(), time.perf_counter() - started
