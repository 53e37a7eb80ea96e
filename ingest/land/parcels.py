"""From a study's parcels and their files to the ground of each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from shapely import Geometry

from ingest.land.features import Feature, Layer, Repairs, tidy
from ingest.land.terrain import read_terrain
from ingest.limits import MOST_PARCEL_HA, MOST_PARCEL_KM, MOST_PARCEL_VERTICES, refuse_above
from ingest.sources import Source
from ingest.text import listing, nearest
from model.errors import InputError
from model.siting.frame import Frame
from model.siting.ground import M2_PER_HA, Ground, polygons
from model.study import Study
from model.study.land import Parcel

# The reason for the exclusions that a parcel's own file names as such.
MARKED = "marked in the file"
# Shapes that are closer than this are neighbours, with no setback between them.
SEAM_M = 0.02
# A wider gap, up to this, is probably a slip in drawing.
SLIP_M = 0.5
FAR_FROM_SITE_KM, MOST_REASONS = 20, 6


def grounds_of(
    study: Study, layer_of: Callable[[str], Layer], terrains: Mapping[str, Source]
) -> tuple[dict[str, Ground], list[str]]:
    """`layer_of` and `terrains` give the content of the files that the study names."""
    grounds, repairs, warnings = {}, Repairs(), list[str]()
    for name, parcel in study.limits.outlines.items():
        try:
            ground = ground_of(parcel, layer_of, repairs, warnings)
            if parcel.terrain:
                terrain = read_terrain(terrains[parcel.terrain], ground.frame, ground.outline)
                limits = {kind: it.max_slope for kind, it in study.tables.items()}
                ground.steep = {
                    k: terrain.too_steep(it) for k, it in limits.items() if it is not None
                }
                warnings += terrain.warnings
        except InputError as error:
            raise InputError(f"limits.parcels.{name}: {error}") from None
        site = Frame(study.site.longitude, study.site.latitude)
        if (away_km := ground.frame.distance_m(site) / 1000) > FAR_FROM_SITE_KM:
            warnings.append(
                f"limits.parcels.{name} lies {away_km:,.0f} km from the site, at latitude "
                f"{ground.frame.latitude:.4f} and longitude {ground.frame.longitude:.4f}; the "
                "sun and the weather are still the site's"
            )
        grounds[name] = ground
    _refuse_overlaps(grounds)
    return grounds, list(dict.fromkeys(warnings + repairs.warnings))


def ground_of(
    parcel: Parcel, layer_of: Callable[[str], Layer], repairs: Repairs, warnings: list[str]
) -> Ground:
    """Without its terrain."""
    layer = layer_of(parcel.file or "")
    listed = {
        reason: _named(layer_of(entry.file) if entry.file else layer, entry.feature)
        for reason, entry in parcel.exclusions.items()
    }
    barred = {id(feature) for features in listed.values() for feature in features}
    if parcel.feature:
        land = _named(layer, parcel.feature)
        # A folder may hold a parcel with its exclusions.
        land = [it for it in land if it.name in map(tidy, parcel.feature) or not it.is_exclusion]
    else:
        land = [it for it in layer.features if not it.is_exclusion]
    own = {id(feature) for feature in land} | barred
    land = enclosing(layer, [it for it in land if id(it) not in barred], repairs)
    marked = [it for it in layer.features if it.is_exclusion and id(it) not in own]
    frame, outline = outline_of(layer, land, repairs, warnings)
    exclusions = {
        reason: near(layer.name, features, frame, outline, 0.0, repairs)
        for reason, features in _by_reason(marked, parcel).items()
    }
    warnings += layer.warnings
    for reason, shape in exclusions.items() if marked and not parcel.feature else ():
        if shape.is_empty:
            warnings.append(
                f"{layer.name}: {reason} is taken for an exclusion, yet lies outside the parcel; "
                "if it is land, list the parcel's shapes under `feature`"
            )
    for reason, entry in parcel.exclusions.items():
        other = layer_of(entry.file) if entry.file else layer
        warnings += other.warnings
        if not (entry.buffer_m or all(it.areas for it in listed[reason])):
            raise InputError(f"exclusions.{reason}: has lines or points; give it a buffer_m")
        exclusions[reason] = near(
            other.name, listed[reason], frame, outline, entry.buffer_m, repairs
        )
        if exclusions[reason].is_empty:
            warnings.append(f"{other.name}: the exclusion {reason} lies outside the parcel")
    kept = {reason: shape for reason, shape in exclusions.items() if not shape.is_empty}
    return Ground(frame, outline, kept, {}, parcel.setback_m, parcel.roads)


def _by_reason(marked: list[Feature], parcel: Parcel) -> dict[str, list[Feature]]:
    """By their names without a serial number, if those are few and not the study's."""
    groups: dict[str, list[Feature]] = {}
    for feature in marked:
        groups.setdefault(feature.name.rstrip("0123456789 _-#") or MARKED, []).append(feature)
    is_clear = len(groups) <= MOST_REASONS and not groups.keys() & parcel.exclusions.keys()
    return groups if is_clear else {MARKED: marked}


def _named(layer: Layer, names: Sequence[str] | None) -> list[Feature]:
    """By their own names, or else by that of their folder or layer."""
    found: dict[int, Feature] = {}
    for name in map(tidy, names or ()):
        own = [it for it in layer.features if it.name == name]
        if not (own := own or [it for it in layer.features if name in it.labels]):
            known = list(dict.fromkeys(it.name for it in layer.features))
            similar = nearest(name, known)
            fix = f"did you mean {similar}?" if similar else f"it has {listing(known)}"
            raise InputError(f"{layer.name}: has no feature {name}; {fix}")
        found |= {id(feature): feature for feature in own}
    return list(found.values()) if names else layer.features


