"""Workers as the event loop sees them. Each kind of work has a lane of its own, so none waits for another."""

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
from gearcad.service.refusals import Refusal, too_many
from gearcad.service.settings import Settings
from gearcad.workers import WarmPool, warm_pool

Result = TypeVar("Result")

_START_SECONDS = 300
"""How long a worker may take to load its libraries, beyond its task's time limit."""
_MAX_LAUNCHES = 2
"""A pool that needs more has a worker that can't load."""
_TIRED = 0.8
"""The share of the memory limit at which an idle worker is replaced, so that one task's litter can't fail the next."""

_log = logging.getLogger("gearcad.service")


class Worker:
    """One process, in a pool of its own: workers of one pool share a lock, which one may die holding."""

    def __init__(self, imports: Sequence[str], memory_limit: int, *, low_priority: bool = False) -> None:
        imports = ("gearcad.service.tasks", *imports)
        self._make_pool = partial(warm_pool, 1, memory_limit=memory_limit, low_priority=low_priority, imports=imports)
        self._memory_limit = memory_limit
        self._launch: asyncio.Future[WarmPool] | None = None

    async def start(self) -> WarmPool:
        """Starts the process, unless a sound one is there."""
        pool = await self._pool()
        if pool and pool.active and all(size < _TIRED * self._memory_limit for size in pool.resident_bytes().values()):
            return pool
        await self.stop()
        self._launch = asyncio.ensure_future(asyncio.to_thread(self._make_pool))
        return await asyncio.shield(self._launch)

    async def stop(self) -> None:
        """Ends the process, whatever it is doing."""
        if pool := await self._pool():
            self._launch = None
            pool.stop()  # type: ignore[no-untyped-call]
            await asyncio.to_thread(pool.join)

    async def _pool(self) -> WarmPool | None:
        """The last one to be launched, even by a caller that was then cancelled."""
        with suppress(OSError, RuntimeError):
            return await asyncio.shield(self._launch) if self._launch else None
        return None

    async def run(self, function: Callable[..., Result], arguments: Sequence[Any], time_limit: float) -> Result:
        """Raises the function's own GearcadError, or a Refusal that says what became of the worker."""
        may_retry = True
        while True:
            pool = await self.start()
            try:
                return await self._result(pool, function, arguments, time_limit)
            except GearcadError:
                raise
            except Exception as error:
                await self.stop()  # A worker that is killed as it answers leaves its pool's channel locked.
                if may_retry and _is_innocent(error):
                    may_retry = False
                    continue
                findings = pool.findings_for(error)
                is_limit = findings[0].code.endswith("-limit")
                _log.warning("%s", findings[0].message, exc_info=findings[0].code == "internal")
                raise Refusal(422 if is_limit else 500, findings) from None

    async def _result(
        self, pool: WarmPool, function: Callable[..., Result], arguments: Sequence[Any], time_limit: float
    ) -> Result:
        try:
            future: asyncio.Future[Result] = asyncio.wrap_future(pool.schedule(function, arguments, timeout=time_limit))
        except RuntimeError as error:
            raise BrokenProcessPool from error
        deadline = time.monotonic() + time_limit + _START_SECONDS
        try:
            # The result wakes this at once. The checks are for a task that no worker takes, which Pebble doesn't time.
            while not (await asyncio.wait([future], timeout=1))[0]:
                if not pool.active or pool.launches > _MAX_LAUNCHES:
                    raise BrokenProcessPool
                if time.monotonic() > deadline:
                    await self.stop()
                    raise TimeoutError("Task timeout", time_limit)
        finally:
            future.cancel()
        return future.result()


def _is_innocent(error: Exception) -> bool:
    """Whether the worker died before it took the task, or was told to stop, as a service manager tells them all."""
    told_to_stop = isinstance(error, pebble.ProcessExpired) and error.exitcode == -signal.SIGTERM
    return told_to_stop or isinstance(error, BrokenProcessPool)


class Lane:
    """Workers for one kind of quick work. Each starts when it is first needed, or on `start`."""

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
        """A caller that gives up leaves the queue. Work that has begun runs on, which keeps its worker warm."""
        if self._waiting >= self._idle.qsize() + (limit := self._settings.queue_limit):
            raise too_many("queue-limit", f"The workers are busy, and at most {limit} requests may wait for them.", 1)
        self._waiting += 1
        try:
            worker = await self._idle.get()
        finally:
            self._waiting -= 1

        def release(task: asyncio.Task[Result]) -> None:
            self._running.discard(task)
            self._idle.put_nowait(worker)
            if not task.cancelled():
                task.exception()  # Or asyncio would log the error of a caller that has gone.

        task = asyncio.create_task(worker.run(function, arguments, self._settings.quick_time_limit))
        self._running.add(task)
        task.add_done_callback(release)
        return await asyncio.shield(task)
