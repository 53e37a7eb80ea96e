"""When the values of PVGIS's typical year hold: some minutes after its whole-hour stamps."""

from dataclasses import replace

from ingest.weather.file import BEAM, WeatherFile
from ingest.weather.sun import fitted_place
from ingest.weather.typical import on_typical_year
from model.errors import InputError

# The scan minute over Europe and Africa.
_USUAL_MINUTES = 10
_EARLIEST_MINUTES, _LATEST_MINUTES = -35, 65
# Rounding swamps a weaker beam.
_BEAM_W_M2 = 200


def timed(file: WeatherFile, offset_hours: float | None, longitude: float | None) -> WeatherFile:
    """The file on the typical year, moved by its stated offset or else by the one that it shows.

    `longitude` serves if the file states none.
    """
    if offset_hours is not None:
        if not _EARLIEST_MINUTES <= 60 * offset_hours <= _LATEST_MINUTES:
            raise InputError(f"{file.name}: its irradiance time offset is impossible; remove it")
        return on_typical_year(file, round(60 * offset_hours))
    minutes, reason = _USUAL_MINUTES, "as is usual in Europe"
    longitude = file.place[1] if file.place else longitude
    if longitude is not None and (seen := _apparent_place(file)):
        # Values that hold after their stamps look like those of a place further east.
        shown = round(4 * ((seen[1] - longitude + 180) % 360 - 180))
        if _EARLIEST_MINUTES <= shown <= _LATEST_MINUTES:
            minutes, reason = shown, f"which fits its direct light at longitude {longitude:g}"
        place = round(seen[0], 1), round(seen[1] - minutes / 4, 1)
        file = replace(file, place=file.place or place, is_place_fitted=not file.place)
    warning = (
        f"{file.name}: states no irradiance time offset, so its values are taken to hold "
        f"{minutes} minutes after their UTC stamps, {reason}; to settle it, put a line such as "
        "`Irradiance Time Offset (h): 0.17` above the table, or download it again"
    )
    return on_typical_year(replace(file, warnings=(*file.warnings, warning)), minutes)


def _apparent_place(file: WeatherFile) -> tuple[float, float] | None:
    """Global less diffuse, over direct normal irradiance, is the sine of the sun's height."""
    if BEAM not in file.columns or "Gd(i)" not in file.columns:
        return None
    beam_w_m2 = file.columns[BEAM]
    level_beam_w_m2 = file.columns["G(i)"] - file.columns["Gd(i)"]
    is_clear = (beam_w_m2 > _BEAM_W_M2) & (level_beam_w_m2 > 0)
    sine = level_beam_w_m2[is_clear] / beam_w_m2[is_clear]
    return fitted_place(file.stamps.minute[is_clear], sine)
