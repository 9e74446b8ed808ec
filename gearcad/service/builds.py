"""The queue of builds. It gives builds to workers, saves their results and removes expired jobs."""

from __future__ import annotations

import asyncio
import logging
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ParamSpec, TypeVar

from gearcad.findings import Finding, GearcadError, OutputError
from gearcad.service import tasks
from gearcad.service.errors import failure_record, service_error, too_many_requests
from gearcad.service.folders import BuildFolder
from gearcad.service.settings import Settings
from gearcad.service.store import Job, JobStore
from gearcad.service.worker_groups import Worker
from gearcad.workers import MEGABYTE, imports_for

Args = ParamSpec("Args")
Result = TypeVar("Result")

_EXPIRY_INTERVAL_SECONDS = 60
"""The longest time between two searches for expired jobs."""
_RETRY_SECONDS = 5

_log = logging.getLogger("gearcad.service")


@dataclass
class _PendingBuild:
    """A build that is queued or running."""

    spec: tasks.BuildSpec
    run: asyncio.Task[dict[str, Any]] | None = None
    """The task that runs the build. It is None while the build is queued."""
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    def notify(self) -> None:
        """Wake the requests that are waiting for one of this build's jobs."""
        self.changed.set()
        self.changed = asyncio.Event()


@contextmanager
def _reporting_write_errors() -> Iterator[None]:
    """Turn a failed write to the database, as on a full disk, into a ServiceError. The store is left unchanged."""
    try:
        yield
    except sqlite3.OperationalError as error:
        _log.error("The jobs can't be saved: %s", error)
        message = f"The server can't save the change, and its disk may be full: {error}."
        raise too_many_requests("storage-limit", message, _EXPIRY_INTERVAL_SECONDS) from None


