"""Downloading, with retries. Nothing is returned that has not been read and found whole."""

import json
import logging
import os
import time

import numpy as np

from ingest.pvgis.connection import FaultError, get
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


def download(request: Request) -> Source:
    backoff_seconds = _seconds("PVMIX_PVGIS_BACKOFF_SECONDS", 2)
    timeout_seconds = _seconds("PVMIX_PVGIS_TIMEOUT_SECONDS", 120)
    # The loop is ours, since urllib3's retry sees neither a body cut short nor a wrong one.
    attempt = 1
    while True:
        try:
            return _checked(_fetch(request.url, timeout_seconds), request)
        except FaultError as fault:
            if attempt == ATTEMPTS or not fault.is_passing:
                raise _given_up(request, fault, attempt) from None
            wait_seconds = max(backoff_seconds * 2 ** (attempt - 1), fault.wait_seconds)
            wait_seconds = min(wait_seconds, _LONGEST_WAIT_SECONDS)
            logging.getLogger("pvmix").warning(
                "PVGIS, attempt %d of %d: %s. Trying again in %g s.",
                attempt,
                ATTEMPTS,
                fault,
                wait_seconds,
            )
        time.sleep(wait_seconds)
        attempt += 1


def _given_up(request: Request, fault: FaultError, attempts: int) -> PvgisError:
    failed = f"failed {attempts} times; the last time," if attempts > 1 else "cannot be used:"
    key = (
        "its configuration's `profile_files`"
        if request.has_power
        else "`resource.weather_files`, in place of `resource.pvgis`"
    )
    return PvgisError(
        f"PVGIS {failed} {fault}. {fault.advice}. Or download {request.url} in a browser, "
        f"and name the file in {key}"
    )


def _seconds(variable: str, default: float) -> float:
    text = os.environ.get(variable) or str(default)
    if not text.replace(".", "", 1).isdecimal():
        raise InputError(f"{variable}: should be a number of seconds, not {text!r}")
    return float(text)


def _fetch(url: str, timeout_seconds: float) -> Source:
    response = get(url, timeout_seconds)
    status = response.status_code
    if status == 400:
        raise InputError(
            f"PVGIS refused the request: {_message(response.content)}. "
            f"Check `site` and `resource.pvgis` ({url})"
        )
    if status in (408, 429) or status >= 500:
        asked = response.headers.get("Retry-After", "")
        raise FaultError(
            f"it answered HTTP {status}", wait_seconds=int(asked) if asked.isdecimal() else 0
        )
    if status != 200:
        advice = "Check the base URL and any proxy"
        raise FaultError(f"it answered HTTP {status}", advice, is_passing=False)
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
        raise FaultError(f"it sent no usable data ({problem})") from None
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
            raise FaultError(f"its answer had only {after - first:,} hours of {year}")
    return source
