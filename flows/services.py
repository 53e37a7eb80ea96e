"""A Prefect API or a Dask scheduler that does not serve, as one message with the way out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import httpx
from prefect import get_client
from prefect.settings import (
    PREFECT_API_URL,
    PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS,
    temporary_settings,
)

from model.errors import InputError


@contextmanager
def reaching_prefect() -> Iterator[None]:
    """The API is asked before any flow starts, since a flow that cannot report logs at length."""
    try:
        if PREFECT_API_URL.value():
            client = get_client(sync_client=True)
            client.read_flow_runs(limit=1)
        # Prefect's own 20 s are too few for a temporary server's first start on a busy machine.
        patience: Any = {PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS: 120}
        with temporary_settings(set_defaults=patience):
            yield
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        problem = f"cannot be reached ({str(error) or type(error).__name__})"
        advice = "start it with `prefect server start`, or correct PREFECT_API_URL"
        if isinstance(error, httpx.HTTPStatusError):
            status = error.response.status_code
            problem = f"answered HTTP {status}"
            advice = "check the server, and that PREFECT_API_URL is its API's address"
            if status in (401, 403):
                advice = (
                    "set PREFECT_API_KEY for Prefect Cloud, or "
                    "PREFECT_API_AUTH_STRING=USER:PASSWORD for your own server"
                )
        elif "CERTIFICATE_VERIFY_FAILED" in problem:
            advice = "set SSL_CERT_FILE to a PEM file of the certificate's issuer"
        address = re.sub(r"//.*@", "//", PREFECT_API_URL.value() or "its temporary server")
        failure = RuntimeError(
            f"the Prefect API at {address} {problem}; {advice}. "
            "To do without Prefect, set PREFECT_API_URL to nothing or give `run` --no-prefect"
        )
        for note in getattr(error, "__notes__", ()):
            failure.add_note(note)
        raise failure from error


def reach_dask(address: str) -> None:
    from distributed import Client

    try:
        Client(address, set_as_default=False).close()
    except ValueError:
        raise InputError(f"--dask {address}: write the address as tcp://HOST:PORT") from None
    except OSError as error:
        raise OSError(
            f"--dask {address}: no scheduler answers there; start one with `dask scheduler`, "
            "or leave out --dask to solve on this machine"
        ) from error
