"""What deserves a second look, and where the numbers came from."""

import json

import polars as pl

from publish import formatting
from publish.report.grid import MOST_ROWS, Grid, cut_note
from publish.report.study_keys import short_source
from publish.report.view import ReportView

HASH_DIGITS_SHOWN = 16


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


def facts(run: ReportView) -> list[tuple[str, str]]:
    about = run.about
    versions = json.loads(about["package_versions"])
    proof = formatting.proof(run.case)
    return [
        ("Run", about["run_id"]),
        *([("Search", proof)] if proof else []),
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
