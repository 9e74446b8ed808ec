"""Runs the application in uvicorn."""

from __future__ import annotations

import os
import signal
import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI

from gearcad.designs.faults import shown
from gearcad.findings import bad_input
from gearcad.service.app import create_app
from gearcad.service.service import Service
from gearcad.service.settings import Settings

_SHUTDOWN_SECONDS = 3
"""The time that unfinished requests are given when the server stops."""


class _Server(uvicorn.Server):
    """A uvicorn server that, when it stops, first answers the requests that are waiting for a job."""

    def __init__(self, config: uvicorn.Config, service: Service) -> None:
        super().__init__(config)
        self._service = service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._service.end_waits()
        await super().shutdown(sockets)


def serve(
    settings: Settings, announce: Callable[[str], None], mount: Callable[[FastAPI, Service], None] | None = None
) -> None:
    """Serve until Ctrl-C or SIGTERM. Call `announce` with the server's URL once its socket is listening."""
    with _listen(settings) as listener:
        app = create_app(settings, mount=mount)
        config = uvicorn.Config(
            app,
            lifespan="on",
            log_level="warning",
            access_log=False,  # Job ids are in paths, and the token may be in a query.
            proxy_headers=bool(settings.proxies),
            forwarded_allow_ips=list(settings.proxies),
            server_header=False,
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
            workers=1,
        )
        server = _Server(config, app.state.service)
        for number in (signal.SIGINT, signal.SIGTERM):  # uvicorn raises the signal again once it has stopped.
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))
        host, port = listener.getsockname()[:2]
        announce(f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/")
        server.run([listener])


def _listen(settings: Settings) -> socket.socket:
    """Return a socket that listens on the host and port of the settings, or raise InputError."""
    host = "127.0.0.1" if settings.host.lower() == "localhost" else settings.host
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, settings.port), family=family)
    except (OSError, TypeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else "no such address"
        message = f"Can't listen on {shown(host)}, port {settings.port}: {cause}. Give another --host or --port."
        raise bad_input(message) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
