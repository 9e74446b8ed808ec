"""All that the service does, under its limits. The routes and the page are both fronts on this."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, TypeVar

from gearcad.designs.faults import shown
from gearcad.service import tasks
from gearcad.service.builds import Builds
from gearcad.service.folders import BuildFolder, zipped
from gearcad.service.lanes import Lane
from gearcad.service.refusals import refusal
from gearcad.service.settings import Settings
from gearcad.service.store import Job
from gearcad.workers import imports_for

Result = TypeVar("Result")


class Service:
    """A design may be a Design or a table of keys.

    Each method raises a GearcadError with findings: InputError or DesignError where the input is at fault, and
    Refusal for a limit, a lost worker or an unknown job.
    """

    def __init__(self, settings: Settings, *, has_page: bool = False) -> None:
        """Opens the data folder, or raises OutputError."""
        self.settings = settings
        self._builds = Builds(settings)
        size = settings.quick_workers
        self._validating = Lane(size, ("gearcad.pipeline", "gearcad.exporters.export"), settings)
        self._analyzing = Lane(size, ("gearcad.pipeline", "gearcad.analysis.analyzer"), settings)
        self._searching = Lane(size, ("gearcad.synthesis.finder",), settings)
        self._drawing = Lane(size + 1, imports_for(("glb",)), settings)
        self._has_page = has_page

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        try:
            await self._validating.start()
            if self._has_page:
                await self._drawing.start()
            await self._builds.start()
            yield
        finally:
            parts = (self._builds, self._validating, self._analyzing, self._searching, self._drawing)
            await asyncio.gather(*(part.stop() for part in parts))

    def end_waits(self) -> None:
        """Answers all who wait for a job with its present state, as the server is about to stop."""
        self._builds.end_waits()

    async def validate(self, design: tasks.Given) -> dict[str, Any]:
        """What `gearcad validate --json` prints."""
        return await self._validating.run(tasks.validate, design)

    async def analyze(self, design: tasks.Given) -> dict[str, Any]:
        """What `gearcad analyze --json` prints."""
        return await self._analyzing.run(tasks.analyze, design)

    async def search(self, request: tasks.Table) -> dict[str, Any]:
        """What `gearcad search --json` prints, for a table of `gearcad.search`'s arguments."""
        return await self._searching.run(tasks.search, request)

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Calls a module's function in a worker, under the limits of quick work. All that goes or comes is pickled."""
        return await self._drawing.run(function, *arguments)

    async def submit(self, design: tasks.Given, formats: Sequence[str]) -> Job:
        """A new job, which is done already if the same design has been built in these formats."""
        order = await self._validating.run(tasks.order, design, formats)
        return await asyncio.shield(self._builds.add(order))

    async def job(self, job_id: str, wait: float = 0) -> Job:
        """The job as it stands once it is over, or after `wait` seconds."""
        return await self._builds.job(job_id, wait)

    async def cancel(self, job_id: str) -> Job | None:
        """Cancels a job and returns it. A job that is over is removed instead, which gives None."""
        return await asyncio.shield(self._builds.cancel(job_id))

    async def file(self, job_id: str, name: str) -> Path:
        """Where one of the files that a job's report lists is kept."""
        folder, names = await self._export(job_id)
        if name not in names:
            message = f"The export has no file {shown(name)}. Its report lists them under `files`."
            raise refusal(404, "not-found", message)
        return await asyncio.to_thread(_kept, folder, name)

    async def archive(self, job_id: str) -> Iterator[bytes]:
        """The pieces of the export folder's ZIP. Read them in a thread."""
        folder, names = await self._export(job_id)
        return zipped(await asyncio.to_thread(lambda: [(name, _kept(folder, name)) for name in names]))

    async def _export(self, job_id: str) -> tuple[BuildFolder, list[str]]:
        job = await self.job(job_id)
        if job.status != "done" or not job.build or not job.report:
            raise refusal(409, "no-files", f"The job's status is {job.status}. Only a job that is done has files.")
        return self._builds.folder(job.build), job.report["files"]


def _kept(folder: BuildFolder, name: str) -> Path:
    if path := folder.file(name):
        return path
    raise refusal(404, "not-found", f"{shown(name)} is gone from the server's disk. Ask for the build again.")