class BuildQueue:
    """The queued and running builds, and the workers that run them in the order of their arrival."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._store = JobStore(settings.data)
        self._store_thread = ThreadPoolExecutor(1, "gearcad-store")
        imports = imports_for((*tasks.DEFAULT_FORMATS, "glb"))
        make_worker = partial(Worker, imports, settings.memory_limit, low_priority=settings.low_priority)
        self._workers = [make_worker() for _ in range(settings.workers)]
        self._pending: dict[str, _PendingBuild] = {}
        self._lock = asyncio.Condition()
        """The lock that is held whenever the store and `_pending` may disagree. Idle workers wait on it."""
        self._loops: list[asyncio.Task[None]] = []
        self._may_wait = True

    async def start(self) -> None:
        """Start the workers, and resume the builds that were unfinished when the server last stopped."""
        unfinished = await self._call_store(self._store.recover)
        self._pending = {name: _PendingBuild(spec) for name, spec in unfinished.items()}
        for worker in self._workers:
            await worker.start()
        loops = (self._expire_jobs(), *map(self._run_builds, self._workers))
        self._loops = [asyncio.create_task(loop) for loop in loops]

    async def stop(self) -> None:
        """Stop the workers. A running build stays queued in the store, so it runs again at the next start."""
        for loop in self._loops:
            loop.cancel()
        await asyncio.gather(*self._loops, return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self._workers))
        await self._call_store(self._store.close)
        self._store_thread.shutdown()

    def end_waits(self) -> None:
        """Make every call of `job`, present and future, return without waiting."""
        self._may_wait = False
        for pending in self._pending.values():
            pending.notify()

    def folder(self, build: str) -> BuildFolder:
        return self._store.folder(build)

    async def add(self, spec: tasks.BuildSpec) -> Job:
        """Save a new job and return it. Raise ServiceError if the storage or the queue is at its limit."""
        settings = self._settings
        async with self._lock:
            if await self._call_store(self._store.stored_bytes) >= settings.storage_limit:
                limit = f"{settings.storage_limit / MEGABYTE:g} MB"
                message = f"The results fill their limit of {limit}. DELETE finished jobs, or wait for them to expire."
                raise too_many_requests("storage-limit", message, min(settings.keep, _EXPIRY_INTERVAL_SECONDS))
            is_full = len(self._pending) >= settings.workers + settings.queue_limit
            if is_full and not await self._call_store(self._store.has_build, spec):
                message = f"The workers are busy, and at most {settings.queue_limit} builds may wait for them."
                raise too_many_requests("queue-limit", message, _RETRY_SECONDS)
            with _reporting_write_errors():
                job = await self._current_job(await self._call_store(self._store.add, spec))
            if job.build and not job.has_ended:
                self._pending.setdefault(job.build, _PendingBuild(spec))
                self._lock.notify_all()
        return job

    async def job(self, job_id: str, wait: float = 0) -> Job:
        """Return a job as soon as it has ended, or after `wait` seconds."""
        deadline = time.monotonic() + wait
        while True:
            async with self._lock:
                job = await self._current_job(job_id)
                remaining = deadline - time.monotonic()
                if job.has_ended or not job.build or not self._may_wait or remaining <= 0:
                    return job
                changed = self._pending[job.build].changed
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), remaining)

    async def cancel(self, job_id: str) -> Job | None:
        """Cancel an unfinished job and return it, or remove a job that has ended and return None."""
        async with self._lock:
            job = await self._current_job(job_id)
            with _reporting_write_errors():
                unused = await self._call_store(self._store.remove if job.has_ended else self._store.cancel, job_id)
            if job.has_ended or not job.build:
                await self._discard(unused)
                return None
            self._pending[job.build].notify()
            await self._discard(unused)
            return await self._current_job(job_id)

    async def _current_job(self, job_id: str) -> Job:
        """Return a stored job, with the status and the progress of its build if that is running."""
        if (job := await self._call_store(self._store.job, job_id)) is None:
            raise service_error(404, "not-found", "There is no such job. It may have been removed, or have expired.")
        if job.build in self._pending and self._pending[job.build].run:
            return replace(job, status="running", progress=self.folder(job.build).progress())
        return job

    async def _discard(self, builds: Iterable[str]) -> None:
        """Stop these builds if they are running, and remove their folders."""
        for build in builds:
            if (pending := self._pending.pop(build, None)) and pending.run:
                pending.run.cancel()  # `_run_builds` removes the folder after it has stopped the worker.
            else:
                await asyncio.to_thread(self.folder(build).remove)

    async def _run_builds(self, worker: Worker) -> None:
        """Run queued builds on one worker, oldest first, until this task is cancelled."""
        while True:
            async with self._lock:
                while not (build := next((name for name, each in self._pending.items() if not each.run), None)):
                    await self._lock.wait()
                pending = self._pending[build]
                arguments = (pending.spec.design, pending.spec.formats, self.folder(build))
                run = pending.run = asyncio.create_task(worker.run(tasks.build, arguments, self._settings.time_limit))
            try:
                await asyncio.wait([run])
            finally:
                run.cancel()
            if run.cancelled():
                await worker.stop()
            if run.cancelled() or not await self._save_result(build, run):
                await asyncio.to_thread(self.folder(build).remove)
            with suppress(OSError, RuntimeError):  # The next build tries again, and reports a failure.
                await worker.start()

    async def _save_result(self, build: str, run: asyncio.Task[dict[str, Any]]) -> bool:
        """Save a build's report, and retry until that succeeds. Return False if the build was cancelled meanwhile."""
        if isinstance(error := run.exception(), GearcadError):
            if isinstance(error, OutputError):
                _log.error("%s", error)
            report = failure_record(error.findings)
        elif error:
            _log.error("No worker could be started.", exc_info=error)
            report = failure_record([Finding.error("internal", f"No worker could be started: {error}")])
        else:
            report = run.result()
        while True:
            async with self._lock:
                if build not in self._pending:
                    return False
                try:
                    await self._call_store(self._store.finish, build, report, repeatable=error is None)
                    self._pending.pop(build).notify()
                    return True
                except (sqlite3.Error, OSError) as failure:
                    _log.error("A build's result can't be saved yet: %s", failure)
            await asyncio.sleep(_RETRY_SECONDS)

    async def _expire_jobs(self) -> None:
        """Remove expired jobs at regular intervals, until this task is cancelled."""
        while True:
            try:
                async with self._lock:
                    unused = await self._call_store(self._store.expire, time.time() - self._settings.keep)
                await self._discard(unused)
            except sqlite3.Error as failure:
                _log.error("Old jobs can't be removed yet: %s", failure)
            await asyncio.sleep(min(max(self._settings.keep / 4, 0.1), _EXPIRY_INTERVAL_SECONDS))

    async def _call_store(self, method: Callable[Args, Result], *args: Args.args, **kwargs: Args.kwargs) -> Result:
        """Call a method of the store in the store's own thread, because a commit waits for the disk."""
        return await asyncio.wrap_future(self._store_thread.submit(method, *args, **kwargs))
