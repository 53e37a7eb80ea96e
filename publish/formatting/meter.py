"""A comparison with a meter in words, for the terminal and the page."""

import numpy as np

from publish.formatting import listed, number, percent
from publish.tables.meter import MeterRun, Row

Table = tuple[list[str], list[list[str]]]

LOSSES = ("further_loss", "system_loss")
METHOD = (
    "Only daylight hours count. Bias is the model over the meter, less 1. RMSE is hourly, as a "
    "share of the kWp. A day that gives under half of what is usual against the model counts as an "
    "outage or snow; the figures by hour and month leave those days out."
)


def _signed(value: float | None) -> str:
    return "none" if value is None else f"{100 * value:+z.1f} %"


def finding(run: MeterRun) -> str:
    total = run.normal_days
    side = "above" if total["bias"] > 0 else "below"
    when = " on normal days" if run.days_left_out else ""
    return (
        f"The model is {percent(abs(total['bias']), 1)} {side} the meter{when}, with an hourly "
        f"RMSE of {percent(total['rmse'], 1)} of the kWp."
    )


def scope(run: MeterRun) -> str:
    found = run.comparison
    parts = [
        f"{mw:,.5g} MWp of {name}" if mw >= 1 else f"{1000 * mw:,.5g} kWp of {name}"
        for name, mw in run.design_mw.items()
    ]
    first, last = found.local[[0, -1]].astype("datetime64[m]").astype("datetime64[D]")
    years = np.unique(found.field.year_of_operation(found.start))
    age = f"year {years[0]}" if len(years) == 1 else f"years {years[0]} to {years[-1]}"
    is_aged = found.field.study.degradation.initial or np.any(found.field.study.degradation.yearly)
    aged = f", aged as in {age} of its life" if is_aged else ""
    return f"{listed(parts)}, from {first} to {last}{aged}."


def advice(run: MeterRun) -> str:
    further, whole = ([days[key] for days in (run.normal_days, run.all_days)] for key in LOSSES)
    if None in further:
        return "No loss makes the totals equal: check the sizes of the inverter and the connection."
    if run.system_loss is None:
        lead = "A further loss of"
        normal, every = (percent(loss, 1) for loss in further)
    elif min(whole) < 0:
        return "The meter has more than the model with no loss at all: check the size and weather."
    else:
        lead = f"In place of {run.system_loss:g}, a resource.system_loss of"
        normal, every = (f"{loss:.3f}" for loss in whole)
    days = f" on normal days, and {every} with the outages and snow" if run.days_left_out else ""
    return (
        f"{lead} {normal} matches the meter{days}. That also takes up any bias of the weather, so "
        "it holds for this source of weather."
    )


def totals(run: MeterRun) -> Table:
    columns = {"All days": run.all_days}
    if run.days_left_out:
        columns["Normal days"] = run.normal_days
    loss = LOSSES[run.system_loss is not None]

    def cells(total: Row) -> dict[str, str]:
        return {
            "Days": f"{total['days']:,}",
            "Daylight hours": f"{total['hours']:,}",
            "Meter, kWh/kWp": number(total["measured_kwh_per_kwp"], digits=1),
            "Model, kWh/kWp": number(total["modelled_kwh_per_kwp"], digits=1),
            "Bias": _signed(total["bias"]),
            "RMSE": percent(total["rmse"]),
            "RMSE, scaled to the meter's total": percent(total["scaled_rmse"]),
            f"{loss.replace('_', ' ').capitalize()} that matches": percent(total[loss], 1),
        }

    shown = [cells(total) for total in columns.values()]
    return ["", *columns], [[name, *(each[name] for each in shown)] for name in shown[0]]


def by_hour(run: MeterRun) -> Table:
    names = [f"{row['hour']:02}:00" for row in run.by_hour]
    return _groups(f"Hour from, {run.timezone}", names, run.by_hour)


def by_month(run: MeterRun) -> Table:
    return _groups("Month", [row["month"] for row in run.by_month], run.by_month)


def _groups(title: str, names: list[str], rows: list[Row]) -> Table:
    return [title, "Hours", "Meter, kWh/kWp", "Model, kWh/kWp", "Bias", "RMSE"], [
        [
            name,
            f"{row['hours']:,}",
            number(row["measured_kwh_per_kwp"], digits=1),
            number(row["modelled_kwh_per_kwp"], digits=1),
            # The ratio of two traces at dawn would be large, and mean nothing.
            _signed(row["bias"]) if row["measured_kwh_per_kwp"] >= 0.5 else "–",
            percent(row["rmse"]),
        ]
        for name, row in zip(names, rows, strict=True)
    ]


def left_out(run: MeterRun) -> str:
    days = run.days_left_out
    return f"Outage or snow: {listed(days, 20)}." if days else ""
