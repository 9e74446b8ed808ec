"""Worker processes that keep their libraries loaded and can be killed.

This is Pebble's process pool, with a memory limit and with workers that end when their parent does.
"""

from __future__ import annotations

import ctypes
import importlib
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

import pebble
import psutil

from gearcad.findings import Finding, GearcadError

MEGABYTE = 1_000_000

_MEMORY_POLL_SECONDS = 0.05
_PR_SET_PDEATHSIG = 1
_NICENESS = 10
_BUILD_MODULES = ("gearcad.gearbox", "gearcad.builders.mechanism", "gearcad.solids.mesh", "gearcad.checks.mechanism")
"""The modules that every build loads, whatever its formats."""


class _Spawner(SpawnContext):
    """A multiprocessing context that records its processes. It spawns them, because forking with threads is unsafe."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []
        self.count = 0

    def Process(self, **keywords: Any) -> SpawnProcess:  # type: ignore[override]
        if hasattr(signal, "pthread_sigmask"):  # The child inherits the mask, so it ignores Ctrl-C from the start.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        self.processes.append(process := SpawnProcess(**keywords))
        self.count += 1
        return process


class WarmPool(pebble.ProcessPool):
    """A pool of `size` worker processes, which import the given modules before their first task.

    A worker whose resident memory exceeds `memory_limit` bytes is killed. Workers ignore Ctrl-C and end with this
    process. Give `schedule` a `timeout`, pass what a future raises to `findings_for`, and end the pool with `stop` and
    `join`.

    Pebble replaces a worker that dies while the pool has work. If one dies while the whole pool is idle, `active` turns
    false, waiting tasks raise BrokenProcessPool, and the owner must make a new pool.
    """

    def __init__(
        self, size: int, *, imports: Sequence[str], memory_limit: int | None = None, low_priority: bool = False
    ) -> None:
        self._spawner = _Spawner()
        self._memory_limit = memory_limit
        self._killed_for_memory: set[int] = set()
        super().__init__(size, initializer=_initialize_worker, initargs=(low_priority, imports), context=self._spawner)
        started: Future[bool] = Future()
        threading.Thread(target=self._watch, args=(started,), name="gearcad-pool-watch", daemon=True).start()
        started.result()

    @property
    def launch_count(self) -> int:
        """The number of processes that the pool has started. Pebble keeps replacing a worker that dies as it loads."""
        return self._spawner.count

    def resident_bytes(self) -> dict[int, int]:
        """Return the resident memory of each live worker, by process id."""
        sizes = {}
        for process in [process for process in self._spawner.processes if process.pid]:
            if multiprocessing.connection.wait([process.sentinel], 0):
                with suppress(ValueError):
                    self._spawner.processes.remove(process)
                continue
            with suppress(psutil.Error):
                worker = psutil.Process(process.pid)
                sizes[worker.pid] = worker.memory_info().rss
        return sizes

    def findings_for(self, error: BaseException) -> tuple[Finding, ...]:
        """Return the findings that tell the user why a task's future raised this error."""
        if isinstance(error, GearcadError):
            return error.findings
        if isinstance(error, TimeoutError):
            has_seconds = len(error.args) == 2 and isinstance(error.args[1], int | float)
            limit = f" of {error.args[1]:g} s" if has_seconds else ""
            return (Finding.error("time-limit", f"The work was stopped at its time limit{limit}."),)
        killed = isinstance(error, pebble.ProcessExpired) and error.pid in self._killed_for_memory
        if self._memory_limit and (killed or (isinstance(error, BrokenProcessPool) and self._killed_for_memory)):
            limit = f"{self._memory_limit / MEGABYTE:g} MB"
            return (Finding.error("memory-limit", f"The work was stopped at its memory limit of {limit}."),)
        if isinstance(error, MemoryError):
            return (Finding.error("memory-limit", "The work ran out of memory."),)
        if isinstance(error, pebble.ProcessExpired):
            return (Finding.error("crashed", f"The worker process ended abruptly: {_describe_exit(error.exitcode)}."),)
        if isinstance(error, BrokenProcessPool):
            return (Finding.error("crashed", "The worker process ended before it could take the work."),)
        cause = f"{type(error).__name__}: {error}"
        return (Finding.error("internal", f"gearcad failed, through no fault of the input: {cause}"),)

    def _watch(self, started: Future[bool]) -> None:
        """Start the workers, and then kill any that exceeds the memory limit.

        This thread starts the workers because Linux ends them when the thread that started them ends. Reading `active`
        is what makes Pebble start them.

        The limit is on resident memory: OpenCASCADE reserves far more address space than it uses, and may continue with
        a broken shape when an allocation is refused.
        """
        try:
            started.set_result(self.active)
        except Exception as error:
            started.set_exception(error)
            return
        while self.active:
            for pid, size in self.resident_bytes().items():
                if self._memory_limit and size > self._memory_limit:
                    self._killed_for_memory.add(pid)
                    with suppress(psutil.Error):
                        psutil.Process(pid).kill()
            time.sleep(_MEMORY_POLL_SECONDS)


def imports_for(formats: Iterable[str]) -> tuple[str, ...]:
    """Return the names of the modules that a build in these formats loads."""
    from gearcad.exporters.formats import FORMATS

    return (*_BUILD_MODULES, "gearcad.exporters.export", *(FORMATS[name] for name in formats))


def _initialize_worker(low_priority: bool, imports: Sequence[str]) -> None:
    """Set up a new worker process before its first task."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Pebble's own handler would wait for compiled code to return.
    _end_with_parent()
    for library in ("OMP", "OPENBLAS", "MKL"):  # The workers already run in parallel, so each needs only one thread.
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    for module in imports:
        importlib.import_module(module)
    if low_priority:  # This follows the imports, so that a worker starts promptly on a busy machine.
        _lower_priority()


def _end_with_parent() -> None:
    """Make this worker end when its parent process does.

    On Linux the kernel kills the worker, whatever it is doing. Elsewhere a thread ends it, but that thread cannot run
    while compiled code holds the interpreter's lock.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, name="gearcad-parent-watch", daemon=True).start()


def _lower_priority() -> None:
    """Lower this process's priority, so that a quick request gets a core at once.

    The priority is not the lowest, so that other programs cannot starve a build.
    """
    with suppress(OSError, psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(_NICENESS)


def _describe_exit(exit_code: int) -> str:
    """Return the signal or the exit status that ended a process, in words."""
    with suppress(ValueError):
        return f"signal {signal.Signals(-exit_code).name}"
    return f"exit status {exit_code}"
