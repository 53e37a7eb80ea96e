"""Reaching PVGIS from a company's network, and naming what stands in the way."""

import re
import ssl
from importlib.metadata import PackageNotFoundError, version
from typing import Any
from urllib.parse import urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter
from requests.utils import get_environ_proxies, select_proxy

from model.errors import InputError

# A firewall that drops packets shows itself only by silence.
_LONGEST_CONNECT_SECONDS = 15


class FaultError(Exception):
    """Why one attempt failed, and what to do. Only a passing fault is worth another attempt."""

    def __init__(
        self,
        reason: str,
        advice: str | None = None,
        *,
        is_passing: bool = True,
        wait_seconds: float = 0,
    ) -> None:
        super().__init__(reason)
        self.advice = advice or "Try again later"
        self.is_passing, self.wait_seconds = is_passing, wait_seconds


class _SystemTrust(HTTPAdapter):
    """Trusts what the system does, which is where a company installs its own certificate."""

    def build_connection_pool_key_attributes(self, *arguments: Any, **named: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **named)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def get(url: str, timeout_seconds: float) -> requests.Response:
    connect_seconds = min(timeout_seconds, _LONGEST_CONNECT_SECONDS)
    timeout = (connect_seconds, timeout_seconds) if timeout_seconds else None
    try:
        with requests.Session() as session:
            session.mount("https://", _SystemTrust())
            response = session.get(url, headers={"User-Agent": _user_agent()}, timeout=timeout)
    except (requests.exceptions.InvalidURL, requests.exceptions.InvalidSchema) as error:
        if _proxy(url) or isinstance(error, requests.exceptions.InvalidProxyURL):
            raise InputError(f"{_variable(url)}: write the proxy as http://HOST:PORT") from None
        raise InputError(f"{url}: is no web address; check resource.pvgis.base_url") from None
    except requests.RequestException as error:
        raise _fault(error, url) from None
    except OSError as error:
        raise InputError(f"REQUESTS_CA_BUNDLE: {error}; correct it, or unset it") from None
    if response.status_code == 407:
        raise _needs_login(url)
    return response


def _fault(error: requests.RequestException, url: str) -> FaultError:
    cause: BaseException = error
    while (deeper := cause.__cause__ or cause.__context__) and not isinstance(cause, ssl.SSLError):
        cause = deeper
    reason = str(
        getattr(cause, "verify_message", None) or getattr(cause, "strerror", None) or cause
    )
    if isinstance(cause, ssl.SSLCertVerificationError):
        return FaultError(
            f"its certificate is not trusted ({reason})",
            "If your company inspects web traffic, add its root certificate to this computer's "
            "trust store or set REQUESTS_CA_BUNDLE to a PEM file of it",
            is_passing=False,
        )
    if isinstance(error, requests.exceptions.ProxyError):
        if "failed: 407" in reason:
            return _needs_login(url)
        return FaultError(
            f"the proxy {_proxy(url)} gave no connection ({reason})",
            f"Check {_variable(url)}, and that the proxy allows {urlsplit(url).hostname}",
            is_passing=isinstance(cause, ConnectionResetError) or "failed: 5" in reason,
        )
    if isinstance(error, requests.ReadTimeout):
        return FaultError("it did not answer in time")
    if isinstance(error, requests.ConnectionError):
        return FaultError(
            f"the connection failed ({reason})",
            f"Check the network, and set {_variable(url)}=http://HOST:PORT if it needs a proxy",
        )
    return FaultError(f"its answer was cut or garbled ({reason})")


def _needs_login(url: str) -> FaultError:
    return FaultError(
        f"the proxy {_proxy(url)} asks for a login (HTTP 407)",
        f"Set {_variable(url)}=http://USER:PASSWORD@{_proxy(url) or 'HOST:PORT'}",
        is_passing=False,
    )


def _proxy(url: str) -> str:
    """The host and port alone: a message must not show the password."""
    return re.sub(r"^(\w+://)?(.*@)?", "", select_proxy(url, get_environ_proxies(url)) or "")


def _variable(url: str) -> str:
    return f"{urlsplit(url).scheme.upper()}_PROXY"


def _user_agent() -> str:
    try:
        return f"pvmix/{version('pvmix')}"
    except PackageNotFoundError:
        return "pvmix"
