"""What deserves a second look, and where the numbers came from."""

import json
from pathlib import PurePosixPath, PureWindowsPath

import polars as pl

from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.view import ReportView

HASH_DIGITS_SHOWN = 16
# Words of the solver's warning, whose module a report must not import.
UNPROVEN = "not a proven optimum"


def short_source(source: str) -> str:
    """A file's name without its folders, since reports are passed on to other people."""
    paths = (PurePosixPath(source), PureWindowsPath(source))
    return next((path.name for path in paths if path.is_absolute()), source)


def warnings(run: ReportView) -> Grid:
    found = run.table("warnings").group_by("message", maintain_order=True).agg(pl.len())
    sources = run.table("inputs")["source"].unique().to_list()
    names = [short_source(source) for source in sources]
    if sources:
        found = found.with_columns(pl.col("message").str.replace_many(sources, names))
    width = 2 if len(run.cases) > 1 else 1
    rows = [(message, f"{count:,}")[:width] for message, count in found.head(MOST_ROWS).rows()]
    note = cut_note(len(rows), len(found), "the first", "warnings")
    return Grid(["Warning", "Cases"][:width], rows, note=note)


def why_unproven(run: ReportView) -> str | None:
    """The lake keeps the solver's reason among the warnings."""
    if run.case["status"] != "best_found":
        return None
    return next(
        (message for message in run.own("warnings")["message"] if UNPROVEN in message), None
    )


def facts(run: ReportView) -> list[tuple[str, str]]:
    about = run.about
    versions = json.loads(about["package_versions"])
    return [
        ("Run", about["run_id"]),
        ("Command", f"pvmix {about['command']}"),
        ("Finished", f"{about['finished_at']:%Y-%m-%d %H:%M:%S} UTC"),
        ("Fingerprint of study, inputs and code", about["fingerprint"]),
        ("Computed with", ", ".join(f"{name} {version}" for name, version in versions.items())),
    ]


def inputs(run: ReportView) -> Grid:
    files = run.table("inputs").select("source", "sha256").unique(maintain_order=True)
    rows = [
        (short_source(source), sha256[:HASH_DIGITS_SHOWN])
        for source, sha256 in files.head(MOST_ROWS).rows()
    ]
    note = cut_note(len(rows), len(files), "the first", "inputs")
    return Grid(["Input", "SHA-256 begins"], rows, note=note)
