"""What every curve file is read into."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from model.calendar import Ints

KINDS = pl.Enum(["simple", "complex", "flow"])
# The zone of OMIE's periods that are not split, and that of a table that names none.
IBERIA, SYSTEM = "MI", "system"


@dataclass(frozen=True)
class CurveFile:
    # `start` in UTC minutes since 1970, `minutes` and `zone`, in that order.
    periods: pl.DataFrame
    # `period`, a row of `periods`; `price_per_mwh`, `is_offer`, `unit`, `technology`, `kind` and
    # `mw`; and `is_matched`, if the file repeats the accepted part of each step.
    rows: pl.DataFrame
    timezone: str
    currency: str | None
    # Without the file's name, since a year of files would each say the same.
    warnings: list[str]

    def steps(self) -> tuple[pl.DataFrame, list[str]]:
        """The steps by period and price, with offered and matched MW side by side; and warnings."""
        if "is_matched" in self.rows:
            steps, warnings = _netted(self.rows)
        else:
            steps = self.rows.sort("period", "price_per_mwh", maintain_order=True)
            steps, warnings = steps.rename({"mw": "offered_mw"}).with_columns(matched_mw=None), []
        return self.periods[steps["period"]].hstack(steps.drop("period")), self.warnings + warnings


def _unit_numbers(unit: pl.Series) -> Ints:
    """From 0 in the order of their codes, or -1 where there is none."""
    codes = pl.Enum(unit.unique().drop_nulls().sort())
    return unit.cast(codes).to_physical().cast(pl.Int64).fill_null(-1).to_numpy()


def _netted(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    # One sort of whole numbers both groups and orders the rows, far faster than by columns.
    parts = (
        rows["period"].to_numpy(),
        np.unique(rows["price_per_mwh"].to_numpy(), return_inverse=True)[1],
        rows["is_offer"].cast(pl.UInt8).to_numpy(),
        rows["kind"].to_physical().to_numpy(),
        _unit_numbers(rows["unit"]) + 1,
    )
    key = np.ravel_multi_index(parts, [int(part.max()) + 1 for part in parts])
    order = key.argsort()
    firsts = np.flatnonzero(np.diff(key[order], prepend=-1))
    mw, is_matched = rows["mw"].to_numpy()[order], rows["is_matched"].to_numpy()[order]
    offered, matched = (
        np.add.reduceat(mw * is_own, firsts).round(3) for is_own in (~is_matched, is_matched)
    )
    steps = rows.drop("mw", "is_matched")[order[firsts]]
    # A flow is matched without being offered, and where no unit is named nothing else marks it.
    is_beyond = (matched > offered) & (steps["kind"] == "simple").to_numpy()
    steps = steps.with_columns(offered_mw=offered, matched_mw=np.where(is_beyond, offered, matched))
    if not is_beyond.any():
        return steps, []
    flows = steps.filter(is_beyond).with_columns(
        matched_mw=(matched - offered)[is_beyond].round(3),
        offered_mw=0.0,
        kind=pl.lit("flow", KINDS),
    )
    warning = (
        "some units are matched for more than they offered, so rows may be missing; "
        "the excess is held fixed, like a flow"
    )
    steps = pl.concat([steps.filter(~is_beyond | (offered > 0)), flows])
    steps = steps.sort("period", "price_per_mwh", maintain_order=True)
    return steps, [warning] if flows["unit"].count() else []
