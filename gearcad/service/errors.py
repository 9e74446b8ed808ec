"""The service's error responses. Each has an HTTP status and the body `{ok: false, findings}`."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from starlette.responses import JSONResponse

from gearcad.designs.faults import listed, shown
from gearcad.findings import Finding, GearcadError


class ServiceError(GearcadError):
    """An error with its own HTTP status and headers. Any other GearcadError is due to the input, and gives 422."""

    def __init__(self, status: int, findings: Iterable[Finding], headers: Mapping[str, str] | None = None) -> None:
        super().__init__(findings)
        self.status = status
        self.headers = dict(headers or {})


def service_error(status: int, code: str, message: str, headers: Mapping[str, str] | None = None) -> ServiceError:
    """Return a ServiceError with one finding."""
    return ServiceError(status, [Finding.error(code, message)], headers)


def too_many_requests(code: str, message: str, retry_after: float) -> ServiceError:
    """Return an error with status 429, which tells the client to retry after this many seconds."""
    return service_error(429, code, message, {"Retry-After": str(max(1, math.ceil(retry_after)))})


def no_route(path: str, methods: Sequence[str]) -> ServiceError:
    """Return the error for a request that matches no route. `methods` are the methods that its path accepts."""
    if methods:
        return service_error(405, "method", f"This route takes {listed(methods, 'or')}.", {"Allow": ", ".join(methods)})
    return service_error(404, "not-found", f"There is no route {shown(path)}. /openapi.json lists them.")


def failure_record(findings: Iterable[Finding]) -> dict[str, Any]:
    """Return the JSON object that describes a failed request or build."""
    return {"ok": False, "findings": [finding.to_dict() for finding in findings]}


class AsciiJson(JSONResponse):
    """A JSON response that escapes all but ASCII. A message may quote a lone surrogate, which UTF-8 cannot encode."""

    def render(self, content: Any) -> bytes:
        return json.dumps(content, allow_nan=False, separators=(",", ":")).encode()


def response_to(error: GearcadError) -> AsciiJson:
    """Return the HTTP response that reports an error."""
    if isinstance(error, ServiceError):
        return AsciiJson(failure_record(error.findings), error.status, error.headers)
    return AsciiJson(failure_record(error.findings), 422)
