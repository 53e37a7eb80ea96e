"""The client of PVGIS's hourly API."""

from ingest.pvgis.client import PvgisError, download
from ingest.pvgis.request import Request, power_requests, weather_request

__all__ = ["PvgisError", "Request", "download", "power_requests", "weather_request"]
