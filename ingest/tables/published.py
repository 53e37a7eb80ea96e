"""The stamps of prices and load: by the options, the file's own evidence and its publisher."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ingest.tables.publishers import Publisher
from ingest.tables.stamps import Stamps, read_stamps
from ingest.tables.table import Table
from ingest.tables.zones import has_summer_time
from model.errors import InputError
from model.study.series import Reading


def published_stamps(
    table: Table, publisher: Publisher, reading: Reading, site_zone: str | None
) -> Stamps:
    zone = reading.timezone or publisher.zone or site_zone
    # People name the zone that they live in, and such a market does not follow it.
    is_overruled = keeps_market_clock(publisher, reading.timezone) and reading.clock != "wall"

    def read(date_order: str | None) -> Stamps:
        return read_stamps(
            table,
            publisher.zone if is_overruled else zone,
            date_order,
            reading.stamps,
            reading.clock,
            habit=publisher.ends,
            is_lenient=True,
        )

    stamps = read(reading.date_order) if reading.date_order else _in_any_order(read, publisher)
    if not is_overruled or stamps.zone != publisher.zone:
        return stamps
    warning = (
        f"{table.name}: {publisher.name} keeps UTC{stamps.offset_minutes[0] // 60:+} all year, so "
        f"it is not read in {zone}; remove `timezone`, or set `clock: wall` if it was converted"
    )
    return replace(stamps, warnings=(*stamps.warnings, warning))


def _in_any_order(read: Callable[[str | None], Stamps], publisher: Publisher) -> Stamps:
    try:
        return read(publisher.date_order)
    except InputError:
        # A spreadsheet may have saved the dates in its own order.
        if publisher.date_order:
            with suppress(InputError):
                return read(None)
        raise


def keeps_market_clock(publisher: Publisher, zone: str | None) -> bool:
    """Whether the publisher is known to ignore the summer time that `zone` has."""
    return (publisher.zone or "").startswith("Etc/") and zone is not None and has_summer_time(zone)
