"""The functions that run on a Dask worker.

Dask finds a function by its module and name. Workers of any version are asked for these, so their names must stay.
"""

from __future__ import annotations

import multiprocessing
import pickle

from gearcad import version
from gearcad.batch.processes import RowProcesses
from gearcad.batch.work import RowResult

_PROCESSES = RowProcesses()


def installed_version() -> str:
    """Return the version of gearcad that this worker has."""
    return version.VERSION


def build_if_alike(wanted_version: str, pickled_job: bytes) -> RowResult | str:
    """Build a row if this worker has the wanted version of gearcad. Otherwise return the version that it has.

    The job is unpickled only after that test, because another version may not have its class.
    """
    if installed_version() != wanted_version:
        return installed_version()
    # Dask's nanny marks its worker as a daemon, which may have no children. Ours end with their parent anyway.
    multiprocessing.current_process().daemon = False
    return _PROCESSES.build(pickle.loads(pickled_job))


def rest() -> None:
    """Stop this worker's idle processes at the end of a batch, which frees their memory."""
    _PROCESSES.stop_idle()
