"""What the `compare` command does. It is imported only when that runs."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from flows.comparison import compare
from model.errors import InputError
from model.study import Case
from model.study.series import Reading
from publish.formatting import meter as formatting
from publish.lake.lake import Lake
from publish.report.meter import render_meter
from publish.tables.meter import MeterRun
from pvmix import _show
from pvmix._deliver import report_folder, write


def compared(
    case: Case,
    design_mw: Mapping[str, float],
    files: list[str],
    options: Mapping[str, Any],
    lake: Lake,
    report: Path | None,
) -> tuple[MeterRun, Path]:
    """The comparison, and where its page was written."""
    try:
        reading = Reading(files=tuple(files), **{**options, "column": None})
        run = compare(case.study, design_mw, reading, lake, options["column"] or ())
    except ValidationError as error:
        first = error.errors()[0]
        flag = str(first["loc"][0]).replace("_", "-")
        raise InputError(f"--{flag}: {first['msg'].removeprefix('Value error, ')}") from None
    except InputError as error:
        raise InputError(_as_flags(str(error), options)) from None
    run.warnings[:] = [*case.warnings, *(_as_flags(each, options) for each in run.warnings)]
    return run, write(report or report_folder(lake) / "meter.html", render_meter(run).encode())


def _as_flags(message: str, options: Mapping[str, Any]) -> str:
    """The readers speak of a study's keys, and the meter's are options of the command."""
    return re.sub(f"`({'|'.join(options)})`", lambda key: f"--{key[1].replace('_', '-')}", message)


def document(run: MeterRun) -> dict[str, Any]:
    keys = ("timezone", "all_days", "normal_days", "days_left_out", "by_hour", "by_month")
    return {key: getattr(run, key) for key in (*keys, "warnings")}


def show(run: MeterRun, page: Path) -> None:
    _show.say(formatting.finding(run), "bold green")
    _show.say(formatting.advice(run))
    _show.say(formatting.scope(run))
    for table in (formatting.totals, formatting.by_hour, formatting.by_month):
        _show.table(*table(run))
    _show.say()
    _show.say(f"{formatting.METHOD} {formatting.left_out(run)}", "dim")
    _show.show_warnings(run.warnings)
    _show.say(f"Wrote {page}")
