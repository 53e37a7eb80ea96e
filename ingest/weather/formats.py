"""Telling the formats of weather and power apart, by content."""

from ingest.sources import Source
from ingest.tables import Table, read_table
from ingest.weather import epw, pvgis_file, pvsyst, tmy3
from ingest.weather.file import WeatherFile


def read_file(
    source: Source, zone: str | None = None, longitude: float | None = None
) -> WeatherFile:
    """One unpacked file. The site's zone and longitude serve where its format states none."""
    if pvgis_file.is_json(source):
        return pvgis_file.from_json(source, longitude)
    if epw.is_epw(source):
        return epw.read_epw(source)
    table = read_table(source)
    if tmy3.is_tmy3(table):
        return tmy3.read_tmy3(table)
    if pvsyst.is_pvsyst(table):
        return pvsyst.read_pvsyst(table, zone)
    if not pvgis_file.is_pvgis(table) and _is_plain(table):
        from ingest.weather.plain import read_plain

        return read_plain(table, zone)
    return pvgis_file.from_table(table, longitude)


def has_known_format(table: Table) -> bool:
    tests = (tmy3.is_tmy3, pvsyst.is_pvsyst, pvgis_file.is_pvgis, _is_plain)
    return any(test(table) for test in tests)


def _is_plain(table: Table) -> bool:
    # Imported late, so that a study with other formats does not wait for it.
    from ingest.weather import titles

    return bool(titles.titled(table, titles.GLOBAL))
