"""`gearcad serve`, which runs the HTTP API and the design page."""

from __future__ import annotations

import importlib.util
import math
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from gearcad.cli.arguments import AsJson, check_folder
from gearcad.cli.result import CommandResult
from gearcad.findings import bad_input
from gearcad.service.settings import Settings

_SERVICE_PACKAGES = ("fastapi", "nicegui", "uvicorn")
_MEGABYTE = 1e6
_HOUR = 3600


def _check_amount(value: float) -> float:
    if not (math.isfinite(value) and 0 < value <= 1e7):
        raise typer.BadParameter("It must be above 0, and at most 10000000.")
    return value


def _amount(unit: str, text: str) -> Any:
    """Return an option that takes a positive number in this unit."""
    return typer.Option(metavar=unit, help=text, callback=_check_amount)


def _count(minimum: int, maximum: int, text: str) -> Any:
    """Return an option that takes a whole number in this range."""
    return typer.Option(metavar="N", help=text, min=minimum, max=maximum)


def serve(
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. Any address but loopback needs a token.")
    ] = Settings.host,
    port: Annotated[int, _count(0, 65535, "The port. 0 takes a free one.")] = Settings.port,
    data: Annotated[str, typer.Option(metavar="DIR", help="The folder for jobs and files.")] = str(Settings.data),
    token: Annotated[
        str | None,
        typer.Option(
            metavar="SECRET", envvar="GEARCAD_TOKEN", help="The clients' token. Other users can see this option."
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A name to answer to, such as a proxy's. May be repeated.")
    ] = None,
    proxy: Annotated[
        list[str] | None, typer.Option(metavar="ADDRESS", help="A proxy whose X-Forwarded headers are trusted.")
    ] = None,
    workers: Annotated[int, _count(1, 256, "How many builds run at once.")] = Settings.workers,
    quick_workers: Annotated[
        int, _count(1, 64, "How many each of validate, analyze and search run at once.")
    ] = Settings.quick_workers,
    low_priority: Annotated[
        bool, typer.Option("--low-priority/--normal-priority", help="Whether builds run at a low CPU priority.")
    ] = Settings.low_priority,
    time_limit: Annotated[float, _amount("SECONDS", "The time limit of a build.")] = Settings.time_limit,
    quick_time_limit: Annotated[
        float, _amount("SECONDS", "The time limit of a validation, analysis or search.")
    ] = Settings.quick_time_limit,
    memory_limit: Annotated[float, _amount("MB", "The memory limit per worker.")] = Settings.memory_limit / _MEGABYTE,
    body_limit: Annotated[float, _amount("MB", "The size limit of a request.")] = Settings.body_limit / _MEGABYTE,
    queue_limit: Annotated[int, _count(0, 100_000, "How many tasks of each kind may wait.")] = Settings.queue_limit,
    rate_limit: Annotated[int, _count(1, 10**9, "Requests per minute from one address.")] = Settings.rate_limit,
    storage_limit: Annotated[
        float, _amount("MB", "The size of the results at which new jobs are refused.")
    ] = Settings.storage_limit / _MEGABYTE,
    keep: Annotated[float, _amount("HOURS", "How long a finished job is kept.")] = Settings.keep / _HOUR,
    as_json: AsJson = False,
) -> CommandResult:
    """Run the HTTP API and the design page.

    Ctrl-C stops the server. Unfinished jobs continue at its next start.

    Examples:
      gearcad serve
      gearcad serve --port 9000 --data jobs --workers 8
    """
    if missing := [name for name in _SERVICE_PACKAGES if importlib.util.find_spec(name) is None]:
        raise bad_input(f"The service needs {', '.join(missing)}. Install its extra: pip install 'gearcad[service]'")
    check_folder("--data", data)
    settings = Settings(
        data=Path(data),
        host=host,
        port=port,
        token=token,
        allowed_hosts=tuple(allow_host or ()),
        proxies=tuple(proxy or ()),
        workers=workers,
        quick_workers=quick_workers,
        low_priority=low_priority,
        time_limit=time_limit,
        quick_time_limit=quick_time_limit,
        memory_limit=math.ceil(memory_limit * _MEGABYTE),
        body_limit=round(body_limit * _MEGABYTE),
        queue_limit=queue_limit,
        rate_limit=rate_limit,
        storage_limit=math.ceil(storage_limit * _MEGABYTE),
        keep=keep * _HOUR,
    )
    from gearcad import page
    from gearcad.service import server

    server.serve(settings, lambda address: print(f"Serving on {address}", file=sys.stderr, flush=True), page.mount)
    return CommandResult({"ok": True}, text="Stopped.\n")
