"""Telling the formats of weather and power apart, by content."""

from ingest.sources import Source
from ingest.tables import Table
from ingest.weather import epw, pvgis_file, pvsyst, tmy3
from ingest.weather.file import Given, WeatherFile
from ingest.weather.open_meteo import any_table, is_open_meteo


def read_file(source: Source, given: Given | None = None) -> WeatherFile:
    """One unpacked file."""
    given = given or Given()
    if pvgis_file.is_json(source) and not is_open_meteo(source):
        return pvgis_file.from_json(source, given.longitude)
    if epw.is_epw(source):
        return epw.read_epw(source)
    return of_table(any_table(source), given)


def of_table(table: Table, given: Given) -> WeatherFile:
    if tmy3.is_tmy3(table):
        return tmy3.read_tmy3(table)
    if pvsyst.is_pvsyst(table):
        return pvsyst.read_pvsyst(table, given.zone)
    if not pvgis_file.is_pvgis(table):
        # Imported late, so that a study with other formats does not wait for it.
        from ingest.weather import plain

        if plain.is_plain(table):
            return plain.read_plain(table, given)
    return pvgis_file.from_table(table, given.longitude)


def has_fixed_layout(table: Table) -> bool:
    return tmy3.is_tmy3(table) or pvsyst.is_pvsyst(table) or pvgis_file.is_pvgis(table)
