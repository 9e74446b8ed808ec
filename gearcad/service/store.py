"""Stores the jobs in SQLite, and their files in folders beside the database.

Each request to build gets its own job. Jobs that ask for the same files share one build, which is kept until the last
of them is gone. So one client's DELETE never removes another client's result.
"""

from __future__ import annotations

import json
import re
import secrets
import sqlite3
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from gearcad.designs.faults import printable
from gearcad.findings import Finding, OutputError
from gearcad.service.folders import BuildFolder, Step
from gearcad.service.tasks import BuildSpec

SCHEMA_VERSION = 1
DATABASE = "jobs.sqlite"

Status: TypeAlias = Literal["queued", "running", "done", "failed", "cancelled"]

_APPLICATION_ID = int.from_bytes(b"gear")
_JOB_BYTES = 256
"""The size that one job's row and its indexes count as, against the storage limit."""
_HEX_ID = re.compile("[0-9a-f]{32}")
"""The form of a job's id and of a build's name."""
_SCHEMA = f"""
BEGIN;
CREATE TABLE builds (
    name TEXT PRIMARY KEY,  -- of its folder
    digest TEXT UNIQUE,     -- null after a failure that another try might not meet
    status TEXT NOT NULL CHECK (status IN ('queued', 'done', 'failed')),  -- a running build is still queued here
    bytes INTEGER NOT NULL,
    formats TEXT NOT NULL,
    design TEXT NOT NULL,
    report TEXT
);
CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    build TEXT REFERENCES builds (name),  -- null once the job is cancelled
    created REAL NOT NULL,
    ended REAL
);
CREATE INDEX jobs_by_build ON jobs (build);
CREATE INDEX jobs_by_end ON jobs (ended);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""


@dataclass(frozen=True, kw_only=True)
class Job:
    """One request to build a design, and its current state."""

    id: str
    status: Status
    report: Mapping[str, Any] | None = None
    """The export's report if the job is done. If the job failed, it holds `ok` and the `findings` that say why."""
    progress: Step | None = None
    ended: float | None = None
    """The time at which the job ended, in seconds since the Unix epoch."""
    build: str | None = None
    """The name of the job's build. It is None once the job has been cancelled."""

    @property
    def has_ended(self) -> bool:
        """Whether the job has ended: it is done, has failed or was cancelled."""
        return self.status not in ("queued", "running")


