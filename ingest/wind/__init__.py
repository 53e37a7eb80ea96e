"""A wind farm's output, from a profile or from speeds and a power curve."""

from ingest.wind.describe import describe_wind, is_wind
from ingest.wind.farm import Farm, read_farm
from ingest.wind.turbine import curve_path

__all__ = ["Farm", "curve_path", "describe_wind", "is_wind", "read_farm"]
