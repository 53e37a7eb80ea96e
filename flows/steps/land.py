"""Land: from outlines, exclusions and terrain to each parcel's curated shapes."""

from functools import cache

from flows.provenance import fingerprint
from flows.steps.raw import Series, archive_files, sources_of
from ingest.land.files import land_paths, read_layer
from model.errors import InputError
from model.study import Study
from publish.lake.lake import Lake


def depends_on(study: Study) -> tuple[object, ...]:
    slopes = {structure: table.max_slope for structure, table in study.tables.items()}
    return "land", study.limits.outlines, slopes, study.site.latitude, study.site.longitude


def build_land(study: Study, lake_root: str) -> Series | None:
    if not study.limits.outlines:
        return None
    from ingest.land.parcels import grounds_of
    from publish.tables import grounds

    lake, shapes, heights = Lake(lake_root), {}, {}
    for name, parcel in study.limits.outlines.items():
        try:
            for file in filter(
                None, (parcel.file, *(it.file for it in parcel.exclusions.values()))
            ):
                shapes[file] = archive_files(lake, land_paths(file))
            if parcel.terrain:
                heights[parcel.terrain] = archive_files(lake, [parcel.terrain])
                if len(heights[parcel.terrain]) > 1:
                    raise InputError("terrain names several files; merge them into one")
        except InputError as error:
            raise InputError(f"limits.parcels.{name}: {error}") from None
    files = list(dict.fromkeys(it for own in (*shapes.values(), *heights.values()) for it in own))
    dataset = fingerprint(depends_on(study), files)
    if not lake.has_curated("land_shapes", dataset):
        terrains = {file: sources_of(lake, own)[0] for file, own in heights.items()}
        layer_of = cache(lambda file: read_layer(sources_of(lake, shapes[file])))
        grounds.write_grounds(lake, dataset, *grounds_of(study, layer_of, terrains))
    _, notes = lake.read_curated("land_shapes", dataset, ["dataset"])
    return Series(dataset=dataset, files=files, warnings=notes["warnings"])
