"""The command `pvmix regulation`."""

import json
from typing import Annotated, Any

import typer

from model.errors import InputError
from pvmix import _show

Names = list[str] | None
TESTS = {
    "no_slopes": "F: no term matters",
    "no_entity_effects": "F: the entities are alike",
    "hausman": "Hausman: random effects would do",
    "sargan": "Sargan: the instruments are valid",
    "hansen": "Hansen: the instruments are valid",
    "autocorrelation_1": "No autocorrelation of order 1",
    "autocorrelation_2": "No autocorrelation of order 2",
}


def regulation(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A row for each entity and period.")],
    more: Annotated[Names, typer.Argument(hidden=True, metavar="")] = None,
    entity: Annotated[str, typer.Option(metavar="COL")] = "country",
    time: Annotated[str, typer.Option(metavar="COL")] = "year",
    response: Annotated[str, typer.Option(metavar="COL")] = "saidi_minutes",
    term: Annotated[
        Names, typer.Option(metavar="COL...", help="Default: the published models.")
    ] = None,
    lag: Annotated[
        Names, typer.Option(metavar="COL=1,2", help="Lags; the response's give Arellano-Bond.")
    ] = None,
    instrument: Annotated[
        Names, typer.Option(metavar="COL=2,4", help="Its first and last lag as an instrument.")
    ] = None,
    time_dummies: Annotated[bool, typer.Option("--time-dummies", help="One a period.")] = False,
    two_step: Annotated[bool, typer.Option("--two-step", help="For Arellano-Bond.")] = False,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    lake: Annotated[str, typer.Option(hidden=True)] = "",
) -> None:
    """Fit supply quality against a network's remuneration, or any panel's own columns."""
    from ingest.panel import panel_table, read_panel
    from model.regulation import models

    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal {decimal}: give . or ,")
    if more and not term:
        raise InputError(f"{more[0]}: give one file, and name columns with --term")
    lags = {name: [0] for name in [*(term or []), *(more or [])]}
    for name, periods in _numbered("--lag", lag).items():
        lags[name] = sorted({*lags.get(name, []), *periods})
    spans = {name: (min(n), max(n)) for name, n in _numbered("--instrument", instrument).items()}
    if 0 in lags.get(response, []):
        raise InputError(f"{response!r} is the response; it can be a term only at a lag")
    if (spans or two_step) and response not in lags:
        raise InputError(
            f"--instrument and --two-step need a dynamic model; add --lag {response}=1"
        )
    if time_dummies and not lags:
        raise InputError("the published models have no --time-dummies; name your own with --term")
    table = panel_table(file, decimal)
    if lags:
        panel, warnings = read_panel(table, entity, time, dict.fromkeys([response, *lags, *spans]))
    else:
        optional = (models.WEATHER, models.INVESTMENT, models.CUSTOMERS)
        columns = [response, models.PAY, models.INCENTIVE]
        columns += [name for name in optional if table.find(name) is not None]
        positive = (response, models.PAY, models.INVESTMENT, models.CUSTOMERS)
        labels = [] if table.find(models.REGIME) is None else [models.REGIME]
        panel, warnings = read_panel(table, entity, time, columns, positive, labels)
    try:
        found = (
            models.own_model(
                panel, response, lags, spans, time_dummies=time_dummies, two_step=two_step
            )
            if lags
            else models.published_models(panel, response)
        )
    except InputError as error:
        raise InputError(f"{table.name}: {error}") from None
    found["warnings"] = warnings + found["warnings"]
    if as_json:
        print(json.dumps(found, indent=2, allow_nan=False))
        return
    for name, fit in found.get("models", {}).items():
        _show_fit(f"Model {name}, for ln {response}", fit)
        _show.show_warnings([f"model {name}: {message}" for message in fit["warnings"]])
    if lags:
        _show_fit(response, found)
    _show.show_warnings(found["warnings"])


def _numbered(flag: str, items: Names) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for item in items or []:
        name, _, periods = item.rpartition("=")
        counts = [count.strip() for count in periods.split(",")]
        if not (name and all(count.isdecimal() and len(count) < 4 for count in counts)):
            raise InputError(f"{flag} {item}: write COL=LAGS, such as wage=1,2")
        found.setdefault(name, []).extend(map(int, counts))
    return found


def _show_fit(title: str, fit: dict[str, Any]) -> None:
    def shown(value: float | None, form: str = ".6g") -> str:
        return "none" if value is None else format(value, form)

    _show.say(f"\n{title}: {fit['method']}; {fit['rows']} rows, {fit['entities']} entities", "bold")
    rows = [
        (name, shown(c["estimate"]), shown(c["std_error"]), shown(c["p_value"], ".4f"))
        for name, c in fit["coefficients"].items()
    ]
    _show.table(["Term", "Estimate", "Standard error", "p"], rows)
    rows = [
        (
            TESTS[name],
            shown(t["statistic"]),
            ", ".join(map(str, t["degrees"])),
            shown(t["p_value"], ".4f"),
        )
        for name, t in fit["tests"].items()
    ]
    _show.table(["Hypothesis", "Statistic", "Degrees of freedom", "p"], rows)
    if "ranking" not in fit:
        return
    shares = (f"{name} {shown(value, '.4f')}" for name, value in fit["r_squared"].items())
    _show.say(f"\nR²: {', '.join(shares)} (with the intercepts)")
    head, bought = ["Entity, lowest first", "Intercept"], fit.get("outage_change_per_million", {})
    if bought:
        head += ["Change in outages from a million more of base pay", "Or of incentives"]
    ranked = [[each["entity"], shown(each["intercept"])] for each in fit["ranking"]]
    for row in ranked:
        if change := bought.get(row[0]):
            row += [shown(change[channel], "+.3%") for channel in ("base_pay", "incentive")]
    _show.table(head, ranked)
