"""Output to standard output and standard error, which may be terminals, pipes or files, or may be closed."""

from __future__ import annotations

import codecs
import contextlib
import io
import json
import os
import sys
from collections.abc import Iterator
from typing import TextIO

from gearcad.cli.result import CommandResult, Status
from gearcad.designs.faults import printable
from gearcad.progress import Progress, silent

_ASCII_FORMS = {"°": " deg", "×": "x", "−": "-", "–": "-", "→": "->", "≥": ">=", "≤": "<=", "…": "...", "·": "*"}


def install_ascii_fallback() -> None:
    """Make both streams write an ASCII form of any character that their encoding lacks."""
    codecs.register_error("gearcad", _ascii_fallback)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="gearcad")


def _ascii_fallback(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    missing = error.object[error.start : error.end]
    return "".join(_ASCII_FORMS.get(char, ascii(char)[1:-1]) for char in missing), error.end


def print_result(result: CommandResult, as_json: bool) -> int:
    """Print the result and return the exit status. A pipe that its reader has closed does not change the status."""
    stream = sys.stderr if result.use_stderr and not as_json else sys.stdout
    if stream is None:
        return result.status
    if as_json:
        text = json.dumps(result.record, indent=2) + "\n"
    elif result.text is not None:
        text = result.text
    else:
        from gearcad.cli.tables import render_result

        text = render_result(result, stream)
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        _discard_output(stream)
        if not isinstance(error, BrokenPipeError):
            print(f"error: The output can't be written: {error.strerror}.", file=sys.stderr)
            return Status.BAD_INPUT
    return result.status


def _discard_output(stream: TextIO) -> None:
    """Redirect a failed stream to the null device, so that Python's flush at exit does not fail again."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """Show a progress bar on standard error if that is a terminal, and erase it at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield silent
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        task = bar.add_task("Starting", total=None)

        def report(step: str, done: int, total: int) -> None:
            # Stay below 100 %, because Rich stops the clock of a complete task and more steps may follow.
            bar.update(task, description=printable(step), completed=min(done / max(total, 1), 0.999), total=1)

        yield report
