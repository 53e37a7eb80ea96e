"""Downloading, with retries. Nothing is returned that has not been read and found whole."""

import json
import os
import time
from importlib.metadata import PackageNotFoundError, version

import numpy as np
import requests

from ingest.pvgis.request import Request
from ingest.sources import Source
from ingest.tables.series import joined
from ingest.tables.zones import new_year_minute, year_of
from ingest.weather.formats import read_file
from model.errors import InputError

ATTEMPTS = 5
_LONGEST_WAIT_SECONDS = 120


class PvgisError(RuntimeError):
    """PVGIS gave no usable answer."""


class _PassingFaultError(Exception):
    """A failure that may not happen again."""

    def __init__(self, reason: str, wait_seconds: float = 0) -> None:
        super().__init__(reason)
        self.wait_seconds = wait_seconds


def download(request: Request) -> Source:
    backoff_seconds = _seconds("PVMIX_PVGIS_BACKOFF_SECONDS", 2)
    timeout_seconds = _seconds("PVMIX_PVGIS_TIMEOUT_SECONDS", 120)
    # The loop is ours, since urllib3's retry sees neither a body cut short nor a wrong one.
    for attempt in range(ATTEMPTS):
        try:
            return _checked(_fetch(request.url, timeout_seconds), request)
        except _PassingFaultError as fault:
            reason = str(fault)
            if attempt < ATTEMPTS - 1:
                wait_seconds = max(backoff_seconds * 2**attempt, fault.wait_seconds)
                time.sleep(min(wait_seconds, _LONGEST_WAIT_SECONDS))
    raise PvgisError(
        f"PVGIS failed {ATTEMPTS} times; the last time, {reason}. Try again later, or download "
        f"{request.url} in a browser and name the file in the study"
    )


def _seconds(variable: str, default: float) -> float:
    text = os.environ.get(variable) or str(default)
    if not text.replace(".", "", 1).isdecimal():
        raise InputError(f"{variable}: should be a number of seconds, not {text!r}")
    return float(text)


def _user_agent() -> str:
    try:
        return f"pvmix/{version('pvmix')}"
    except PackageNotFoundError:
        return "pvmix"


def _fetch(url: str, timeout_seconds: float) -> Source:
    try:
        response = requests.get(
            url, headers={"User-Agent": _user_agent()}, timeout=timeout_seconds or None
        )
    except requests.exceptions.InvalidURL:
        raise InputError(f"{url}: is no web address; check resource.pvgis.base_url") from None
    except requests.Timeout:
        raise _PassingFaultError(f"it did not answer within {timeout_seconds:g} s") from None
    except requests.RequestException:
        raise _PassingFaultError("the connection could not be made, or was cut") from None
    status = response.status_code
    if status == 400:
        raise InputError(
            f"PVGIS refused the request: {_message(response.content)}. "
            f"Check `site` and `resource.pvgis` ({url})"
        )
    if status in (408, 429) or status >= 500:
        asked = response.headers.get("Retry-After", "")
        raise _PassingFaultError(
            f"it answered HTTP {status}", int(asked) if asked.isdecimal() else 0
        )
    if status != 200:
        raise PvgisError(f"PVGIS answered HTTP {status} to {url}; check the base URL and any proxy")
    return Source(url, response.content)


def _message(body: bytes) -> str:
    try:
        message = str(json.loads(body)["message"])
    except (ValueError, KeyError, TypeError):
        message = body[:200].decode(errors="replace")
    return " ".join(message.split()).rstrip(".") or "no reason given"


def _checked(source: Source, request: Request) -> Source:
    try:
        file = read_file(source)
        names = ("P",) if request.has_power else ("G(i)", "T2m", "WS10m")
        start = joined([file.part(*map(file.column, names))], max_gap_hours=0).start
    except InputError as error:
        problem = str(error).replace(source.name, "the answer").partition(";")[0]
        raise _PassingFaultError(f"it sent no usable data ({problem})") from None
    for year in range(request.first_year, request.last_year + 1):
        # Some satellites scan just before the hour, so their years begin and end a little early.
        early_minutes = 60 - start[0] % 60 if year_of(start[0]) < year_of(start[1]) else 0
        edges = np.array([new_year_minute(year), new_year_minute(year + 1)]) - early_minutes
        first, after = np.searchsorted(start, edges)
        if (
            after - first < 8760
            or start[first] >= edges[0] + 60
            or start[after - 1] < edges[1] - 60
        ):
            raise _PassingFaultError(f"its answer had only {after - first:,} hours of {year}")
    return source
