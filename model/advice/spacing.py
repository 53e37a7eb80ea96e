"""Rows that take land as if they stood close together, and get light as if they stood alone."""

from collections.abc import Callable

from model.resource.candidates import SUNLIT_HA_PER_MW
from model.study import Study
from model.study.plant import Configuration

# Below the first, rows hardly shade each other. Above the second, the modules are one surface.
SPARSE_COVER, SOLID_COVER = 0.1, 0.95
FLAT_DEG = 5
MOST_NAMED = 5


def unshaded_rows(study: Study, is_computed: Callable[[Study, Configuration], bool]) -> list[str]:
    """The warning, for the configurations whose power is computed from weather."""
    covers = []
    for name, entry in sorted(study.configurations.items()):
        is_unshaded = entry.gcr is None and is_computed(study, entry) and _has_rows(entry)
        if is_unshaded and entry.area_ha_per_mw and entry.max_mw != 0:
            rows_ha = entry.area_ha_per_mw / (1 + study.site.land_overhead)
            cover = SUNLIT_HA_PER_MW / entry.module_efficiency / rows_ha
            covers += [f"{cover:.2f} for {name}"] * (SPARSE_COVER <= cover <= SOLID_COVER)
    if not covers:
        return []
    more = f" and {len(covers) - MOST_NAMED} more" * (len(covers) > MOST_NAMED)
    return [
        "configurations: rows with area_ha_per_mw and no gcr never shade each other, so their "
        "yield is too high. Add gcr, with `backtracking: true` on a single_axis; their land "
        f"implies at least {', '.join(covers[:MOST_NAMED])}{more}"
    ]


def _has_rows(entry: Configuration) -> bool:
    """Whether the modules can shade each other in a way that `gcr` models."""
    steepest_deg = max(tilt or 0 for tilt in entry.values("tilt_deg"))
    if entry.structure == "single_axis":
        return steepest_deg == 0
    return entry.structure == "dual_axis" or steepest_deg > FLAT_DEG
