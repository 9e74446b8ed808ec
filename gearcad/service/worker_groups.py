"""An asyncio interface to worker processes.

Each kind of work has its own workers, so that it never waits for work of another kind.
"""

from __future__ import annotations

import asyncio
import logging
import signal
import time
from collections.abc import Callable, Sequence
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import pebble

from gearcad.findings import GearcadError
from gearcad.service.errors import ServiceError, too_many_requests
from gearcad.service.settings import Settings
from gearcad.workers import WarmPool

Result = TypeVar("Result")

_MAX_START_SECONDS = 300
"""The time that a worker may take to load its libraries, in addition to its task's time limit."""
_MAX_LAUNCHES = 2
"""The number of processes that one pool may start. If it starts more, its worker is failing to load."""
_MAX_IDLE_MEMORY_FRACTION = 0.8
"""The fraction of the memory limit at which an idle worker is replaced, so that leaked memory cannot fail a task."""

_log = logging.getLogger("gearcad.service")


class Worker:
    """One worker process, which is replaced when it fails.

    It has a pool to itself, because the workers of one pool share a lock, and a worker may die while it holds it.
    """

    def __init__(self, imports: Sequence[str], memory_limit: int, *, low_priority: bool = False) -> None:
        imports = ("gearcad.service.tasks", *imports)
        self._make_pool = partial(WarmPool, 1, memory_limit=memory_limit, low_priority=low_priority, imports=imports)
        self._max_idle_bytes = _MAX_IDLE_MEMORY_FRACTION * memory_limit
        self._launch: asyncio.Future[WarmPool] | None = None

    async def start(self) -> WarmPool:
        """Return the worker's pool. Start a new one if it is missing, is broken or uses too much memory."""
        pool = await self._pool()
        if pool and pool.active and all(size < self._max_idle_bytes for size in pool.resident_bytes().values()):
            return pool
        await self.stop()
        self._launch = asyncio.ensure_future(asyncio.to_thread(self._make_pool))
        return await asyncio.shield(self._launch)

    async def stop(self) -> None:
        """End the process, even if it is busy."""
        if pool := await self._pool():
            self._launch = None
            pool.stop()  # type: ignore[no-untyped-call]
            await asyncio.to_thread(pool.join)

    async def _pool(self) -> WarmPool | None:
        """Return the pool that was launched last, even if the caller that launched it was then cancelled."""
        with suppress(OSError, RuntimeError):
            return await asyncio.shield(self._launch) if self._launch else None
        return None

    async def run(self, function: Callable[..., Result], arguments: Sequence[Any], time_limit: float) -> Result:
        """Call a function in the process, and return its result.

        A GearcadError from the function is raised unchanged. Any other failure, such as a crash or a limit that was
        passed, is raised as a ServiceError.
        """
        may_retry = True
        while True:
            pool = await self.start()
            try:
                return await self._result(pool, function, arguments, time_limit)
            except GearcadError:
                raise
            except Exception as error:
                await self.stop()  # A worker that is killed as it answers leaves its pool's channel locked.
                if may_retry and _is_retryable(error):
                    may_retry = False
                    continue
                findings = pool.findings_for(error)
                is_limit = findings[0].code.endswith("-limit")
                _log.warning("%s", findings[0].message, exc_info=findings[0].code == "internal")
                raise ServiceError(422 if is_limit else 500, findings) from None

    async def _result(
        self, pool: WarmPool, function: Callable[..., Result], arguments: Sequence[Any], time_limit: float
    ) -> Result:
        """Schedule a call in the pool, and wait for its result."""
        try:
            future: asyncio.Future[Result] = asyncio.wrap_future(pool.schedule(function, arguments, timeout=time_limit))
        except RuntimeError as error:
            raise BrokenProcessPool from error
        deadline = time.monotonic() + time_limit + _MAX_START_SECONDS
        try:
            # A result ends the wait at once. The checks catch a task that no worker takes, which Pebble does not time.
            while not (await asyncio.wait([future], timeout=1))[0]:
                if not pool.active or pool.launch_count > _MAX_LAUNCHES:
                    raise BrokenProcessPool
                if time.monotonic() > deadline:
                    await self.stop()
                    raise TimeoutError("Task timeout", time_limit)
        finally:
            future.cancel()
        return future.result()


def _is_retryable(error: Exception) -> bool:
    """Return whether a task may run again, because it did not cause this error.

    That is so if the worker died before it took the task, or if it got SIGTERM, which a service manager sends to every
    process of a service.
    """
    was_terminated = isinstance(error, pebble.ProcessExpired) and error.exitcode == -signal.SIGTERM
    return was_terminated or isinstance(error, BrokenProcessPool)


class WorkerGroup:
    """The workers for one kind of quick work, such as validation. Each starts on `start`, or when it is first used."""

    def __init__(self, size: int, imports: Sequence[str], settings: Settings) -> None:
        self._settings = settings
        self._workers = [Worker(imports, settings.memory_limit) for _ in range(size)]
        self._idle: asyncio.LifoQueue[Worker] = asyncio.LifoQueue()
        self._running: set[asyncio.Task[Any]] = set()
        self._waiting = 0
        for worker in self._workers:
            self._idle.put_nowait(worker)

    async def start(self) -> None:
        for worker in self._workers:
            await worker.start()

    async def stop(self) -> None:
        for task in self._running:
            task.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)
        await asyncio.gather(*(worker.stop() for worker in self._workers))

    async def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Call a function in the next idle worker, and return its result. Raise ServiceError if the queue is full.

        A caller that is cancelled leaves the queue. Work that has already begun continues, because stopping it would
        end the worker, and a new one would have to load its libraries.
        """
        if self._waiting >= self._idle.qsize() + (limit := self._settings.queue_limit):
            message = f"The workers are busy, and at most {limit} requests may wait for them."
            raise too_many_requests("queue-limit", message, retry_after=1)
        self._waiting += 1
        try:
            worker = await self._idle.get()
        finally:
            self._waiting -= 1

        def release(task: asyncio.Task[Result]) -> None:
            self._running.discard(task)
            self._idle.put_nowait(worker)
            if not task.cancelled():
                task.exception()  # Otherwise asyncio logs the error if the caller has been cancelled.

        task = asyncio.create_task(worker.run(function, arguments, self._settings.quick_time_limit))
        self._running.add(task)
        task.add_done_callback(release)
        return await asyncio.shield(task)
