"""Export limit: from a file or the study's tables to one curated share over the plant's life."""

from flows.provenance import fingerprint
from flows.steps.raw import Series, archive_files, sources_of
from model.errors import InputError
from model.study import Study
from publish.lake.lake import Lake
from publish.tables import curated


def depends_on(study: Study) -> tuple[object, ...]:
    intervals = study.finance.years, study.step_minutes, study.phase_minutes
    return study.limits.export, study.site.timezone, intervals


def build_export_limit(study: Study, lake_root: str) -> Series | None:
    if (entry := study.limits.export) is None:
        return None
    from ingest.export_limit import export_share

    lake = Lake(lake_root)
    try:
        files = archive_files(lake, entry.patterns) if entry.patterns else []
        dataset = fingerprint(depends_on(study), files)
        if not lake.has_curated("export_limit", dataset):
            share, warnings = export_share(sources_of(lake, files), entry, study)
            notes = {"years": study.finance.years, "step_minutes": study.step_minutes}
            more = {"phase_minutes": study.phase_minutes, "warnings": warnings}
            curated.write_export_limit(lake, dataset, share, notes | more)
    except InputError as error:
        raise InputError(f"limits.export: {error}") from None
    _, stored = lake.read_curated("export_limit", dataset, ["dataset"])
    return Series(dataset=dataset, files=files, warnings=stored["warnings"])
