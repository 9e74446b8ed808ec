"""The operations of the service. Both the HTTP routes and the design page call them."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any, TypeVar

from gearcad.designs.faults import shown
from gearcad.service import tasks
from gearcad.service.builds import BuildQueue
from gearcad.service.errors import service_error
from gearcad.service.folders import BuildFolder, zipped
from gearcad.service.settings import Settings
from gearcad.service.store import Job
from gearcad.service.worker_groups import WorkerGroup
from gearcad.workers import imports_for

Result = TypeVar("Result")


class Service:
    """The operations of the service, which run in worker processes under the limits of its settings.

    A design may be given as a Design, a table of keys or a RequestBody. A method that fails raises a GearcadError with
    findings: InputError or DesignError if the input is the cause, and ServiceError for a limit, a failed worker or an
    unknown job.
    """

    def __init__(self, settings: Settings, *, has_page: bool = False) -> None:
        """Open the data folder, or raise OutputError."""
        self.settings = settings
        self._builds = BuildQueue(settings)
        size = settings.quick_workers
        self._validating = WorkerGroup(size, ("gearcad.pipeline", "gearcad.exporters.export"), settings)
        self._analyzing = WorkerGroup(size, ("gearcad.pipeline", "gearcad.analysis.analyzer"), settings)
        self._searching = WorkerGroup(size, ("gearcad.synthesis.finder",), settings)
        self._drawing = WorkerGroup(size + 1, imports_for(("glb",)), settings)
        self._has_page = has_page

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        """Start the workers, and stop them when the context ends."""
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
        """Answer every request that is waiting for a job with the job's current state, before the server stops."""
        self._builds.end_waits()

    async def validate(self, design: tasks.DesignInput) -> dict[str, Any]:
        """Validate a design, and return what `gearcad validate --json` prints."""
        return await self._validating.run(tasks.validate, design)

    async def analyze(self, design: tasks.DesignInput) -> dict[str, Any]:
        """Analyse a design, and return what `gearcad analyze --json` prints."""
        return await self._analyzing.run(tasks.analyze, design)

    async def search(self, request: tasks.TableInput) -> dict[str, Any]:
        """Search with a table of `gearcad.search`'s arguments, and return what `gearcad search --json` prints."""
        return await self._searching.run(tasks.search, request)

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Call a module-level function in one of the page's workers, under the quick time limit.

        The function, its arguments and its result are pickled.
        """
        return await self._drawing.run(function, *arguments)

    async def submit(self, design: tasks.DesignInput, formats: Sequence[str]) -> Job:
        """Queue a build, and return its job. If the design has been built in these formats, the job is done at once."""
        spec = await self._validating.run(tasks.prepare_build, design, formats)
        return await asyncio.shield(self._builds.add(spec))

    async def job(self, job_id: str, wait: float = 0) -> Job:
        """Return a job as soon as it has ended, or after `wait` seconds."""
        return await self._builds.job(job_id, wait)

    async def cancel(self, job_id: str) -> Job | None:
        """Cancel an unfinished job and return it, or remove a job that has ended and return None."""
        return await asyncio.shield(self._builds.cancel(job_id))

    async def file(self, job_id: str, name: str) -> Path:
        """Return the path of one of the files that a job's report lists."""
        folder, names = await self._export(job_id)
        if name not in names:
            message = f"The export has no file {shown(name)}. Its report lists them under `files`."
            raise service_error(404, "not-found", message)
        return await asyncio.to_thread(_existing_file, folder, name)

    async def archive(self, job_id: str) -> Iterator[bytes]:
        """Return the chunks of a ZIP of a job's export folder. Iterate over them in a thread, because that blocks."""
        folder, names = await self._export(job_id)
        return zipped(await asyncio.to_thread(lambda: [(name, _existing_file(folder, name)) for name in names]))

    async def _export(self, job_id: str) -> tuple[BuildFolder, list[str]]:
        """Return the folder and the file names of a job that is done."""
        job = await self.job(job_id)
        if job.status != "done" or not job.build or not job.report:
            raise service_error(
                409, "no-files", f"The job's status is {job.status}. Only a job that is done has files."
            )
        return self._builds.folder(job.build), job.report["files"]


def _existing_file(folder: BuildFolder, name: str) -> Path:
    """Return the path of an exported file, or raise ServiceError if the file has been lost."""
    if path := folder.file(name):
        return path
    raise service_error(404, "not-found", f"{shown(name)} is gone from the server's disk. Ask for the build again.")
