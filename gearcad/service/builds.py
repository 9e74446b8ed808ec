"""The queue of builds: who waits, who runs, and what is thrown away."""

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
from gearcad.service.folders import BuildFolder
from gearcad.service.lanes import Worker
from gearcad.service.refusals import failure_record, refusal, too_many
from gearcad.service.settings import Settings
from gearcad.service.store import Job, Store
from gearcad.workers import MEGABYTE, imports_for

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_SWEEP_SECONDS = 60
_RETRY_SECONDS = 5

_log = logging.getLogger("gearcad.service")


@dataclass
class _Pending:
    """A build that is queued or running."""

    order: tasks.Order
    run: asyncio.Task[dict[str, Any]] | None = None
    changed: asyncio.Event = field(default_factory=asyncio.Event)

    def announce(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()


@contextmanager
def _saving() -> Iterator[None]:
    """Turns a change that the disk won't take, as when it is full, into a refusal. The store stays as it was."""
    try:
        yield
    except sqlite3.OperationalError as error:
        _log.error("The jobs can't be saved: %s", error)
        message = f"The server can't save the change, and its disk may be full: {error}."
        raise too_many("storage-limit", message, _SWEEP_SECONDS) from None


class Builds:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._store = Store(settings.data)
        self._store_thread = ThreadPoolExecutor(1, "gearcad-store")
        imports = imports_for((*tasks.DEFAULT_FORMATS, "glb"))
        self._workers = [
            Worker(imports, settings.memory_limit, low_priority=settings.low_priority) for _ in range(settings.workers)
        ]
        self._pending: dict[str, _Pending] = {}
        self._lock = asyncio.Condition()
        """Held while the store and `_pending` may disagree."""
        self._loops: list[asyncio.Task[None]] = []
        self._may_wait = True

    async def start(self) -> None:
        self._pending = {name: _Pending(order) for name, order in (await self._ask(self._store.recover)).items()}
        for worker in self._workers:
            await worker.start()
        self._loops = [asyncio.create_task(loop) for loop in (self._expire(), *map(self._work, self._workers))]

    async def stop(self) -> None:
        """What is running stays queued in the store, for the next start."""
        for loop in self._loops:
            loop.cancel()
        await asyncio.gather(*self._loops, return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self._workers))
        await self._ask(self._store.close)
        self._store_thread.shutdown()

    def end_waits(self) -> None:
        self._may_wait = False
        for pending in self._pending.values():
            pending.announce()

    def folder(self, build: str) -> BuildFolder:
        return self._store.folder(build)

    async def add(self, order: tasks.Order) -> Job:
        settings = self._settings
        async with self._lock:
            if await self._ask(self._store.stored_bytes) >= settings.storage_limit:
                limit = f"{settings.storage_limit / MEGABYTE:g} MB"
                message = f"The results fill their limit of {limit}. DELETE finished jobs, or wait for them to expire."
                raise too_many("storage-limit", message, min(settings.keep, _SWEEP_SECONDS))
            is_full = len(self._pending) >= settings.workers + settings.queue_limit
            if is_full and not await self._ask(self._store.has_build, order):
                message = f"The workers are busy, and at most {settings.queue_limit} builds may wait for them."
                raise too_many("queue-limit", message, _RETRY_SECONDS)
            with _saving():
                job = await self._job(await self._ask(self._store.add, order))
            if job.build and not job.is_over:
                self._pending.setdefault(job.build, _Pending(order))
                self._lock.notify_all()
        return job

    async def job(self, job_id: str, wait: float = 0) -> Job:
        deadline = time.monotonic() + wait
        while True:
            async with self._lock:
                job = await self._job(job_id)
                if job.is_over or not job.build or not self._may_wait or (left := deadline - time.monotonic()) <= 0:
                    return job
                changed = self._pending[job.build].changed
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), left)

    async def cancel(self, job_id: str) -> Job | None:
        async with self._lock:
            job = await self._job(job_id)
            with _saving():
                unwanted = await self._ask(self._store.remove if job.is_over else self._store.cancel, job_id)
            if job.is_over or not job.build:
                await self._discard(unwanted)
                return None
            self._pending[job.build].announce()
            await self._discard(unwanted)
            return await self._job(job_id)

    async def _job(self, job_id: str) -> Job:
        if (job := await self._ask(self._store.job, job_id)) is None:
            raise refusal(404, "not-found", "There is no such job. It may have been removed, or have expired.")
        if job.build in self._pending and self._pending[job.build].run:
            return replace(job, status="running", progress=self.folder(job.build).progress())
        return job

    async def _discard(self, builds: Iterable[str]) -> None:
        for build in builds:
            if (pending := self._pending.pop(build, None)) and pending.run:
                pending.run.cancel()  # Its loop removes the folder, once the worker can write no more.
            else:
                await asyncio.to_thread(self.folder(build).remove)

    async def _work(self, worker: Worker) -> None:
        while True:
            async with self._lock:
                while not (build := next((name for name, each in self._pending.items() if not each.run), None)):
                    await self._lock.wait()
                pending = self._pending[build]
                arguments = (pending.order.design, pending.order.formats, self.folder(build))
                run = pending.run = asyncio.create_task(worker.run(tasks.build, arguments, self._settings.time_limit))
            try:
                await asyncio.wait([run])
            finally:
                run.cancel()
            if run.cancelled():
                await worker.stop()
            if run.cancelled() or not await self._record(build, run):
                await asyncio.to_thread(self.folder(build).remove)
            with suppress(OSError, RuntimeError):  # The next build tries again, and reports it.
                await worker.start()

    async def _record(self, build: str, run: asyncio.Task[dict[str, Any]]) -> bool:
        """False if the build was cancelled at its last moment."""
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
                    await self._ask(self._store.finish, build, report, repeatable=error is None)
                    self._pending.pop(build).announce()
                    return True
                except (sqlite3.Error, OSError) as trouble:
                    _log.error("A build's result can't be saved yet: %s", trouble)
            await asyncio.sleep(_RETRY_SECONDS)

    async def _expire(self) -> None:
        while True:
            try:
                async with self._lock:
                    unwanted = await self._ask(self._store.expire, time.time() - self._settings.keep)
                await self._discard(unwanted)
            except sqlite3.Error as trouble:
                _log.error("Old jobs can't be removed yet: %s", trouble)
            await asyncio.sleep(min(max(self._settings.keep / 4, 0.1), _SWEEP_SECONDS))

    async def _ask(
        self, function: Callable[Arguments, Result], *arguments: Arguments.args, **keys: Arguments.kwargs
    ) -> Result:
        """Calls the store in its own thread, as a commit waits for the disk."""
        return await asyncio.get_running_loop().run_in_executor(
            self._store_thread, partial(function, *arguments, **keys)
        )
