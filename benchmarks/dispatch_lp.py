"""A battery's dispatch as a plain LP in HiGHS: the kernel's peer, in the tests too."""

import time

import highspy
import numpy as np
from scipy import sparse

from model.calendar import Floats
from model.dispatch import kernel
from model.dispatch.year import Year


def cut_at(duals: tuple[Floats, float, float, float], year: Year) -> float:
    """The height of the kernel's cut at a year's sizes."""
    (price, *per_size), (field, sell, _, plant, load, priced) = duals, year
    height = price.clip(0) @ field + (sell - price).clip(0) @ plant.export_limit
    height += np.dot(per_size, [plant.power, plant.energy, plant.import_limit])
    height += sum((price - cost).clip(0) @ mwh for mwh, cost in zip(*priced, strict=True))
    return float(height + ((load[1] - price).clip(0) @ load[0] if load else 0.0))


def solve_lp(
    field: Floats,
    sell: Floats,
    buy: Floats,
    plant: kernel.Limits,
    load: kernel.Load,
    priced: kernel.Priced,
) -> tuple[float, float]:
    """The best revenue, and the seconds that HiGHS itself took."""
    steps, eta, (mwh, cost) = len(field), plant.efficiency, priced
    one, earlier = sparse.eye(steps), sparse.eye(steps, k=-1)
    # Columns: field used, export, import, charge, discharge, stored, load served, each priced
    # generator used. Rows: the bus, the store.
    matrix = sparse.bmat(
        [
            [one, -one, one, -one, one, None, -one, *[one] * len(mwh)],
            [None, None, None, -eta * one, one / eta, one - earlier, None, *[None] * len(mwh)],
        ],
        format="csc",
    )
    limits = np.repeat([plant.import_limit, plant.power, plant.power, plant.energy], steps)
    lp, none = highspy.HighsLp(), np.zeros(steps)
    lp.num_row_, lp.num_col_ = matrix.shape
    load_mw, worth = load or (none, none)
    lp.col_cost_ = np.concatenate([none, -sell, buy, none, none + plant.wear, none, -worth, *cost])
    lp.col_lower_ = np.zeros(lp.num_col_)
    lp.col_upper_ = np.concatenate([field, plant.export_limit, limits, load_mw, *mwh])
    lp.row_lower_ = lp.row_upper_ = np.zeros(2 * steps)
    lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
    lp.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    started = time.perf_counter()
    highs.run()
    return -highs.getObjectiveValue(), time.perf_counter() - started
