"""ASGI middleware that controls access by the Host and Origin headers and by the token. It covers websockets too."""

from __future__ import annotations

import hmac
from urllib.parse import parse_qsl, urlencode

from starlette.datastructures import Headers
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from gearcad.designs.faults import shown
from gearcad.service.errors import ServiceError, response_to, service_error, too_many_requests
from gearcad.service.limits import RateLimiter, read_body
from gearcad.service.settings import Settings, host_name, is_loopback

_MAX_WRONG_TOKENS_PER_MINUTE = 30
_MAX_FORM_BYTES = 4096
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_SIGN_IN_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'",
}
_SIGN_IN_FORM = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Sign in to gearcad</title>
<style>
  :root {{ color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }}
  form {{ display: grid; gap: .6rem; max-width: 20rem; margin: 20vh auto 0; padding: 0 1rem }}
  h1, p {{ margin: 0 }}
  input, button {{ font: inherit; padding: .5rem }}
  p {{ color: light-dark(#b3261e, #f2b8b5) }}
</style>
<form method="post">
  <h1>gearcad</h1>
  <label for="token">This server's token</label>
  <input id="token" name="token" type="password" autocomplete="current-password" required autofocus>
  <button>Sign in</button>
  <p role="alert">{error_message}</p>
</form>
</html>
"""


async def _reject(error: ServiceError, scope: Scope, receive: Receive, send: Send) -> None:
    """Answer an HTTP request with this error, or close a websocket."""
    if scope["type"] == "websocket":
        await send({"type": "websocket.close", "code": 1008})  # Before the handshake, this gives status 403.
    else:
        await response_to(error)(scope, receive, send)


class HostMiddleware:
    """Middleware that rejects requests from other sites' pages.

    The Origin check stops a page that calls the server directly. The Host check stops DNS rebinding, in which another
    site makes its own name resolve to the server's address.
    """

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._allowed_names = {host_name(name) for name in settings.allowed_hosts}
        self._allows_any_host = not is_loopback(settings.host) and not self._allowed_names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "lifespan" and (error := self._error_for(Headers(scope=scope))):
            return await _reject(error, scope, receive, send)
        return await self._app(scope, receive, send)

    def _error_for(self, headers: Headers) -> ServiceError | None:
        """Return the error for a request with these headers, or None if its Host and Origin are allowed."""
        host = ",".join(headers.getlist("host")).lower()
        name = host_name(host)
        if name is None or not (self._allows_any_host or is_loopback(name) or name in self._allowed_names):
            return service_error(403, "host", f"This server doesn't answer to {shown(host)}. See --allow-host.")
        for origin in headers.getlist("origin"):
            scheme, _, authority = origin.lower().partition("://")
            if scheme not in ("http", "https") or authority != host:
                return service_error(403, "origin", f"Pages from {shown(origin)} may not call this server.")
        return None


class TokenMiddleware:
    """Middleware that requires the token. Programs send it as a bearer token; browsers swap it for a cookie at `/`."""

    def __init__(self, app: ASGIApp, token: str) -> None:
        self._app = app
        self._token = token
        self._cookie = hmac.new(token.encode(), b"gearcad cookie", "sha256").hexdigest()
        self._wrong_tokens = RateLimiter(_MAX_WRONG_TOKENS_PER_MINUTE)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or (scope["type"], scope["path"]) == ("http", "/healthz"):
            return await self._app(scope, receive, send)
        connection = HTTPConnection(scope)
        try:
            if scope["type"] == "http" and scope["path"] == "/":
                handler = await self._sign_in(connection, receive)
            elif self._is_authenticated(connection):
                handler = self._app
            else:
                message = "This server needs its token. Send the header `Authorization: Bearer TOKEN`."
                raise service_error(401, "token", message, _CHALLENGE)
        except ServiceError as error:
            return await _reject(error, scope, receive, send)
        return await handler(scope, receive, send)

    async def _sign_in(self, connection: HTTPConnection, receive: Receive) -> ASGIApp:
        """Return the handler for a request to `/`: the page, the sign-in form, or a redirect that sets the cookie."""
        scope = connection.scope
        query = connection.query_params.multi_items()
        offered = dict(query).get("token")
        if scope["method"] == "POST":
            form = await read_body(scope, receive, _MAX_FORM_BYTES)
            offered = dict(parse_qsl(form.decode(errors="replace"))).get("token", "")
        if offered is None:
            return self._app if self._is_authenticated(connection) else _sign_in_form("")
        if not self._matches(offered.strip(), self._token, scope):
            return _sign_in_form("That is not the token.")
        other_query = urlencode([(key, value) for key, value in query if key != "token"])
        response = RedirectResponse(f"./?{other_query}" if other_query else "./", 303, _SIGN_IN_HEADERS)
        is_secure = scope["scheme"] == "https"
        response.set_cookie(_cookie_name(scope), self._cookie, httponly=True, samesite="lax", secure=is_secure)
        return response

    def _is_authenticated(self, connection: HTTPConnection) -> bool:
        """Return whether the request has the right bearer token or, if it has no bearer token, the right cookie."""
        scheme, _, offered = connection.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return self._matches(offered.strip(), self._token, connection.scope)
        cookie = connection.cookies.get(_cookie_name(connection.scope))
        return cookie is not None and self._matches(cookie, self._cookie, connection.scope)

    def _matches(self, offered: str, secret: str, scope: Scope) -> bool:
        """Return whether the offered value is the secret.

        After too many wrong values from one client, it raises ServiceError even for the right one, so that guessing
        reveals nothing.
        """
        if delay := self._wrong_tokens.delay(scope):
            raise too_many_requests("rate-limit", "Too many wrong tokens came from this address.", delay)
        if hmac.compare_digest(offered.encode(errors="replace"), secret.encode()) and offered.isascii():
            return True
        self._wrong_tokens.record(scope)
        return False


def _cookie_name(scope: Scope) -> str:
    """Return a cookie name that includes the port, because browsers share cookies between the servers on one host."""
    return f"gearcad-{(scope.get('server') or ('', 0))[1]}"


def _sign_in_form(error_message: str) -> Response:
    return HTMLResponse(_SIGN_IN_FORM.format(error_message=error_message), 401, _SIGN_IN_HEADERS | _CHALLENGE)
