"""Which limits conflict, when no design meets them all."""

from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from model.study import Study

Path = tuple[str, ...]


def _limits(study: Study) -> Iterator[tuple[Path, Any]]:
    """Each limit that can take part in a conflict, with the value that lifts it."""
    for key in (
        "area_ha",
        "max_configurations",
        "max_capex",
        "min_irr",
        "min_yearly_mwh",
        "max_kw",
    ):
        yield ("limits", key), None
    yield ("limits", "parcels"), {}
    yield ("limits", "min_block_mw"), 0.0
    yield ("limits", "min_kw"), 0.0
    if study.battery:
        yield from ((("battery", key), None) for key in ("mw", "mwh", "max_mw"))
    for name in study.configurations:
        yield ("configurations", name, "min_mw"), 0.0
        yield ("configurations", name, "max_mw"), None
        yield ("configurations", name, "area_m2"), None
    for name in study.wind:
        yield ("wind", name, "min_mw"), 0.0
        yield ("wind", name, "max_mw"), None


def _value(study: Study, path: Path) -> Any:
    def step(node: Any, key: str) -> Any:
        return node[key] if isinstance(node, dict) else getattr(node, key)

    return reduce(step, path, study)


def explain(study: Study, is_feasible: Callable[[Study], bool]) -> str:
    """Lift each limit in turn, for good if the rest still conflict. Those left are all needed."""
    needed = []
    for path, lifted in _limits(study):
        value = _value(study, path)
        if value == lifted:
            continue
        without = study.changed(*path, to=lifted)
        if is_feasible(without):
            needed.append(
                ".".join(path) + (f" ({value:,.10g})" if isinstance(value, int | float) else "")
            )
        else:
            study = without
    if not needed:
        return "the study is infeasible: its objective needs a plant, and none can be built"
    if len(needed) == 1:
        return f"the study is infeasible: no design meets {needed[0]}; relax it"
    return f"the study is infeasible: {' and '.join(needed)} conflict; relax one of them"
