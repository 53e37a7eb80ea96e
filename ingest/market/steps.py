"""What every curve file is read into."""

from dataclasses import dataclass

import polars as pl

KINDS = pl.Enum(["simple", "complex", "flow"])
# The zone of OMIE's periods that are not split, and that of a table that names none.
IBERIA, SYSTEM = "MI", "system"
_STEP = ("period", "price_per_mwh", "is_offer", "unit", "technology", "kind")


@dataclass(frozen=True)
class CurveFile:
    # `start` in UTC minutes since 1970, `minutes` and `zone`, in that order.
    periods: pl.DataFrame
    # The columns of `_STEP`, where `period` is a row of `periods`; `mw`; and `is_matched`, if the
    # file repeats the accepted part of each step.
    rows: pl.DataFrame
    timezone: str
    currency: str | None
    # Without the file's name, since a year of files would each say the same.
    warnings: list[str]

    def steps(self) -> tuple[pl.DataFrame, list[str]]:
        """One row for each step, with its offered and its matched MW side by side; and warnings."""
        warnings = self.warnings
        if "is_matched" in self.rows:
            steps, more = _netted(self.rows)
            warnings = warnings + more
        else:
            steps = self.rows.rename({"mw": "offered_mw"}).with_columns(matched_mw=None)
        steps = steps.sort(_STEP)
        return self.periods[steps["period"]].hstack(steps.drop("period")), warnings


def _netted(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    mw, is_matched = pl.col("mw"), pl.col("is_matched")
    offered, matched = pl.col("offered_mw"), pl.col("matched_mw")
    steps = (
        rows.with_columns(offered_mw=mw * ~is_matched, matched_mw=mw * is_matched)
        .group_by(_STEP)
        .agg(offered.sum(), matched.sum())
        .with_columns(offered.round(3), matched.round(3))
    )
    # A flow is matched without being offered, and where no unit is named nothing else marks it.
    is_beyond = (matched > offered) & (pl.col("kind") == "simple")
    flows = steps.filter(is_beyond).with_columns(
        matched_mw=(matched - offered).round(3), offered_mw=0.0, kind=pl.lit("flow", KINDS)
    )
    steps = steps.with_columns(matched_mw=pl.when(is_beyond).then(offered).otherwise(matched))
    warning = (
        "some units are matched for more than they offered, so rows may be missing; "
        "the excess is held fixed, like a flow"
    )
    steps = pl.concat([steps.filter(offered + matched > 0), flows])
    return steps, [warning] if flows["unit"].count() else []