def enclosing(layer: Layer, features: list[Feature], repairs: Repairs) -> list[Feature]:
    """Those that have an area. Failing that, closed paths, as CAD exports them."""
    if found := [feature for feature in features if feature.areas]:
        return found
    for feature in features:
        if rings := [[line] for line in feature.lines if _is_closed(line)]:
            repairs.note(layer.name, "a closed path is taken as an outline", feature.name)
            found.append(replace(feature, areas=rings, lines=[]))
    if not found:
        raise InputError(
            f"{layer.name}: has only lines, points, and shapes that their name or folder marks as "
            "exclusions; draw the parcel as a polygon, or name it with `feature`"
        )
    return found


def _is_closed(line: np.ndarray) -> bool:
    if len(line) < 4:
        return False
    metres = Frame.around(line).to_metres(line)
    return bool(np.hypot(*(metres[0] - metres[-1])) < 0.02 * np.hypot(*np.ptp(metres, axis=0)))


def outline_of(
    layer: Layer, land: list[Feature], repairs: Repairs, warnings: list[str]
) -> tuple[Frame, Geometry]:
    points = np.concatenate([feature.points for feature in land])
    refuse_above(layer.name, len(points), MOST_PARCEL_VERTICES, "vertices in one parcel")
    frame, names = Frame.around(points), list(dict.fromkeys(feature.name for feature in land))
    if np.ptp(frame.to_metres(points), axis=0).max() > 1000 * MOST_PARCEL_KM:
        fix = f"choose among {listing(names)} with `feature`" if names[1:] else "check its points"
        raise InputError(f"{layer.name}: the parcel is over {MOST_PARCEL_KM} km across; {fix}")
    shapes = [repairs.area(layer.name, feature, frame) for feature in land]
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    for small, large in zip(inner, outer, strict=True):
        if shapes[small].area < shapes[large].area:
            warnings.append(
                f"{layer.name}: {land[small].name} lies within {land[large].name}, and counts as "
                "land; to keep it free, list it under the parcel's `exclusions`"
            )
            break
    outline = polygons(shapely.union_all(shapes))
    refuse_above(layer.name, int(outline.area / M2_PER_HA), MOST_PARCEL_HA, "ha in one parcel")
    refuse_above(layer.name, int(outline.length / 1000), 40 * MOST_PARCEL_KM, "km of edges")
    if outline.area < 1:
        raise InputError(f"{layer.name}: {listing(names)} encloses no land; draw it again")
    if sum(len(feature.areas) for feature in land) > 1:
        closed = outline.buffer(SEAM_M, join_style="mitre").buffer(-SEAM_M, join_style="mitre")
        outline = polygons(closed)
        if _share_an_edge(list(outline.geoms)):
            warnings.append(
                f"{layer.name}: parts of {listing(names, 3)} are under {SLIP_M:g} m apart, and "
                "get a setback on both sides; if they are neighbours, snap their edges together"
            )
    return frame, outline


def _share_an_edge(parts: list[Geometry]) -> bool:
    """Whether two run side by side for some metres, rather than meet at a corner."""
    grown = shapely.buffer(parts, SLIP_M / 2, join_style="bevel")
    return bool(shapely.area(grown).sum() - shapely.union_all(grown).area > 10 * SLIP_M)


def near(
    file: str,
    features: list[Feature],
    frame: Frame,
    outline: Geometry,
    buffer_m: float,
    repairs: Repairs,
) -> Geometry:
    """What these features cover of the outline."""
    reach_m = np.hypot(*abs(np.reshape(outline.bounds, (2, 2))).max(axis=0)) + buffer_m
    close = [it for it in features if frame.distance_m(it.frame) <= reach_m + it.reach_m]
    for feature in close:
        if not (feature.areas or buffer_m):
            what = "an exclusion has no area; list it under `exclusions` with a buffer_m"
            repairs.note(file, what, feature.name)
    shapes = [repairs.buffered(file, feature, frame, buffer_m) for feature in close]
    return polygons(polygons(shapely.union_all(shapes)) & outline)


def _shared_ha(grounds: Mapping[str, Ground]) -> Iterator[tuple[str, str, float]]:
    for (name, one), (other_name, other) in combinations(grounds.items(), 2):
        if one.frame.distance_m(other.frame) < 2000 * MOST_PARCEL_KM:
            degrees = shapely.transform(other.net, other.frame.to_degrees)
            moved = shapely.make_valid(shapely.transform(degrees, one.frame.to_metres))
            # Where neighbours overlap by less than their setbacks, no tables can collide.
            margin_m = max((one.setback_m + other.setback_m) / 2, SEAM_M)
            if not (shared := one.net & moved).buffer(-margin_m).is_empty:
                yield name, other_name, shared.area / M2_PER_HA


def _refuse_overlaps(grounds: Mapping[str, Ground]) -> None:
    for name, other, shared_ha in _shared_ha(grounds):
        raise InputError(
            f"limits.parcels: {name} and {other} share {shared_ha:,.4g} ha, which would be built "
            "twice; give each its own `feature`, or list one under the other's `exclusions`"
        )
