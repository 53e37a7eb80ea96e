"""Load: from a site's files to one curated year."""

from flows.provenance import fingerprint
from flows.steps.raw import Series, archive_files, sources_of
from model.errors import InputError
from model.plant.load import Demand
from model.study import Study
from publish.lake.lake import Lake


def depends_on(study: Study) -> tuple[object, ...]:
    intervals = study.step_minutes, study.phase_minutes
    return study.load, study.site.timezone, intervals, study.finance.first_year


def build_load(study: Study, lake_root: str) -> Series | None:
    if study.load is None or study.load.monthly_kwh:
        return None
    from ingest.alignment import straddle_warnings
    from ingest.load import read_load
    from ingest.load.shapes import shaped_load
    from ingest.load.year import load_year

    lake, zone = Lake(lake_root), study.site.timezone
    try:
        files = archive_files(lake, study.load.patterns) if study.load.patterns else []
        dataset = fingerprint(depends_on(study), files)
        if not lake.has_curated("load", dataset):
            if files:
                series = read_load(sources_of(lake, files), study.load, zone)
            else:
                series = shaped_load(study.load, zone or "UTC", study.finance.first_year)
            year = load_year(
                series, zone or study.load.timezone, study.step_minutes, study.phase_minutes
            )
            warnings = series.warnings + straddle_warnings(
                series.name, series.start, series.end, study
            )
            if files and (finest := int((series.end - series.start).min())) < study.step_minutes:
                warnings.append(f"the load's {finest}-minute steps are averaged; see step_minutes")
            lake.write_curated("load", dataset, year, warnings)
    except InputError as error:
        raise InputError(f"load: {error}") from None
    return Series(dataset=dataset, files=files, warnings=lake.read_curated("load", dataset)[1])


def read_demand(lake: Lake, study: Study, series: Series | None) -> Demand | None:
    if study.load and study.load.monthly_kwh:
        return Demand.monthly(
            study.load.monthly_kwh, study.load.daytime_share or 0.0, study.step_minutes
        )
    if series is None:
        return None
    year, _ = lake.read_curated("load", series.dataset)
    time, offset, kwh = (year[name].to_numpy() for name in ("time", "offset_minutes", "load_kwh"))
    return Demand.metered(time.astype("datetime64[m]"), offset, kwh / 1000, study.step_minutes)
