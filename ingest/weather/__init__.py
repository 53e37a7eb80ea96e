"""Records of weather and of power, from files and downloads."""

from ingest.weather.horizontal import read_weather
from ingest.weather.power import read_power
from ingest.weather.profile_table import read_profile_table

__all__ = ["read_power", "read_profile_table", "read_weather"]
