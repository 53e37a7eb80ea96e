"""Typical years, whose months come from different years."""

from dataclasses import replace

from ingest.tables.stamps import Stamps
from ingest.tables.zones import new_year_minute
from ingest.weather.file import WeatherFile
from model.calendar import LEAP_DAY, slot_of
from model.resource.records import TYPICAL_YEAR


def on_typical_year(file: WeatherFile, later_minutes: int = 0) -> WeatherFile:
    """The file by month, day and time on its own clock, and with no 29 February.

    Its values hold `later_minutes` after their stamps.
    """
    offset = file.stamps.offset_minutes
    minute = slot_of((file.stamps.minute + offset).astype("datetime64[m]"), 1)
    keep = minute // 1440 != LEAP_DAY
    warnings = file.warnings
    if not keep.all():
        warnings += (f"{file.name}: is a typical year, so its 29 February is left out",)
    minute = new_year_minute(TYPICAL_YEAR) + minute - 1440 * (minute >= LEAP_DAY * 1440)
    return replace(
        file,
        table=file.table.rows(keep),
        stamps=Stamps((minute + later_minutes - offset)[keep], offset[keep]),
        columns={name: values[keep] for name, values in file.columns.items()},
        is_typical=True,
        warnings=warnings,
    )
