"""Builds one row, and defines what a worker is sent and what it sends back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearcad.findings import DesignError, Finding, GearcadError


@dataclass(frozen=True)
class Limits:
    """The time and the memory that one row may use."""

    seconds: float = 600
    megabytes: int = 4000


@dataclass(frozen=True)
class RowJob:
    """A row's design keys, with the formats to write and the limits to keep."""

    design: Mapping[str, Any]
    formats: tuple[str, ...]
    limits: Limits = Limits()


@dataclass(frozen=True)
class RowResult:
    """An export's files by their paths, or the findings that say why there are none."""

    files: Mapping[str, bytes] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    ratio: str | None = None
    """The exact ratio of a design that failed, such as "7/2". A design that was built has it in its report."""


def build_row(job: RowJob, scratch: Path) -> RowResult:
    """Build a row, and return the files that `gearcad build` would write. They are bytes, so no disk is shared."""
    import gearcad

    design = gearcad.parse(job.design)
    try:
        folder = scratch / "export"
        report = gearcad.build(design).export(folder, job.formats)
        return RowResult({path: (folder / path).read_bytes() for path in report["files"]})
    except DesignError as error:
        ratio = gearcad.validate(design).ratio
        return RowResult(findings=error.findings, ratio=None if ratio is None else str(ratio))
    except GearcadError as error:
        return RowResult(findings=error.findings)
