"""Builds each row in a process that can be killed, so that a row that crashes or hangs harms no other."""

from __future__ import annotations

import concurrent.futures
import contextlib
import os
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path

from gearcad.batch.work import RowJob, RowResult, build_row
from gearcad.workers import MEGABYTE, WarmPool, imports_for

ATTEMPTS = 2
"""A process may be killed from outside, so a row whose process dies gets a second one."""


@dataclass(frozen=True)
class RowExecutor:
    """The place where rows are built: local processes, or a cluster."""

    submit: Callable[[RowJob], Future[RowResult]]
    capacity: Callable[[], int]
    """Returns how many rows can be built at once. It raises GearcadError if no more rows can be built."""


class RowProcesses:
    """A warm process for each thread that calls `build`. Each has a pool to itself, so none breaks another's."""

    def __init__(self, work: Callable[[RowJob, Path], RowResult] = build_row) -> None:
        self._work = work
        self._lock = threading.Lock()
        self._idle: list[tuple[int, WarmPool]] = []
        """The pools that have no row, each with its memory limit in MB."""
        self._busy: set[WarmPool] = set()
        self._closed = False

    def build(self, job: RowJob) -> RowResult:
        """Build a row in a process of its own. A crash, an exception or a passed limit becomes a finding."""
        for _ in range(ATTEMPTS):
            pool = self._take(job)
            try:
                result = self._run(pool, job)
            except Exception as error:
                findings = pool.findings_for(error if pool.active else BrokenProcessPool())
                self._release(pool, job, reusable=False)
                if findings[0].code != "crashed":
                    break
            else:
                self._release(pool, job, reusable=True)
                return result
        return RowResult(findings=findings)

    def _run(self, pool: WarmPool, job: RowJob) -> RowResult:
        """Run the job and wait for it. Its scratch folder is made here, because a killed process cannot remove one."""
        with tempfile.TemporaryDirectory(prefix="gearcad-", ignore_cleanup_errors=True) as scratch:
            future: Future[RowResult] = pool.schedule(self._work, args=[job, Path(scratch)], timeout=job.limits.seconds)
            while not concurrent.futures.wait([future], 0.2).done:
                if not pool.active:
                    raise BrokenProcessPool
            return future.result()

    def _take(self, job: RowJob) -> WarmPool:
        """Return an idle pool that is alive and has the job's memory limit, or else a new one."""
        with self._lock:
            if self._closed:
                raise concurrent.futures.CancelledError
            limit, pool = self._idle.pop() if self._idle else (0, None)
            if pool and (limit != job.limits.megabytes or not pool.active):
                _stop([pool])
                pool = None
            pool = pool or WarmPool(1, memory_limit=job.limits.megabytes * MEGABYTE, imports=imports_for(job.formats))
            self._busy.add(pool)
            return pool

    def _release(self, pool: WarmPool, job: RowJob, *, reusable: bool) -> None:
        """Keep a pool for the next row, or stop it.

        A pool is never reused after a failure, because a process that dies as it answers leaves its channel locked.
        """
        with self._lock:
            self._busy.discard(pool)
            if reusable:
                self._idle.append((job.limits.megabytes, pool))
            elif not self._closed:
                _stop([pool])

    def stop_idle(self) -> None:
        """Stop the processes that have no row."""
        with self._lock:
            _stop([pool for _, pool in self._idle])
            self._idle.clear()

    def close(self) -> None:
        """Stop every process, and start no more."""
        with self._lock:
            self._closed = True
            _stop([*self._busy, *(pool for _, pool in self._idle)])


def _stop(pools: list[WarmPool]) -> None:
    for pool in pools:
        pool.stop()  # type: ignore[no-untyped-call]
    for pool in pools:
        pool.join()


def usable_cores() -> int:
    """Return the number of cores that this process is allowed to run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def local_builders(jobs: int, work: Callable[[RowJob, Path], RowResult] = build_row) -> Iterator[RowExecutor]:
    """Yield an executor with at most `jobs` processes on this machine, which start when rows need them."""
    processes, threads = RowProcesses(work), ThreadPoolExecutor(jobs, "gearcad-row")
    try:
        yield RowExecutor(lambda job: threads.submit(processes.build, job), lambda: jobs)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        processes.close()
        threads.shutdown()
