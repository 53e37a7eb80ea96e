"""Serves the page on loopback."""

import socket
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from model.errors import InputError
from pvmix._app.desk import Desk, studies_of
from pvmix._app.guard import Guard
from pvmix._app.page import Page

ICON = (
    '<svg viewBox="0 0 16 16" xmlns="http://www.w3.org/2000/svg">'
    '<path d="M1 13l3-7h11l-3 7z" fill="#1f5f8b"/>'
    '<circle cx="3" cy="3" r="2" fill="#e0a030"/></svg>'
)


def serve(
    study: Path | None, lake: str, port: int, opens_browser: bool, say: Callable[[str], None]
) -> None:
    """`say` is given the address, once the page answers there."""
    studies = studies_of(study)
    try:
        listening = socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError):
        raise InputError(f"--port {port}: is taken or not allowed; choose another") from None
    # Otherwise a small message waits for the last one's receipt, which adds 40 ms to an answer.
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    @ui.page("/")
    def index() -> None:
        Page(Desk(lake), studies)

    def announce() -> None:
        say(guard.address)
        if opens_browser:
            webbrowser.open(guard.address)

    host = FastAPI(openapi_url=None)
    guard = Guard(host, listening.getsockname()[1])
    app.on_startup(announce)
    ui.run_with(
        host,
        title="pvmix",
        favicon=ICON,
        language="en-US",
        tailwind=False,
        gzip_middleware_factory=None,
        binding_refresh_interval=None,
        # A tab keeps its study through a laptop's nap, and few of its old pictures.
        reconnect_timeout=600,
        message_history_length=40,
        show_welcome_message=False,
    )
    config = uvicorn.Config(
        guard, log_level="warning", ws_per_message_deflate=False, timeout_graceful_shutdown=1
    )
    uvicorn.Server(config).run([listening])
