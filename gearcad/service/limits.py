"""ASGI middleware that limits the rate of requests and the size of their bodies."""

from __future__ import annotations

import asyncio
import ipaddress
import time
from collections import OrderedDict
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gearcad.service.errors import ServiceError, response_to, service_error, too_many_requests
from gearcad.service.settings import Settings

_MAX_CLIENTS = 10_000
"""The number of clients that a rate limiter remembers. The least recent client is forgotten first."""
_MAX_BODY_SECONDS = 30


class RateLimiter:
    """A rate limit for each client, by the token bucket algorithm. A full bucket holds one minute's requests."""

    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._buckets: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def delay(self, scope: Scope) -> float:
        """Return the seconds until the client may make another request. It is 0 if the client may make one now."""
        return max(1 - self._available(_client_key(scope)), 0) * 60 / self._per_minute

    def record(self, scope: Scope) -> None:
        """Count one request against the client's limit."""
        client = _client_key(scope)
        self._buckets[client] = (self._available(client) - 1, time.monotonic())
        self._buckets.move_to_end(client)
        if len(self._buckets) > _MAX_CLIENTS:
            self._buckets.popitem(last=False)

    def _available(self, client: str) -> float:
        """Return how many requests the client's bucket holds now."""
        available, updated = self._buckets.get(client, (self._per_minute, time.monotonic()))
        return min(available + (time.monotonic() - updated) * self._per_minute / 60, self._per_minute)


def _client_key(scope: Scope) -> str:
    """Return the client's IPv4 address, or its IPv6 /64 network, because one machine may own that whole network."""
    host: str = (scope.get("client") or ("",))[0]
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or address.packed[:8].hex())


class RateLimitMiddleware:
    """Middleware that limits API requests and page visits separately. Assets and websockets are not counted."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._limit = settings.rate_limit
        self._api, self._visits = RateLimiter(self._limit), RateLimiter(self._limit)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope["path"] if scope["type"] == "http" else ""
        if limiter := self._api if path.startswith("/v1/") else self._visits if path == "/" else None:
            if delay := limiter.delay(scope):
                error = too_many_requests("rate-limit", f"One address may make {self._limit} requests a minute.", delay)
                return await response_to(error)(scope, receive, send)
            limiter.record(scope)
        return await self._app(scope, receive, send)


class BodyLimitMiddleware:
    """Middleware that reads each body first and rejects one that is too large, with or without a Content-Length."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._limit = settings.body_limit

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        try:
            body = await read_body(scope, receive, self._limit)
        except ServiceError as error:
            return await response_to(error)(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send)


async def read_body(scope: Scope, receive: Receive, limit: int) -> bytes:
    """Return a request's whole body.

    It raises ServiceError as soon as the body is known to exceed `limit` bytes, or if it does not arrive in time.
    """
    body, size = bytearray(), int(Headers(scope=scope).get("content-length", 0))
    with suppress(TimeoutError):
        async with asyncio.timeout(_MAX_BODY_SECONDS):
            while size <= limit and (event := await receive())["type"] == "http.request":
                body += event.get("body", b"")
                size = max(size, len(body))
                if size <= limit and not event.get("more_body"):
                    return bytes(body)
    if size > limit:
        raise service_error(413, "body-limit", f"The body is larger than the limit of {limit} bytes.")
    message = f"The body didn't arrive within {_MAX_BODY_SECONDS} s."
    raise service_error(408, "time-limit", message, {"Connection": "close"})
