"""The FastAPI application: its routes, its middleware and its error handler."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.routing import BaseRoute, Match, NoMatchFound, Route
from starlette.types import Receive, Scope, Send

from gearcad.designs.faults import shown
from gearcad.findings import Finding, GearcadError, InputError
from gearcad.service.access import HostMiddleware, TokenMiddleware
from gearcad.service.errors import no_route, response_to, service_error
from gearcad.service.limits import BodyLimitMiddleware, RateLimitMiddleware
from gearcad.service.routes import add_routes
from gearcad.service.service import Service
from gearcad.service.settings import Settings
from gearcad.version import VERSION


def create_app(settings: Settings, *, mount: Callable[[FastAPI, Service], None] | None = None) -> FastAPI:
    """Create the application, which opens the data folder.

    `mount` adds the design page, and the middleware then applies to the page too. It raises OutputError if the data
    folder cannot be used.
    """
    service = Service(settings, has_page=mount is not None)
    app = FastAPI(
        title="gearcad",
        version=VERSION,
        description="Gear reducers, from numbers to checked STEP, DXF and STL.",
        openapi_url=None,  # routes.py serves it. This also turns off /docs, which loads scripts from another site.
        lifespan=lambda _: service.running(),
        generate_unique_id_function=lambda route: route.name,
        exception_handlers=dict.fromkeys((GearcadError, RequestValidationError, Exception), _handle_error),
    )
    app.state.service = service
    add_routes(app, service)
    app.router.routes.append(_FallbackRoute([route for route in app.routes if isinstance(route, Route)], bool(mount)))
    if mount:
        mount(app, service)
    app.add_middleware(BodyLimitMiddleware, settings)  # The last one added sees a request first.
    app.add_middleware(RateLimitMiddleware, settings)
    if settings.token is not None:
        app.add_middleware(TokenMiddleware, settings.token)
    app.add_middleware(HostMiddleware, settings)
    return app


async def _handle_error(request: Request, error: Exception) -> Response:
    """Return the response for any error. Every error response has the same JSON fields."""
    if isinstance(error, RequestValidationError):
        faults = [(str(fault["loc"][-1]), shown(fault.get("input")), fault["msg"]) for fault in error.errors()]
        error = InputError(Finding.error("input", f"{key} can't be {given}. {why}.", key) for key, given, why in faults)
    if not isinstance(error, GearcadError):
        message = "gearcad failed, through no fault of the input. The server's log says how."
        error = service_error(500, "internal", message)
    return response_to(error)


class _FallbackRoute(BaseRoute):
    """The route that gives 404 or 405 for a wrong path or method of the API, which would otherwise reach the page."""

    def __init__(self, routes: list[Route], has_page: bool) -> None:
        self._routes = routes
        self._has_page = has_page

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        is_api_path = not self._has_page or scope["path"].split("/")[1:2] in (["v1"], ["healthz"], ["openapi.json"])
        return Match.FULL if scope["type"] == "http" and is_api_path else Match.NONE, {}

    def url_path_for(self, name: str, /, **path_params: Any) -> Any:
        raise NoMatchFound(name, path_params)

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        routes = [route for route in self._routes if route.path_regex.match(scope["path"])]
        raise no_route(scope["path"], sorted({method for route in routes for method in route.methods or ()}))
