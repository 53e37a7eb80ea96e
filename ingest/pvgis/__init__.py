"""The client of PVGIS's hourly API."""

from ingest.pvgis.client import PvgisError, download
from ingest.pvgis.request import Request, check_requests, power_requests, weather_request

__all__ = [
    "PvgisError",
    "Request",
    "check_requests",
    "download",
    "power_requests",
    "weather_request",
]
