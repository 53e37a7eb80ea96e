"""A stored run as files for people."""

from pathlib import Path

from publish.lake import Lake


def write_report(lake: Lake, run_id: str, path: Path | None) -> Path:
    from publish.report import render_report

    folder = Path() if "://" in lake.root else Path(lake.root, "reports")
    return _write(path or folder / f"{run_id}.html", render_report(lake, run_id).encode())


def write_workbook(lake: Lake, run_id: str, path: Path) -> Path:
    from publish.workbook import render_workbook

    return _write(path, render_workbook(lake, run_id))


def _write(path: Path, data: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path.resolve()
