"""Warm worker processes that can be killed: Pebble's pool, with a memory limit and a tie to its parent."""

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

_WATCH_SECONDS = 0.05
_PR_SET_PDEATHSIG = 1
_NICENESS = 10
_CORE = ("gearcad.gearbox", "gearcad.builders.mechanism", "gearcad.solids.mesh", "gearcad.checks.mechanism")


class _Spawner(SpawnContext):
    """Starts fresh interpreters, as a fork of a process with threads is unsafe, and remembers them."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []
        self.count = 0

    def Process(self, **keys: Any) -> SpawnProcess:  # type: ignore[override]
        if hasattr(signal, "pthread_sigmask"):  # The child inherits it, so Ctrl-C is ignored from its first moment.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        self.processes.append(process := SpawnProcess(**keys))
        self.count += 1
        return process


class WarmPool(pebble.ProcessPool):
    """`warm_pool` makes one.

    Pebble replaces a worker that dies while the pool has work. If one dies while the whole pool is idle, `active`
    turns false, waiting tasks raise BrokenProcessPool, and the owner must make a new pool.
    """

    def __init__(self, size: int, memory_limit: int | None, low_priority: bool, imports: Sequence[str]) -> None:
        self._spawner = _Spawner()
        self._memory_limit = memory_limit
        self._too_large: set[int] = set()
        super().__init__(size, initializer=_prepare, initargs=(low_priority, tuple(imports)), context=self._spawner)
        started: Future[bool] = Future()
        threading.Thread(target=self._watch, args=(started,), name="gearcad-pool-watch", daemon=True).start()
        started.result()

    @property
    def launches(self) -> int:
        """How many processes it has started. Pebble goes on replacing a worker that dies as it loads."""
        return self._spawner.count

    def resident_bytes(self) -> dict[int, int]:
        """The resident memory of each worker, by process id."""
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
        """Why a task's future raised this, in words for the user."""
        if isinstance(error, GearcadError):
            return error.findings
        if isinstance(error, TimeoutError):
            limit = (
                f" of {error.args[1]:g} s" if len(error.args) == 2 and isinstance(error.args[1], int | float) else ""
            )
            return (Finding.error("time-limit", f"The work was stopped at its time limit{limit}."),)
        killed = error.pid in self._too_large if isinstance(error, pebble.ProcessExpired) else False
        if self._memory_limit and (killed or (isinstance(error, BrokenProcessPool) and self._too_large)):
            limit = f"{self._memory_limit / MEGABYTE:g} MB"
            return (Finding.error("memory-limit", f"The work was stopped at its memory limit of {limit}."),)
        if isinstance(error, MemoryError):
            return (Finding.error("memory-limit", "The work ran out of memory."),)
        if isinstance(error, pebble.ProcessExpired):
            return (Finding.error("crashed", f"The worker process ended abruptly: {_ending(error.exitcode)}."),)
        if isinstance(error, BrokenProcessPool):
            return (Finding.error("crashed", "The worker process ended before it could take the work."),)
        cause = f"{type(error).__name__}: {error}"
        return (Finding.error("internal", f"gearcad failed, through no fault of the input: {cause}"),)

    def _watch(self, started: Future[bool]) -> None:
        """Starts the workers here, as Linux ends them with the thread that started them, and holds them to the limit.

        The limit is on resident memory: OpenCASCADE reserves far more address space than it uses, and may carry on
        with a broken shape when an allocation is refused.
        """
        try:
            started.set_result(self.active)
        except Exception as error:
            started.set_exception(error)
            return
        while self.active:
            for pid, size in self.resident_bytes().items():
                if self._memory_limit and size > self._memory_limit:
                    self._too_large.add(pid)
                    with suppress(psutil.Error):
                        psutil.Process(pid).kill()
            time.sleep(_WATCH_SECONDS)


def warm_pool(
    size: int, *, imports: Sequence[str], memory_limit: int | None = None, low_priority: bool = False
) -> WarmPool:
    """Starts `size` workers, which import these modules at once.

    A worker whose resident memory passes `memory_limit` bytes is killed.
    Workers ignore Ctrl-C and end with this process. Give `schedule` a `timeout`, pass what a future raises to
    `findings_for`, and end with `stop` and `join`.
    """
    return WarmPool(size, memory_limit, low_priority, imports)


def imports_for(formats: Iterable[str]) -> tuple[str, ...]:
    """The modules that a build in these formats loads."""
    from gearcad.exporters.export import FORMATS

    return (*_CORE, "gearcad.exporters.export", *(FORMATS[name] for name in formats))


def _prepare(low_priority: bool, imports: Sequence[str]) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Pebble's own handler would wait for compiled code to return.
    _end_with_parent()
    for library in ("OMP", "OPENBLAS", "MKL"):  # The workers are the parallelism.
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    for module in imports:
        importlib.import_module(module)
    if low_priority:  # Only now, so that a worker starts promptly on a busy machine.
        _give_way()


def _end_with_parent() -> None:
    """Linux does it whatever the worker is doing. Elsewhere a thread does, once it gets its turn."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, name="gearcad-parent-watch", daemon=True).start()


def _give_way() -> None:
    """Enough that a quick request gets a core at once, and not so much that other programs can starve a build."""
    with suppress(OSError, psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(_NICENESS)


def _ending(exit_code: int) -> str:
    with suppress(ValueError):
        return f"signal {signal.Signals(-exit_code).name}"
    return f"exit status {exit_code}"
