"""PVGIS behind a company's certificate or proxy, all on loopback."""

import base64
import select
import socket
import ssl
import sys
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

import pytest
import trustme

from ingest.pvgis import PvgisError, download, weather_request
from model.errors import InputError
from tests.ingest.builders import study_with
from tests.pvgis_server import PvgisServer
from tests.servers import free_port, refusing, serving


@pytest.fixture
def company(tmp_path, monkeypatch):
    """A PVGIS whose certificate is signed by a root that nothing trusts, and that root's file."""
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    root, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    root.issue_cert("127.0.0.1").configure_cert(tls)
    root.cert_pem.write_to_path(tmp_path / "root.pem")
    with PvgisServer(tls=tls) as server:
        monkeypatch.setenv("PVMIX_PVGIS_URL", server.url)
        monkeypatch.setenv("PVMIX_PVGIS_BACKOFF_SECONDS", "0")
        yield str(tmp_path / "root.pem")


def fetch():
    return download(weather_request(study_with())).data


class ProxyWithLogin(BaseHTTPRequestHandler):
    def do_CONNECT(self):
        login = "Basic " + base64.b64encode(b"ana:secret").decode()
        is_known = self.headers["Proxy-Authorization"] == login
        self.send_response(200 if is_known else 407)
        self.end_headers()
        if not is_known:
            return
        port = int(self.path.rpartition(":")[2])
        with socket.create_connection(("127.0.0.1", port)) as far, suppress(ConnectionError):
            other = {far: self.connection, self.connection: far}
            while data := (ready := select.select(list(other), [], [])[0][0]).recv(65536):
                other[ready].sendall(data)


# SSL_CERT_FILE is how Linux is told of its own store. Requests alone pays it no heed.
@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"])
def test_an_untrusted_certificate_is_named_and_the_advice_works(
    company, monkeypatch, caplog, variable
):
    if variable == "SSL_CERT_FILE" and sys.platform != "linux":
        pytest.skip("this system's store cannot be changed for one test")
    with pytest.raises(PvgisError, match=r"not trusted.*trust store.*REQUESTS_CA_BUNDLE") as error:
        fetch()
    assert "later" not in str(error.value)
    assert caplog.messages == []
    monkeypatch.setenv(variable, company)
    assert b"20231231:2310" in fetch()


def test_a_proxy_that_wants_a_login_is_named_and_the_advice_works(company, monkeypatch, caplog):
    monkeypatch.setenv("SSL_CERT_FILE" if sys.platform == "linux" else "CURL_CA_BUNDLE", company)
    with serving(ProxyWithLogin) as proxy:
        monkeypatch.setenv("HTTPS_PROXY", f"http://ana:outdated@{proxy}")
        with pytest.raises(PvgisError, match=f"HTTPS_PROXY=http://USER:PASSWORD@{proxy}") as error:
            fetch()
        assert "outdated" not in str(error.value)
        assert caplog.messages == []
        monkeypatch.setenv("HTTPS_PROXY", f"http://ana:secret@{proxy}")
        assert b"20231231:2310" in fetch()


@pytest.mark.parametrize(("status", "retries"), [(403, 0), (503, 4)])
def test_a_proxy_that_refuses_is_named(company, monkeypatch, caplog, status, retries):
    with refusing(status) as proxy:
        monkeypatch.setenv("HTTPS_PROXY", f"http://{proxy}")
        with pytest.raises(PvgisError, match=f"the proxy {proxy} .*{status}.*Check HTTPS_PROXY"):
            fetch()
    assert len(caplog.messages) == retries


@pytest.mark.parametrize(
    ("variable", "value", "error", "message"),
    [
        ("HTTPS_PROXY", "http://127.0.0.1:{}", PvgisError, "cannot be used: the proxy .*refused"),
        ("HTTPS_PROXY", "http://", InputError, "HTTPS_PROXY: write the proxy as"),
        ("REQUESTS_CA_BUNDLE", "absent.pem", InputError, "REQUESTS_CA_BUNDLE: .*absent.pem"),
        ("PVMIX_PVGIS_URL", "https://127.0.0.1:{}", PvgisError, "refused.*set HTTPS_PROXY="),
    ],
)
def test_a_wrong_setting_is_named(company, monkeypatch, variable, value, error, message):
    monkeypatch.setenv(variable, value.format(free_port()))
    with pytest.raises(error, match=message):
        fetch()
