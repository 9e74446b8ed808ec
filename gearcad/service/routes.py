"""The routes of the API."""

import asyncio
import re
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from pathlib import PurePosixPath
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import FastAPI, Query, Request, Response
from fastapi.responses import FileResponse, StreamingResponse

from gearcad.designs.faults import shown, suggestion
from gearcad.exporters.export import default_folder
from gearcad.findings import bad_input
from gearcad.service import schema
from gearcad.service.bodies import Body
from gearcad.service.refusals import Json
from gearcad.service.service import Service
from gearcad.service.store import Job
from gearcad.service.tasks import DEFAULT_FORMATS
from gearcad.version import VERSION

LONGEST_WAIT = 60

_MEDIA_TYPES = {
    ".3mf": "model/3mf",
    ".csv": "text/csv",
    ".dxf": "image/vnd.dxf",
    ".glb": "model/gltf-binary",
    ".html": "text/html",
    ".json": "application/json",
    ".step": "model/step",
    ".stl": "model/stl",
    ".svg": "image/svg+xml",
}
_INERT = {"X-Content-Type-Options": "nosniff", "Content-Security-Policy": "sandbox"}
"""A file holds its user's text, so a browser must never run it as a page of this server's."""


def add_routes(app: FastAPI, service: Service) -> None:
    _add_facts(app, service)
    _add_answers(app, service)
    _add_jobs(app, service)
    _add_files(app, service)


def _add_facts(app: FastAPI, service: Service) -> None:
    @app.get("/healthz", response_model=schema.Health)
    async def health() -> Response:
        """Whether the server answers. It needs no token."""
        return Json({"ok": True, "version": VERSION})

    @cache
    def document() -> dict[str, Any]:
        return schema.document(app, has_token=service.settings.token is not None)

    @app.get("/openapi.json", include_in_schema=False)
    async def openapi() -> Response:
        return Json(await asyncio.to_thread(document))


def _add_answers(app: FastAPI, service: Service) -> None:
    errors, design = schema.refusals(), schema.body("Design")

    @app.post("/v1/validate", response_model=schema.Validation, responses=errors, openapi_extra=design)
    async def validate(request: Request) -> Response:
        """Checks a design against the rules. One that fails a rule gets 200 too, with `ok` false."""
        return Json(await service.validate(await _body(request)))

    @app.post("/v1/analyze", response_model=schema.Analysis, responses=errors, openapi_extra=design)
    async def analyze(request: Request) -> Response:
        """Speeds, torques, efficiency, gear data, strength and accuracy."""
        return Json(await service.analyze(await _body(request)))

    @app.post("/v1/search", response_model=schema.Search, responses=errors, openapi_extra=schema.body("Request"))
    async def search(request: Request) -> Response:
        """Designs for a ratio. Where nothing fits, `ok` is false and the findings say what is in the way."""
        return Json(await service.search(await _body(request)))


def _add_jobs(app: FastAPI, service: Service) -> None:
    def record(job: Job) -> dict[str, Any]:
        expires = job.ended and datetime.fromtimestamp(job.ended + service.settings.keep, UTC)
        return {
            "id": job.id,
            "status": job.status,
            "progress": job.progress and asdict(job.progress),
            "report": job.report,
            "expires": expires.isoformat(timespec="seconds") if expires else None,
        }

    @app.post(
        "/v1/builds",
        status_code=202,
        response_model=schema.Job,
        responses=schema.links() | schema.refusals(),
        openapi_extra=schema.body("Design"),
    )
    async def build(
        request: Request,
        formats: Annotated[str, Query(description="With commas between them.")] = ",".join(DEFAULT_FORMATS),
    ) -> Response:
        """Queues a build. A design that has been built in these formats is done at once."""
        job = await service.submit(
            await _body(request, "formats"), request.query_params.getlist("formats") or [formats]
        )
        return Json(record(job), 202, {"Location": f"/v1/builds/{job.id}"})

    @app.get("/v1/builds/{id}", response_model=schema.Job, responses=schema.refusals(404))
    async def status(
        id: str,
        wait: Annotated[float, Query(ge=0, le=LONGEST_WAIT, description="Seconds to wait for the job to end.")] = 0,
    ) -> Response:
        """A job's status, progress and report."""
        return Json(record(await service.job(id, wait)), headers={"Cache-Control": "no-store"})

    @app.delete(
        "/v1/builds/{id}",
        response_model=schema.Job,
        responses={204: {"description": "The job was over, and is removed."}, **schema.refusals(404)},
    )
    async def cancel(id: str) -> Response:
        """Cancels a job that is queued or running, and removes one that is over."""
        return Json(record(job)) if (job := await service.cancel(id)) else Response(status_code=204)


def _add_files(app: FastAPI, service: Service) -> None:
    errors = schema.refusals(404, 409)

    @app.get("/v1/builds/{id}/files/{path:path}", response_class=Response, responses=schema.binary("*/*") | errors)
    async def file(id: str, path: str, request: Request) -> Response:
        """One of the files that the report lists."""
        # Whole files only: Starlette would refuse a bad range in words of its own.
        request.scope["headers"] = [header for header in request.scope["headers"] if header[0] != b"range"]
        name = PurePosixPath(path)
        media_type = _MEDIA_TYPES.get(name.suffix, "application/octet-stream")
        return FileResponse(
            await service.file(id, path),
            headers=_INERT | {"Accept-Ranges": "none"},
            media_type=media_type,
            filename=name.name,
        )

    @app.get("/v1/builds/{id}/archive", response_class=Response, responses=schema.binary("application/zip") | errors)
    async def archive(id: str) -> Response:
        """The export folder as a ZIP."""
        pieces = await service.archive(id)
        return StreamingResponse(pieces, headers=await _named_for(id, service), media_type="application/zip")


async def _named_for(job_id: str, service: Service) -> dict[str, str]:
    design = ((await service.job(job_id)).report or {})["design"]
    name = default_folder(design.get("name") or design["type"]).name
    plain = re.sub(r"[^\w .-]", "_", name, flags=re.ASCII)  # For clients that read no other, such as `curl -OJ`.
    names = f"filename=\"{plain}.zip\"; filename*=utf-8''{quote(name, safe='')}.zip"
    return {"Content-Disposition": f"attachment; {names}"}


async def _body(request: Request, *options: str) -> Body:
    """A misspelt option is refused, as a misspelt key is."""
    for name in request.query_params:
        if name not in options:
            hint = suggestion(name, options) or " Keys belong in the body."
            raise bad_input(f"{shown(name)} is not an option of this route.{hint}")
    return Body(await request.body(), request.headers.get("content-type", ""))
