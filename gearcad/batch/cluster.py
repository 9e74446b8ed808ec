"""Builds rows on the workers of a Dask cluster."""

from __future__ import annotations

import contextlib
import logging
import pickle
import re
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import Future
from typing import Any

from gearcad.batch import remote
from gearcad.batch.processes import RowExecutor
from gearcad.batch.work import RowJob, RowResult
from gearcad.designs.faults import printable, shown
from gearcad.findings import Finding, GearcadError, bad_input
from gearcad.version import VERSION

CONNECT_SECONDS = 5
NO_WORKER_SECONDS = 120
"""How long a cluster may be without workers, which may still be starting or being replaced."""
_COUNT_SECONDS = 1
"""How often the workers' threads are counted."""
_ADDRESS = re.compile(r"((tcp|tls|wss?)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):(?P<port>\d{1,5})", re.ASCII)
_INSTALL_ADVICE = f"Install gearcad[cluster]=={VERSION} for the scheduler and every worker."
_RERUN = "Run the batch again to go on from here."


class ClusterError(GearcadError):
    """The cluster cannot go on with the batch."""


def _failure(message: str) -> ClusterError:
    return ClusterError([Finding.error("cluster", message)])


def check_address(address: str) -> None:
    """Raise InputError unless the address is a host and a port, with or without one of Dask's protocols."""
    if not (match := _ADDRESS.fullmatch(address)) or not 0 < int(match["port"]) < 65536:
        raise bad_input(f"--scheduler must be a host and a port, like tcp://127.0.0.1:8786, not {shown(address)}.")


@contextlib.contextmanager
def cluster_builders(address: str) -> Iterator[RowExecutor]:
    """Yield an executor that uses the workers of the scheduler at this address. Its failures raise ClusterError."""
    check_address(address)
    try:
        import distributed
    except ImportError:
        raise _failure("--scheduler needs Dask. Install it with: pip install 'gearcad[cluster]'") from None
    dask: Any = distributed
    with _quiet():
        try:
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
        except Exception as error:
            cause = printable(str(error.__cause__ or error).rpartition(": ")[2][:200]) or "no answer"
            raise _failure(f"No Dask scheduler answers at {address} ({cause}). Is `dask scheduler` running?") from None
        try:
            cluster = _DaskCluster(client, address, dask.KilledWorker)
            cluster.check_versions()
            yield RowExecutor(cluster.submit, cluster.capacity)
            with contextlib.suppress(Exception):
                client.run(remote.rest, on_error="ignore", callback_timeout=CONNECT_SECONDS)
        finally:
            with contextlib.suppress(Exception):
                client.close(timeout=CONNECT_SECONDS)


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Silence Dask, which logs a traceback for each failure that is reported here as a finding.

    All logging is disabled, because Dask sets the levels of several loggers itself.
    """
    before = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        logging.disable(before)


class _DaskCluster:
    """A connection to a scheduler. `killed` is Dask's KilledWorker, which is passed in because Dask is optional."""

    def __init__(self, client: Any, address: str, killed: type[Exception]) -> None:
        self._client, self._address, self._killed = client, address, killed
        self._threads, self._last_counted, self._last_had_workers = 0, float("-inf"), time.monotonic()
        self._lost: list[tuple[RowJob, Future[RowResult]]] = []
        """The rows that Dask gave up because their workers died. They are sent again."""

    def _scheduler_lost(self) -> ClusterError:
        return _failure(f"The scheduler at {self._address} was lost. {_RERUN}")

    def check_versions(self) -> None:
        """Raise ClusterError if a worker has another version of gearcad, or none."""
        try:
            answers = self._client.run(remote.installed_version, on_error="return")
        except OSError:
            raise self._scheduler_lost() from None
        for worker, answer in answers.items():
            if answer != VERSION and not isinstance(answer, OSError):  # The scheduler will notice a dead worker.
                has = f"has gearcad {answer}" if isinstance(answer, str) else f"can't load gearcad ({answer})"
                raise _failure(printable(f"The worker at {worker} {has}, and this is {VERSION}. {_INSTALL_ADVICE}"))

    def capacity(self) -> int:
        """Send the lost rows again, and return the number of threads that the workers have."""
        while self._lost:
            self.submit(*self._lost.pop())
        if (now := time.monotonic()) > self._last_counted + _COUNT_SECONDS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception:
                raise self._scheduler_lost() from None
            self._last_counted = now
            if self._threads:
                self._last_had_workers = now
            elif now > self._last_had_workers + NO_WORKER_SECONDS:
                start = f"Start some with `dask worker {self._address}`."
                raise _failure(f"The scheduler has had no workers for {NO_WORKER_SECONDS} s. {start}")
        return self._threads

    def submit(self, job: RowJob, outcome: Future[RowResult] | None = None) -> Future[RowResult]:
        """Send a row to the scheduler, and return its future. A row that is sent again keeps the future that it had."""
        outcome = outcome or Future()
        try:
            task = self._client.submit(remote.build_if_alike, VERSION, pickle.dumps(job), pure=False)
            self._client.loop.add_callback(self._collect, task, job, outcome)
        except Exception:
            raise self._scheduler_lost() from None
        return outcome

    async def _collect(self, task: Any, job: RowJob, outcome: Future[RowResult]) -> None:
        """Wait for a task, and complete its future.

        Dask's own executor is not used, because its future never completes if the result breaks on its way here.
        """
        try:
            result = await self._client.gather(task, asynchronous=True)
        except self._killed:
            # Dask blames a task that outlives several workers. But a row has a process of its own, and can't kill one.
            self._lost.append((job, outcome))
        except Exception as error:
            outcome.set_exception(self._failure_of(task, error))
        else:
            if isinstance(result, RowResult):
                outcome.set_result(result)
            else:
                cause = f"A worker has gearcad {printable(str(result)[:40])}, and this is {VERSION}."
                outcome.set_exception(_failure(f"{cause} {_INSTALL_ADVICE}"))

    def _failure_of(self, task: Any, error: Exception) -> ClusterError:
        """Explain why a task gave no result."""
        cause = printable(f"{type(error).__name__}: {error}"[:300])
        if task.status == "error":
            return _failure(f"The cluster can't run gearcad ({cause}). {_INSTALL_ADVICE}")
        if task.cancelled():
            return self._scheduler_lost()
        return _failure(f"A row was lost on its way from the scheduler at {self._address} ({cause}). {_RERUN}")
