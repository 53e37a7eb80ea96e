"""Lets in only this machine's browser, and only with the token that the command printed."""

from secrets import compare_digest, token_urlsafe

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_UPLOAD_BYTES = 200_000_000
TILES = "https://tile.openstreetmap.org"
# Vue compiles its templates in the page. The only outside source is the base map, once asked for.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'; "
    f"img-src 'self' data: blob: {TILES}; form-action 'none'"
)


class Guard:
    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app, self._token, self._cookie = app, token_urlsafe(24), f"pvmix-{port}"
        self._hosts = {f"{name}:{port}" for name in ("127.0.0.1", "localhost")}
        self.address = f"http://127.0.0.1:{port}/?token={self._token}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if refusal := self._refusal(HTTPConnection(scope)):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})
            return await PlainTextResponse(refusal[1], refusal[0])(scope, receive, send)

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start" and scope["path"] == "/":
                headers = MutableHeaders(scope=message)
                headers["Set-Cookie"] = f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict"
                headers["Content-Security-Policy"] = _POLICY
                headers["Referrer-Policy"] = "strict-origin"
            await send(message)

        return await self._app(scope, receive, marked)

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        headers = request.headers
        host = headers.get("host")
        # Another site's page can reach loopback, but cannot hide its own name in these two.
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return 403, "This page answers only to its own address."
        given = request.query_params.get("token") or request.cookies.get(self._cookie, "")
        if not compare_digest(given.encode(), self._token.encode()):
            return 403, "Open the whole address that pvmix app printed, with its token."
        size = headers.get("content-length", "0")
        if "transfer-encoding" in headers or not size.isdecimal() or int(size) > MOST_UPLOAD_BYTES:
            return 413, f"An upload may have {MOST_UPLOAD_BYTES // 10**6} MB."
        return None
