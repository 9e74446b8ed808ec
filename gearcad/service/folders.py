"""The folder of one build, which holds its export and the file in which its worker records its progress."""

from __future__ import annotations

import io
import json
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearcad.findings import Finding, OutputError
from gearcad.progress import Progress

_PROGRESS_BYTES = 256
"""The length to which a progress record is padded, so that it overwrites the whole of the previous one."""
_CHUNK_BYTES = 1 << 18


@dataclass(frozen=True)
class Step:
    """The step that a build has reached, and how many of that step's items are done."""

    step: str
    done: int
    total: int


@dataclass(frozen=True)
class BuildFolder:
    """The folder of one build. A worker writes to it, and the server reads from it."""

    path: Path

    @property
    def export(self) -> Path:
        return self.path / "export"

    @contextmanager
    def recording_progress(self) -> Iterator[Progress]:
        """Empty the folder, and yield a callback that writes the build's progress for `progress` to read.

        The folder may still hold the files of an interrupted build. It raises OutputError if the progress file cannot
        be written.
        """
        self.remove()
        with self._reporting_write_errors():
            self.path.mkdir(parents=True)
            progress_file = (self.path / "progress").open("wb", buffering=0)

        def record(step: str, done: int, total: int) -> None:
            with self._reporting_write_errors():
                progress_file.seek(0)
                progress_file.write(json.dumps([step, int(done), int(total)]).encode().ljust(_PROGRESS_BYTES))

        with progress_file:
            record("Making parts", 0, 1)
            yield record
        (self.path / "progress").unlink()

    @contextmanager
    def _reporting_write_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError([Finding.error("output", f"Can't write to {self.path}: {error.strerror}.")]) from None

    def progress(self) -> Step | None:
        """Return the step that the worker last recorded, or None if there is no readable record."""
        try:
            return Step(*json.loads((self.path / "progress").read_bytes()))
        except (OSError, ValueError):
            return None

    def size(self) -> int:
        """Return the total size of the folder's files, in bytes."""
        return sum(path.stat().st_size for path in self.path.rglob("*") if path.is_file())

    def remove(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def file(self, name: str) -> Path | None:
        """Return the path of an exported file, or None unless it is a regular file inside the export folder."""
        root = self.export.resolve()
        path = (root / name).resolve()
        return path if path.is_relative_to(root) and path.is_file() else None


def zipped(files: Iterable[tuple[str, Path]]) -> Iterator[bytes]:
    """Yield a ZIP of these named files in chunks, so that the whole archive is never on disk or in memory."""
    output = _DrainableBuffer()
    with zipfile.ZipFile(output, "w") as archive:
        for name, path in files:
            entry = zipfile.ZipInfo.from_file(path, name, strict_timestamps=False)
            entry.compress_type = zipfile.ZIP_DEFLATED
            with path.open("rb") as source, archive.open(entry, "w") as target:
                while chunk := source.read(_CHUNK_BYTES):
                    target.write(chunk)
                    yield output.drain()
    yield output.drain()


class _DrainableBuffer(io.RawIOBase):
    """A stream that keeps what is written to it until `drain` is called."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def write(self, data: Any) -> int:
        self._buffer += data
        return len(data)

    def drain(self) -> bytes:
        """Return the bytes that were written since the last call, and forget them."""
        content, self._buffer = self._buffer, bytearray()
        return bytes(content)
