"""ASGI middleware that holds requests to their rate and size."""

from __future__ import annotations

import asyncio
import ipaddress
import time
from collections import OrderedDict
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gearcad.service.refusals import Refusal, refusal, response_to, too_many
from gearcad.service.settings import Settings

_MAX_CLIENTS = 10_000
_BODY_SECONDS = 30


class Allowance:
    """A token bucket for each client, which holds a minute's worth."""

    def __init__(self, per_minute: int) -> None:
        self._per_minute = per_minute
        self._buckets: OrderedDict[str, tuple[float, float]] = OrderedDict()

    def delay(self, scope: Scope) -> float:
        """The seconds until the client may spend again."""
        return max(1 - self._level(_client(scope)), 0) * 60 / self._per_minute

    def spend(self, scope: Scope) -> None:
        client = _client(scope)
        self._buckets[client] = (self._level(client) - 1, time.monotonic())
        self._buckets.move_to_end(client)
        if len(self._buckets) > _MAX_CLIENTS:
            self._buckets.popitem(last=False)

    def _level(self, client: str) -> float:
        level, then = self._buckets.get(client, (self._per_minute, time.monotonic()))
        return min(level + (time.monotonic() - then) * self._per_minute / 60, self._per_minute)


def _client(scope: Scope) -> str:
    """The address or, in IPv6, the /64 network, all of which one machine may hold."""
    host: str = (scope.get("client") or ("",))[0]
    try:
        address = ipaddress.IPv6Address(host)
    except ValueError:
        return host
    return str(address.ipv4_mapped or address.packed[:8].hex())


class RateLimit:
    """The API has one allowance, and visits to the page another. The page's assets and websocket are free."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._limit = settings.rate_limit
        self._api, self._visits = Allowance(self._limit), Allowance(self._limit)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope["path"] if scope["type"] == "http" else ""
        if allowance := self._api if path.startswith("/v1/") else self._visits if path == "/" else None:
            if delay := allowance.delay(scope):
                error = too_many("rate-limit", f"One address may make {self._limit} requests a minute.", delay)
                return await response_to(error)(scope, receive, send)
            allowance.spend(scope)
        return await self._app(scope, receive, send)


class BodyLimit:
    """Reads each body first, so that nothing behind it meets one that is too large, with or without a stated length."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._limit = settings.body_limit

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        try:
            body = await read_body(scope, receive, self._limit)
        except Refusal as error:
            return await response_to(error)(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send)


async def read_body(scope: Scope, receive: Receive, limit: int) -> bytes:
    """Raises a Refusal as soon as it is known to pass the limit, or if it doesn't come whole."""
    body, stated = bytearray(), int(Headers(scope=scope).get("content-length", 0))
    with suppress(TimeoutError):
        async with asyncio.timeout(_BODY_SECONDS):
            while stated <= limit and (message := await receive())["type"] == "http.request":
                body += message.get("body", b"")
                stated = max(stated, len(body))
                if stated <= limit and not message.get("more_body"):
                    return bytes(body)
    if stated > limit:
        raise refusal(413, "body-limit", f"The body is larger than the limit of {limit} bytes.")
    raise refusal(408, "time-limit", f"The body didn't arrive within {_BODY_SECONDS} s.", {"Connection": "close"})
