"""Records of weather and of power, from files and downloads."""

from ingest.weather.describe import describe_weather
from ingest.weather.horizontal import read_weather
from ingest.weather.power import read_power
from ingest.weather.profile_table import read_profile_table
from ingest.weather.recognise import is_weather

__all__ = ["describe_weather", "is_weather", "read_power", "read_profile_table", "read_weather"]