class JobStore:
    """The database of jobs and builds.

    It locks the data folder against other servers until it is closed. Only one thread at a time may use it.
    """

    def __init__(self, data: Path) -> None:
        """Open the data folder, and create it if it is missing. Raise OutputError if it cannot be used."""
        self._folders = data.absolute() / "builds"
        path = data / DATABASE
        try:
            data.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=2, check_same_thread=False)
        except (OSError, ValueError, sqlite3.Error) as error:
            raise _output_error(data, f"can't hold the data: {getattr(error, 'strerror', None) or error}.") from None
        try:
            self._open(path)
        except sqlite3.Error as error:
            self.close()
            if error.sqlite_errorname == "SQLITE_BUSY":
                cause = "is in use by another server. Stop that one, or give another --data."
                raise _output_error(data, cause) from None
            raise _output_error(path, f"can't be opened: {error}.") from None

    def _open(self, path: Path) -> None:
        """Lock the database and check its format, or create its tables if it is new."""
        execute = self._database.execute
        execute("PRAGMA locking_mode = EXCLUSIVE")
        execute("BEGIN EXCLUSIVE")
        application, version = self._value("PRAGMA application_id"), self._value("PRAGMA user_version")
        is_new = not self._value("SELECT count(*) FROM sqlite_master")
        execute("ROLLBACK")
        if not is_new and (application, version) != (_APPLICATION_ID, SCHEMA_VERSION):
            self.close()
            if application != _APPLICATION_ID:
                raise _output_error(path, "is not gearcad's database. Give another --data.")
            cause = f"is of format {version}, and this gearcad reads format {SCHEMA_VERSION}."
            raise _output_error(path, f"{cause} Install a newer gearcad, or give another --data.")
        for setting in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            execute(f"PRAGMA {setting}")
        if is_new:
            self._database.executescript(_SCHEMA)

    def close(self) -> None:
        self._database.close()

    def folder(self, build: str) -> BuildFolder:
        return BuildFolder(self._folders / build)

    def recover(self) -> dict[str, BuildSpec]:
        """Make the folders and the database agree, and return the unfinished builds by name, oldest first.

        A folder that belongs to no build is removed. A finished build that has lost its folder is queued again.
        """
        names = {name for (name,) in self._database.execute("SELECT name FROM builds")}
        for path in self._folders.glob("*"):
            if _HEX_ID.fullmatch(path.name) and path.name not in names:
                BuildFolder(path).remove()
        with self._database as database:
            for (name,) in database.execute("SELECT name FROM builds WHERE status = 'done'").fetchall():
                if not self.folder(name).export.is_dir():
                    self._queue_again(name)
        query = "SELECT name, design, formats, digest FROM builds WHERE status = 'queued' ORDER BY rowid"
        return {
            name: BuildSpec(json.loads(design), tuple(formats.split(",")), digest)
            for name, design, formats, digest in database.execute(query)
        }

    def _queue_again(self, build: str) -> None:
        self._database.execute("UPDATE builds SET status = 'queued', report = NULL WHERE name = ?", (build,))
        self._database.execute("UPDATE jobs SET ended = NULL WHERE build = ?", (build,))

    def stored_bytes(self) -> int:
        return int(self._value("SELECT (SELECT total(bytes) FROM builds) + ? * count(*) FROM jobs", _JOB_BYTES))

    def has_build(self, spec: BuildSpec) -> bool:
        """Return whether a new job with this specification would share an existing build."""
        return bool(self._value("SELECT count(*) FROM builds WHERE digest = ?", spec.digest))

    def add(self, spec: BuildSpec) -> str:
        """Commit a new job to the disk, and return its id. If its build has lost a file, queue that build again."""
        job_id, design, now = secrets.token_hex(16), json.dumps(spec.design), time.time()
        with self._database as database:
            done = "SELECT name, report FROM builds WHERE digest = ? AND status = 'done'"
            for name, report in database.execute(done, (spec.digest,)).fetchall():
                if not all(map(self.folder(name).file, json.loads(report)["files"])):
                    self._queue_again(name)
            database.execute(
                "INSERT INTO builds (name, digest, status, bytes, formats, design) VALUES (?, ?, 'queued', ?, ?, ?) "
                "ON CONFLICT (digest) DO NOTHING",
                (secrets.token_hex(16), spec.digest, len(design), ",".join(spec.formats), design),
            )
            database.execute(
                "INSERT INTO jobs SELECT ?, name, ?, CASE status WHEN 'queued' THEN NULL ELSE ? END "
                "FROM builds WHERE digest = ?",
                (job_id, now, now, spec.digest),
            )
        return job_id

    def job(self, job_id: str) -> Job | None:
        if not _HEX_ID.fullmatch(job_id):
            return None
        query = "SELECT build, status, report, ended FROM jobs LEFT JOIN builds ON build = name WHERE id = ?"
        if (row := self._database.execute(query, (job_id,)).fetchone()) is None:
            return None
        build, status, report, ended = row
        report = report and json.loads(report)
        return Job(id=job_id, status=status or "cancelled", report=report, ended=ended, build=build)

    def finish(self, build: str, report: Mapping[str, Any], *, repeatable: bool) -> None:
        """Record how a build ended. Later jobs share the result only if it is `repeatable`."""
        text, now, folder = json.dumps(report), time.time(), self.folder(build)
        if not report["ok"]:
            folder.remove()
        with self._database as database:
            database.execute(
                "UPDATE builds SET status = ?, report = ?, bytes = length(design) + ?, "
                "digest = CASE WHEN ? THEN digest END WHERE name = ?",
                ("done" if report["ok"] else "failed", text, len(text) + folder.size(), repeatable, build),
            )
            database.execute("UPDATE jobs SET ended = ? WHERE build = ?", (now, build))

    def cancel(self, job_id: str) -> list[str]:
        """Cancel a job, and return the names of the builds that no job uses any more."""
        return self._change_jobs("UPDATE jobs SET build = NULL, ended = ? WHERE id = ?", time.time(), job_id)

    def remove(self, job_id: str) -> list[str]:
        """Remove a job, and return the names of the builds that no job uses any more."""
        return self._change_jobs("DELETE FROM jobs WHERE id = ?", job_id)

    def expire(self, ended_before: float) -> list[str]:
        """Remove the jobs that ended before this time, and return the names of the builds that no job uses any more."""
        return self._change_jobs("DELETE FROM jobs WHERE ended < ?", ended_before)

    def _change_jobs(self, statement: str, *values: object) -> list[str]:
        """Execute a statement, then delete the unused builds and return their names.

        The caller must remove their folders.
        """
        unused = "FROM builds WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE build = name)"
        with self._database as database:
            if not database.execute(statement, values).rowcount:
                return []
            names = [name for (name,) in database.execute(f"SELECT name {unused}")]
            database.execute(f"DELETE {unused}")
        return names

    def _value(self, query: str, *values: object) -> Any:
        """Return the first column of a query's first row."""
        return self._database.execute(query, values).fetchall()[0][0]


def _output_error(path: Path, cause: str) -> OutputError:
    return OutputError([Finding.error("output", f"{printable(str(path))} {cause}")])
