"""A batch from start to end: read every row, build those that aren't finished, and write the summary."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import os
import sqlite3
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from gearcad.batch import exports
from gearcad.batch.ledger import Entry, Ledger, State
from gearcad.batch.processes import Builders
from gearcad.batch.summary import SUMMARY, check_room, write_summary
from gearcad.batch.table import Row
from gearcad.batch.work import Job, Limits, Result
from gearcad.designs.faults import shown
from gearcad.designs.series import keys_given
from gearcad.exporters.report import REPORT
from gearcad.findings import Finding, GearcadError, OutputError
from gearcad.progress import Progress, silent

ROWS_A_BUILDER = 2
"""In flight at once: one being built, and one waiting for its turn."""
MAX_FAILURES = 50
"""How many failed rows a tally lists. The summary has them all."""
_POLL_SECONDS = 0.25


@dataclass(frozen=True)
class Tally:
    """How a batch ended."""

    counts: Mapping[State, int]
    failures: tuple[Entry, ...]
    stopped_by: KeyboardInterrupt | GearcadError | None


def run_batch(
    rows: Iterable[Row],
    out: Path,
    formats: tuple[str, ...],
    builders: Callable[[], AbstractContextManager[Builders]],
    limits: Limits | None = None,
    progress: Progress = silent,
) -> Tally:
    """Raises GearcadError, with nothing written, if the table, the folder or the cluster is unfit from the start."""
    check_room(out)
    try:
        with contextlib.closing(Ledger()) as ledger:
            batch = _Batch(ledger, out, formats, limits or Limits(), progress)
            for count, row in enumerate(rows, 1):
                progress(f"Reading the table: {count} rows", 0, 1)
                batch.enter(row)
            stopped_by = batch.build(builders)
            return Tally(ledger.counts(), tuple(itertools.islice(ledger.entries("failed"), MAX_FAILURES)), stopped_by)
    except sqlite3.OperationalError as error:
        raise OutputError([Finding.error("output", f"Can't write to the temporary folder: {error}.")]) from None


@dataclass(frozen=True)
class _Batch:
    ledger: Ledger
    out: Path
    formats: tuple[str, ...]
    limits: Limits
    progress: Progress

    def enter(self, row: Row) -> None:
        """A refused row keeps its folder too, so that mending it never takes another row's."""
        design = keys_given(row.design) if row.design else {}
        name = row.name or (exports.made_up_name(design) if design else "")
        design["name"] = name
        folder = exports.folder_name(name) if name else ""
        self.ledger.add(row.number, name, folder, design)
        if fault := name and self._fault_of(row, folder):
            self.ledger.settle(row.number, "failed", [*row.findings, Finding.error("input", fault, "name")])
        elif row.findings:
            self._fail(row.number, folder, row.findings)
        elif report := exports.finished_report(self.out / folder, exports.fingerprint(design, self.formats)):
            self.ledger.settle(row.number, "skipped", exports.findings_of(report), report["ratio_exact"])

    def _fault_of(self, row: Row, folder: str) -> str | None:
        if exports.folded_name(folder) == SUMMARY:
            return f"Row {row.number}: The name {shown(row.name)} is kept for the batch's summary. Choose another."
        if (owner := self.ledger.claim(folder, row.number)) != row.number:
            if not row.name:
                return f"Row {row.number}: This is row {owner}'s design again. Remove it, or give it a name."
            return f"Row {row.number}: The name {shown(row.name)} leads to row {owner}'s folder. Choose another."
        if os.path.islink(self.out / folder):  # noqa: PTH114
            return f"Row {row.number}: The folder {shown(folder)} is a link, which may lead anywhere. Remove it."
        return None

    def _fail(self, row: int, folder: str, findings: Iterable[Finding], ratio: str | None = None) -> None:
        findings = list(findings)
        if folder and os.path.isfile(self.out / folder / REPORT):  # noqa: PTH113
            findings.append(Finding.note("stale", f"The folder {shown(folder)} still holds an earlier export."))
        self.ledger.settle(row, "failed", findings, ratio)

    def build(
        self, builders: Callable[[], AbstractContextManager[Builders]]
    ) -> KeyboardInterrupt | GearcadError | None:
        """Builds the pending rows, and gives what stopped that, if anything did."""
        started = not self.ledger.counts()["pending"]
        try:
            if not started:
                with builders() as opened:
                    write_summary(self.out, self.ledger.entries())  # Even a kill then leaves none of an earlier run.
                    started = True
                    self._feed(opened)
        except (KeyboardInterrupt, GearcadError) as error:
            if not started:
                raise
            return error
        finally:
            if started:
                write_summary(self.out, self.ledger.entries())
        return None

    def _feed(self, builders: Builders) -> None:
        counts = self.ledger.counts()
        total, left = sum(counts.values()), counts["pending"]
        waiting = self.ledger.entries("pending")
        flying: dict[Future[Result], Entry] = {}
        while left:
            capacity = builders.capacity()
            step = f"{total - left} of {total} rows" if capacity else "Waiting for workers"
            self.progress(step, total - left, total)
            for entry in itertools.islice(waiting, max(ROWS_A_BUILDER * capacity - len(flying), 0)):
                flying[builders.submit(Job(entry.design, self.formats, self.limits))] = entry
            if not flying:
                time.sleep(_POLL_SECONDS)
            for future in wait(flying, _POLL_SECONDS, FIRST_COMPLETED).done:
                self._store(flying.pop(future), future.result())
                left -= 1

    def _store(self, entry: Entry, result: Result) -> None:
        if result.files:
            try:
                mark = exports.fingerprint(entry.design, self.formats)
                report = exports.write_result(self.out / entry.folder, result, mark)
                self.ledger.settle(entry.row, "built", exports.findings_of(report), report["ratio_exact"])
                return
            except OutputError as error:
                result = dataclasses.replace(result, findings=error.findings)
        self._fail(entry.row, entry.folder, result.findings, result.ratio)
