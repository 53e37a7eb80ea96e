"""A stand-in for PVGIS on the loopback interface.

with PvgisServer(body) as server:
    server.queue(429, "cut")
    ...  # use server.url as the base URL
    assert len(server.requests) == 3
"""

import json
import math
import threading
from collections import deque
from contextlib import suppress
from datetime import datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

SEA = "Location over the sea. Please, select another location"
FIREWALL_PAGE = b"<html><head><title>Request Rejected</title></head><body>ID: 1234</body></html>"


def made_up_body(query):
    """A CSV in PVGIS's layout for any query. Every day is the same clear day, at :10."""
    has_power, has_components = (query.get(key) == "1" for key in ("pvcalculation", "components"))
    tracking, peak_kw = query.get("trackingtype", "0"), float(query.get("peakpower", 1))
    lines = [
        f"Latitude (decimal degrees):\t{float(query['lat']):.3f}",
        f"Longitude (decimal degrees):\t{float(query['lon']):.3f}",
        "Elevation (m):\t600",
        "Radiation database:\tPVGIS-SARAH3",
        "",
        "",
        f"Slope: {'-' if tracking == '2' else query.get('angle', 0)} deg. ",
        f"Azimuth: {query.get('aspect', 0) if tracking == '0' else '-'} deg. ",
    ]
    if has_power:
        lines.append(f"Nominal power of the PV system (c-Si) (kWp):\t{peak_kw}")
        lines.append(f"System losses (%):\t{query.get('loss', 14)}")
    irradiance = "Gb(i),Gd(i),Gr(i)" if has_components else "G(i)"
    lines.append(f"time,{'P,' * has_power}{irradiance},H_sun,T2m,WS10m,Int")
    day_rows = []
    for hour in range(24):
        solar_hour = hour + 1 / 6 + float(query["lon"]) / 15
        total = max(0.0, 600 * math.cos(math.pi * (solar_hour - 12) / 12) - 150)
        values = [0.8 * total * peak_kw] * has_power
        values += [0.75 * total, 0.25 * total, 0] if has_components else [total]
        cells = ",".join(f"{value:.2f}" for value in values)
        # A sun height of 0 in daylight would mark a missing image.
        day_rows.append(f":{hour:02}10,{cells},{max(total / 10, 0.01):.2f},15.5,2.25,0.0")
    day = datetime(int(query["startyear"]), 1, 1)
    while day.year <= int(query["endyear"]):
        stamp = f"{day:%Y%m%d}"
        lines += [stamp + row for row in day_rows]
        day += timedelta(days=1)
    lines += ["", "T2m: 2-m air temperature (degree Celsius)", "", "Made up, for tests"]
    return "\r\n".join(lines).encode()


class PvgisServer:
    """`body` is the bytes to serve, or a function from the query to them.

    `requests` holds each query as a dict, and `paths` and `headers` the rest of each request.
    """

    def __init__(self, body=made_up_body, tls=None):
        self.body, self._tls = body, tls
        self.requests, self.paths, self.headers = [], [], []
        self._faults = deque()
        self._closing = threading.Event()

    def queue(self, *faults):
        """Spoil the next answers, one for each fault.

        A fault is an HTTP status (400 says that the site is at sea), bytes to send with status
        200, or one of "timeout", "cut", "short", "html" and "empty".
        """
        self._faults.extend(faults)

    def __enter__(self):
        answer = self._answer

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                with suppress(ConnectionError):
                    answer(self)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        if self._tls:
            self._server.socket = self._tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"http{'s' if self._tls else ''}://127.0.0.1:{self._server.server_port}/api"
        self._thread = threading.Thread(target=self._server.serve_forever, args=(0.01,))
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()
        self._thread.join()

    def _answer(self, handler):
        address = urlsplit(handler.path)
        query = dict(parse_qsl(address.query))
        self.requests.append(query)
        self.paths.append(address.path)
        self.headers.append(dict(handler.headers))
        try:
            fault = self._faults.popleft()
        except IndexError:
            fault = None
        if fault == "timeout":
            self._closing.wait()
            return
        status, body = self._reply(query, fault)
        handler.send_response(status)
        handler.send_header("Content-Length", str(len(body)))
        handler.end_headers()
        handler.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def _reply(self, query, fault):
        if isinstance(fault, int):
            message = SEA if fault == 400 else "Try again later"
            return fault, json.dumps({"message": message, "status": fault}).encode()
        if isinstance(fault, bytes):
            return 200, fault
        if fault in ("html", "empty"):
            return 200, FIREWALL_PAGE if fault == "html" else b""
        body = self.body(query) if callable(self.body) else self.body
        return 200, body[: body.rindex(b"\n", 0, len(body) // 2)] if fault == "short" else body
