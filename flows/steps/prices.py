"""Prices: from files or a curve to one curated series per entry, over the plant's life."""

from pydantic import BaseModel

from flows import progress
from flows.provenance import fingerprint
from flows.steps.raw import RawFile, archive_files, sources_of
from ingest.prices import life_prices
from model.errors import InputError
from model.study import Study
from model.study.series import Prices
from publish import curated
from publish.lake import Lake


class PriceSeries(BaseModel):
    dataset: str
    files: list[RawFile]
    warnings: list[str]


def _series_part(entry: Prices) -> Prices:
    """The entry less what is applied later, so that a sweep of those shares one series."""
    return entry.model_copy(update={"factor": 1.0, "weight": 1.0, "weather_year": None})


def _setting(study: Study) -> tuple[object, ...]:
    return study.site, study.currency, study.finance.years, study.step_minutes


def depends_on(study: Study) -> tuple[object, ...]:
    """All of a study that its price series depend on."""
    return _setting(study), {name: _series_part(entry) for name, entry in study.prices.items()}


def build_prices(study: Study, lake_root: str) -> dict[str, PriceSeries]:
    lake, built = Lake(lake_root), {}
    for name in progress.track(list(study.prices), "Prices"):
        try:
            built[name] = _build(study, _series_part(study.prices[name]), lake)
        except InputError as error:
            raise InputError(f"prices.{name}: {error}") from None
    return built


def _build(study: Study, entry: Prices, lake: Lake) -> PriceSeries:
    files = archive_files(lake, entry.patterns) if entry.patterns else []
    dataset = fingerprint(_setting(study), entry, files)
    if lake.has_curated("prices", dataset):
        warnings = lake.read_curated("prices", dataset, ["dataset"])[1]["warnings"]
    else:
        price, warnings = life_prices(entry, sources_of(lake, files), study)
        notes = {"years": study.finance.years, "step_minutes": study.step_minutes}
        curated.write_prices(lake, dataset, price, notes | {"warnings": warnings})
    return PriceSeries(dataset=dataset, files=files, warnings=warnings)
