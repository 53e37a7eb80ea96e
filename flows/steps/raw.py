"""Ingest: bring files and downloads into the lake as they arrived."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from pydantic import BaseModel

from ingest.sources import Source, read_sources
from model.resource.candidates import candidates_of
from model.study import Study
from publish.lake.lake import Lake

if TYPE_CHECKING:
    from ingest.pvgis import Request


class RawFile(BaseModel, frozen=True):
    name: str
    key: str

    @property
    def sha256(self) -> str:
        return PurePosixPath(self.key).stem


class Series(BaseModel):
    """Curated prices, a load, a wind farm's output, an export limit or land."""

    dataset: str
    files: list[RawFile]
    warnings: list[str]
    # The dataset of `market_curves` that the prices were cleared from, if any.
    curves: str | None = None


class RawResource(BaseModel):
    """The study's weather or power."""

    weather: list[RawFile] = []
    table: list[RawFile] = []
    # For each candidate with power of its own: the files of each of its faces.
    power: dict[str, list[list[RawFile]]] = {}
    horizon: list[RawFile] = []

    @property
    def files(self) -> list[RawFile]:
        own = [file for faces in self.power.values() for face in faces for file in face]
        return [*self.weather, *self.table, *own, *self.horizon]


def ingest_resource(study: Study, lake_root: str) -> RawResource:
    lake, resource = Lake(lake_root), study.resource
    raw, others = RawResource(), []
    for candidate in candidates_of(study):
        if own := study.configurations[candidate.configuration].profile_files:
            raw.power[candidate.name] = [archive_files(lake, own)]
        else:
            others.append(candidate)
    if not others:
        return raw
    if resource.profiles:
        raw.table = archive_files(lake, [resource.profiles])
    elif resource.weather_files:
        raw.weather = archive_files(lake, resource.weather_files)
    elif resource.pvgis:
        from ingest import pvgis

        if resource.pvgis.per_configuration:
            for candidate in others:
                requests = pvgis.power_requests(study, candidate.layout)
                raw.power[candidate.name] = [[_download(lake, request)] for request in requests]
        else:
            raw.weather = [_download(lake, pvgis.weather_request(study))]
    if raw.weather and study.horizon and study.horizon.file:
        raw.horizon = archive_files(lake, [study.horizon.file])
    return raw


def archive_files(lake: Lake, patterns: Sequence[str]) -> list[RawFile]:
    sources = read_sources(patterns)
    return [RawFile(name=s.name, key=lake.archive(s.name, s.data)) for s in sources]


def sources_of(lake: Lake, files: Sequence[RawFile]) -> list[Source]:
    return [Source(file.name, lake.store.read(file.key)) for file in files]


def _download(lake: Lake, request: "Request") -> RawFile:
    from ingest.pvgis import download

    url = request.url
    key = lake.downloaded(url) or lake.archive_download(url, download(request).data)
    return RawFile(name=url, key=key)
