"""A stored run as files for people."""

from pathlib import Path

from publish.lake.lake import Lake


def report_folder(lake: Lake) -> Path:
    return Path() if "://" in lake.root else Path(lake.root, "reports")


def write_report(lake: Lake, run_id: str, path: Path | None, case_id: int | None) -> Path:
    from publish.report import render_report

    name = f"{run_id}.html" if case_id is None else f"{run_id}-case-{case_id}.html"
    return write(path or report_folder(lake) / name, render_report(lake, run_id, case_id).encode())


def write_workbook(lake: Lake, run_id: str, path: Path, case_id: int | None) -> Path:
    from publish.workbook import render_workbook

    return write(path, render_workbook(lake, run_id, case_id))


def write(path: Path, data: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path.resolve()
