"""The design page, which `gearcad serve` mounts at /.

Worker processes import this package too, so it loads NiceGUI only when the page is mounted.
"""

from __future__ import annotations

import asyncio
from importlib import resources
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fastapi import FastAPI, Request, Response

    from gearcad.service.service import Service

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-16 -16 32 32" fill="none" stroke="#1f5fa8">'
    '<circle r="8.5" stroke-width="7"/><circle r="13" stroke-width="5" pathLength="18" stroke-dasharray="1"/></svg>'
)


def mount(app: FastAPI, service: Service) -> None:
    """Serve the page at / of the service's app. NiceGUI's state is global, so a process can do this only once."""
    import nicegui
    from nicegui import ui

    from gearcad.page.workbench import Workbench

    style = resources.files(__name__).joinpath("static/style.css").read_text("utf-8")
    sweep_slots = asyncio.Semaphore(service.settings.quick_workers)  # One more worker stays free for previews.

    @ui.page("/")
    def index() -> None:
        ui.add_head_html(f"<style>{style}</style>")
        Workbench(service, sweep_slots)

    for status in (404, 405):
        nicegui.app.add_exception_handler(status, _no_route_response)
    ui.run_with(
        app,
        title="gearcad",
        favicon=_ICON,
        language="en-GB",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=30,
        on_air=None,
        show_welcome_message=False,
    )


async def _no_route_response(request: Request, error: Exception) -> Response:
    """Answer an unknown path or method with the API's JSON error.

    NiceGUI's own handler would answer with an HTML page, and would log the address with its query.
    """
    from gearcad.service.errors import no_route, response_to

    allowed = (getattr(error, "headers", None) or {}).get("Allow", "")
    return response_to(no_route(request.scope["path"], sorted(allowed.replace(",", " ").split())))
