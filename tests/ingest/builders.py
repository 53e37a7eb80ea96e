"""Small studies and files for the tests of the readers."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from ingest.sources import Source
from ingest.study import load_cases

MADRID = ZoneInfo("Europe/Madrid")
STUDY = {
    "site": {"latitude": 37.32, "longitude": -3.071, "timezone": "Europe/Madrid"},
    "resource": {"pvgis": {"first_year": 2023, "last_year": 2023}},
    "prices": {"central": {"file": "prices.csv"}},
    "configurations": {"south": {"structure": "fixed", "tilt_deg": 30}},
    "costs": {"capex": {"tranches": [{"per_mw": 500_000}]}},
    "finance": {"first_year": 2023, "lifetime_years": 1, "discount_rate": 0.07},
}


def study_with(overrides=None):
    return load_cases(STUDY, overrides or {})[0].study


def source(text, name="file.csv"):
    return Source(name, text if isinstance(text, bytes) else text.encode())


def local_year(year, zone=MADRID, step_minutes=60):
    """The start of each interval of a local year, on the local clock."""
    start, end = (datetime(y, 1, 1, tzinfo=zone).astimezone(UTC) for y in (year, year + 1))
    step = timedelta(minutes=step_minutes)
    return [(start + step * count).astimezone(zone) for count in range((end - start) // step)]


def slot(month, day, hour):
    """The hourly slot of a UTC time, counted in a leap year."""
    return (datetime(2000, month, day, hour) - datetime(2000, 1, 1)) // timedelta(hours=1)
