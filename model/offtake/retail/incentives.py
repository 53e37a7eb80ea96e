"""A support scheme's size bands, and what it pays for energy."""

from collections.abc import Iterator, Mapping

import numpy as np

from model.calendar import Floats
from model.offtake.retail.bill import Metered
from model.plant.limits import size_range_kw
from model.study import Study
from model.study.base import Section
from model.study.incentives import Band, Incentives, Stream, plain

# A size that went from kW to MW and back must stay in its band.
EDGE_KW = 1e-9
# Nor may rounding cost a certificate that is earned exactly.
CERTIFICATE_SLACK = 1e-9


def _banded(node: object, *path: str) -> Iterator[tuple[tuple[str, ...], tuple[Band, ...]]]:
    if isinstance(node, Stream) and node.blend:
        return
    if isinstance(node, tuple) and isinstance(node[0], Band):
        yield path, node
    elif isinstance(node, Section | dict):
        for key, child in dict(node).items():
            yield from _banded(child, *path, key)


def band_edges_kw(incentives: Incentives | None) -> list[float]:
    """Every size at which some value jumps, rising. An edge belongs to the band below it."""
    return sorted({b.up_to_kw for _, bands in _banded(incentives) for b in bands if b.up_to_kw})


def in_band(study: Study, size_kw: float) -> Study:
    """The study with each banded value replaced by its number for a plant of this size."""
    for path, bands in _banded(study.incentives, "incentives"):
        value = next(b.value for b in bands if size_kw <= (b.up_to_kw or np.inf) + EDGE_KW)
        study = study.changed(*path, to=value)
    for name, stream in study.incentives.streams.items() if study.incentives else ():
        if stream.blend and not _blends_within(stream, study):
            flat = stream.model_copy(update={"per_mwh": _blended(stream, 0.0), "blend": False})
            study = study.changed("incentives", "streams", name, to=flat)
    return study


def _blends_within(stream: Stream, study: Study) -> bool:
    """Whether the plant may outgrow the first of the bands that it blends."""
    bands = stream.per_mwh if isinstance(stream.per_mwh, tuple) and stream.blend else None
    return bool(bands and size_range_kw(study)[1] > (bands[0].up_to_kw or np.inf))


def _blended(stream: Stream, size_kw: float) -> float:
    """Its rate: each band's value for the share of the plant that falls in that band."""
    if not isinstance(stream.per_mwh, tuple):
        return stream.per_mwh
    size_kw = max(size_kw, EDGE_KW)
    tops_kw = [min(band.up_to_kw or np.inf, size_kw) for band in stream.per_mwh]
    return float(np.diff(tops_kw, prepend=0.0) @ [band.value for band in stream.per_mwh]) / size_kw


def _factors(stream: Stream, years: int) -> Floats:
    factors = np.zeros(years)
    if isinstance(stream.factor, tuple):
        factors[: len(stream.factor)] = stream.factor[:years]
    else:
        factors[:] = stream.factor
    factors[stream.years or years :] = 0
    return factors


def _rates(stream: Stream, years: int, size_kw: float = 0.0) -> Floats:
    rate = _blended(stream, size_kw) if stream.blend else plain(stream.per_mwh)
    share = stream.escalating_share
    return rate * (1 - share) + rate * share * (1 + stream.escalation) ** np.arange(years)


def _yearly_mwh(stream: Stream, monthly: Metered) -> Floats:
    if stream.energy == "exchanged":
        return np.minimum(monthly.exported_mwh, monthly.imported_mwh).sum(axis=1)
    return getattr(monthly, f"{stream.energy}_mwh").sum(axis=1)


def stream_income(stream: Stream, monthly: Metered, size_kw: float = 0.0) -> Floats:
    """What it pays in each year, for MWh by [year, month]."""
    years = len(monthly.exported_mwh)
    units = _factors(stream, years) * _yearly_mwh(stream, monthly)
    if stream.whole_certificates:
        units = np.diff(np.floor(units.cumsum() + CERTIFICATE_SLACK), prepend=0.0)
    return units * _rates(stream, years, size_kw)


def why_not_linear(study: Study) -> str | None:
    """What keeps the scheme's worth, within a band, from being linear in energy and sizes."""
    if not (incentives := study.incentives):
        return None
    for name, stream in incentives.streams.items():
        if _blends_within(stream, study):
            return f"incentives.streams.{name} blends its rates by the plant's size"
        if stream.whole_certificates:
            return f"incentives.streams.{name} pays only for whole certificates"
        if stream.energy == "exchanged":
            return f"incentives.streams.{name} pays for the lesser of export and import"
    for name, grant in incentives.grants.items():
        if grant.max_capex and grant.capex_share:
            return f"incentives.grants.{name} is capped"
    if any(tax.rate for tax in incentives.taxes.values()):
        return "incentives.taxes fall on only a part of the income"
    return None


def premiums(streams: Mapping[str, Stream], years: int) -> tuple[Floats, Floats]:
    """What the streams pay for a MWh used on site and for one exported, by [year, 1].

    This is exact where `why_not_linear` finds nothing. Otherwise it only guides a search.
    """
    on_used, on_sold = np.zeros((2, years))
    for stream in streams.values():
        rate = _factors(stream, years) * _rates(stream, years)
        if stream.energy in ("generated", "self_used"):
            on_used += rate
        if stream.energy != "self_used":
            on_sold += rate
    return on_used[:, None], on_sold[:, None]
