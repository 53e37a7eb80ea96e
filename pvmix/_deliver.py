"""A stored run as files for people."""

from pathlib import Path

from publish.lake.lake import Lake
from publish.view import HasResults, RunView


def report_folder(lake: Lake) -> Path:
    return Path() if "://" in lake.root else Path(lake.root, "reports")


def complete(lake: Lake, run_id: str, case_id: int | None) -> HasResults:
    # The solver takes half a second to import, and only a sweep can need it.
    if lake.results("runs", run_id)["case_count"][0] == 1:
        return lake
    from flows.depth import in_depth

    return in_depth(lake, lake, run_id, case_id)


def write_plan(tables: HasResults, run_id: str, path: Path, case_id: int | None) -> Path:
    from publish.plan import render_plan

    return write(path, render_plan(RunView(tables, run_id, case_id), path.suffix.lower()))


def write_report(
    lake: Lake,
    run_id: str,
    path: Path | None,
    case_id: int | None,
    tables: HasResults | None = None,
) -> Path:
    from publish.report import render_report

    tables = tables or complete(lake, run_id, case_id)
    name = f"{run_id}.html" if case_id is None else f"{run_id}-case-{case_id}.html"
    return write(
        path or report_folder(lake) / name, render_report(tables, run_id, case_id).encode()
    )


def write_workbook(lake: Lake, run_id: str, path: Path, case_id: int | None) -> Path:
    from publish.workbook import render_workbook

    return write(path, render_workbook(lake, run_id, case_id))


def write(path: Path, data: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path.resolve()
