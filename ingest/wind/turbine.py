"""Power curves: the reference turbines of the `turbine-models` package, or the user's file."""

import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ingest.load.units import unit_in
from ingest.sources import Source
from ingest.tables import Table, read_tables
from ingest.tables.numbers import numbers
from ingest.text import listing, nearest
from ingest.weather.titles import in_m_s, title_of
from model.errors import InputError
from model.resource.wind import PowerCurve
from model.study.wind import IsPathOrName

_SPEED = re.compile(r"(?i)speed|m/s|^(ws|v|u|wind)\b|geschw|veloc|vitesse")
_POWER = re.compile(r"(?i)^(?!.*coef).*(power|leistung|potencia|puissance|^p\b|\b[km]?w\b)")
# Turbines stop for storms at about 20 to 25 m/s.
_EARLIEST_STOP_M_S, _LATEST_STOP_M_S = 18, 60
_LARGEST_MW = 50


def reference_curves() -> dict[str, Path]:
    # Finding the package does not import it, which would bring in pandas and matplotlib.
    spec = find_spec("turbine_models")
    if spec is None or spec.origin is None:
        raise InputError("turbine: reference curves need the package turbine-models; install it")
    return {path.stem: path for path in sorted(Path(spec.origin).parent.glob("data/*/*.csv"))}


def curve_path(turbine: str) -> str:
    if not IsPathOrName.is_name(turbine):
        return turbine
    curves = reference_curves()
    if found := [path for name, path in curves.items() if name.lower() == turbine.lower()]:
        return str(found[0])
    holding = [name for name in curves if turbine.lower() in name.lower()]
    onshore = (name for name, path in curves.items() if path.parent.name == "Onshore")
    near = listing(holding) or nearest(turbine, curves)
    fix = f"did you mean {near}?" if near else f"those for land are {listing(onshore, 40)}."
    raise InputError(
        f"turbine: {turbine!r} is no reference turbine; {fix} A curve of your own is named by its "
        "file, such as curve.csv"
    )


def read_curve(sources: list[Source]) -> tuple[PowerCurve, list[str]]:
    table, *others = read_tables(sources)
    if others:
        raise InputError(f"{others[0].name}: is a second power curve; name one file as `turbine`")
    speed_at = _column(table, _SPEED, "Wind Speed [m/s]")
    power_at = _column(table, _POWER, "Power [kW]", besides=speed_at)
    speed = numbers(table, speed_at) * (in_m_s(title_of(table, speed_at)[1].unit) or 1)
    # Some measured curves show what the idle turbine draws.
    power = numbers(table, power_at).clip(0)
    if speed[0] > speed[-1]:
        order = slice(None, None, -1)
        speed, power, lines = speed[order], power[order], table.lines[order]
    else:
        lines = table.lines
    if (is_odd := (np.diff(speed, prepend=0) < 0) | (speed > _LATEST_STOP_M_S)).any():
        raise InputError(
            f"{table.name}, line {lines[is_odd.argmax()]}: speeds must rise from row to row, and "
            f"stay under {_LATEST_STOP_M_S} m/s; correct it"
        )
    if len(speed) < 3 or not (peak := float(power.max())):
        raise InputError(f"{table.name}: a power curve needs three rows or more, and some power")
    unit, title = unit_in(table.header[power_at]), table.header[power_at]
    turbine_mw = peak * unit.in_kilo / 1000 if unit else None
    if (turbine_mw or 0) > _LARGEST_MW or (unit is None and peak > 1.1):
        raise InputError(
            f"{table.name}: {title!r} peaks at {peak:g}; put its true unit in the title, as in "
            "`Power [kW]`, or give shares of the rating"
        )
    doubt = (
        f"{table.name}: ends at {speed[-1]:g} m/s, so the turbine stops in any stronger wind; if "
        "it runs on, add a row at its cut-out speed"
    )
    warnings = [doubt] if speed[-1] < _EARLIEST_STOP_M_S and power[-1] else []
    return PowerCurve(speed, power / peak, turbine_mw), [*table.warnings, *warnings]


def _column(table: Table, words: re.Pattern[str], example: str, besides: int | None = None) -> int:
    found = [at for at, title in enumerate(table.header) if words.search(title) and at != besides]
    if len(found) != 1:
        raise InputError(
            f"{table.name}: a power curve needs exactly one column with a title such as "
            f"{example!r}; its columns are {listing(table.header)}"
        )
    return found[0]
